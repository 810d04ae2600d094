// Package shadow solves an infinite-horizon linear program in stages of growing horizon, after Ghate,
// Sharma and Smith, "A Shadow Simplex Method for Infinite Linear Programs", and stops when a lower
// and an upper bound meet.
package shadow

import (
	"context"
	"errors"
	"math"

	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/finite"
	"github.com/shadowlp/shadowlp/internal/finite/refine"
	"github.com/shadowlp/shadowlp/internal/finite/simplex"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/solve/closure"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

// A Result is what a solve found. Its value and bounds are in the model's own sense.
type Result struct {
	result.Outcome
	result.Effort

	Plan   *problem.Schedule // nil if there is none; it has a cycle if it is an endless plan
	Prices *problem.Prices   // nil if there are none

	Conflict result.Conflict // of an infeasible model
	Ray      []string        // of an unbounded one: the variables that move

	ties func(context.Context) *Ties
}

// Solve solves an LP. When ctx ends, it returns the bounds so far with the status Stopped.
func Solve(ctx context.Context, lp *problem.LP, opts stages.Options) (*Result, error) {
	r := &run{Options: opts, model: closure.Analyze(lp), result: &Result{Outcome: result.Unsolved()}, sharedFrom: longStage}
	var err error
	switch {
	case opts.Paper:
		err = r.paper(ctx)
	case opts.Horizon > 0:
		err = r.truncate(ctx)
	default:
		err = r.close(ctx)
	}
	switch {
	case errors.Is(err, errInterrupted):
		r.result.Stop(result.Interruption(context.Cause(ctx)))
	case limit.IsReached(err):
		r.result.Stop(result.Interruption(err))
	case errors.Is(err, simplex.ErrBreakdown) && r.result.Stages > 0 && opts.Horizon == 0:
		r.result.Stop(result.Reason{Cause: result.Breakdown, And: new(r.stallReason())})
	case err != nil:
		return nil, err
	}
	if r.contradicted {
		r.result.End(result.Stopped)
		r.result.Reason = result.Reason{Cause: result.CrossedBounds}
	}
	r.result.Outcome = r.result.In(lp.Sense)
	return r.result, nil
}

// A run is one solve. Until it ends, its result is that of the objective as minimized.
type run struct {
	stages.Options
	model  *closure.Model
	result *Result

	sharedFrom   int  // the size from which a stage may take two threads
	moderate     int  // the periods that are known to have no extreme data
	contradicted bool // two bounds have crossed, so neither can be trusted
}

// errInterrupted unwinds a run whose context has ended.
var errInterrupted = errors.New("interrupted")

// A solved program is one with its solution.
type solved struct {
	program *closure.Program
	*refine.Solution
}

// solve solves a program, starting from another's basis if there is one.
func solve(ctx context.Context, program *closure.Program, from *closure.WarmStart) (solved, error) {
	return solveWith(ctx, program, refine.Options{Options: finite.Options{WarmStart: program.StartingBasis(from)}})
}

func solveWith(ctx context.Context, program *closure.Program, opts refine.Options) (solved, error) {
	if ctx.Err() != nil {
		return solved{}, errInterrupted
	}
	sol, err := program.Solve(ctx, opts)
	if err == nil && sol.Status == simplex.Stopped {
		err = errInterrupted
	}
	if err == nil && program.BoundsNothing {
		sol.Lower = math.Inf(-1)
	}
	return solved{program, sol}, err
}

func (s solved) optimal() bool { return s.Solution != nil && s.Status == simplex.Optimal }

func (s solved) start() *closure.WarmStart { return s.program.WarmStart(s.Basis) }

func (s solved) plan() *problem.Schedule { return s.program.Plan(s.X) }

// endStage counts a stage and tells the caller of it.
func (r *run) endStage(stage result.Stage) {
	r.result.Stages++
	r.result.Pivots += stage.Pivots
	if r.OnStage != nil {
		bounds := r.result.In(r.model.Sense)
		if r.contradicted {
			bounds = result.Unsolved()
		}
		stage.Number, stage.Lower, stage.Upper = r.result.Stages, bounds.Lower, bounds.Upper
		stage.Gap, stage.Extendable = bounds.Gap(), bounds.Extendable
		stage.Truncation *= r.model.Sense.Sign()
		r.OnStage(stage)
	}
}

const (
	// bytesEach is the memory that a stage needs for each of its columns, rows and entries. Factors that
	// fill in may need more.
	bytesEach = 250
	// largestProgram is the most of those that 32-bit indices leave room for.
	largestProgram = 500_000_000
)

// longestHorizon is the most periods that a program may have.
func (r *run) longestHorizon() int {
	return int(min(r.Memory()/bytesEach, largestProgram)) / max(1, r.model.PeriodSize())
}

func (r *run) outOfMemory() result.Reason {
	return result.Reason{Cause: result.MemoryLimit, Memory: r.Memory()}
}

// inRange is how many of the first n periods have data well within the range of floating point.
func (r *run) inRange(n int) int {
	if r.model.Repeats {
		return n
	}
	for r.moderate < n && !r.model.IsExtreme(r.moderate+1) {
		r.moderate++
	}
	return min(n, r.moderate)
}

func (r *run) outOfRange() result.Reason {
	return result.Reason{Cause: result.ExtremeData, Periods: r.moderate + 1, And: new(r.stallReason())}
}

// effectiveHorizon is the number of periods after which the discount weight is negligible.
func (r *run) effectiveHorizon() int {
	return int(min(math.Ceil(math.Log(negligibleWeight)/math.Log(r.model.Discount)), math.MaxInt32))
}
