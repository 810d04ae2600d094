package solve

import (
	"math"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

// longestTotal is the most periods that are added up one by one for a total.
const longestTotal = 1_000_000

// total is the discounted sum of an expression over all the periods of a plan, or NaN if that has no value.
// Where the plan ends, or is only a safe way to go on, it takes the periods that there are.
func total(e *problem.Linear, plan *problem.Schedule, discount float64) float64 {
	regular, cycle, hasShape := regularity(e, plan)
	if !hasShape {
		regular = max(regular, min(longestTotal, int(2*math.Log(1e-16)/math.Log(discount))))
	}
	var sum, last float64
	for t := 1; plan.Cycle == 0 && problem.Reach(e.Terms, t) <= plan.Head || plan.Cycle > 0 && t < regular; t++ {
		last = e.At(t, plan) * math.Pow(discount, float64(t-1))
		if !hasShape && math.IsNaN(last) && t > plan.Head+plan.Cycle {
			return sum // the data have overflowed long after they ceased to count
		}
		sum += last
	}
	switch {
	case plan.Cycle == 0:
		return sum
	case !hasShape && math.Abs(last) > 1e-12*(1-discount)*math.Abs(sum):
		return math.NaN()
	}
	for t := regular; hasShape && t < regular+cycle; t++ {
		sum += curve(e, plan, t, cycle).Sum(discount, cycle) * math.Pow(discount, float64(t-1))
	}
	return sum
}

// regularity returns a period from which the expression, on a plan, is a poly in each phase of a cycle.
func regularity(e *problem.Linear, plan *problem.Schedule) (from, cycle int, hasShape bool) {
	from, cycle, hasShape = plan.Head+1, max(1, plan.Cycle), true
	admit := func(data series.Series) {
		growth, ok := data.Growth()
		hasShape = hasShape && ok
		if hasShape {
			from, cycle = max(from, growth.From), series.CommonMultiple(cycle, growth.Length, longestTotal)
			hasShape = cycle > 0
		}
	}
	admit(e.Constant)
	for _, term := range e.Terms {
		admit(term.Coef)
		if !term.Fixed {
			from = max(from, plan.Head+1-term.Offset)
		}
	}
	return from, cycle, hasShape
}

// curve is the expression at t and whole cycles later, as a function of the time since t.
func curve(e *problem.Linear, plan *problem.Schedule, t, cycle int) series.Poly {
	sum, _, _ := e.Constant.Bounds(t, cycle)
	size := sum.Magnitude()
	for _, term := range e.Terms {
		var value series.Poly
		if term.Fixed {
			value = series.Flat(plan.Period(term.Offset)[term.Variable])
		} else {
			value = plan.Curve(term.Variable, term.Period(t))
		}
		coef, _, _ := term.Coef.Bounds(t, cycle)
		part := coef.Times(value)
		sum, size = sum.Plus(part), size.Plus(part.Magnitude())
	}
	return sum.Above(1e-13, size)
}

// kinkedTotal adds up the periods one by one, as a greatest piece has no closed form. It is NaN unless they fade in time.
func kinkedTotal(p *problem.Piecewise, plan *problem.Schedule, discount float64) float64 {
	const mostPeriods = 1_000_000
	var sum, size, late float64 // the last is the size since the last power of 2
	for t, weight := 1, 1.0; t <= mostPeriods; t, weight = t+1, weight*discount {
		if !plan.Covers(p.Reach(t)) {
			return lo.Ternary(plan.Cycle == 0, sum, math.NaN())
		}
		term := weight * p.At(t, plan)
		if sum, size, late = sum+term, size+math.Abs(term), late+math.Abs(term); t&(t-1) != 0 {
			continue
		}
		if t > 2*(plan.Head+plan.Cycle) && weight < 1e-12 && !(late > 1e-14*size) {
			return sum
		}
		late = 0
	}
	return math.NaN()
}
