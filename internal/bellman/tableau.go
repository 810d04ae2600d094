package bellman

import (
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/kernel"
	"github.com/shadowlp/shadowlp/internal/parallel"
	"github.com/shadowlp/shadowlp/internal/problem"
)

// A sweeper makes the tableaus of one process.
type sweeper struct {
	discount float64
	threads  int
}

// worthAThread is the number of entries that take longer to visit than to hand over.
const worthAThread = 1 << 17

// spread runs a loop over items that hold the given number of entries between them.
func (w sweeper) spread(items, entries int, work func(from, to int)) {
	grain := max(1, items/(1+entries/worthAThread)+1)
	parallel.For(w.threads, items, grain, func(_, from, to int) { work(from, to) })
}

// A tableau gives the Q of each pair of a period: its cost, and α times the expected next value.
type tableau struct {
	sweeper
	*problem.Period
	// worth holds, for each draw, what each of its rows is worth, and last α times the next values.
	worth [][]float64

	// Where pairs have rows of their own, most of those need not be read: no Q falls by more than α
	// times the largest fall of a next value (Hastings, 1976). Then worth[0] is not kept.
	floor []float64 // by pair: its Q when last worked out, less the drift at that time
	drift float64
}

func (w sweeper) tableau(p *problem.Period) *tableau {
	t := &tableau{sweeper: w, Period: p, worth: make([][]float64, len(p.Draws)+1)}
	t.worth[len(p.Draws)] = make([]float64, p.Next)
	return t
}

// lazyTableau is for a period that will be swept many times.
func (w sweeper) lazyTableau(p *problem.Period) *tableau {
	t := w.tableau(p)
	if len(p.Draws) == 1 && p.Draws[0].Cost == nil && 2*p.Draws[0].Len() > len(p.Cost) && len(p.Draws[0].Index) > 3*len(p.Cost) {
		t.floor = slices.Clone(p.Cost)
	}
	return t
}

// load sets the values of the next period's states. nil is all 0.
func (t *tableau) load(next []float64) {
	ahead, fall := t.worth[len(t.Draws)], math.Inf(1)
	for s, value := range next[:min(len(next), len(ahead))] {
		if value *= t.discount; value-ahead[s] < fall {
			fall = value - ahead[s]
		}
		ahead[s] = value
	}
	if t.floor != nil {
		if !isDead(fall) {
			t.drift += fall
		}
		return
	}
	for k, draw := range slices.Backward(t.Draws) {
		if t.worth[k] == nil {
			t.worth[k] = make([]float64, draw.Len())
		}
		t.spread(draw.Len(), len(draw.Index), func(from, to int) {
			for row := from; row < to; row++ {
				t.worth[k][row] = expect(&draw, row, t.worth[k+1])
			}
		})
	}
}

func expect(draw *problem.Draw, row int, values []float64) float64 {
	index, chance := draw.Vector(row)
	if draw.Cost == nil {
		return kernel.Expect(index, chance, values)
	}
	return draw.Cost[row] + kernel.Expect(index, chance, values)
}

func (t *tableau) q(pair int32) float64 {
	if t.floor == nil {
		return t.Cost[pair] + t.worth[0][t.Target[pair]]
	}
	q := t.Cost[pair] + expect(&t.Draws[0], int(t.Target[pair]), t.worth[1])
	t.floor[pair] = q - t.drift
	return q
}

// least is the value of state s, given that it is at most bound.
func (t *tableau) least(s int, bound float64) float64 {
	from, to := t.First[s], t.First[s+1]
	if t.floor == nil {
		return kernel.LeastSum(t.Target[from:to], t.Cost[from:to], t.worth[0])
	}
	if isDead(bound) && from < to {
		bound = t.q(from + int32(slices.Index(t.floor[from:to], slices.Min(t.floor[from:to]))))
	}
	for pair := from; pair < to; pair++ {
		if t.floor[pair] < bound-t.drift {
			bound = min(bound, t.q(pair))
		}
	}
	return bound
}

// first is the first pair of state s whose Q is finite and at most limit, or DeadEnd.
func (t *tableau) first(s int, limit float64) int32 {
	limit = min(limit, math.MaxFloat64)
	for pair := t.First[s]; pair < t.First[s+1]; pair++ {
		if (t.floor == nil || t.floor[pair] <= limit-t.drift) && t.q(pair) <= limit {
			return pair
		}
	}
	return DeadEnd
}

// eachState runs a loop over the states.
func (t *tableau) eachState(work func(s int)) {
	entries := len(t.Cost) + 8*t.States()
	if t.floor != nil {
		entries = t.Size()
	}
	t.spread(t.States(), entries, func(from, to int) {
		for s := from; s < to; s++ {
			work(s)
		}
	})
}

// backUp returns the values of the states, given those of the next period's.
func (t *tableau) backUp(next []float64) []float64 {
	t.load(next)
	values := make([]float64, t.States())
	t.eachState(func(s int) { values[s] = t.least(s, math.Inf(1)) })
	return values
}

// qOf returns the Q of each pair of one state, given the next values.
func (w sweeper) qOf(p *problem.Period, s int, next []float64) []float64 {
	own := *p
	own.Cost, own.Target = p.Cost[p.First[s]:p.First[s+1]], slices.Clone(p.Target[p.First[s]:p.First[s+1]])
	keepUsedRows(&own)
	t := w.tableau(&own)
	t.load(next)
	q := make([]float64, len(own.Cost))
	for pair := range q {
		q[pair] = t.q(int32(pair))
	}
	return q
}

// keepUsedRows gives a period a first draw with only the rows that its pairs lead to, side by side
// in memory. It changes the targets in place.
func keepUsedRows(p *problem.Period) {
	if len(p.Draws) == 0 {
		return
	}
	all, renamed := &p.Draws[0], make([]int32, p.Draws[0].Len())
	var rows []int32
	entries := 0
	for pair, row := range p.Target {
		if renamed[row] == 0 {
			rows = append(rows, row)
			renamed[row] = int32(len(rows))
			entries += int(all.Start[row+1] - all.Start[row])
		}
		p.Target[pair] = renamed[row] - 1
	}
	var used problem.Draw
	used.Grow(len(rows), entries)
	for _, row := range rows {
		index, chance := all.Vector(int(row))
		used.Index, used.Value = append(used.Index, index...), append(used.Value, chance...)
		if used.End(); all.Cost != nil {
			used.Cost = append(used.Cost, all.Cost[row])
		}
	}
	p.Draws = append([]problem.Draw{used}, p.Draws[1:]...)
}
