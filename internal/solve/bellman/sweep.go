package bellman

import (
	"context"
	"fmt"
	"math"

	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
)

// roundoff is the error that one sweep may leave in a value, relative to its size.
const roundoff = 1e-15

// sweepBack carries bounds on the values of period n+1 back to period 1. It returns those of the
// first keep+1 periods. The zero box stands for a truncation, whose two bounds stay the same.
func (r *run) sweepBack(ctx context.Context, n int, box problem.Box, keep int) ([]problem.Box, error) {
	boxes := make([]problem.Box, min(n, keep)+1)
	isTruncation := box.Upper == nil
	for t := n; ; t-- {
		if t < len(boxes) {
			boxes[t] = box
		}
		if t == 0 {
			return boxes, nil
		}
		if ctx.Err() != nil {
			return nil, errInterrupted
		}
		p, err := r.process.Period(t)
		if err == nil && box.Upper != nil {
			err = checkLink(t, p, len(box.Upper))
		}
		if err == nil && t == n {
			err = r.foresee(len(boxes)-1, p.States())
		}
		if err != nil {
			return nil, err
		}
		if isTruncation {
			box.Upper = r.qTable(p).backUp(box.Upper)
			box.Lower = box.Upper
		} else {
			box = r.qTable(p).backUpBox(box)
		}
	}
}

// foresee fails if the bounds and the policy of so many periods would not fit in memory.
func (r *run) foresee(periods, states int) error {
	const bytesEach = 24 // a bound or two, a value and a choice
	return limit.Foresee(fmt.Sprintf("the policy of %d periods", periods), limit.Bytes(periods)*limit.Bytes(states)*bytesEach, r.Memory())
}

// checkLink checks that period t leads only to states that the next has.
func checkLink(t int, p *problem.Period, states int) error {
	if p.Next > states {
		return fmt.Errorf("period %d leads to state %d, but the period after it has only %d states", t, p.Next-1, states)
	}
	return nil
}

// backUpBox carries bounds back through one period, and widens them by its rounding.
func (t *qTable) backUpBox(box problem.Box) problem.Box {
	box.Upper = widened(t.backUp(box.Upper), 1)
	if box.Lower != nil {
		box.Lower = widened(t.backUp(box.Lower), -1)
	}
	return box
}

func widened(values []float64, direction float64) []float64 {
	for s, value := range values {
		values[s] = value * (1 + direction*math.Copysign(roundoff, value))
	}
	return values
}

// boundsOf returns a state's two bounds.
func boundsOf(box problem.Box, s int) (lower, upper float64) {
	if box.Lower == nil {
		return math.Inf(-1), box.Upper[s]
	}
	return box.Lower[s], box.Upper[s]
}

// estimate is a value within a state's bounds, which is finite if either of them is.
func estimate(box problem.Box, s int) float64 {
	switch lower, upper := boundsOf(box, s); {
	case math.IsInf(lower, -1):
		return upper
	case isDead(upper):
		return lower
	default:
		return lower + (upper-lower)/2
	}
}

// widest is the largest gap between the bounds of any state in any of the boxes.
func widest(boxes []problem.Box) float64 {
	gap := 0.0
	for _, box := range boxes {
		for s := range box.Upper {
			if lower, upper := boundsOf(box, s); isDead(upper-lower) && !isDead(lower) {
				return math.Inf(1)
			} else if !isDead(lower) {
				gap = max(gap, (upper-lower)/scaleOf(lower))
			}
		}
	}
	return gap
}

// accept makes the bounds of the first periods the result's, with the policy that they suggest.
func (r *run) accept(boxes []problem.Box, horizon int) error {
	if !r.acceptBounds(boxes[0], horizon) {
		return nil
	}
	for t := 1; t < len(boxes); t++ {
		p, err := r.process.Period(t)
		if err != nil {
			return err
		}
		// Under the upper bounds a plan is sure to go on. Without one, the lower give a first guess.
		next := boxes[t].Upper
		if isDead(r.result.Upper) {
			next = boxes[t].Lower
		}
		f := newPhase(r.qTable(p), make([]float64, p.States()))
		f.load(next)
		f.improve(0, p.States())
		r.result.Steps = append(r.result.Steps, r.step(f, boxes[t-1]))
	}
	if len(boxes) > 1 {
		r.decide(boxes[1])
	}
	return nil
}

// acceptBounds takes the start's bounds, and reports whether there is a plan to go with them.
func (r *run) acceptBounds(first problem.Box, horizon int) bool {
	found := r.result
	found.Horizon, found.Steps, found.Decision = horizon, nil, nil
	lower, upper := boundsOf(first, r.process.Start)
	if isDead(lower) {
		found.End(result.Infeasible)
		return false
	}
	found.Lower, found.Upper, found.Value = lower, upper, estimate(first, r.process.Start)
	if math.IsInf(found.Value, 0) {
		found.Value = math.NaN()
	}
	return !math.IsNaN(found.Value)
}

// step chooses in each state the first of the actions that cannot be told from the best. The phase
// holds the best values that its qTable now gives, and a pair that attains each.
func (r *run) step(f *phase, own problem.Box) result.Step {
	step := result.Step{Period: f.Period, Choice: make([]int32, f.States()), Value: make([]float64, f.States())}
	f.eachState(func(s int) {
		lower, upper := boundsOf(own, s)
		step.Value[s] = estimate(own, s)
		step.Choice[s] = result.DeadEnd
		if !isDead(step.Value[s]) {
			scale := scaleOf(step.Value[s])
			tie := min(r.Tolerance, 1e-9)*scale/2 + min(upper-lower, r.Tolerance*scale/4)
			step.Choice[s] = f.firstOr(s, f.value[s]+tie, f.choice[s])
		}
	})
	return step
}
