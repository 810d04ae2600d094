package solve

import (
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/solve/shadow"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

// OfLP is the result of a linear program, finite or not. Its ties may be nil.
func OfLP(m *problem.Model, solved *shadow.Result, ties *shadow.Ties, opts stages.Options) *result.Result {
	r := newResult(m, solved.Outcome, solved.Effort, opts)
	r.Conflict, r.Ray, r.Unmoved = solved.Conflict, solved.Ray, solved.Unmoved
	if failing := r.Conflict.Period.Number; failing > 0 {
		r.Conflict.Period = periodOf(m, failing)
	}
	r.Certificate = stamped(solved.Certificate, opts)
	if solved.Plan == nil {
		return r
	}
	lp := ProgramOf(m)
	if c := solved.Certificate; c != nil && c.RoundUp != nil { // later periods are yet to be rounded
		opts.Periods = min(opts.Periods, c.RoundUp.Head)
	}
	if r.Kind == problem.KindLP {
		addPeriods(r, m, solved.Plan, opts.Periods)
	}
	addPlan(r, lp, solved.Plan)
	addPrices(r, lp, solved.Prices)
	markTies(r, ties, lp.Outputs)
	addLimits(r, lp)
	dropHidden(r)
	return r
}

// ProgramOf is a model's linear program. A finite one is seen as a truncation of one period.
func ProgramOf(m *problem.Model) *problem.LP {
	if lp, isFinite := m.Problem.(*problem.Finite); isFinite {
		return check.Finite(lp)
	}
	return m.Problem.(*problem.LP)
}

func addPeriods(r *result.Result, m *problem.Model, plan *problem.Schedule, periods int) {
	for t := 1; t <= periods && plan.Covers(t); t++ {
		r.Periods = append(r.Periods, m.Label(t))
	}
	r.Tentative = plan.Cycle == 0 && !r.Truncated && !r.Extendable
	if plan.Repeats() {
		from, length := shadow.ShortestCycle(m.Problem.(*problem.LP), plan)
		r.Cycle = &result.Cycle{From: periodOf(m, from), Length: length}
	}
}

func addPlan(r *result.Result, lp *problem.LP, plan *problem.Schedule) {
	for v, variable := range lp.Variables {
		r.Plan = append(r.Plan, lineOf(r, variable.Member, variable.Once, func(t int) float64 { return plan.Period(t)[v] }))
	}
	for _, output := range lp.Outputs {
		valueAt := func(t int) float64 {
			if !plan.Covers(output.Reach(t)) {
				return math.NaN()
			}
			return output.At(t, plan)
		}
		r.Plan = append(r.Plan, lineOf(r, output.Member, output.Once, valueAt))
		r.Totals = append(r.Totals, lineOf(r, output.Member, true, func(int) float64 {
			switch {
			case r.Tentative || !plan.Covers(output.Reach(1)):
				return math.NaN()
			case output.Once:
				return valueAt(1)
			case output.Kinks != nil:
				return kinkedTotal(&output.Piecewise, plan, lp.Discount)
			}
			return total(&output.Linear, plan, lp.Discount)
		}))
	}
}

func addPrices(r *result.Result, lp *problem.LP, prices *problem.Prices) {
	if prices == nil {
		return
	}
	for c, row := range lp.Constraints {
		r.Prices = append(r.Prices, lineOf(r, row.Member, row.Once, func(t int) float64 {
			if !row.Exists(t) || !prices.Rows.Covers(problem.Reach(row.Terms, t)) {
				return math.NaN()
			}
			return lp.Sense.Sign() * prices.Rows.Period(t)[c]
		}))
	}
	for v, variable := range lp.Variables {
		r.BoundPrices = append(r.BoundPrices, lineOf(r, variable.Member, variable.Once, func(t int) float64 {
			if variable.IsWhole || !prices.Rows.Covers(t) || prices.Rows.Curves != nil && t > prices.Rows.Head {
				return math.NaN()
			}
			return lp.Sense.Sign() * prices.Reduced.Period(t)[v]
		}))
	}
}

// lineOf collects a value for each reported period, or a single one.
func lineOf(r *result.Result, member problem.Member, once bool, value func(t int) float64) result.Line {
	periods := len(r.Periods)
	if once {
		periods = 1
	}
	line := result.Line{Member: member, Once: once, Values: make([]float64, periods)}
	for k := range line.Values {
		line.Values[k] = value(k + 1)
	}
	return line
}

func dropHidden(r *result.Result) {
	r.Limits = slices.DeleteFunc(r.Limits, func(limit result.Limit) bool { return limit.IsHidden })
	for _, lines := range []*result.Lines{&r.Plan, &r.Prices, &r.BoundPrices} {
		*lines = slices.DeleteFunc(*lines, func(line result.Line) bool { return line.IsHidden })
	}
}
