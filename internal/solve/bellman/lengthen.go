package bellman

import (
	"context"
	"math"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

const (
	// aim is the share of the tolerance that bounds are brought within. The rest is left for ties.
	aim = 0.25
	// negligibleWeight is the discount weight of the longest horizon that could still help.
	negligibleWeight = 1e-18
)

const unprovedPolicy = "the value is proved, but not the policy in every state of the reported periods"

// A lengthening sweeps back from the least and the most that the future can cost, over ever longer
// horizons, until the bounds meet in every state of every reported period. Or it has just one horizon.
// The paper's pivots, if they are asked for, lead up to each.
type lengthening struct {
	*run
	horizon  int
	isFixed  bool
	tailSums func(n int) problem.Box // nil unless the periods repeat
	paper    *vertex
	previous float64 // the widest gap at the last horizon
}

// Next implements [stages.Method].
func (m *lengthening) Next(ctx context.Context, _ *stages.Best) (candidate stages.Candidate, err error) {
	stage := result.Stage{Horizon: m.horizon, Truncation: math.NaN()}
	if m.paper != nil {
		if stage, err = m.paper.advance(); err != nil || stage.Horizon < m.horizon {
			return stages.Candidate{Stage: stage}, err
		}
	}
	var guess problem.Box
	if p := m.process; !m.isFixed && p.Cycle > 0 && p.Head <= m.horizon {
		if m.tailSums == nil {
			c, err := m.newCycle(ctx)
			if err != nil {
				return candidate, err
			}
			m.tailSums = c.tailSums(p.Head)
		}
		guess = m.tailSums(m.horizon)
	}
	if candidate, err = m.confirm(ctx, m.horizon, guess, m.Periods); err != nil {
		return candidate, err
	}
	if first := m.swept.Boxes[0]; candidate.Infeasible == nil && (candidate.Lower == nil || candidate.Upper == nil) && first.Divergence != nil {
		return candidate, first.Divergence
	}
	if m.checker.Truncation > 0 && candidate.Upper != nil {
		stage.Truncation = estimate(m.swept.Boxes[0], m.process.Start)
	}
	candidate.Stage = stage
	return candidate, nil
}

// Review implements [stages.Method].
func (m *lengthening) Review(best *stages.Best) stages.Review {
	n := m.horizon
	switch {
	case m.paper != nil && len(m.paper.periods) < n:
		return stages.Review{Unfinished: true}
	case m.isFixed:
		return stages.Review{Stop: result.Reason{Cause: result.RoundingLimit}}
	}
	gap := widest(m.swept.Boxes[:max(1, len(m.swept.Boxes)-1)]...)
	review := stages.Review{Unfinished: !(gap <= aim*m.Tolerance && n >= m.Periods)}
	if gap > m.Tolerance {
		review.Warning = unprovedPolicy
	}
	switch isStalled := n > m.Periods+m.process.Head+m.effectiveHorizon(negligibleWeight) && !(gap < m.previous/2); {
	case n >= m.MaxHorizon:
		review.Stop = result.Reason{Cause: result.HorizonLimit, Periods: n}
	case !isStalled:
	case isDead(best.Upper):
		review.Stop.Cause = result.NoLastingPolicy
	case math.IsInf(best.Lower, 0):
		review.Stop.Cause = result.NoGainLimit
	default:
		review.Stop.Cause = result.RoundingLimit
	}
	m.horizon, m.previous = min(m.nextHorizon(n, gap), m.MaxHorizon), gap
	return review
}

// nextHorizon expects the gap to fade with the discount.
func (r *run) nextHorizon(n int, gap float64) int {
	if !(gap < 1) { // values, and so the gaps relative to them, are still far off
		return 4 * n
	}
	return n + max(r.effectiveHorizon(aim*r.Tolerance/gap/4), n/4+1)
}

// effectiveHorizon is the number of periods after which the discount weight is below some share.
func (r *run) effectiveHorizon(share float64) int {
	return int(min(math.Ceil(math.Log(share)/math.Log(r.discount)), math.MaxInt32))
}
