package compile

import (
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/model/series"
	"github.com/shadowlp/shadowlp/internal/read/dynamics"
	"github.com/shadowlp/shadowlp/internal/read/syntax"
)

// A law gives a draw's values in a period, with their probabilities or with weights in proportion to those.
type law func(t int) (values, weights []float64, isRelative bool)

// lawOf compiles a distribution, with the draws that it reads as they are bound. Where its condition fails, a draw is 0.
func (k *chanceCompiler) lawOf(d *draw) law {
	now := d.scope.now(d.declaration)
	exists, written := k.reading(d.declaration, now.condition(d.declaration.Over)), k.writtenLaw(d, now)
	return func(t int) ([]float64, []float64, bool) {
		if exists(t) == 0 {
			return []float64{0}, []float64{1}, false
		}
		return written(t)
	}
}

func (k *chanceCompiler) writtenLaw(d *draw, now scope) law {
	if discrete, ok := d.declaration.Value.(*syntax.Iterated); ok {
		item := now.onlyItem(discrete.Over)
		return k.weighted(discrete, now.possibilities(item.Value), false, func(x value) series.Series {
			inner := now.withValue(item, x)
			return inner.branch(inner.condition(discrete.Over), func() value { return value{data: inner.number(discrete.Body)} }, zero).data
		})
	}
	call := d.declaration.Value.(*syntax.Call)
	family := k.distributionOf(call).family
	if call.Name == "uniform" {
		return k.weighted(call, now.possibilities(call.Args[0]), true, func(value) series.Series { return series.Const(1) })
	}
	args := lo.Map(call.Args, func(arg syntax.Expr, _ int) func(int) float64 { return k.reading(arg, now.number(arg)) })
	if call.Name == "normal" {
		means := now.normalSlices(call)
		return func(t int) ([]float64, []float64, bool) {
			mean, deviation := args[0](t), args[1](t)
			if deviation < 0 || math.IsInf(mean+deviation, 0) {
				k.fail(call, "give a finite mean, and a standard deviation of 0 or more", "%s has the mean %s and the deviation %s in period %d",
					d.Name, numeral(mean), numeral(deviation), k.skipped+t)
			}
			return lo.Map(means, func(z float64, _ int) float64 { return mean + deviation*z }), slices.Repeat([]float64{1}, len(means)), true
		}
	}
	return func(t int) ([]float64, []float64, bool) {
		params := lo.Map(args, func(arg func(int) float64, _ int) float64 { return arg(t) })
		if call.Name == "bernoulli" {
			params = []float64{1, params[0]}
		}
		probs, isCut, err := dynamics.Probabilities(family, params)
		if err != nil {
			k.fail(call, "check its arguments", "%s cannot be drawn in period %d: %v", d.Name, k.skipped+t, err)
		}
		d.isCut = d.isCut || isCut
		return lo.RangeFrom(0.0, len(probs)), probs, true
	}
}

// weighted is the law of the members of a set. One that the set lists twice counts once.
func (k *chanceCompiler) weighted(at place, members []possibility, isRelative bool, weight func(value) series.Series) law {
	type readings struct{ counts, value, weight func(int) float64 }
	list := lo.Map(members, func(m possibility, _ int) readings {
		weighed := k.top().branch(m.counts, func() value { return value{data: weight(m.value)} }, zero)
		return readings{k.reading(at, m.counts), k.reading(at, m.data), k.reading(at, weighed.data)}
	})
	return func(t int) (values, weights []float64, _ bool) {
		isListed := map[float64]bool{}
		for _, m := range list {
			if m.counts(t) != 0 && !isListed[m.value(t)] {
				isListed[m.value(t)], values, weights = true, append(values, m.value(t)), append(weights, m.weight(t))
			}
		}
		return values, weights, isRelative
	}
}

// A possibility is a value that a set has in the periods in which it counts.
type possibility struct {
	value
	counts series.Series
}

// withValue binds an item's name, if it has one.
func (s scope) withValue(item syntax.Item, x value) scope {
	if s.checkNames(item, 1); item.Names == nil {
		return s
	}
	return s.with(item.Names[0].Name, x)
}

// possibilities lists what a set of single values, which may change with t, can hold.
func (s scope) possibilities(e syntax.Expr) (list []possibility) {
	always := series.Const(1)
	switch e := e.(type) {
	case *syntax.Range:
		first, step := s.number(e.First), s.step(e)
		size := count(first, s.number(e.Last), step)
		s.chance.checkRepeats(e, nil, size)
		widest := size.Enclose(1, 1).High
		if !(widest <= mostBranches) {
			s.fail(e, "use fewer values, as in 0..1000 by 50", "this has too many outcomes: over %d", mostBranches)
		}
		for k := 0.0; k < max(widest, 1); k++ {
			list = append(list, possibility{value{data: series.Add.Of(first, series.Const(k*step))}, series.Greater.Of(size, series.Const(k))})
		}
		return list
	case *syntax.If:
		cond := s.number(e.Cond)
		list = counted(s.possibilities(e.Then), func(value) series.Series { return cond })
		if e.Else == nil {
			return list
		}
		return append(list, counted(s.possibilities(e.Else), func(value) series.Series { return series.Equal.Of(cond, series.Series{}) })...)
	case *syntax.Indexing:
		if s.isLiteral(e) {
			return lo.Map(e.Items, func(item syntax.Item, _ int) possibility { return possibility{s.datum(item.Value), always} })
		}
		item := s.onlyItem(e)
		return counted(s.possibilities(item.Value), func(x value) series.Series { return s.withValue(item, x).condition(e) })
	}
	members := s.set(e)
	if members.arity > 1 {
		s.fail(e, "draw each part on its own, or draw a number that picks the tuple", "this must be a set of single values")
	}
	for k := range members.size {
		list = append(list, possibility{atomValue(members.At(k)), always})
	}
	return list
}

// counted lets each possibility count only where a condition holds too.
func counted(list []possibility, cond func(value) series.Series) []possibility {
	for k, m := range list {
		list[k].counts = series.If(m.counts, series.Truth.Of(cond(m.value)), series.Series{})
	}
	return list
}
