package shadow

import (
	"context"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

// watching is a method that notes since when its stages have agreed on the reported periods. It follows
// their plans or, until there is one, their first guesses.
type watching struct {
	stages.Method
	*run
	decisions  []float64 // of the first stage that agrees with all later ones
	since      result.Stage
	isRepeated bool
}

// Next implements [stages.Method].
func (w *watching) Next(ctx context.Context, best *stages.Best) (stages.Candidate, error) {
	c, err := w.Method.Next(ctx, best)
	var plan *problem.Schedule
	if c.Upper != nil {
		plan = c.Upper.Plan
	} else if c.Lower != nil && best.UpperProof == nil {
		plan = w.guess
	}
	if plan != nil {
		if w.isRepeated = w.agrees(plan); !w.isRepeated {
			w.decisions, w.since = w.reported(plan), result.Stage{Number: best.Stages + 1, Horizon: c.Horizon}
		}
	}
	return c, err
}

// unmovedSince is nil unless a later stage has borne out the decisions of a stopped run.
func (w *watching) unmovedSince(found *Result) *result.Stage {
	if found.Status != result.Stopped || found.Plan == nil || !w.isRepeated || !w.agrees(found.Plan) {
		return nil
	}
	return &w.since
}

func (w *watching) reported(plan *problem.Schedule) (values []float64) {
	for t := 1; t <= w.Periods && plan.Covers(t); t++ {
		values = append(values, plan.Period(t)...)
	}
	return values
}

// agrees compares decisions to the digits that a report shows, or to rounding beside the largest.
func (w *watching) agrees(plan *problem.Schedule) bool {
	largest := 0.0
	for _, x := range w.decisions {
		largest = max(largest, math.Abs(x))
	}
	return w.decisions != nil && slices.EqualFunc(w.decisions, w.reported(plan), func(a, b float64) bool { return math.Abs(a-b) <= 1e-6*math.Abs(a)+1e-13*largest })
}
