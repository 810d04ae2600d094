package bellman

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
)

// closeCycle solves a process whose periods repeat in the end: first the cycle, and then the head.
func (r *run) closeCycle(ctx context.Context) error {
	if r.process.Head > r.MaxHorizon {
		r.result.Stop(result.Reason{Cause: result.IrregularData, Periods: r.process.Head})
		return nil
	}
	c, err := r.newCycle(ctx)
	if err != nil {
		return err
	}
	// The head may bring the start's value far closer to 0 than the cycle's, and so ask for more.
	for _, tolerance := range []float64{aim * r.Tolerance, 0} {
		boxes, err := r.iterate(ctx, c, tolerance)
		if errors.Is(err, errInterrupted) && boxes != nil && r.process.Head <= shortHead {
			return errors.Join(err, r.acceptCycle(context.WithoutCancel(ctx), c, boxes))
		}
		if err == nil {
			err = r.acceptCycle(ctx, c, boxes)
		}
		if err != nil {
			return err
		}
		if r.result.Gap() <= aim*r.Tolerance || r.result.Status == result.Infeasible {
			break
		}
	}
	r.judge(result.Reason{Cause: result.RoundingLimit})
	return nil
}

// shortHead is the longest head that is still swept after an interruption, to give the bounds so far.
const shortHead = 64

// patience is how many sweeps in a row may change no action, and gain nothing, before a cycle is left.
const patience = 2

// iterate improves and evaluates policies until the bounds meet, and returns those of each phase.
// When it is interrupted, it returns the last ones if it can.
func (r *run) iterate(ctx context.Context, c *cycle, tolerance float64) ([]problem.Box, error) {
	for best, failures := math.Inf(1), 0; ; {
		if err := c.improve(ctx); err != nil {
			return nil, err
		}
		r.endSweep(c)
		least, most := c.magnitudes()
		span, goal := c.high-c.low, max(tolerance*scaleOf(least)*c.share/2, roundoff*most/2)
		failures++
		if span < 0.9*best || c.switches > 0 && span > 100*roundoff*most {
			best, failures = min(best, span), 0
		}
		if span <= goal || failures > patience {
			return c.tightened(ctx, c.boxes(), max(tolerance, aim*r.Tolerance))
		}
		guess, err := c.evaluate(ctx, goal)
		if err != nil {
			return c.boxes(), err
		}
		c.guess = guess
	}
}

func (r *run) endSweep(c *cycle) {
	if value := c.phases[0].value[r.process.Start]; r.process.Head == 0 && !isDead(value) {
		below, above := c.errors(0, c.margin())
		result := r.result
		result.Lower, result.Upper = max(result.Lower, value+below), min(result.Upper, value+above)
		result.Value = result.Lower + (result.Upper-result.Lower)/2
	}
	r.endStage(result.Stage{Horizon: r.process.Head, Cycle: len(c.phases), Pivots: c.switches, Truncation: math.NaN()})
}

// tightened sweeps the bounds themselves, where a few huge values have widened them for all states.
// Each state then keeps only the rounding of the values that it depends on.
func (c *cycle) tightened(ctx context.Context, boxes []problem.Box, tolerance float64) ([]problem.Box, error) {
	const mostWork = 1_000_000_000
	floor, work := 4*roundoff/(1-c.discount), 0
	for gap := widest(boxes); gap > max(tolerance, 8*floor) && floor < tolerance && work < mostWork; {
		if ctx.Err() != nil {
			return boxes, errInterrupted
		}
		for k, f := range slices.Backward(c.phases) {
			boxes[k] = c.qTable(f.Period).backUpBox(boxes[(k+1)%len(boxes)])
			work += 2*f.Size() + 1000
		}
		previous := gap
		gap = widest(boxes)
		if gap > previous*(1-c.share/4) {
			break
		}
	}
	if work == 0 {
		return boxes, nil
	}
	// The choices were made among values that were as uncertain.
	c.guess = slices.Clone(boxes[0].Upper)
	for _, f := range c.phases {
		f.qTable = c.lazyQTable(f.Period)
	}
	return boxes, c.improve(ctx)
}

// longestKept is the most states, over all periods of the head, whose policy is kept to find where
// the plan starts to repeat.
const longestKept = 10_000_000

// acceptCycle sweeps the head from the cycle's bounds, and makes all that the result.
func (r *run) acceptCycle(ctx context.Context, c *cycle, cyclic []problem.Box) error {
	head, keep := r.process.Head, r.Periods
	if head*len(c.guess) <= longestKept {
		keep = max(keep, head)
	}
	boxes, err := r.sweepBack(ctx, head, cyclic[0], keep)
	if err != nil {
		return err
	}
	if err := r.accept(boxes, head); err != nil || r.result.Status == result.Infeasible {
		return err
	}
	r.result.Beyond = cyclic[0]
	repeating := make([]*result.Step, len(c.phases))
	stepAt := func(t int) *result.Step {
		if t <= head {
			return &r.result.Steps[t-1]
		}
		k := (t - head - 1) % len(c.phases)
		if repeating[k] == nil {
			step := r.step(c.phases[k], cyclic[k])
			repeating[k] = &step
		}
		return repeating[k]
	}
	if keep >= head {
		r.result.Cycle = r.findCycle(stepAt)
	}
	for t := head + 1; t <= r.Periods; t++ {
		r.result.Steps = append(r.result.Steps, *stepAt(t))
	}
	r.result.Steps = r.result.Steps[:r.Periods]
	if head == 0 {
		r.decide(cyclic[1%len(cyclic)])
	}
	return nil
}
