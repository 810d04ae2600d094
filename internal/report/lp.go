package report

import (
	"math"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/solve/shadow"
)

// OfLP reports the solve of an endless linear program, or of its truncation.
func OfLP(lp *problem.LP, solved *shadow.Result, run Run) *Result {
	r := linear("lp", lp.Sense, solved, run)
	if r.Infeasible != nil && r.Infeasible.Period != nil {
		r.Infeasible.place(*r.Infeasible.Period, run)
	}
	if !run.Truncated {
		r.certify = func() *check.Certificate { return check.OfLP(lp, solved.Plan, solved.Prices) }
	}
	plan := solved.Plan
	if plan == nil {
		return r
	}
	for t := 1; t <= run.Periods && plan.Covers(t); t++ {
		r.Periods = append(r.Periods, run.label(t))
	}
	r.tentative = plan.Cycle == 0 && !run.Truncated && !solved.Extendable
	if plan.Repeats() {
		from, length := plan.ShortestCycle(func(v int) bool { return !lp.Variables[v].Once })
		r.Cycle = run.cycle(from, length)
	}
	for v, variable := range lp.Variables {
		r.Plan = append(r.Plan, r.line(variable.Name, variable.Once, func(t int) float64 { return plan.Period(t)[v] }))
	}
	for _, output := range lp.Outputs {
		r.Plan = append(r.Plan, r.line(output.Name, output.Once, func(t int) float64 {
			if !plan.Covers(problem.Reach(output.Terms, t)) {
				return math.NaN()
			}
			return output.At(t, plan)
		}))
	}
	if solved.Prices != nil {
		r.addPrices(lp, solved.Prices.Rows)
		r.addBoundPrices(lp, solved.Prices)
	}
	r.addTotals(lp, plan)
	r.markTies(run.Ties, lp.Outputs)
	return r
}

func (r *Result) addBoundPrices(lp *problem.LP, prices *problem.Prices) {
	for v, variable := range lp.Variables {
		r.BoundPrices = append(r.BoundPrices, r.line(variable.Name, variable.Once, func(t int) float64 {
			if !prices.Rows.Covers(t) || prices.Rows.Curves != nil && t > prices.Rows.Head {
				return math.NaN()
			}
			return lp.Sense.Sign() * prices.Reduced.Period(t)[v]
		}))
	}
}

func (r *Result) addTotals(lp *problem.LP, plan *problem.Schedule) {
	for _, output := range lp.Outputs {
		r.Totals = append(r.Totals, r.line(output.Name, true, func(int) float64 {
			switch {
			case r.tentative || !plan.Covers(problem.Reach(output.Terms, 1)):
				return math.NaN()
			case output.Once:
				return output.At(1, plan)
			}
			return output.Total(plan, lp.Discount)
		}))
	}
}

func (r *Result) addPrices(lp *problem.LP, prices *problem.Schedule) {
	for c, row := range lp.Constraints {
		r.Prices = append(r.Prices, r.line(row.Name, row.Once, func(t int) float64 {
			if !row.Exists(t) || !prices.Covers(problem.Reach(row.Terms, t)) {
				return math.NaN()
			}
			return lp.Sense.Sign() * prices.Period(t)[c]
		}))
	}
}

// line collects a value for each reported period, or a single one.
func (r *Result) line(name string, once bool, value func(t int) float64) Line {
	periods := len(r.Periods)
	if once {
		periods = 1
	}
	line := Line{Name: name, Once: once, Values: make([]Number, periods)}
	for k := range line.Values {
		line.Values[k] = Number(value(k + 1))
	}
	return line
}

// OfFinite reports the solve of an ordinary linear program.
func OfFinite(lp *problem.Finite, solved *shadow.Result, run Run) *Result {
	r := linear("finite", lp.Sense, solved, run)
	if solved.Plan == nil {
		return r
	}
	for j, column := range lp.Cols.All() {
		r.Plan = append(r.Plan, Line{Name: column.Name, Once: true, Values: []Number{Number(solved.Plan.Values[j])}})
		price := lp.Sense.Sign() * solved.Prices.Reduced.Values[j]
		r.BoundPrices = append(r.BoundPrices, Line{Name: column.Name, Once: true, Values: []Number{Number(price)}})
	}
	for i, row := range lp.Rows.All() {
		price := lp.Sense.Sign() * solved.Prices.Rows.Values[i]
		r.Prices = append(r.Prices, Line{Name: row.Name, Once: true, Values: []Number{Number(price)}})
	}
	r.markTies(run.Ties, nil)
	return r
}

// linear starts the result of any linear program.
func linear(kind string, sense problem.Sense, solved *shadow.Result, run Run) *Result {
	r := newResult(kind, sense, solved.Outcome, run)
	r.Horizon, r.Stages, r.Pivots = solved.Horizon, solved.Stages, solved.Pivots
	r.Prices, r.BoundPrices, r.Totals = Lines{}, Lines{}, Lines{}
	if conflict := solved.Conflict; conflict != nil {
		r.Infeasible = &Infeasible{Rows: listed(conflict.Rows), Bounds: listed(conflict.Bounds)}
		if conflict.Period > 0 {
			r.Infeasible.Period = &conflict.Period
		}
	}
	if solved.Status == problem.Unbounded {
		r.Unbounded = &Unbounded{Variables: listed(solved.Ray)}
	}
	return r
}
