package bellman

import (
	"context"
	"math"
	"slices"
	"sync/atomic"

	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/linalg/kernel"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
)

// A cycle is the periods that repeat, solved by policy iteration. With T the backward sweep through
// all P of them and β = α^P, the values at the start of the cycle lie between V + min(TV-V)/(1-β)
// and V + max(TV-V)/(1-β), whatever V is (MacQueen, 1966).
type cycle struct {
	sweeper
	phases []*phase
	share  float64 // 1-β

	guess     []float64 // V
	low, high float64   // the extremes of TV-V over the living states
	switches  int       // of actions, in the last sweep

	chain  chain
	isSlow bool // plain sweeps have been too slow for a policy
	krylov reducer
	direct directSolver
}

// A phase is one period of the cycle.
type phase struct {
	*qTable
	value  []float64 // as of the last sweep from the guess
	choice []int32
}

func newPhase(t *qTable, values []float64) *phase {
	return &phase{qTable: t, value: values, choice: slices.Repeat([]int32{result.DeadEnd}, len(values))}
}

func (r *run) newCycle(ctx context.Context) (*cycle, error) {
	c := &cycle{sweeper: r.sweeper, chain: chain{sweeper: r.sweeper}, share: -math.Expm1(float64(r.process.Cycle) * math.Log(r.discount))}
	periods := make([]*problem.Period, r.process.Cycle)
	for k := range periods {
		if err := limit.Check(ctx); err != nil {
			return nil, err
		}
		p, err := r.process.Period(r.process.Head + 1 + k)
		if err != nil {
			return nil, err
		}
		periods[k] = p
	}
	for k, p := range periods {
		if err := p.LeadsWithin(r.process.Head+1+k, periods[(k+1)%len(periods)].States()); err != nil {
			return nil, err
		}
	}
	for k, values := range check.DeadEnds(periods) {
		c.phases = append(c.phases, newPhase(r.lazyQTable(periods[k]), values))
	}
	c.guess = append(c.guess, c.phases[0].value...)
	return c, nil
}

// after is the values that follow phase k in a sweep from the guess.
func (c *cycle) after(k int) []float64 {
	if k == len(c.phases)-1 {
		return c.guess
	}
	return c.phases[k+1].value
}

// improve sweeps once from the guess. An action gives way only to one that is better by more than
// rounding, so that ties cannot cycle.
func (c *cycle) improve(ctx context.Context) error {
	var switches atomic.Int64
	for k := len(c.phases) - 1; k >= 0; k-- {
		if err := limit.Check(ctx); err != nil {
			return err
		}
		f := c.phases[k]
		f.load(c.after(k))
		f.spread(f.States(), f.Size(), func(from, to int) { switches.Add(f.improve(from, to)) })
	}
	c.switches = int(switches.Load())
	c.low, c.high = c.extremes(c.phases[0].value, c.guess)
	return nil
}

// block is the number of states whose rows are fetched from memory together.
const block = 32

func (f *phase) improve(from, to int) (switches int64) {
	if f.floor != nil {
		return f.improveLazily(from, to)
	}
	kernel.LeastEach(f.value[from:to], f.First[from:], f.Target, f.Cost, f.worth)
	for s := from; s < to; s++ {
		best, incumbent := f.value[s], math.Inf(1)
		if pair := f.choice[s]; pair != result.DeadEnd {
			incumbent = f.Cost[pair] + f.worth[f.Target[pair]]
		}
		if incumbent-best > roundoff*math.Abs(best) {
			f.choice[s] = f.first(s, best)
			switches++
		}
	}
	return switches
}

func (f *phase) improveLazily(from, to int) (switches int64) {
	var pairs []int32
	for ; from < to; from += block {
		choices, values := f.choice[from:min(from+block, to)], f.value[from:]
		f.prefetch(choices)
		for k, pair := range choices {
			values[k] = math.Inf(1)
			if pair != result.DeadEnd {
				values[k] = f.q(pair)
			}
		}
		pairs = f.rivals(pairs[:0], from, values[:len(choices)])
		f.prefetch(pairs)
		for k, incumbent := range values[:len(choices)] {
			best := f.least(from+k, incumbent)
			values[k] = best
			if incumbent-best > roundoff*math.Abs(best) {
				choices[k] = f.first(from+k, best)
				switches++
			}
		}
	}
	return switches
}

// magnitudes returns the smallest and the largest size that the values at the cycle's start are
// now expected to have.
func (c *cycle) magnitudes() (least, most float64) {
	sizes := c.sizes(c.guess, (c.low+c.high)/2/c.share)
	return min(sizes.low, math.MaxFloat64), max(sizes.high, 0)
}

// bounds is what the last sweep suggests for the values at the cycle's start. It leaves room for all
// the rounding that endless sweeps could add up.
func (c *cycle) bounds() problem.Box {
	weight, largest := 1-c.share, 0.0
	below, above := weight*c.low/c.share, weight*c.high/c.share
	for _, f := range c.phases {
		largest = max(largest, c.sizes(f.value, above).high)
	}
	margin := 2 * roundoff * largest / (1 - c.discount)
	return problem.Box{Lower: c.shifted(c.phases[0].value, below-margin), Upper: c.shifted(c.phases[0].value, above+margin)}
}

// tailSums bounds the future by the least and the most that one period of the cycle can cost. It
// must be called before the first sweep, while the values only mark the dead ends.
func (c *cycle) tailSums(head int) func(n int) problem.Box {
	least, most := math.Inf(1), math.Inf(-1)
	for k, f := range c.phases {
		low, high := c.extremes(f.backUp(c.after(k)), f.value)
		least, most = min(least, low), max(most, high)
	}
	return func(n int) problem.Box {
		marks := c.phases[(n-head)%len(c.phases)].value
		return problem.Box{Lower: c.shifted(marks, least/(1-c.discount)), Upper: c.shifted(marks, most/(1-c.discount))}
	}
}
