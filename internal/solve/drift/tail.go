package drift

import (
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
	"github.com/shadowlp/shadowlp/internal/solve/closure"
)

// A tail is the rows and costs after the end of a chain, as a model of their own, which an ordinary closure
// stands for. Its first periods have neither: they are the last of the chain, whose variables its lags read.
type tail struct {
	*closure.Model
	origin int // the period before its first
	shared int // how many of its first periods the chain's rows read
}

// newTail expects that no row after the end reads a fixed period, but for the variables decided once.
func newTail(lp *problem.LP, end, cycle int) tail {
	reach := reachOf(lp)
	origin := end - reach.back
	isOwn := series.Greater.Of(series.Time(0), series.Const(float64(reach.back)))
	own := func(data series.Series, otherwise float64) series.Series {
		return series.If(isOwn, data.In(series.Time(origin)), series.Const(otherwise))
	}
	ownTerms := func(terms []problem.Term) (kept []problem.Term) {
		for _, term := range terms {
			if !term.Fixed || lp.Variables[term.Variable].Once {
				term.Coef = own(term.Coef, 0)
				kept = append(kept, term)
			}
		}
		return kept
	}
	rest := &problem.LP{
		Sense: lp.Sense, Discount: lp.Discount, Variables: slices.Clone(lp.Variables),
		Objective: problem.Linear{Constant: own(lp.Objective.Constant, 0), Terms: ownTerms(lp.Objective.Terms)},
	}
	for v, variable := range lp.Variables {
		if !variable.Once {
			rest.Variables[v].Lower, rest.Variables[v].Upper = variable.Lower.In(series.Time(origin)), variable.Upper.In(series.Time(origin))
		}
	}
	for _, row := range lp.Constraints {
		late := noRow(row.Member)
		if !row.Once {
			late.Lower, late.Upper, late.Terms = own(row.Lower, math.Inf(-1)), own(row.Upper, math.Inf(1)), ownTerms(row.Terms)
			late.IsEquation, late.Addends = row.IsEquation, func(t int) float64 { return row.Addends.At(origin + t) }
		}
		rest.Constraints = append(rest.Constraints, late)
	}
	m := closure.Analyze(rest)
	if cycle%m.Cycle != 0 { // the data are enclosed, as if their cycle were too long to hold
		m.Cycle, m.Repeats, m.ClosedForm = cycle, false, false
	}
	return tail{m, origin, reach.back + reach.ahead}
}

// reachOf spans all that the rows and the objective at t read, and at least one period back.
func reachOf(lp *problem.LP) span {
	reach := span{back: 1}
	for _, s := range (primal{LP: lp}).spans() {
		reach = span{max(reach.back, s.back), max(reach.ahead, s.ahead)}
	}
	for _, term := range lp.Objective.Terms {
		if !term.Fixed {
			reach.include(term.Offset)
		}
	}
	return reach
}

// after returns a schedule of the tail as one of the whole model, with zeros for the periods before it.
func (tl tail) after(s *problem.Schedule) *problem.Schedule {
	whole := *s
	whole.Head += tl.origin
	whole.Values = make([]float64, tl.origin*s.Width+len(s.Values))
	copy(whole.Values[tl.origin*s.Width:], s.Values)
	return &whole
}
