package drift

import (
	"math"
	"slices"
)

// The gap between a plan and prices is a sum of terms slack × price, each of which belongs to one period.
// Some of them together are a loss. A term below 0 comes from a sum that is missed between the nodes, and counts as
// if it were above, since mending that has its cost.

// Gap estimates that between the last round's plan and prices, once they are mended. It is +Inf if either is missing.
func (s *Solver) Gap() float64 {
	if !s.isBounded() {
		return math.Inf(1)
	}
	least, most := s.gapRange()
	return least + s.doubt*(most-least)
}

// gapRange is the gap if the interpolation's errors cost nothing, and if they all cost their price.
func (s *Solver) gapRange() (least, most float64) {
	most = s.late
	for _, loss := range s.losses {
		most += loss
	}
	return min(max(s.plan.Value-s.prices.Value, s.late), most), most
}

// calibrate learns from the bounds that the last round has proved.
func (s *Solver) calibrate(lower, upper float64) {
	if !s.isBounded() {
		return
	}
	if least, most := s.gapRange(); least < most {
		s.doubt = min(max(0, (upper-lower-least)/(most-least)), 1)
	}
}

// samples is the number of cycles from which a stretch's loss is estimated.
const samples = 8

// A gauge measures the loss of a round's plan against its prices.
type gauge struct {
	*Solver
	columns dual
	parts   []part
}

// stretchLosses estimates that of each stretch together with the periods just before it.
func (s *Solver) stretchLosses() []float64 {
	c := &s.chain
	g := &gauge{Solver: s, columns: newDual(s.model.LP, c.end)}
	losses, next := make([]float64, len(c.stretches)), 1
	for k, st := range c.stretches {
		// The edges differ from the rest, so they are no sample of it.
		first, last := st.first+c.reach, st.last-c.reach
		losses[k] = g.over(next, first-1)
		cycles := max(0, last-first+1) / c.cycle
		taken := min(samples, cycles)
		for n := range taken {
			t := first + (2*n+1)*cycles/(2*taken)*c.cycle
			losses[k] += g.over(t, t+c.cycle-1) * float64(cycles) / float64(taken)
		}
		next = st.last + 1
		losses[k] += g.over(first+cycles*c.cycle, st.last)
	}
	return losses
}

// lateLoss is the loss of the tail. The two programs start it from different states, and the prices say what the
// difference is worth.
func (s *Solver) lateLoss() float64 {
	upper, lower := s.plan, s.prices
	reduced := slices.Clone(lower.closure.Cols.Cost)
	for i, price := range lower.Prices[:lower.closure.Rows.Len()] {
		index, values := lower.closure.Priced.Vector(i)
		for e, j := range index {
			reduced[j] -= values[e] * price
		}
	}
	loss, weights := upper.tailCost()-lower.tailCost(), lower.closure.ColTiming.Weights(0)
	for j := range lower.closure.PlanColumns(lower.tail.shared) {
		loss -= weights[j] * reduced[j] * (upper.X[j] - lower.X[j])
	}
	return loss * math.Exp(lower.tailLevel())
}

// tailCost is in the money of the tail's first period.
func (s solved) tailCost() float64 {
	cost := s.closure.Constant
	for j, weight := range s.closure.ColTiming.Weights(0) {
		cost += weight * s.closure.Cols.Cost[j] * s.X[j]
	}
	return cost
}

// over is the loss of the periods from first to last.
func (g *gauge) over(first, last int) (sum float64) {
	rows := g.plan.rows
	for t := first; t <= last; t++ {
		weight := g.model.Weight(t - 1)
		for c := range rows.Constraints {
			if price := g.prices.at(g.prices.Prices, c, t); price != 0 {
				lower, upper := rows.limits(c, t)
				sum += slackLoss(g.sum(rows, g.plan, g.plan.X, c, t), price, lower, upper) * weight
			}
		}
		for v := range rows.Variables {
			if lower, upper := rows.bounds(v, t); lower < upper && !rows.Variables[v].Once {
				sum += slackLoss(g.plan.at(g.plan.X, v, t), g.sum(g.columns, g.prices, g.prices.Prices, v, t), lower, upper) * weight
			}
		}
	}
	return sum
}

func (g *gauge) sum(of side, from solved, solution []float64, sum, t int) (total float64) {
	g.parts = of.parts(g.parts[:0], sum, t)
	for _, part := range g.parts {
		if part.unknown != unit {
			part.coef *= from.at(solution, part.unknown, part.period)
		}
		total += part.coef
	}
	return total
}

// slackLoss is a price times the distance to the bound that it presses on or, failing that, to the other one.
func slackLoss(value, price, lower, upper float64) float64 {
	if price < 0 {
		lower, upper = upper, lower
	}
	switch {
	case !math.IsInf(lower, 0):
		value -= lower
	case !math.IsInf(upper, 0):
		value -= upper
	}
	return math.Abs(value * price)
}
