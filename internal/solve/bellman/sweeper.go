package bellman

import (
	"github.com/shadowlp/shadowlp/internal/base/parallel"
	"github.com/shadowlp/shadowlp/internal/linalg/kernel"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// A sweeper makes the Q tables of one process, and carries values back through its draws, or a mass forward.
type sweeper struct {
	discount float64
	threads  int
	room     *[2][]float64 // for what passes from one draw to the next
}

// worthAThread is the number of entries that take longer to visit than to hand over.
const worthAThread = 1 << 15

// spread runs a loop over items that hold the given number of entries between them.
func (w sweeper) spread(items, entries int, work func(from, to int)) {
	parallel.For(w.threads, items, grainOf(items, entries), func(_, from, to int) { work(from, to) })
}

func grainOf(items, entries int) int { return max(1, items/(1+entries/worthAThread)+1) }

// through returns what each row of the first of some draws is worth, given the values after the last.
// That is valid until the next call. Costs are left out unless they are asked for.
func (w sweeper) through(draws []problem.Draw, values []float64, withCosts bool) []float64 {
	for k := len(draws) - 1; k >= 0; k-- {
		draw := draws[k]
		if !withCosts {
			draw.Cost = nil
		}
		w.room[k%2] = resized(w.room[k%2], draw.Rows())
		w.expectAll(w.room[k%2], &draw, values)
		values = w.room[k%2]
	}
	return values
}

// expectAll sets what each row of a draw is worth.
func (w sweeper) expectAll(worth []float64, draw *problem.Draw, values []float64) {
	w.spread(len(worth), len(draw.Index)*draw.Copies(), func(from, to int) {
		if draw.Width <= 1 {
			if kernel.ExpectEach(worth[from:to], draw.Start[from:], draw.Index, draw.Value, values); draw.Cost != nil {
				kernel.Add(worth[from:to], worth[from:to], draw.Cost[from:to])
			}
			return
		}
		kernel.Mix(worth[from:to], from, draw.Start, draw.Index, draw.Value, values, draw.Cost, draw.Width)
	})
}

// expect is what a row of a draw that is not wide is worth.
func expect(draw *problem.Draw, row int, values []float64) float64 {
	index, chance := draw.Vector(row)
	if draw.Cost == nil {
		return kernel.Expect(index, chance, values)
	}
	return draw.Cost[row] + kernel.Expect(index, chance, values)
}

// effort counts the entries of some draws. Those of a wide one go several at a time.
func effort(draws []problem.Draw) (entries int) {
	const atATime = 8
	for k := range draws {
		entries += len(draws[k].Index) * max(1, draws[k].Width/atATime)
	}
	return entries
}
