package bellman

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/finite/simplex"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

// A pricing solves a process whose pairs are too many to store, by column generation. In each stage the checker
// works out every pair once, which gives the bounds, and the few best of each state are kept. The process that has only
// those is solved, and its values start the next stage. As the best pair is among them, a stage gains at least as much
// as a step of policy iteration.
type pricing struct {
	*run
	shortlist int // pairs for each state
	guess     problem.Box
	plan      *Result // of the pairs that were last kept

	narrowest float64 // of the stages' widest gaps
	failures  int     // how many stages in a row have gained nothing
	gained    bool    // the last stage lowered some value, or found a dead end
	deadEnds  int     // at the cycle's start
}

// longestShortlist is where more pairs cease to save stages.
const longestShortlist = 24

// span is the periods that a solve with an end or a cycle needs, or 0.
func (r *run) span() int {
	if p := r.process; r.Horizon == 0 && p.Cycle > 0 && p.Head <= r.MaxHorizon {
		return p.Head + p.Cycle
	}
	return r.Horizon
}

// newPricing returns nil unless the pairs will not fit in memory, and a shortlist will.
func (r *run) newPricing() *pricing {
	p, periods := r.process, r.span()
	if p.Formulas == nil || periods == 0 || r.Paper {
		return nil
	}
	first, last := max(1, p.Head+1-r.Periods), periods // as many as are held at once: a cycle, and those that are reported
	if r.Horizon > 0 {
		first, last = 1, min(r.Periods, periods)
	}
	// The shortlists of two stages are held at once, and take half of the memory at most.
	each := limit.Bytes(periods) * limit.Bytes(p.Formulas.States()) * limit.Bytes(2*(16+8*len(p.ActionNames)))
	if 2*each > r.Memory() || p.Formulas.Footprint(first, last) <= r.Memory()/4*3 {
		return nil
	}
	zeros := make([]float64, p.Formulas.States())
	m := &pricing{run: r, shortlist: int(min(r.Memory()/2/each, longestShortlist)), narrowest: math.Inf(1)}
	if r.checker.Scanner = (&check.Scanner{Sieve: m.sieve}); r.Horizon == 0 {
		m.guess = problem.Box{Lower: zeros, Upper: zeros}
	}
	return m
}

func (m *pricing) solve(ctx context.Context) (*Result, error) {
	best, err := stages.Run(ctx, m, m.process.Sense, m.Options)
	if err != nil {
		return nil, err
	}
	found := &Result{Outcome: best.Outcome, Effort: best.Effort, Certificate: check.Certify(best.LowerProof, best.UpperProof)}
	if best.UpperProof != nil && m.plan != nil {
		found.Steps, found.Cycle, found.PolicyCycle, found.Totals = m.plan.Steps, m.plan.Cycle, m.plan.PolicyCycle, m.plan.Totals
		m.decide(found)
	}
	return found, nil
}

// sieve keeps the best pairs of each state, and all those of the start, among which the first decision is judged.
func (m *pricing) sieve(t int, worth []float64) problem.Sieve {
	return func(first int, block *problem.Period) (kept []int32) {
		var best []rankedPair
		for s := range block.States() {
			from, to := block.First[s], block.First[s+1]
			if t == 1 && first+s == m.process.Start {
				kept = append(kept, lo.RangeFrom(from, int(to-from))...)
				continue
			}
			best = leastPairs(best[:0], m.shortlist, block.Target[from:to], block.Cost[from:to], worth)
			slices.SortFunc(best, func(a, b rankedPair) int { return cmp.Compare(a.place, b.place) })
			for _, pair := range best {
				kept = append(kept, from+pair.place)
			}
		}
		return kept
	}
}

// A rankedPair is a pair, by its place among those of its state.
type rankedPair struct {
	q     float64
	place int32
}

// leastPairs fills an empty list with up to so many pairs, those of the least finite Q. Of equal ones it takes the first.
func leastPairs(best []rankedPair, most int, targets []int32, costs, worth []float64) []rankedPair {
	bar := math.Inf(1)
	for place, target := range targets {
		q := costs[place] + worth[target]
		if q >= bar {
			continue
		}
		if len(best) < most {
			best = append(best, rankedPair{})
		}
		at := len(best) - 1
		for ; at > 0 && best[at-1].q > q; at-- {
			best[at] = best[at-1]
		}
		if best[at] = (rankedPair{q, int32(place)}); len(best) == most {
			bar = best[most-1].q
		}
	}
	return best
}

// Next implements [stages.Method].
func (m *pricing) Next(ctx context.Context, _ *stages.Best) (stages.Candidate, error) {
	horizon := cmp.Or(m.Horizon, m.process.Head)
	swept, err := m.prove(ctx, horizon, m.guess, m.Periods)
	if err != nil {
		return stages.Candidate{}, err
	}
	candidate := stages.Candidate{Lower: swept.Lower, Infeasible: swept.Infeasible}
	candidate.Stage = result.Stage{Horizon: horizon, Cycle: len(swept.Cycle), Truncation: math.NaN()}
	if swept.Upper == nil {
		known := m.deadEnds
		if swept.Cycle != nil {
			m.deadEnds = lo.CountBy(swept.Cycle[0].Lower, isDead)
		}
		m.gained = m.deadEnds > known
		return candidate, nil
	}
	// An upper bound waits for the plan that attains it.
	if err := m.solveKept(ctx); err != nil {
		return candidate, err
	}
	m.swept, candidate.Upper, candidate.Pivots = swept, swept.Upper, m.plan.Pivots
	return candidate, nil
}

// solveKept solves the process of the shortlists, and makes its values the guess.
func (m *pricing) solveKept(ctx context.Context) error {
	thinned, opts, kept := *m.process, m.Options, m.checker.Scanner.Kept
	thinned.Compact, thinned.Formulas, opts.OnStage, m.checker.Scanner.Kept = nil, nil, nil, nil
	thinned.Period = func(t int) (*problem.Period, error) {
		if t > len(kept) {
			t = thinned.Head + 1 + (t-thinned.Head-1)%thinned.Cycle
		}
		return kept[t], nil
	}
	inner := newRun(&thinned, opts)
	plan, err := lo.Ternary(m.Horizon > 0, inner.solve, inner.bySweeps)(ctx)
	if err != nil {
		return err
	}
	switch {
	case plan.Reason.Cause == result.Interrupted:
		return plan.Reason.Err
	case plan.Steps == nil:
		return simplex.ErrBreakdown
	}
	m.plan, m.gained = plan, false
	if inner.swept.Cycle != nil {
		values := inner.swept.Cycle[0]
		for s, upper := range values.Upper {
			m.gained = m.gained || upper < m.guess.Lower[s]
		}
		m.guess = values
	}
	return nil
}

// Review implements [stages.Method].
func (m *pricing) Review(*stages.Best) stages.Review {
	switch {
	case m.swept == nil && m.gained:
		return stages.Review{Unfinished: true}
	case m.swept == nil || m.Horizon > 0:
		return stages.Review{Stop: result.Reason{Cause: result.RoundingLimit}}
	}
	gap := widest(slices.Concat(m.swept.Boxes, m.swept.Cycle)...)
	if m.failures++; m.gained || gap < 0.9*m.narrowest {
		m.narrowest, m.failures = min(m.narrowest, gap), 0
	}
	review := stages.Review{Unfinished: gap > m.Tolerance}
	if review.Unfinished {
		review.Warning = unprovedPolicy
	}
	if m.failures >= patience {
		review.Stop.Cause = result.RoundingLimit
	}
	return review
}
