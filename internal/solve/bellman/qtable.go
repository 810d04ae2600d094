package bellman

import (
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/linalg/kernel"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
)

// A qTable gives the Q of each pair of a period: its cost, and α times the expected next value.
type qTable struct {
	sweeper
	*problem.Period
	ahead []float64 // α times the next values
	worth []float64 // of each row of the first draw or, if there is none, the same as ahead

	// Where pairs have rows of their own, most of those need not be read: no Q falls by more than α
	// times the largest fall of a next value (Hastings, 1976). Then worth is not kept.
	floor   []float64 // by pair: its Q when last worked out, less the drift at that time
	drift   float64
	isBlank bool // every next value is 0, so no row need be read at all
}

func (w sweeper) qTable(p *problem.Period) *qTable {
	return &qTable{sweeper: w, Period: p, ahead: make([]float64, p.Next)}
}

// lazyQTable is for a period that will be swept many times.
func (w sweeper) lazyQTable(p *problem.Period) *qTable {
	t := w.qTable(p)
	if len(p.Draws) == 1 && p.Draws[0].Cost == nil && 2*p.Draws[0].Len() > len(p.Cost) && len(p.Draws[0].Index) > 3*len(p.Cost) {
		t.floor = append(t.floor, p.Cost...)
	}
	return t
}

// load sets the values of the next period's states. nil is all 0.
func (t *qTable) load(next []float64) {
	ahead := t.ahead
	fall := t.extentAlong(min(len(next), len(ahead)), func(from, to int) extent {
		changes := noExtent()
		for s := from; s < to; s++ {
			value := t.discount * next[s]
			changes, ahead[s] = changes.with(value-ahead[s]), value
		}
		return changes
	}).low
	if t.floor != nil {
		if !isDead(fall) {
			t.drift += fall
		}
		t.isBlank = !slices.ContainsFunc(ahead, func(value float64) bool { return value != 0 })
		return
	}
	if len(t.Draws) == 0 {
		t.worth = ahead
		return
	}
	t.worth = resized(t.worth, t.Draws[0].Len())
	t.expectAll(t.worth, &t.Draws[0], t.through(t.Draws[1:], ahead, true))
}

func (t *qTable) q(pair int32) float64 {
	if t.floor == nil {
		return t.Cost[pair] + t.worth[t.Target[pair]]
	}
	q := t.Cost[pair]
	if !t.isBlank {
		q += expect(&t.Draws[0], int(t.Target[pair]), t.ahead)
	}
	t.floor[pair] = q - t.drift
	return q
}

// least is the value of state s, given that it is at most bound.
func (t *qTable) least(s int, bound float64) float64 {
	from, to := t.First[s], t.First[s+1]
	if t.floor == nil {
		return kernel.LeastSum(t.Target[from:to], t.Cost[from:to], t.worth)
	}
	if isDead(bound) && from < to {
		bound = t.q(t.likeliest(s))
	}
	for pair := from; pair < to; pair++ {
		if t.floor[pair] < bound-t.drift {
			bound = min(bound, t.q(pair))
		}
	}
	return bound
}

// likeliest is the pair of a state with the least floor. The state must have one.
func (t *qTable) likeliest(s int) int32 {
	best := t.First[s]
	for pair := best + 1; pair < t.First[s+1]; pair++ {
		if t.floor[pair] < t.floor[best] {
			best = pair
		}
	}
	return best
}

// rivals appends the pairs whose rows least is likely to read, for the states from one on and their bounds.
func (t *qTable) rivals(pairs []int32, from int, bounds []float64) []int32 {
	for k := 0; !t.isBlank && k < len(bounds); k++ {
		s := from + k
		for pair := t.First[s]; pair < t.First[s+1]; pair++ {
			if t.floor[pair] < bounds[k]-t.drift {
				pairs = append(pairs, pair)
			}
		}
	}
	return pairs
}

// prefetch asks for the rows of some pairs all at once, as waiting for each in turn is most of a lazy sweep.
func (t *qTable) prefetch(pairs []int32) {
	for k := 0; !t.isBlank && k < len(pairs); k++ {
		if pair := pairs[k]; pair != result.DeadEnd {
			kernel.Prefetch(t.Draws[0].Vector(int(t.Target[pair])))
		}
	}
}

// first is the first pair of state s whose Q is finite and at most limit, or DeadEnd.
func (t *qTable) first(s int, limit float64) int32 { return t.firstOr(s, limit, result.DeadEnd) }

// firstOr is first, given a pair that is known to be within the limit, or DeadEnd.
func (t *qTable) firstOr(s int, limit float64, known int32) int32 {
	limit = min(limit, math.MaxFloat64)
	if t.floor == nil {
		from, worth := t.First[s], t.worth
		costs := t.Cost[from:t.First[s+1]]
		for k, target := range t.Target[from:][:len(costs)] {
			if costs[k]+worth[target] <= limit || from+int32(k) == known {
				return from + int32(k)
			}
		}
		return result.DeadEnd
	}
	for pair := t.First[s]; pair < t.First[s+1] && pair != known; pair++ {
		if t.floor[pair] <= limit-t.drift && t.q(pair) <= limit {
			return pair
		}
	}
	return known
}

// eachState runs a loop over the states.
func (t *qTable) eachState(work func(s int)) {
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
func (t *qTable) backUp(next []float64) []float64 {
	t.load(next)
	values := make([]float64, t.States())
	t.eachState(func(s int) { values[s] = t.least(s, math.Inf(1)) })
	return values
}
