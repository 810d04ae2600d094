package bellman

import (
	"context"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

// A policyIteration solves a process whose periods repeat in the end. Each stage is one sweep of the cycle.
type policyIteration struct {
	*run
	cycle     *cycle
	tolerance float64 // of the cycle's own values
	goal      float64 // for the span of the last sweep
	bestSpan  float64
	failures  int // how many sweeps in a row have changed no action, and gained nothing
	wandering int // and how many have gained nothing

	guess       problem.Box // from the last sweep, at the cycle's start
	isProposed  bool
	isConverged bool
}

const (
	// patience is the most failures before a cycle is left.
	patience = 2
	// shortHead is the longest head that is still swept after an interruption, to give the bounds so far.
	shortHead = 64
	// A check takes as long as a sweep or two, so unless the cycle has under smallCycle entries,
	// only every checkEvery-th is checked, and the last.
	smallCycle, checkEvery = 20_000, 16
)

// Next implements [stages.Method].
func (m *policyIteration) Next(ctx context.Context, best *stages.Best) (stages.Candidate, error) {
	candidate, err := m.sweep(ctx, best.Stages+1)
	if limit.IsReached(err) && m.guess.Upper != nil && !m.isProposed && m.process.Head <= shortHead {
		var failure error
		if candidate, failure = m.propose(context.WithoutCancel(ctx)); failure != nil {
			return candidate, failure
		}
	}
	return candidate, err
}

func (m *policyIteration) sweep(ctx context.Context, number int) (candidate stages.Candidate, err error) {
	switch {
	case m.cycle == nil:
		m.cycle, err = m.newCycle(ctx)
	case !m.isConverged:
		err = m.cycle.evaluate(ctx, m.goal)
	}
	if err == nil {
		err = m.cycle.improve(ctx)
	}
	if err != nil {
		return candidate, err
	}
	c := m.cycle
	switches, size := c.switches, 0
	m.guess, m.isProposed, m.isConverged = c.bounds(), false, m.hasConverged()
	if m.isConverged {
		if m.guess, err = m.tightened(ctx, m.guess); err != nil {
			return candidate, err
		}
	}
	for _, f := range c.phases {
		size += len(f.Cost) + effort(f.Draws)
	}
	if m.isConverged || m.process.Head == 0 && (size < smallCycle || number%checkEvery == 0) {
		candidate, err = m.propose(ctx)
	}
	candidate.Stage = result.Stage{Horizon: m.process.Head, Cycle: len(c.phases), Pivots: switches, Truncation: math.NaN()}
	return candidate, err
}

func (m *policyIteration) hasConverged() bool {
	c := m.cycle
	least, most := c.magnitudes()
	span := c.high - c.low
	m.goal = max(m.tolerance*scaleOf(least)*c.share/2, roundoff*most/2)
	m.failures++
	if m.wandering++; span < 0.9*m.bestSpan {
		m.wandering = 0
	}
	// News crosses at least one state a sweep, so a policy that changes for longer to no avail is led by rounding.
	if m.wandering == 0 || c.switches > 0 && span > 100*roundoff*most && m.wandering <= 2*len(c.guess) {
		m.bestSpan, m.failures = min(m.bestSpan, span), 0
	}
	return span <= m.goal || m.failures > patience
}

// longestKept is the most states, over all periods of the head, whose policy is kept to find where
// the plan starts to repeat.
const longestKept = 10_000_000

func (m *policyIteration) propose(ctx context.Context) (stages.Candidate, error) {
	head, keep := m.process.Head, m.Periods
	if head*len(m.guess.Upper) <= longestKept {
		keep = max(keep, head)
	}
	candidate, err := m.confirm(ctx, head, m.guess, keep)
	m.isProposed = err == nil
	return candidate, err
}

// Review implements [stages.Method].
func (m *policyIteration) Review(best *stages.Best) stages.Review {
	switch {
	case !m.isConverged:
		return stages.Review{Unfinished: true}
	case best.Gap() > aim*m.Tolerance && m.tolerance > 0:
		// The head may bring the start's value far closer to 0 than the cycle's, and so ask for more.
		m.tolerance, m.bestSpan, m.failures = 0, math.Inf(1), 0
		return stages.Review{Unfinished: true}
	}
	return stages.Review{Stop: result.Reason{Cause: result.RoundingLimit}}
}

// tightened sweeps the bounds themselves, where a few huge values have widened them for all states.
// Each state then keeps only the rounding of the values that it depends on.
func (m *policyIteration) tightened(ctx context.Context, box problem.Box) (problem.Box, error) {
	const mostWork = 1_000_000_000
	c, tolerance := m.cycle, max(m.tolerance, aim*m.Tolerance)
	floor, work := 4*roundoff/(1-c.discount), 0
	for gap := widest(box); gap > max(tolerance, 8*floor) && floor < tolerance && work < mostWork; {
		if err := limit.Check(ctx); err != nil {
			return box, err
		}
		for _, f := range slices.Backward(c.phases) {
			box = m.checker.BackUp(f.Period, box)
			work += 2*(len(f.Cost)+effort(f.Draws)) + 1000
		}
		previous := gap
		gap = widest(box)
		if gap > previous*(1-c.share/4) {
			break
		}
	}
	if work == 0 {
		return box, nil
	}
	// The choices were made among values that were as uncertain.
	c.guess = slices.Clone(box.Upper)
	for _, f := range c.phases {
		f.qTable = c.lazyQTable(f.Period)
	}
	return box, c.improve(ctx)
}

// extend carries the policy on from the head through the reported periods, and finds where the plan repeats.
func (r *run) extend(ctx context.Context, found *Result, stepOfPhase func(k int) result.Step) {
	head, phases := r.process.Head, r.process.Cycle
	repeating := make([]*result.Step, phases)
	stepAt := func(t int) *result.Step {
		if t <= head {
			return &found.Steps[t-1]
		}
		k := (t - head - 1) % phases
		if repeating[k] == nil {
			repeating[k] = new(stepOfPhase(k))
		}
		return repeating[k]
	}
	found.PolicyCycle = &Cycle{From: head + 1, Length: phases}
	periods := r.Periods
	if len(found.Steps) == head {
		if r.hasTotals() {
			found.Totals = r.totals(ctx, 0, stepAt)
		}
		end := head + phases
		if found.Cycle = r.findCycle(stepAt); found.Cycle != nil {
			end = max(end, found.Cycle.From+found.Cycle.Length-1)
		}
		if end <= r.CycleWithin {
			periods = max(periods, end)
		}
	}
	for t := head + 1; t <= periods; t++ {
		found.Steps = append(found.Steps, *stepAt(t))
	}
	found.Steps = found.Steps[:periods]
}
