package shadow

import (
	"math"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

// regrets bounds, for each reported period, what a plan loses from there on against the
// best that could follow its earlier decisions, in current value. The plan and the prices are
// those of the two closures. If they have modes, only the periods of the head are covered.
//
// The gap between a plan and prices is a sum of terms slack × price, none below 0 and each
// belonging to one period. So its late part can be summed alone, with nothing cancelling. The limit
// that long-run prices prove is a row like any other, since every plan keeps it.
func (r *run) regrets(lower, upper solved, plan *problem.Schedule, prices *problem.Prices) []float64 {
	m, periods, last := r.model, r.Periods, plan.Head
	extended, err := r.prover.Checker.Extend(prices)
	if err != nil {
		return make([]float64, 1) // the gap covers period 1
	}
	if prices.Monotone != nil {
		// The limit stands in for the rows that follow it, so their own prices are not fit to report.
		periods = min(periods, prices.Rows.Head+prices.Rows.Cycle)
	}
	if !upper.program.IsModal() {
		last = max(r.Periods, plan.Head+m.MaxLag) + plan.Cycle
	}
	// A row with a lead is counted from its own t, but also by the later periods it reaches.
	terms := make([]float64, last+1)
	for t := 1; t <= last; t++ {
		terms[t] += r.boundSlack(plan, prices, t)
		for c, price := range extended.Rows.Period(t) {
			if row := &extended.Constraints[c]; price != 0 {
				if period := problem.Reach(row.Terms, t); period <= last {
					terms[period] += rowSlack(row, t, plan, price) / m.Weight(period-t)
				}
			}
		}
	}
	term := func(t int) float64 { return terms[t] }
	if upper.program.IsModal() {
		late := upper.program.LateCost(upper.X) - lower.program.LateBound(lower.Solution, upper.X)
		return m.Accumulated(term, math.Abs(late), last, 1, min(periods, last))
	}
	return m.Remaining(term, last+1-plan.Cycle, plan.Cycle, 1, periods)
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

// costOf is a plan's cost in each period.
func (r *run) costOf(plan *problem.Schedule) func(t int) float64 {
	return func(t int) float64 { return r.model.Sense.Sign() * r.model.Objective.At(t, plan) }
}

// worth is the cost of an upper closure's plan from each period first to last on, in current value.
func (r *run) worth(upper solved, first, last int) []float64 {
	m, plan := r.model, upper.plan()
	if upper.program.IsModal() {
		return m.Accumulated(r.costOf(plan), upper.program.LateCost(upper.X), plan.Head, first, last)
	}
	return m.Remaining(r.costOf(plan), plan.Head+m.MaxLag+1, plan.Cycle, first, last)
}

// firstDoubtful is the first period after period 1, which the gap itself covers, whose regret is above
// the tolerance or is not known.
func (r *run) firstDoubtful(worths, regrets []float64) int {
	for k, regret := range regrets {
		if k > 0 && !(regret <= r.Tolerance*max(1, math.Abs(worths[k]))) {
			return k + 1
		}
	}
	return len(regrets) + 1
}

// firstUnprovedByGap is firstDoubtful where no more is known than that a period's regret is part of the gap.
func (r *run) firstUnprovedByGap(best *stages.Best) int {
	plan, rest := best.UpperProof.Plan, best.Upper
	var worths, regrets []float64
	for t := 1; t <= min(r.Periods, plan.Head); t++ {
		weight := r.model.Weight(t - 1)
		worths, regrets = append(worths, rest/weight), append(regrets, (best.Upper-best.Lower)/weight)
		rest -= weight * r.costOf(plan)(t)
	}
	return r.firstDoubtful(worths, regrets)
}

// firstUnprovedByTail is firstDoubtful for a truncation's plan, which is taken to go on within the variables' ranges.
func (r *run) firstUnprovedByTail(truncation solved) int {
	m, n := r.model, truncation.program.Head
	tail, periods := m.TailSum(n), min(r.Periods, n)
	regrets := m.Accumulated(nothing, tail.Most-tail.Least, n, 1, periods)
	return r.firstDoubtful(m.Accumulated(r.costOf(truncation.plan()), tail.Least, n, 1, periods), regrets)
}

func nothing(int) float64 { return 0 }
