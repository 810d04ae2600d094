package compile

import (
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/model/series"
	"github.com/shadowlp/shadowlp/internal/read/syntax"
)

func (c *compiler) declareSet(s *syntax.Statement) {
	switch {
	case s.From != nil:
		c.sets[s.Name] = c.readSet(s)
	case s.Value == nil:
		c.fail(s, `write := {"a", "b"}, := 1..5 or from "FILE"`, "the set %s has no members", s.Name)
	case s.Over != nil:
		c.sets[s.Name] = c.indexedSet(s)
	default:
		c.sets[s.Name] = c.top().namedSet(s.Value, s.Name)
	}
}

// isSet tells a set from a single value by its form.
func (c *compiler) isSet(e syntax.Expr) bool {
	switch e := e.(type) {
	case *syntax.Range, *syntax.Indexing, *syntax.Slice:
		return true
	case *syntax.Binary:
		return e.Op == "union" || e.Op == "diff"
	case *syntax.If:
		return c.isSet(e.Then)
	case *syntax.Ref:
		return c.sets[e.Name] != nil
	}
	return false
}

// isLiteral reports whether braces list members, and not sets to run over.
func (c *compiler) isLiteral(braces *syntax.Indexing) bool {
	return braces.Cond == nil && !slices.ContainsFunc(braces.Items, func(item syntax.Item) bool {
		return item.Names != nil || c.isSet(item.Value)
	})
}

func (s scope) set(e syntax.Expr) *set { return s.namedSet(e, "this set") }

// namedSet evaluates a set, which messages call by the given name.
func (s scope) namedSet(e syntax.Expr, name string) *set {
	if !s.isSet(e) {
		s.fail(e, `write a set as {"a", "b"}, as 1..5 or by its name, and join sets with union`, "a set is needed here")
	}
	switch e := e.(type) {
	case *syntax.Range:
		first, last, step := s.constant(e.First), s.constant(e.Last), s.step(e)
		size, _ := count(series.Const(first), series.Const(last), step).Constant()
		if math.IsInf(first, 0) || size > mostMembers {
			s.failHere(e, "check the ends of the range", "%s has %s members, and the most is %d", name, numeral(size), mostMembers)
		}
		return progression(first, step, int(size))
	case *syntax.Indexing:
		if s.isLiteral(e) {
			return s.literal(e)
		}
		built := &set{}
		s.each(e, func(inner scope, member []float64) {
			if e.Cond == nil || inner.constant(e.Cond) != 0 {
				s.spend(stepsPerMember * len(member))
				built.add(member)
			}
		})
		return built
	case *syntax.Binary:
		return s.combined(e)
	case *syntax.If:
		if s.constant(e.Cond) != 0 {
			return s.set(e.Then)
		}
		if e.Else == nil {
			return &set{}
		}
		return s.set(e.Else)
	case *syntax.Slice:
		return s.sliced(e)
	default:
		return s.named(e.(*syntax.Ref))
	}
}

func (s scope) step(r *syntax.Range) float64 {
	if r.Step == nil {
		return 1
	}
	step := s.constant(r.Step)
	if step == 0 || math.IsInf(step, 0) {
		s.failHere(r.Step, "give a step above or below 0", "a range cannot go by %s", numeral(step))
	}
	return step
}

// count is the number of members of first..last by step.
func count(first, last series.Series, step float64) series.Series {
	steps := series.Floor.Of(series.Div.Of(series.Sub.Of(last, first), series.Const(step)))
	if math.Abs(step) > 1 { // what is a rounding error in steps may be a whole number in the members
		end, passes := series.Add.Of(first, series.Mul.Of(steps, series.Const(step))), series.Greater
		if step < 0 {
			passes = series.Less
		}
		steps = series.Sub.Of(steps, passes.Of(end, last))
	}
	return series.Max.Of(series.Add.Of(steps, series.Const(1)), series.Const(0))
}

func (s scope) literal(braces *syntax.Indexing) *set {
	listed := &set{}
	for _, item := range braces.Items {
		member := s.member(item.Value)
		if listed.size > 0 && len(member) != listed.arity {
			s.fail(item.Value, "give all members the same number of parts", "this member has %d parts, but the first has %d", len(member), listed.arity)
		}
		s.spend(stepsPerMember)
		if !listed.add(member) && syntax.FindRef(func(*syntax.Ref) bool { return true }, braces) == nil {
			s.fail(item.Value, "remove one of them", "%s is listed twice", s.texts.quote(member...))
		}
	}
	return listed
}

func (s scope) combined(e *syntax.Binary) *set {
	x, y, result := s.set(e.X), s.set(e.Y), &set{}
	if x.size > 0 && y.size > 0 && x.arity != y.arity {
		s.fail(e, "give both sets members of the same number of parts", "the members of these sets have %d and %d parts", x.arity, y.arity)
	}
	s.spend(stepsPerMember * x.size * x.arity)
	if e.Op == "union" {
		s.spend(stepsPerMember * y.size * y.arity)
	}
	for k := range x.size {
		if member := x.member(k); e.Op == "union" || y.find(member...) < 0 {
			result.add(member)
		}
	}
	for k := 0; e.Op == "union" && k < y.size; k++ {
		result.add(y.member(k))
	}
	return result
}

// parts lists the items of a tuple, or the expression itself.
func parts(e syntax.Expr) []syntax.Expr {
	if tuple, ok := e.(*syntax.Tuple); ok {
		return tuple.Items
	}
	return []syntax.Expr{e}
}

// member evaluates an atom or a tuple that does not depend on t.
func (s scope) member(e syntax.Expr) []float64 {
	var member []float64
	for _, part := range parts(e) {
		member = append(member, s.fixed(part, s.datum(part).data))
	}
	return member
}

// contains evaluates "x in set".
func (s scope) contains(e *syntax.Binary) series.Series {
	var member []value
	for _, part := range parts(e.X) {
		member = append(member, s.datum(part))
	}
	if r, ok := e.Y.(*syntax.Range); ok && len(member) == 1 && !member[0].isText {
		x, first, last, step := member[0].data, s.number(r.First), s.number(r.Last), s.step(r)
		low, high := first, last
		if step < 0 {
			low, high = last, first
		}
		rest := series.Mod.Of(series.Sub.Of(x, first), series.Const(step))
		onStep := series.Sub.Of(series.Const(1), series.Truth.Of(rest))
		within := series.Mul.Of(series.GreaterEqual.Of(x, low), series.LessEqual.Of(x, high))
		return series.If(within, onStep, series.Series{})
	}
	within := s.set(e.Y)
	if within.size > 0 && within.arity != len(member) {
		s.fail(e.X, "write a tuple in parentheses", "the set's members have %d parts, but this has %d", within.arity, len(member))
	}
	return series.GreaterEqual.Of(within.locate(member), series.Const(0))
}
