package check

import (
	"math"
	"slices"
	"sync"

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
	room := rooms.Get().(*room)
	defer rooms.Put(room)
	ahead := c.aheadIn(room, period.Draws, next, side)
	c.inStretches(len(values), len(period.Cost), func(from, to int) { leastQ(values[from:to], period, from, ahead, side) })
	return values
}

// leastQ bounds the values of the states from one on, given bounds on the same side on what each target is worth.
func leastQ(values []float64, period *problem.Period, from int, worth []float64, side float64) {
	kernel.LeastEach(values, period.First[from:], period.Target, period.Cost, worth)
	moveOutward(values, side)
}

func moveOutward(values []float64, side float64) {
	for k, value := range values {
		values[k] = outward(value, side)
	}
}

// A room holds what passes from one draw to the next. To clear a new one would take as long as to fill it.
type room [2][]float64

var rooms = sync.Pool{New: func() any { return new(room) }}

func (r *room) take(turn, size int) []float64 {
	r[turn%2] = slices.Grow(r[turn%2][:0], size)[:size]
	return r[turn%2]
}

// ahead bounds what each row of the first of some draws is worth, or each next state if there are none.
func (c Process) ahead(draws []problem.Draw, next []float64, side float64) []float64 {
	return c.aheadIn(new(room), draws, next, side)
}

func (c Process) aheadIn(room *room, draws []problem.Draw, next []float64, side float64) []float64 {
	worth := room.take(len(draws), len(next))
	c.inStretches(len(next), 2*len(next), func(from, to int) {
		for s := from; s < to; s++ {
			worth[s] = outward(c.Discount*next[s], side)
		}
	})
	for k := range slices.Backward(draws) {
		draw, later := &draws[k], worth
		if worth = room.take(k, draw.Rows()); draw.Width > 1 {
			c.expectedWide(worth, draw, later, side)
			continue
		}
		c.inStretches(len(worth), len(draw.Index), func(from, to int) {
			kernel.ExpectEach(worth[from:to], draw.Start[from:], draw.Index, draw.Value, later)
			for row := from; row < to; row++ {
				worth[row] = withCost(draw, row, worth[row], side)
			}
		})
	}
	return worth
}

func expected(draw *problem.Draw, row int, worth []float64, side float64) float64 {
	index, chance := draw.Vector(row)
	return withCost(draw, row, kernel.Expect(index, chance, worth), side)
}

func withCost(draw *problem.Draw, row int, mean, side float64) float64 {
	if draw.Cost != nil {
		mean += outward(draw.Cost[row], side)
	}
	return outward(mean, side)
}

// expectedWide is expected for all the rows of a wide draw. It overwrites the later values.
func (c Process) expectedWide(worth []float64, draw *problem.Draw, later []float64, side float64) {
	// These sums are taken a term at a time, so a long one needs a wider margin.
	longest := int32(0)
	for row, end := range draw.Start[1:] {
		longest = max(longest, end-draw.Start[row])
	}
	margin := max(1, float64(longest)/4)
	if margin > 1 {
		c.inStretches(len(later), len(later), func(from, to int) { moveOutward(later[from:to], side*margin) })
	}
	costs := slices.Clone(draw.Cost)
	moveOutward(costs, side*margin)
	parallel.For(c.Threads, len(worth), worthAThread, func(_, from, to int) {
		kernel.Mix(worth[from:to], from, draw.Start, draw.Index, draw.Value, later, costs, draw.Width)
		moveOutward(worth[from:to], side)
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

// inStretches runs a loop over items that hold some number of entries between them.
func (c Process) inStretches(items, entries int, work func(from, to int)) {
	parallel.For(c.Threads, items, items/(1+entries/worthAThread)+1, func(_, from, to int) { work(from, to) })
}

// spread is inStretches an item at a time.
func (c Process) spread(items, entries int, work func(item int)) {
	c.inStretches(items, entries, func(from, to int) {
		for item := from; item < to; item++ {
			work(item)
		}
	})
}
