// Package compare prices a rule of thumb, or a short horizon, against the best endless plan.
//
// Two plans can differ without either being worse. So the first difference that matters is the first
// period through which the rival cannot be followed without a loss, whatever is done afterwards.
package compare

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/solve"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

// Models compares a model with a rival: the same with further constraints, or cut off at opts.Horizon, or both.
// If the model has no plan, the comparison holds only its result. When ctx ends, it holds what is proved by then.
func Models(ctx context.Context, model, rival *problem.Model, opts stages.Options) (*result.Comparison, error) {
	if model.Kind() == problem.KindStochastic {
		return underChance(ctx, model, rival, opts)
	}
	opts = solve.Loosened(model, opts)
	c := &contest{Comparison: result.Comparison{Horizon: opts.Horizon, Cost: math.NaN()}, model: model, rival: rival, endless: opts, limited: opts}
	c.endless.Horizon = 0
	c.progress = solve.NewProgress(model, c.endless)
	err := limit.Do(ctx, func() error {
		if model.Kind() == problem.KindProcess {
			return c.processes(ctx)
		}
		return c.programs(ctx)
	})
	if limit.IsReached(err) {
		return result.Uncompared(c.progress.Abandon(result.Interruption(err)), opts.Horizon), nil
	} else if err != nil {
		return nil, err
	}
	c.Warnings = slices.Clone(c.Best.Warnings)
	if c.RestsOnCut() && !c.Best.Cut {
		c.Warnings = append(c.Warnings, rival.CutDoubt())
	}
	switch {
	case c.Best.Forecast:
		c.Warnings = append(c.Warnings, "the optimum and the cost are for the future in the middle of each unknown range")
	case c.CostBounds == nil && c.widestGap > 0 && c.Cost < 100*c.widestGap:
		c.Cost, c.FirstDifference, c.Differences, c.State = math.NaN(), 0, nil, nil
	}
	return &c.Comparison, nil
}

type contest struct {
	result.Comparison
	model, rival     *problem.Model
	endless, limited stages.Options  // for the model, and for the rival
	progress         *solve.Progress // of the model's own solve

	widestGap float64 // between the bounds of a solve that fell short
}

// note remembers what a solve assumed, and if it fell short of its tolerance.
func (c *contest) note(outcome result.Outcome) {
	c.Extendable = c.Extendable || outcome.Extendable
	if outcome.Status == result.Stopped {
		c.Reason, c.widestGap = cmp.Or(c.Reason, outcome.Reason), max(c.widestGap, outcome.Upper-outcome.Lower)
	}
}

// isOver reports whether ctx has ended, and remembers why. The solves so far may then have bounds too
// far apart to tell one plan from another, so nothing more is concluded from them.
func (c *contest) isOver(ctx context.Context) bool {
	err := limit.Check(ctx)
	if err != nil {
		c.Reason = result.Interruption(err)
	}
	return err != nil
}

// loss is how much worse one outcome is than the best: 0 if the bounds cannot tell, +Inf if it is
// infeasible, and NaN if it has no value.
func (c *contest) loss(best, other result.Outcome, sense problem.Sense) float64 {
	if other.Status == result.Infeasible {
		return math.Inf(1)
	}
	loss := sense.Sign() * (other.Value - best.Value)
	best, other = best.In(sense), other.In(sense)
	if other.Lower-best.Upper <= c.margin(best.Value) && !math.IsNaN(loss) {
		return 0
	}
	return loss
}

// margin is the loss that rounding, in a solve to the default tolerance, can feign beside a value.
func (c *contest) margin(value float64) float64 {
	return min(c.endless.Tolerance, 1e-9) * max(1, math.Abs(value))
}

// reporting makes the options report some way past the first difference.
func (c *contest) reporting(opts stages.Options) stages.Options {
	first := c.FirstDifference - c.model.Skipped
	opts.Periods = max(opts.Periods, first+first/4)
	return opts
}

// partIn records the problem's period in which the plans first differ.
func (c *contest) partIn(t int) { c.FirstDifference = c.model.Skipped + t }
