package bellman

import (
	"math"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
)

// roundoff is the error that one sweep may leave in a value, relative to its size.
const roundoff = 1e-15

// estimate is a value within a state's bounds, which is finite if either of them is.
func estimate(box problem.Box, s int) float64 {
	switch lower, upper := box.Of(s); {
	case math.IsInf(lower, -1):
		return upper
	case isDead(upper):
		return lower
	default:
		return lower + (upper-lower)/2
	}
}

// widest is the largest gap between the bounds of any state in any of the boxes.
func widest(boxes ...problem.Box) float64 {
	gap := 0.0
	for _, box := range boxes {
		for s := range box.Upper {
			if lower, upper := box.Of(s); isDead(upper-lower) && !isDead(lower) {
				return math.Inf(1)
			} else if !isDead(lower) {
				gap = max(gap, (upper-lower)/scaleOf(lower))
			}
		}
	}
	return gap
}

// steps is the policy that the last bounds suggest, for the periods of the head that have them.
func (r *run) steps() (steps []result.Step, err error) {
	boxes := r.swept.Boxes
	for t := 1; t < len(boxes); t++ {
		p, err := r.process.Period(t)
		if err != nil {
			return nil, err
		}
		// Under the upper bounds a plan is sure to go on. Without one, the lower give a first guess.
		next := boxes[t].Upper
		if r.swept.Upper == nil {
			next = boxes[t].Lower
		}
		f := newPhase(r.qTable(p), make([]float64, p.States()))
		f.load(next)
		f.spread(p.States(), p.Size(), func(from, to int) { f.improve(from, to) })
		steps = append(steps, r.step(f, boxes[t-1]))
	}
	return steps, nil
}

// step chooses in each state the first of the actions that cannot be told from the best. The phase
// holds the best values that its qTable now gives, and a pair that attains each.
func (r *run) step(f *phase, own problem.Box) result.Step {
	step := result.Step{Period: f.Period, Choice: make([]int32, f.States()), Value: make([]float64, f.States())}
	f.eachState(func(s int) {
		lower, upper := own.Of(s)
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
