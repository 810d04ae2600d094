package compile

import (
	"fmt"
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

// A kink is the greatest of some linear pieces, as abs, max and min of variables make. A value's term stands for
// one by a variable below 0. Where a row or the objective pushes it down, it becomes a variable that lies above each piece.
type kink struct {
	at       place
	function string
	pieces   []value
}

func (c *compiler) kinkOf(term problem.Term) *kink {
	if term.Variable >= 0 {
		return nil
	}
	return c.kinks[-1-term.Variable]
}

// extreme is the greatest, or for Min the least, of some values of which one at least has variables.
func (c *compiler) extreme(at place, function string, op series.Op, pieces []value) value {
	sign := 1.0
	if op == series.Min {
		sign, pieces = -1, lo.Map(pieces, func(piece value, _ int) value { return c.negated(piece) })
	}
	c.kinks = append(c.kinks, &kink{at, function, lo.Map(pieces, func(piece value, _ int) value { return c.merged(piece) })})
	return value{terms: []problem.Term{{Variable: -len(c.kinks), Coef: series.Const(sign)}}}
}

// flattened replaces each kink by the terms of its pieces.
func (c *compiler) flattened(terms []problem.Term) (plain []problem.Term) {
	for _, term := range terms {
		k := c.kinkOf(term)
		if k == nil {
			plain = append(plain, term)
			continue
		}
		for _, piece := range k.pieces {
			plain = append(plain, c.flattened(piece.terms)...)
		}
	}
	return plain
}

// reported is a value as a plan evaluates it.
func (c *compiler) reported(v value) problem.Piecewise {
	p := problem.Piecewise{Linear: problem.Linear{Constant: v.data}}
	for _, term := range v.terms {
		if k := c.kinkOf(term); k != nil {
			p.Kinks = append(p.Kinks, problem.Kink{Coef: term.Coef, Pieces: lo.Map(k.pieces, func(piece value, _ int) problem.Piecewise { return c.reported(piece) })})
		} else {
			p.Terms = append(p.Terms, term)
		}
	}
	return p
}

// A straightening turns the kinks of one row, or of the objective, into variables and rows.
type straightening struct {
	scope
	owner string // its name
	once  bool
	count int
}

// straighten returns checked terms without kinks. The push is 1 if a smaller sum is better, -1 if a larger is, and else 0.
func (s *straightening) straighten(terms []problem.Term, push float64) []problem.Term {
	if !slices.ContainsFunc(terms, func(term problem.Term) bool { return term.Variable < 0 }) {
		return terms
	}
	for at, term := range terms {
		k := s.kinkOf(term)
		if k == nil {
			continue
		}
		if weight := series.Mul.Of(term.Coef, series.Const(push)).Enclose(1, 1); push == 0 || !(weight.Low >= 0) {
			s.failHere(k.at, "abs and max of variables may be costs, or on the small side of an inequality, and min the reverse; anything else needs a decision process",
				"this %s makes the program non-convex: %s", k.function, lo.Ternary(push == 0, "it stands in an equation or a range", "it is rewarded for moving off its pieces, or bounded from the wrong side"))
		}
		terms[at] = s.above(k, term.Coef)
	}
	return s.merged(value{terms: terms}).terms
}

// above adds a variable that lies above a kink's pieces wherever a coefficient is not 0, and returns its term.
func (s *straightening) above(k *kink, coef series.Series) problem.Term {
	s.count++
	name, isUsed := fmt.Sprintf("%s:%s%d", s.owner, k.function, s.count), series.Truth.Of(coef)
	if !repeats(isUsed) {
		isUsed = series.Const(1)
	}
	term := problem.Term{Coef: series.Const(1), Fixed: s.once && s.chance == nil}
	if s.chance != nil {
		term.Variable = s.chance.hiddenVariable(fmt.Sprint(name, "+", s.chance.delay))
	} else {
		term.Variable, term.Offset = len(s.lp.Variables), 1
		if !s.once {
			term.Offset = s.leadIn(k)
		}
		s.lp.Variables = append(s.lp.Variables, hiddenVariable(name, s.once, term.Offset, isUsed))
	}
	for j, piece := range k.pieces {
		body := s.choose(isUsed, value{terms: append(s.negated(value{terms: piece.terms}).terms, term)}, value{})
		row := problem.Constraint{Member: hidden(fmt.Sprint(name, ".", j+1)), Once: s.once, Upper: series.Const(math.Inf(1)), Addends: piece.addends}
		row.Lower = s.checked(k.at, series.If(isUsed, piece.data, series.Const(math.Inf(-1))), -1)
		row.Terms = s.straighten(s.checkedTerms(k.at, body), -1)
		s.lp.Constraints = append(s.lp.Constraints, row)
	}
	term.Coef = coef
	return term
}

// leadIn is how far a kink looks ahead. Its variable does too, so that a truncation treats them alike.
func (c *compiler) leadIn(k *kink) int {
	var terms []problem.Term
	for _, piece := range k.pieces {
		terms = append(terms, c.flattened(piece.terms)...)
	}
	return (&problem.Constraint{Terms: terms}).Lead()
}

func hidden(name string) problem.Member {
	return problem.Member{Name: name, Family: name, IsHidden: true}
}

// hiddenVariable is free where a row, so many periods earlier, uses it, and else 0.
func hiddenVariable(name string, once bool, lead int, isUsed series.Series) problem.Variable {
	if !once && lead > 0 {
		own := series.Time(-lead)
		isUsed = series.If(series.Greater.Of(own, series.Series{}), isUsed.In(own), series.Series{})
	}
	free := func(side int) series.Series { return series.If(isUsed, series.Const(math.Inf(side)), series.Series{}) }
	return problem.Variable{Member: hidden(name), Once: once, Lower: free(-1), Upper: free(1)}
}

// hiddenVariable is the same in every world, though only some may use it. A new one makes the pass stale.
func (k *chanceCompiler) hiddenVariable(name string) int {
	if _, isKnown := k.hiddenAt[name]; !isKnown {
		k.hiddenAt[name], k.isStale = len(k.declared.Variables), true
		k.declared.Variables = append(k.declared.Variables, hiddenVariable(name, false, 0, series.Const(1)))
		k.built.Variables = append(k.built.Variables, problem.Decision{Member: hidden(name), Knows: len(k.draws)})
	}
	return k.hiddenAt[name]
}
