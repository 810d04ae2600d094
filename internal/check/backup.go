package check

import (
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/base/parallel"
	"github.com/shadowlp/shadowlp/internal/linalg/kernel"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// sweepRounding is the share by which a value is moved outward before it enters a sum. That covers the
// rounding of the sum by the size of its own terms, however much they cancel.
const sweepRounding = 0x1p-51

func outward(value, side float64) float64 {
	return value * (1 + side*math.Copysign(sweepRounding, value))
}

// BackUp carries bounds on the next period's values back through one period.
func (c Process) BackUp(period *problem.Period, next problem.Box) (box problem.Box) {
	box.Upper = c.backUp(period, next.Upper, 1)
	if next.Lower != nil {
		box.Lower = c.backUp(period, next.Lower, -1)
	}
	return box
}

func (c Process) backUp(period *problem.Period, next []float64, side float64) []float64 {
	values := make([]float64, period.States())
	// Where pairs have rows of their own, most are ruled out by their cost alone.
	if draws := period.Draws; len(draws) == 1 && draws[0].Cost == nil && 2*draws[0].Len() > len(period.Cost) {
		ahead := c.ahead(nil, next, side)
		floor := outward(slices.Min(ahead), -1)
		c.spread(len(values), period.Size(), func(s int) { values[s] = outward(leastOfOwnRows(period, s, ahead, floor, side), side) })
		return values
	}
	ahead := c.ahead(period.Draws, next, side)
	c.spread(len(values), len(period.Cost), func(s int) { values[s] = leastQ(period, s, ahead, side) })
	return values
}

// ahead bounds what each row of the first of some draws is worth, or each next state if there are none.
func (c Process) ahead(draws []problem.Draw, next []float64, side float64) []float64 {
	worth := make([]float64, len(next))
	for s, value := range next {
		worth[s] = outward(c.Discount*value, side)
	}
	for k := range slices.Backward(draws) {
		draw, later := &draws[k], worth
		if worth = make([]float64, draw.Rows()); draw.Width > 1 {
			c.expectedWide(worth, draw, later, side)
			continue
		}
		c.spread(len(worth), len(draw.Index), func(row int) { worth[row] = expected(draw, row, later, side) })
	}
	return worth
}

func expected(draw *problem.Draw, row int, worth []float64, side float64) float64 {
	index, chance := draw.Vector(row)
	mean := kernel.Expect(index, chance, worth)
	if draw.Cost != nil {
		mean += outward(draw.Cost[row], side)
	}
	return outward(mean, side)
}

// expectedWide is expected for all the rows of a wide draw. It overwrites the later values.
func (c Process) expectedWide(worth []float64, draw *problem.Draw, later []float64, side float64) {
	// These sums are taken a term at a time, so a long one needs a wider margin.
	margin := 1.0
	for row := range draw.Len() {
		margin = max(margin, float64(draw.Start[row+1]-draw.Start[row])/4)
	}
	if margin > 1 {
		c.spread(len(later), len(later), func(k int) { later[k] = outward(later[k], side*margin) })
	}
	parallel.For(c.Threads, len(worth), worthAThread, func(_, from, to int) {
		for row, i, at := from/draw.Width, from%draw.Width, from; at < to; row, i = row+1, 0 {
			end, cost := min(to, at+draw.Width-i), 0.0
			if draw.Cost != nil {
				cost = outward(draw.Cost[row], side*margin)
			}
			index, chance := draw.Vector(row)
			kernel.Mix(worth[at:end], index, chance, later[min(i, len(later)):], draw.Width, cost)
			at = end
		}
		for k := from; k < to; k++ {
			worth[k] = outward(worth[k], side)
		}
	})
}

// leastOfOwnRows is the least Q of a state, given that no row is worth less than a floor.
func leastOfOwnRows(period *problem.Period, s int, ahead []float64, floor, side float64) float64 {
	from, least := int(period.First[s]), inf
	costs := period.Cost[from:period.First[s+1]]
	q := func(k int) float64 {
		return costs[k] + expected(&period.Draws[0], int(period.Target[from+k]), ahead, side)
	}
	cheapest := -1
	if len(costs) > 0 {
		cheapest = slices.Index(costs, slices.Min(costs))
		least = q(cheapest)
	}
	for k, cost := range costs {
		if cost+floor < least && k != cheapest {
			least = min(least, q(k))
		}
	}
	return least
}

// Q bounds, on one side, what each pair costs now and later, given bounds on the next period's values.
func (c Process) Q(period *problem.Period, next []float64, side float64) func(pair int) float64 {
	if next == nil {
		return func(int) float64 { return side * inf }
	}
	if len(period.Draws) == 0 {
		ahead := c.ahead(nil, next, side)
		return func(pair int) float64 { return outward(period.Cost[pair]+ahead[period.Target[pair]], side) }
	}
	later := c.ahead(period.Draws[1:], next, side)
	return func(pair int) float64 {
		return outward(period.Cost[pair]+expected(&period.Draws[0], int(period.Target[pair]), later, side), side)
	}
}

// worthAThread is the number of entries that take longer to visit than to hand over.
const worthAThread = 1 << 15

// spread runs a loop over items that hold some number of entries between them.
func (c Process) spread(items, entries int, work func(item int)) {
	parallel.For(c.Threads, items, items/(1+entries/worthAThread)+1, func(_, from, to int) {
		for item := from; item < to; item++ {
			work(item)
		}
	})
}
