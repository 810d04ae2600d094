package compile

import (
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/model/series"
	"github.com/shadowlp/shadowlp/internal/read/syntax"
)

// A network has a row for each node, with a sum such as sum{(i, j) in ARC: j = n}. Testing every
// arc at every node would take quadratic time, so the arcs are grouped by that part once.

// leastSliced is the size of set from which grouping pays.
const leastSliced = 32

// candidates returns the members of the first item, in order, less some that fail the condition.
func (s scope) candidates(items []syntax.Item, cond syntax.Expr) *set {
	item, members := items[0], s.set(items[0].Value)
	if _, isNamed := item.Value.(*syntax.Ref); !isNamed || members.size < leastSliced || len(item.Names) != members.arity {
		return members
	}
	test, _ := cond.(*syntax.Binary)
	for test != nil && test.Op == "and" {
		test, _ = test.X.(*syntax.Binary)
	}
	if test == nil || test.Op != "=" {
		return members
	}
	isUnbound := func(ref *syntax.Ref) bool { return isNamedBy(items, ref) }
	for _, sides := range [][2]syntax.Expr{{test.X, test.Y}, {test.Y, test.X}} {
		name, isName := sides[0].(*syntax.Ref)
		if !isName || partNamed(item, name) < 0 || syntax.FindRef(isUnbound, sides[1]) != nil {
			continue
		}
		if wanted, isFixed := deferred(func() value { return s.datum(sides[1]) }).data.Constant(); isFixed && isExact(wanted) {
			return members.having(partNamed(item, name), wanted)
		}
	}
	return members
}

// isExact reports whether an atom is one of those that "=", for all its tolerance, tells apart:
// a whole number, as the code of a text is too.
func isExact(atom float64) bool { return atom == math.Trunc(atom) }

// having returns at least the members with an exact atom in one part. The result can only be run over.
func (s *set) having(part int, atom float64) *set {
	groups, ok := s.groups.Load(part)
	if !ok {
		groups, _ = s.groups.LoadOrStore(part, s.groupedBy(part))
	}
	byAtom := groups.(map[float64]*set)
	switch {
	case byAtom == nil:
		return s
	case byAtom[atom] == nil:
		return &set{}
	}
	return byAtom[atom]
}

// groupedBy sorts the members by one part. It returns nil unless that part is exact in all of them.
func (s *set) groupedBy(part int) map[float64]*set {
	groups := map[float64]*set{}
	for k := range s.size {
		member := s.member(k)
		if !isExact(member[part]) {
			return nil
		}
		group := groups[member[part]]
		if group == nil {
			group = &set{arity: s.arity}
			groups[member[part]] = group
		}
		group.atoms, group.size = append(group.atoms, member...), group.size+1
	}
	return groups
}

// indexedSet holds the members of all indices in one set.
func (c *compiler) indexedSet(s *syntax.Statement) *set {
	all := &set{domain: &set{}}
	c.top().each(s.Over, func(inner scope, index []float64) {
		if inner.fixed(s.Over, inner.condition(s.Over)) == 0 {
			return
		}
		all.domain.add(index)
		c.eachMember(inner.namedSet(s.Value, s.Name), func(member []float64) {
			if all.size > 0 && len(index)+len(member) != all.arity {
				inner.failHere(s.Value, "give all members the same number of parts", "these members have %d parts, but earlier ones %d", len(member), all.arity-len(index))
			}
			c.spend(stepsPerMember)
			all.add(slices.Concat(index, member))
		})
	})
	return all
}

// named is the set that a name stands for, with its subscripts if it is indexed.
func (s scope) named(ref *syntax.Ref) *set {
	all := s.sets[ref.Name]
	if all.domain == nil {
		return all
	}
	var index []float64
	for _, subscript := range ref.Subscripts {
		index = append(index, s.member(subscript)...)
	}
	switch {
	case len(index) != all.domain.arity && all.domain.size > 0:
		s.fail(ref, "write one for each index of its declaration", "%s needs %d subscripts, but has %d", ref.Name, all.domain.arity, len(index))
	case all.domain.find(index...) < 0:
		s.failHere(ref, `see the sets that it is indexed by, or leave this case out with a condition or "if"`, "%s has no entry for %s", ref.Name, s.texts.quote(index...))
	}
	return s.matching(all, append(index, gaps(max(all.arity-len(index), 0))...))
}

func (s scope) sliced(e *syntax.Slice) *set {
	all, pattern := s.set(e.Set), gaps(len(e.Fixed))
	if all.size > 0 && all.arity != len(pattern) {
		s.fail(e, "give one name for each part, as in (i, j) in ARC", "the set's members have %d parts, but the names are %d", all.arity, len(pattern))
	}
	for k, part := range e.Fixed {
		if part != nil {
			pattern[k] = s.member(part)[0]
		}
	}
	return s.matching(all, pattern)
}

// matching lists the members that have a pattern's atoms, with only the parts for which that has NaN.
func (c *compiler) matching(all *set, pattern []float64) *set {
	if part := slices.IndexFunc(pattern, isExact); part >= 0 && all.size >= leastSliced {
		all = all.having(part, pattern[part])
	}
	found := &set{}
	c.eachMember(all, func(member []float64) {
		var rest []float64
		for k, atom := range member {
			if math.IsNaN(pattern[k]) {
				rest = append(rest, atom)
			} else if !series.Near(atom, pattern[k]) {
				return
			}
		}
		found.add(rest)
	})
	return found
}
