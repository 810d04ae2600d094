package compile

import (
	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/series"
	"github.com/shadowlp/shadowlp/internal/read/dynamics"
	"github.com/shadowlp/shadowlp/internal/read/syntax"
)

// options are a set of single values that may depend on the period and on the choices. Each segment
// has a filter, or nil, that says which of its values count.
type options struct {
	segments []dynamics.Segment
	filters  []filter
	isText   bool
}

type filter func(x quantity) *dynamics.Node

// isFixed reports whether a set depends on neither the period nor the choices.
func (s scope) isFixed(e syntax.Expr) bool { return s.isData(e) && syntax.FindRef(s.varies, e) == nil }

func (s scope) listed(e syntax.Expr, members *set) options {
	if members.arity > 1 {
		s.fail(e, "choose each part on its own", "this must be a set of single values")
	}
	o := options{segments: []dynamics.Segment{{List: members, Count: s.process.Const(float64(members.size))}}, filters: []filter{nil}}
	for _, atom := range members.atoms {
		o.isText = o.isText || isCode(atom)
	}
	return o
}

func (s scope) options(e syntax.Expr) options {
	if s.isFixed(e) || !s.isSet(e) {
		return s.listed(e, s.set(e))
	}
	g := s.process
	switch e := e.(type) {
	case *syntax.Range:
		return s.ranged(e)
	case *syntax.Binary:
		x := s.options(e.X)
		if e.Op == "diff" {
			return s.without(x, e.Y)
		}
		return x.then(s.without(s.options(e.Y), e.X))
	case *syntax.If:
		cond := s.formula(e.Cond)
		o := s.options(e.Then).counted(func(count *dynamics.Node) *dynamics.Node { return g.Select(cond, count, g.Const(0)) })
		if e.Else == nil {
			return o
		}
		return o.then(s.options(e.Else).counted(func(count *dynamics.Node) *dynamics.Node { return g.Select(cond, g.Const(0), count) }))
	case *syntax.Indexing:
		return s.braced(e)
	default:
		return s.listed(e, s.set(e)) // which says what it may not depend on
	}
}

func (s scope) ranged(r *syntax.Range) options {
	g := s.process
	first, step := s.formula(r.First), g.Const(1)
	steps := g.Binary(series.Sub, s.formula(r.Last), first, nil)
	if r.Step != nil {
		step = s.formula(r.Step)
		steps = g.Binary(series.Quo, steps, step, func([]float64) *diag.Error {
			return s.errorAt(r, "give finite ends, and a step above or below 0", "a range cannot go by 0, or go on forever")
		})
	}
	count := g.Binary(series.Max, g.Binary(series.Add, g.Unary(series.Floor, steps, nil), g.Const(1), nil), g.Const(0), nil)
	return options{segments: []dynamics.Segment{{First: first, Step: step, Count: count}}, filters: []filter{nil}}
}

func (s scope) braced(e *syntax.Indexing) options {
	if !s.isLiteral(e) {
		item := s.onlyItem(e)
		if e.Cond == nil {
			return s.options(item.Value)
		}
		return s.filtered(s.options(item.Value), func(x quantity) *dynamics.Node { return s.withOption(item, x).formula(e.Cond) })
	}
	var o options
	for k, item := range e.Items {
		o = o.then(s.without(s.single(item.Value), &syntax.Indexing{Pos: e.Pos, Items: e.Items[:k]}))
	}
	return o
}

func (s scope) single(e syntax.Expr) options {
	q, one := s.lower(e), s.process.Const(1)
	return options{[]dynamics.Segment{{First: q.Node, Step: one, Count: one}}, []filter{nil}, q.isText}
}

func (s scope) onlyItem(e *syntax.Indexing) syntax.Item {
	if len(e.Items) != 1 {
		s.fail(e, "write {k in SET} or {k in SET: condition}", "this must run over one set of single values")
	}
	return e.Items[0]
}

func (o options) then(more options) options {
	return options{append(o.segments, more.segments...), append(o.filters, more.filters...), o.isText || more.isText}
}

// fewest is a number of options that there always are.
func (o options) fewest() (count float64) {
	for k, segment := range o.segments {
		if reach := segment.Count.Bounds(); o.filters[k] == nil && !reach.IsEmpty() {
			count += max(reach.Low, 0)
		}
	}
	return count
}

func (o options) counted(change func(count *dynamics.Node) *dynamics.Node) options {
	for k := range o.segments {
		o.segments[k].Count = change(o.segments[k].Count)
	}
	return o
}

func (s scope) filtered(o options, keep filter) options {
	g := s.process
	for k, earlier := range o.filters {
		o.filters[k] = func(x quantity) *dynamics.Node {
			kept := g.Unary(series.Truth, keep(x), nil)
			if earlier == nil {
				return kept
			}
			return g.Select(earlier(x), kept, g.Const(0))
		}
	}
	return o
}

