// Package compare prices a rule of thumb, or a short horizon, against the best endless plan.
//
// Two plans can differ without either being worse. So the first difference that matters is the first
// period through which the rival cannot be followed without a loss, whatever is done afterwards.
package compare

import (
	"cmp"
	"context"
	"math"

	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/read/compile"
	"github.com/shadowlp/shadowlp/internal/report"
	"github.com/shadowlp/shadowlp/internal/solve"
)

// Models compares a model with a rival: the same with further constraints, or cut off at opts.Horizon, or both.
// If the model has no plan, the comparison holds only its result. When ctx ends, it holds what is proved by then.
func Models(ctx context.Context, model, rival *compile.Model, opts problem.Options) (*report.Comparison, error) {
	c := &contest{Comparison: report.NewComparison(opts.Horizon), model: model, rival: rival, endless: opts, limited: opts}
	c.endless.Horizon = 0
	c.progress = solve.NewProgress(model, c.endless)
	compare := c.programs
	if model.Process != nil {
		compare = c.processes
	}
	if err := limit.Do(ctx, func() error { return compare(ctx) }); limit.IsReached(err) {
		return report.ComparisonOf(c.progress.Abandon(err.Error()), opts.Horizon), nil
	} else if err != nil {
		return nil, err
	}
	c.Describe(c.Best)
	if c.Reason != "" {
		c.Status = problem.Stopped.String()
	}
	if c.isExtendable && len(c.Assumptions) == 0 {
		c.Assumptions = []string{"extendable"}
	}
	switch {
	case model.Process != nil && model.Process.Forecast != nil:
		c.Warnings = append(c.Warnings, "the optimum and the cost are for the future in the middle of each unknown range")
	case c.blur > 0 && float64(c.Cost) < 100*c.blur:
		c.Cost, c.FirstDifference, c.Differences, c.State = report.Number(math.NaN()), nil, []report.Difference{}, nil
	}
	return c.Comparison, nil
}

type contest struct {
	*report.Comparison
	model, rival     *compile.Model
	endless, limited problem.Options // for the model, and for the rival
	progress         *solve.Progress // of the model's own solve

	blur         float64 // the widest distance between the bounds of a solve that fell short
	isExtendable bool    // some solve rests on the user's word
}

// note remembers what a solve assumed, and if it fell short of its tolerance.
func (c *contest) note(outcome problem.Outcome) {
	if c.isExtendable = c.isExtendable || outcome.Extendable; outcome.Status == problem.Stopped {
		c.Reason, c.blur = cmp.Or(c.Reason, outcome.Reason), max(c.blur, outcome.Upper-outcome.Lower)
	}
}

// isOver reports whether ctx has ended, and remembers why. The solves so far may then have bounds too
// far apart to tell one plan from another, so nothing more is concluded from them.
func (c *contest) isOver(ctx context.Context) bool {
	err := limit.Check(ctx)
	if err != nil {
		c.Reason = err.Error()
	}
	return err != nil
}

// loss is how much worse one outcome is than the best: 0 if the bounds cannot tell, +Inf if it is
// infeasible, and NaN if it has no value.
func (c *contest) loss(best, other problem.Outcome, sense problem.Sense) float64 {
	if other.Status == problem.Infeasible {
		return math.Inf(1)
	}
	loss := sense.Sign() * (other.Value - best.Value)
	if best, other = best.In(sense), other.In(sense); other.Lower-best.Upper <= c.margin(best.Value) && !math.IsNaN(loss) {
		return 0
	}
	return loss
}

// margin is the loss that rounding, in a solve to the default tolerance, can feign beside a value.
func (c *contest) margin(value float64) float64 {
	return min(c.endless.Tolerance, 1e-9) * max(1, math.Abs(value))
}

// run is what the report of one plan needs. It reaches some way past the first difference.
func (c *contest) run(m *compile.Model, opts problem.Options) report.Run {
	run := report.Run{Warnings: m.Warnings, Periods: opts.Periods, Skipped: m.Skipped, Label: m.Label, Truncated: opts.Horizon > 0}
	if c.FirstDifference != nil {
		first := *c.FirstDifference - m.Skipped
		run.Periods = max(run.Periods, first+first/4)
	}
	return run
}

// partIn records the problem's period in which the plans first differ.
func (c *contest) partIn(t int) { c.FirstDifference = new(c.model.Skipped + t) }
