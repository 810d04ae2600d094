package compile

import (
	"math"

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