func (s scope) without(o options, excluded syntax.Expr) options {
	g := s.process
	return s.filtered(o, func(x quantity) *dynamics.Node { return g.Select(s.isIn(excluded, x.Node), g.Const(0), g.Const(1)) })
}

// counts says whether the option that a choice has taken passes its segment's filter. It is nil if all do.
func (s scope) counts(o options, choice *dynamics.Choice) *dynamics.Node {
	g := s.process
	var counts *dynamics.Node
	for k, keep := range o.filters {
		if keep == nil {
			continue
		}
		if counts == nil {
			counts = g.Const(1)
		}
		counts = g.Select(g.Binary(series.Equal, choice.Segment, g.Const(float64(k)), nil), keep(quantity{choice.Value, o.isText}), counts)
	}
	return counts
}

// eachOption visits every member that a set may have, with where it has it.
func (s scope) eachOption(e syntax.Expr, visit func(option quantity, counts *dynamics.Node)) {
	g, o := s.process, s.options(e)
	for place, segment := range o.segments {
		most := g.Reach(segment.Count).High
		if most > widestWindow {
			s.fail(e, "limit its ends with min and max", "this set may have more than %d members", widestWindow)
		}
		for k := 0.0; k < most; k++ {
			s.spend(stepsPerNode)
			option := quantity{isText: o.isText}
			if segment.List != nil {
				option.Node = g.Const(segment.List.At(int(k)))
			} else {
				option.Node = g.Binary(series.Add, segment.First, g.Binary(series.Mul, g.Const(k), segment.Step, nil), nil)
			}
			counts := g.Binary(series.Less, g.Const(k), segment.Count, nil)
			if keep := o.filters[place]; keep != nil {
				counts = g.Select(counts, keep(option), g.Const(0))
			}
			visit(option, counts)
		}
	}
}

// isIn compiles "member in set".
func (s scope) isIn(e syntax.Expr, member ...*dynamics.Node) *dynamics.Node {
	g := s.process
	if _, isRange := e.(*syntax.Range); !isRange && s.isFixed(e) || !s.isSet(e) || len(member) > 1 {
		within := s.set(e)
		if within.size > 0 && within.arity != len(member) {
			s.fail(e, "write a tuple in parentheses", "the set's members have %d parts, but the value has %d", within.arity, len(member))
		}
		return g.Binary(series.GreaterEqual, g.Position(within, member, nil), g.Const(0), nil)
	}
	o, x, found := s.optionsToSearch(e), member[0], g.Const(0)
	for place, segment := range o.segments {
		s.spend(stepsPerNode)
		steps, holds := stepsTo(&g.Graph, segment, x)
		if keep := o.filters[place]; keep != nil {
			holds = g.Select(holds, keep(quantity{x, o.isText}), g.Const(0))
		}
		holds = g.Select(g.Binary(series.Less, steps, segment.Count, nil), holds, g.Const(0))
		found = g.Select(found, g.Const(1), g.Select(g.Binary(series.GreaterEqual, steps, g.Const(0), nil), holds, g.Const(0)))
	}
	return found
}

// stepsTo is the position of x in a segment, which may be beyond its ends, and whether x is on a step.
func stepsTo(g *dynamics.Graph, segment dynamics.Segment, x *dynamics.Node) (steps, isOnStep *dynamics.Node) {
	if segment.List != nil {
		return g.Position(segment.List, []*dynamics.Node{x}, nil), g.Const(1)
	}
	steps = g.Binary(series.Div, g.Binary(series.Sub, x, segment.First, nil), segment.Step, nil)
	whole := g.Unary(series.Round, steps, nil)
	nearest := g.Binary(series.Add, segment.First, g.Binary(series.Mul, whole, segment.Step, nil), nil)
	return steps, g.Select(g.Binary(series.Equal, steps, whole, nil), g.Binary(series.Equal, x, nearest, nil), g.Const(0))
}

// optionsToSearch is like options, but takes a range of any size, and may have a member twice.
// Leaving out repeats takes a search of the earlier members, and so would take exponential time.
func (s scope) optionsToSearch(e syntax.Expr) (o options) {
	switch e := e.(type) {
	case *syntax.Range:
		return s.ranged(e)
	case *syntax.Binary:
		if e.Op == "union" && !s.isFixed(e) {
			return s.optionsToSearch(e.X).then(s.optionsToSearch(e.Y))
		}
	case *syntax.Indexing:
		if s.isLiteral(e) && !s.isFixed(e) {
			for _, item := range e.Items {
				o = o.then(s.single(item.Value))
			}
			return o
		}
	}
	return s.options(e)
}
