package shadow

import (
	"context"
	"errors"
	"fmt"

	"github.com/shadowlp/shadowlp/internal/finite/refine"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/solve/closure"
)

// Closure is a finite LP whose optimum bounds the endless one: from above if isUpper, whatever the
// sense, and else from below. The head and the cycle must be ones that the model allows.
//
// Data that do not repeat after the head get the modes and the room that a stage would give them, which takes one solve.
func Closure(ctx context.Context, m *closure.Model, head, cycle int, isUpper bool) (*problem.Finite, error) {
	r := &run{model: m}
	layout := closure.Layout{Head: head, Cycle: cycle, LongRun: m.LastShared > 0}
	switch {
	case head > r.longestHorizon()-cycle:
		return nil, fmt.Errorf("a closure of more than %d periods would not fit in memory", r.longestHorizon())
	case r.inRange(head+cycle) < head+cycle:
		return nil, fmt.Errorf("the data near the limits of floating point by period %d, so close the model before that", r.moderate+1)
	}
	if !m.Repeats || head < m.MinHead {
		lower, err := r.solveLower(ctx, layout, refine.Options{})
		if err != nil {
			return nil, err
		}
		if lower.optimal() {
			r.guessModes(&layout, lower)
			layout.Sizes = sizesOf(lower.plan())
		}
	}
	build := m.Lower
	isPlan := isUpper == (m.Sense == problem.Minimize)
	if isPlan {
		build = m.Upper
	}
	program, err := build(layout)
	switch {
	case err != nil:
		return nil, err
	case program.BoundsNothing:
		return nil, errors.New("this closure would bound nothing, as the costs after the head have no limit that can be summed; give the variables bounds, or cap the data with min(…)")
	case isPlan && program.IsModal() && hasCrossedBounds(program):
		return nil, errors.New("no plan of a closed form is safe for all that the data after the head can be; give each equation a variable with room to spare, or try a longer head")
	}
	lp := program.Finite()
	if isPlan && m.HasWhole() {
		if program.IsModal() {
			return nil, errors.New("a plan of a closed form does not keep to whole numbers, so this closure would bound nothing; hold the data, or relax the model")
		}
		lp.Whole = program.WholeColumns(head + cycle) // in the other closure, the cycle is an average
	}
	return lp, nil
}

func hasCrossedBounds(program *closure.Program) bool {
	for j, lower := range program.Cols.Lower {
		if lower > program.Cols.Upper[j] {
			return true
		}
	}
	return false
}
