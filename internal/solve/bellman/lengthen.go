package bellman

import (
	"context"
	"math"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
)

const (
	// aim is the share of the tolerance that bounds are brought within. The rest is left for ties.
	aim = 0.25
	// negligibleWeight is the share to which the discount weight falls within the longest horizon that could still help.
	negligibleWeight = 1e-18
)

// lengthen sweeps back from the least and the most that the future can cost, over ever longer
// horizons, until the bounds meet in every state of every reported period.
func (r *run) lengthen(ctx context.Context) error {
	outlook, shortest, err := r.outlook(ctx)
	if err != nil {
		return err
	}
	paper, previous := &vertex{run: r}, math.Inf(1)
	for n := min(max(r.Periods+8, shortest), r.MaxHorizon); n >= shortest; {
		if r.Paper {
			if err := paper.advanceTo(ctx, n); err != nil {
				return err
			}
		}
		boxes, err := r.acceptFrom(ctx, outlook, n)
		if err != nil {
			return err
		}
		if stage := (result.Stage{Horizon: n, Truncation: math.NaN()}); r.Paper {
			r.tell(stage)
		} else {
			r.endStage(stage)
		}
		if isDead(r.result.Gap()) && r.result.Status != result.Infeasible && boxes[0].Divergence != nil {
			return boxes[0].Divergence
		}
		gap := widest(boxes[:max(1, len(boxes)-1)])
		if reason, done := r.enough(n, gap, previous); done {
			r.judge(reason)
			if r.result.Status == result.Optimal && gap > r.Tolerance {
				r.result.Warnings = append(r.result.Warnings, "the value is proved, but not the policy in every state of the reported periods")
			}
			return nil
		}
		n, previous = min(r.nextHorizon(n, gap), r.MaxHorizon), gap
	}
	r.result.Stop(result.Reason{Cause: result.IrregularData, Periods: shortest})
	return nil
}

// outlook returns the way to bound the future, and the shortest horizon after which it can.
func (r *run) outlook(ctx context.Context) (outlook problem.Outlook, shortest int, err error) {
	if p := r.process; p.Cycle == 0 || p.Outlook != nil && p.Head > r.MaxHorizon {
		return p.Outlook, 0, nil
	}
	c, err := r.newCycle(ctx)
	if err != nil {
		return nil, 0, err
	}
	return c.tailSums(r.process.Head), r.process.Head, nil
}

func (r *run) sweepFrom(ctx context.Context, outlook problem.Outlook, n, keep int) ([]problem.Box, error) {
	end, err := outlook(n)
	if err != nil {
		return nil, err
	}
	return r.sweepBack(ctx, n, end, keep)
}

// acceptFrom makes a sweep back from period n+1 the result.
func (r *run) acceptFrom(ctx context.Context, outlook problem.Outlook, n int) ([]problem.Box, error) {
	end, err := outlook(n)
	if err != nil {
		return nil, err
	}
	boxes, err := r.sweepBack(ctx, n, end, r.Periods)
	if err != nil {
		return nil, err
	}
	if r.process.Cycle > 0 && n >= r.process.Head {
		r.result.Beyond = end
	}
	return boxes, r.accept(boxes, n)
}

// enough reports whether a horizon is the last, and why a longer one would not help.
func (r *run) enough(n int, gap, previous float64) (reason result.Reason, done bool) {
	stalled := n > r.Periods+r.process.Head+r.effectiveHorizon(negligibleWeight) && !(gap < previous/2)
	switch {
	case r.result.Status == result.Infeasible || gap <= aim*r.Tolerance && n >= r.Periods:
		return reason, true
	case n >= r.MaxHorizon:
		return result.Reason{Cause: result.HorizonLimit, Periods: n}, true
	case !stalled:
		return reason, false
	case isDead(r.result.Upper):
		return result.Reason{Cause: result.NoLastingPolicy}, true
	case math.IsInf(r.result.Lower, 0):
		return result.Reason{Cause: result.NoGainLimit}, true
	}
	return result.Reason{Cause: result.RoundingLimit}, true
}

// nextHorizon expects the gap to fade with the discount.
func (r *run) nextHorizon(n int, gap float64) int {
	if !(gap < 1) { // values, and so the gaps relative to them, are still far off
		return 4 * n
	}
	return n + max(r.effectiveHorizon(aim*r.Tolerance/gap/4), n/4+1)
}

func (r *run) effectiveHorizon(share float64) int {
	return int(min(math.Ceil(math.Log(share)/math.Log(r.discount)), math.MaxInt32))
}
