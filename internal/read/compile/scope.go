package compile

import (
	"slices"
	"strings"

	"github.com/shadowlp/shadowlp/internal/model/series"
	"github.com/shadowlp/shadowlp/internal/read/syntax"
)

// A scope is the indices that are bound at some place in a model. It never changes.
type scope struct {
	*compiler
	innermost *binding
}

// A binding gives an index its value. That of t, and of an index that runs beside it, is a series.
type binding struct {
	name    string // "" for an item that names no index
	value   value
	dynamic quantity // in place of the value, if the index depends on a process's choices
	outer   *binding
}

func (c *compiler) top() scope { return scope{compiler: c} }

func (s scope) with(name string, v value) scope {
	return scope{s.compiler, &binding{name: name, value: v, outer: s.innermost}}
}

// at binds t.
func (s scope) at(t series.Series) scope { return s.with("t", value{data: t}) }

func (s scope) lookup(name string) (value, bool) {
	for b := s.innermost; b != nil; b = b.outer {
		if b.name == name {
			return b.value, true
		}
	}
	return value{}, false
}

func (s scope) checkNames(item syntax.Item, arity int) {
	if item.Names != nil && len(item.Names) != arity {
		s.fail(item.Names[0], "give one name for each part, as in (i, j) in ARC",
			"the set's members have %d parts, but the names are %d", arity, len(item.Names))
	}
}

// withMember binds an item's names to the parts of a member.
func (s scope) withMember(item syntax.Item, member []float64) scope {
	s.checkNames(item, len(member))
	for k, atom := range member {
		name := ""
		if item.Names != nil {
			name = item.Names[k].Name
		}
		s = s.with(name, atomValue(atom))
	}
	return s
}

// frozen is the scope as it stands in one period.
func (s scope) frozen(t int) scope {
	if s.innermost == nil {
		return s
	}
	b := s.innermost
	return scope{s.compiler, b.outer}.frozen(t).with(b.name, value{data: b.value.data.In(series.Const(float64(t))), isText: b.value.isText})
}

// varies reports whether a name is an index that changes with the period.
func (s scope) varies(ref *syntax.Ref) bool {
	v, _ := s.lookup(ref.Name)
	if q, _ := s.quantity(ref.Name); q.Node != nil {
		v.data, _ = q.Data()
	}
	_, isConstant := v.data.Constant()
	return !isConstant
}

// indices describes the bindings in period t for a message. If t is 0 it leaves out those that vary.
func (s scope) indices(t int) string {
	var list []string
	for b := s.innermost; b != nil; b = b.outer {
		atom, isConstant := b.value.data.Constant()
		if b.dynamic.Node != nil || b.name == "t" && slices.ContainsFunc(list, func(named string) bool { return strings.HasPrefix(named, "t = ") }) {
			continue
		}
		if t > 0 {
			atom = b.value.data.At(t)
		} else if !isConstant {
			continue
		}
		list = append(list, strings.TrimPrefix(b.name+" = "+s.texts.quote(atom), " = "))
	}
	if len(list) == 0 {
		return ""
	}
	slices.Reverse(list)
	return " (for " + strings.Join(list, ", ") + ")"
}

// each visits every combination of an indexing's sets, whatever its condition. The indexing may be
// nil, which has one combination of nothing. The member's memory is reused.
func (s scope) each(over *syntax.Indexing, visit func(inner scope, member []float64)) {
	if over == nil {
		visit(s, nil)
		return
	}
	var extend func(s scope, items []syntax.Item, member []float64, combinations float64)
	extend = func(s scope, items []syntax.Item, member []float64, combinations float64) {
		if len(items) == 0 {
			visit(s, member)
			return
		}
		members := s.set(items[0].Value)
		combinations *= float64(members.size)
		if combinations > mostMembers {
			s.fail(over, "index over a set of the tuples that matter", "these sets have over %d combinations", mostMembers)
		}
		s.eachMember(members, func(next []float64) {
			extend(s.withMember(items[0], next), items[1:], append(member, next...), combinations)
		})
	}
	extend(s, over.Items, nil, 1)
}

// condition is where an indexing's condition holds. The indexing may be nil.
func (s scope) condition(over *syntax.Indexing) series.Series {
	if over == nil || over.Cond == nil {
		return series.Const(1)
	}
	return series.Truth.Of(s.number(over.Cond))
}
