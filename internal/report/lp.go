package report

import (
	"math"

	"github.com/shadowlp/shadowlp/internal/problem"
	"github.com/shadowlp/shadowlp/internal/shadow"
	"github.com/shadowlp/shadowlp/internal/verify"
)

// OfLP reports the solve of an endless linear program, or of its truncation.
func OfLP(lp *problem.LP, solved *shadow.Result, run Run) *Result {
	r := linear("lp", lp.Sense, solved, run)
	if r.Infeasible != nil && r.Infeasible.Period != nil {
		r.Infeasible.label = run.Label(*r.Infeasible.Period)
	}
	if !run.Truncated {
		r.certify = func() *verify.Certificate { return verify.OfLP(lp, solved.Plan, solved.Prices) }
	}
	plan := solved.Plan
	if plan == nil {
		return r
	}
	for t := 1; t <= run.Periods && plan.Covers(t); t++ {
		r.Periods = append(r.Periods, run.Label(t))
	}
	r.tentative = plan.Cycle == 0 && !run.Truncated && !solved.Extendable
	if plan.Repeats() {
		from, length := plan.ShortestCycle(func(v int) bool { return !lp.Variables[v].Once })
		r.Cycle = &Cycle{From: from, Length: length, label: run.Label(from)}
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
	}
	return r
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
	for j, column := range lp.Columns {
		r.Plan = append(r.Plan, Line{Name: column.Name, Once: true, Values: []Number{Number(solved.Plan.Values[j])}})
	}
	for i, row := range lp.Rows {
		price := lp.Sense.Sign() * solved.Prices.Rows.Values[i]
		r.Prices = append(r.Prices, Line{Name: row.Name, Once: true, Values: []Number{Number(price)}})
	}
	return r
}

// linear starts the result of any linear program.
func linear(kind string, sense problem.Sense, solved *shadow.Result, run Run) *Result {
	r := newResult(kind, sense, solved.Outcome, run)
	r.Horizon, r.Stages, r.Pivots, r.Prices = solved.Horizon, solved.Stages, solved.Pivots, Lines{}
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
