package solve

import (
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/solve/sddp"
)

// pressure is the part of a reduced cost, as minimized, that belongs to one of its variable's two
// bounds: a cost above 0 presses on the lower, and one below 0 on the upper.
func pressure(reduced float64, isUpper bool) float64 {
	if isUpper {
		reduced = -reduced
	}
	return max(reduced, 0)
}

// addLimits parts each variable's bound prices between its two bounds.
func addLimits(r *result.Result, lp *problem.LP) {
	for v, prices := range r.BoundPrices {
		for _, isUpper := range []bool{true, false} {
			limit, bound := result.Limit{Line: prices, IsUpper: isUpper}, lp.Variables[v].Lower
			if isUpper {
				bound = lp.Variables[v].Upper
			}
			presses := func(price float64) bool { return pressure(lp.Sense.Sign()*price, isUpper) > 0 }
			if !slices.ContainsFunc(prices.Values, presses) {
				continue
			}
			limit.Values = make([]float64, len(prices.Values))
			for k, price := range prices.Values {
				limit.Values[k] = pressure(lp.Sense.Sign()*price, isUpper)
				if level := bound.At(k + 1); !math.IsInf(level, 0) && presses(price) {
					limit.Levels.Add(level)
				}
			}
			r.AddLimit(limit)
		}
	}
}

// addLimits parts the prices on each path, since a mean over both bounds would be the price of neither.
func (s summary) addLimits(graph *problem.Stochastic) {
	lower, upper := boundLevels(graph)
	for v, variable := range graph.Variables {
		for _, limit := range []result.Limit{{IsUpper: true, Levels: upper[v]}, {Levels: lower[v]}} {
			price := func(p *sddp.Path, t int) float64 { return pressure(p.Reduced.Period(t)[v], limit.IsUpper) }
			if s.isEverPositive(price) {
				limit.Line = s.numbers(variable.Member, variable.Once, price)
				s.AddLimit(limit)
			}
		}
	}
}

func (s summary) isEverPositive(value func(p *sddp.Path, t int) float64) bool {
	for _, p := range s.paths {
		for t := 1; t <= min(len(p.Ends), len(s.Periods)); t++ {
			if value(p, t) > 0 {
				return true
			}
		}
	}
	return false
}

// boundLevels finds, by variable, the finite values that its bounds take at any node.
func boundLevels(graph *problem.Stochastic) (lower, upper []problem.Range) {
	lower, upper = make([]problem.Range, len(graph.Variables)), make([]problem.Range, len(graph.Variables))
	note := func(levels []problem.Range, variables []int32, bounds []float64) {
		for column, v := range variables {
			if !math.IsInf(bounds[column], 0) {
				levels[v].Add(bounds[column])
			}
		}
	}
	for _, node := range graph.Nodes {
		for k := range node.Outcomes {
			note(lower, node.Columns, node.Outcomes[k].Lower)
			note(upper, node.Columns, node.Outcomes[k].Upper)
		}
	}
	return lower, upper
}
