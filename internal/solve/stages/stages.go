// Package stages holds the one loop of every solve. Methods propose, the checker decides, and the loop
// keeps the best bounds, with the gap, the progress and the reason to stop.
package stages

import (
	"cmp"
	"context"
	"errors"
	"math"

	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/finite/simplex"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
)

// A Method works in stages. It has no way to state a bound but by a proof of the checker's.
type Method interface {
	// Next runs one stage. What it returns with an error still counts. A breakdown costs that stage's
	// candidate, a [limit.Reached] stops the run, and any other error is the problem's own.
	Next(ctx context.Context, best *Best) (Candidate, error)
	// Review follows each stage, once its candidate has been weighed.
	Review(best *Best) Review
}

// A Candidate is what a stage has found. Any of its proofs may be nil.
type Candidate struct {
	result.Stage // its horizon, cycle, pivots, note and truncation, as minimized

	Lower, Upper          *check.Proof
	Infeasible, Unbounded *check.Proof
	// Supersedes says that the two bounds share their evidence, so that neither can be kept alone.
	Supersedes bool
}

// A Review is a method's view of whether to go on.
type Review struct {
	Stop result.Reason // why no further stage would help, if that is so
	// Unfinished asks for another stage even if the bounds have met. Where none can follow, Warning says what is lacking.
	Unfinished bool
	Warning    string
}

// Best is all that has been proved so far, with the objective as minimized.
type Best struct {
	result.Outcome
	result.Effort
	// LowerProof is also that of an infeasible problem, and UpperProof that of an unbounded one.
	LowerProof, UpperProof *check.Proof
}

// mostBreakdowns is how many stages in a row may break down before the method is given up.
const mostBreakdowns = 3

// Run takes a method through its stages, until the bounds meet or nothing more can be done.
func Run(ctx context.Context, method Method, sense problem.Sense, opts Options) (*Best, error) {
	best := &Best{Outcome: result.Unsolved()}
	for breakdowns := 0; ; {
		var candidate Candidate
		err := limit.Check(ctx)
		if err == nil {
			candidate, err = method.Next(ctx, best)
		}
		switch {
		case err == nil:
			breakdowns = 0
		case errors.Is(err, simplex.ErrBreakdown):
			breakdowns++
			candidate.Note = "rounding errors defeated it"
		case !limit.IsReached(err):
			return nil, err
		}
		isOver := best.weigh(candidate, opts.Tolerance)
		if limit.IsReached(err) && !isOver {
			best.Stop(result.Interruption(err))
			return best, nil
		}
		best.count(candidate.Stage, sense, opts.OnStage)
		if isOver {
			return best, nil
		}
		review := method.Review(best)
		if breakdowns >= mostBreakdowns {
			review.Stop = result.Reason{Cause: result.Breakdown}
		}
		if best.conclude(review, opts.Tolerance) {
			return best, nil
		}
	}
}

// weigh keeps what is better in a candidate, and reports whether that ends the run.
func (b *Best) weigh(c Candidate, tolerance float64) (isOver bool) {
	switch {
	case c.Infeasible != nil && b.UpperProof != nil && !b.Extendable, c.Unbounded != nil && b.LowerProof != nil:
		return b.withdraw()
	case c.Infeasible != nil:
		b.End(result.Infeasible)
		b.LowerProof, b.UpperProof = c.Infeasible, nil
		return true
	case c.Unbounded != nil:
		b.End(result.Unbounded)
		b.LowerProof, b.UpperProof = nil, c.Unbounded
		return true
	case c.Lower == nil && c.Upper == nil:
		return false
	}
	// A pair that meets is taken whole, since a later stage has more of its periods right.
	lower, upper := cmp.Or(c.Lower, b.LowerProof), cmp.Or(c.Upper, b.UpperProof)
	if c.Supersedes {
		lower, upper = c.Lower, c.Upper
	}
	next := outcomeOf(lower, upper)
	if !c.Supersedes && next.Gap() > tolerance && (next.Lower < b.Lower || next.Upper > b.Upper) {
		if next.Lower < b.Lower {
			lower = b.LowerProof
		}
		if next.Upper > b.Upper {
			upper = b.UpperProof
		}
		next = outcomeOf(lower, upper)
	}
	if next.Gap() < -tolerance {
		return b.withdraw()
	}
	next.Lower, next.Upper = min(next.Lower, next.Upper), max(next.Lower, next.Upper)
	b.Outcome, b.LowerProof, b.UpperProof = next, lower, upper
	return false
}

// withdraw ends a run whose proofs contradict each other. One rests on a false assumption, or the
// problem is so ill-posed that rounding its data changes the answer.
func (b *Best) withdraw() bool {
	b.End(result.Stopped)
	b.Reason, b.LowerProof, b.UpperProof = result.Reason{Cause: result.CrossedBounds}, nil, nil
	return true
}

// outcomeOf has as its value that of the plan, or else the middle of the bounds, or else the one there is.
func outcomeOf(lower, upper *check.Proof) result.Outcome {
	o := result.Unsolved()
	o.Lower, o.Upper = check.Bounds(lower, upper)
	switch {
	case !math.IsInf(o.Upper, 0) && !math.IsNaN(upper.Value()):
		o.Value = min(max(upper.Value(), o.Lower), o.Upper)
	case !math.IsInf(o.Upper-o.Lower, 0):
		o.Value = o.Lower + (o.Upper-o.Lower)/2
	case !math.IsInf(o.Upper, 0):
		o.Value = o.Upper
	case !math.IsInf(o.Lower, 0):
		o.Value = o.Lower
	}
	o.Extendable = upper != nil && upper.IsOpenEnded()
	return o
}

// count adds a stage to the effort, and tells of it.
func (b *Best) count(stage result.Stage, sense problem.Sense, tell func(result.Stage)) {
	b.Effort = result.Effort{Horizon: stage.Horizon, Stages: b.Stages + 1, Pivots: b.Pivots + stage.Pivots, Nodes: b.Nodes + stage.Nodes, Pools: stage.Pools}
	if tell != nil {
		bounds := b.In(sense)
		stage.Number, stage.Lower, stage.Upper, stage.Gap, stage.Extendable = b.Stages, bounds.Lower, bounds.Upper, bounds.Gap(), bounds.Extendable
		stage.Truncation *= sense.Sign()
		tell(stage)
	}
}

// conclude gives the run its status, if it is over.
func (b *Best) conclude(review Review, tolerance float64) (isOver bool) {
	switch hasMet := b.Gap() <= tolerance; {
	case hasMet && (!review.Unfinished || review.Stop.Exists()):
		b.Status = result.Optimal
		if review.Warning != "" {
			b.Warnings = append(b.Warnings, review.Warning)
		}
	case review.Stop.Exists():
		b.Stop(review.Stop)
	default:
		return false
	}
	return true
}
