package shadow

import (
	"math"

	"github.com/shadowlp/shadowlp/internal/problem"
)

// regrets bounds, for each reported period, what an endless plan loses from there on against the
// best that could follow its earlier decisions, in that period's money. The prices are feasible,
// and have the plan's head and cycle.
//
// The gap between a plan and prices is a sum of terms slack × price, none below 0 and each
// belonging to one period. So its late part can be summed alone, with nothing cancelling.
func (r *run) regrets(plan *problem.Schedule, prices *problem.Prices) []float64 {
	m := r.model
	// A row with a lead is counted from its own t, but also by the later periods it reaches.
	terms := make([]float64, max(r.Periods, plan.Head+m.MaxLag)+plan.Cycle+1)
	for t := 1; t < len(terms); t++ {
		terms[t] += r.boundSlack(plan, prices, t)
		for c, price := range prices.Rows.Period(t) {
			if row := &m.Constraints[c]; price != 0 {
				if period := problem.Reach(row.Terms, t); period < len(terms) {
					terms[period] += rowSlack(row, t, plan, price) / m.Fade(period-t)
				}
			}
		}
	}
	return m.Remaining(func(t int) float64 { return terms[t] }, len(terms)-plan.Cycle, plan.Cycle, 1, r.Periods)
}

// tight is the slack, relative to the size of the terms, that counts as none.
const tight = 1e-11

// boundSlack is Σ reduced cost × the distance to the bound it presses on, over period t.
func (r *run) boundSlack(plan *problem.Schedule, prices *problem.Prices, t int) float64 {
	var sum float64
	for v, reduced := range prices.Reduced.Period(t) {
		if variable := &r.model.Variables[v]; reduced != 0 {
			value := plan.Period(t)[v]
			sum += slack(value, math.Abs(value), reduced, variable.Lower.At(t), variable.Upper.At(t))
		}
	}
	return sum
}

func rowSlack(row *problem.Constraint, t int, plan *problem.Schedule, price float64) float64 {
	activity, size := problem.Sum(row.Terms, t, plan)
	return slack(activity, size, price, row.Lower.At(t), row.Upper.At(t))
}

func slack(value, size, price, lower, upper float64) float64 {
	distance := value - lower
	if price < 0 {
		distance = upper - value
	}
	if distance <= tight*size || lower == upper || math.IsInf(distance, 0) {
		return 0 // a price that presses on no bound is zero within the tolerance
	}
	return distance * math.Abs(price)
}

// worth is the cost of an endless plan from each period first to last on, in that period's money.
func (r *run) worth(plan *problem.Schedule, first, last int) []float64 {
	m := r.model
	cost := func(t int) float64 { return m.Sense.Sign() * m.Objective.At(t, plan) }
	return m.Remaining(cost, plan.Head+m.MaxLag+1, plan.Cycle, first, last)
}

// firstDoubtful is the first reported period after period 1, which the gap itself covers, whose
// regret is above the tolerance; or Periods+1.
func (r *run) firstDoubtful(plan *problem.Schedule, regrets []float64) int {
	for k, worth := range r.worth(plan, 1, r.Periods) {
		if k > 0 && !(regrets[k] <= r.Tolerance*max(1, math.Abs(worth))) {
			return k + 1
		}
	}
	return r.Periods + 1
}
