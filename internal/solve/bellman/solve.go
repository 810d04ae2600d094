// Package bellman solves an infinite-horizon decision process, with proved bounds on its value.
//
// A vertex of the process's linear program is a policy, its prices are the values V of the states,
// and the reduced cost of a pair is Q(s,a) - V(s). A backward sweep is therefore Phase II of the
// simplex method in the best order, and the program need never be built. What is left is to bound
// the values from which the sweep starts: exactly where the periods repeat, and otherwise by the
// least and the most that the future can cost.
//
// Everything here minimizes, with discount α. A dead end has the value +Inf.
package bellman

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

// A Result is what a solve found. Its values are in the process's own sense.
type Result struct {
	result.Outcome
	result.Effort

	Steps    []result.Step    // the reported periods; none if there is no plan
	Decision *result.Decision // nil if there is no plan
	Cycle    *Cycle           // nil unless the plan is certain, and known to repeat

	// Beyond bounds the values, as minimized, after the horizon, if the periods repeat from there.
	Beyond problem.Box

	FirstFailure int // of an infeasible process: the shortest truncation with no plan, or 0
}

// Solve solves a process. When ctx ends, it returns the bounds so far with the status Stopped.
func Solve(ctx context.Context, process *problem.Process, opts stages.Options) (*Result, error) {
	r := newRun(process, opts)
	if process.Restrain != nil {
		process.Restrain(ctx, opts.Memory())
	}
	err := r.solve(ctx)
	if r.isOneFuture && err == nil {
		err = r.forecast(ctx)
	}
	if err == nil && r.result.Status == result.Infeasible {
		err = r.findFirstFailure(ctx)
	}
	if errors.Is(err, errInterrupted) {
		err = limit.Check(ctx)
	}
	switch {
	case err != nil && !limit.IsReached(err):
		return nil, err
	case r.isOneFuture:
		r.result = &Result{Outcome: result.Unsolved(), Effort: result.Effort{Stages: r.result.Stages, Pivots: r.result.Pivots}}
		r.result.Stop(result.Interruption(err))
	case err != nil && r.result.Status != result.Infeasible:
		r.result.Stop(result.Interruption(err))
	}
	r.finish()
	return r.result, nil
}

// A run is one solve. Until it ends, its result is that of the costs as minimized.
type run struct {
	stages.Options
	sweeper
	process *problem.Process
	result  *Result

	isOneFuture bool // the result so far is for the middle of an unknown tail, and bounds no other future
}

func newRun(process *problem.Process, opts stages.Options) *run {
	return &run{
		Options: opts, sweeper: sweeper{process.Discount, opts.Threads},
		process: process, result: &Result{Outcome: result.Unsolved()}, isOneFuture: process.Forecast != nil && opts.Horizon == 0,
	}
}

// errInterrupted unwinds a run whose context has ended.
var errInterrupted = errors.New("interrupted")

func (r *run) solve(ctx context.Context) error {
	p := r.process
	switch {
	case r.Horizon > 0 && p.Forecast != nil && r.Horizon > p.Forecast.Known:
		return fmt.Errorf("the data are known for only %d periods, so there is no truncation of %d", p.Forecast.Known, r.Horizon)
	case r.Horizon > 0:
		return r.truncate(ctx, r.Horizon)
	case p.Cycle > 0 && (p.Head <= r.MaxHorizon || p.Outlook == nil) && !r.Paper:
		return r.closeCycle(ctx)
	case p.Cycle > 0 || p.Outlook != nil:
		return r.lengthen(ctx)
	case p.Forecast != nil:
		return r.truncate(ctx, p.Forecast.Known)
	}
	return errors.New("nothing says how the process goes on")
}

// truncate solves the first n periods, after which nothing counts.
func (r *run) truncate(ctx context.Context, n int) error {
	var boxes []problem.Box
	var err error
	if r.Paper {
		boxes, err = r.pivotTo(ctx, n)
	} else {
		boxes, err = r.sweepBack(ctx, n, problem.Box{}, r.Periods)
	}
	if err != nil {
		return err
	}
	if err := r.accept(boxes, n); err != nil {
		return err
	}
	if !r.Paper {
		r.endStage(result.Stage{Horizon: n, Truncation: boxes[0].Upper[r.process.Start]})
	}
	r.judge(result.Reason{})
	return nil
}

// judge settles the status, given why no more could be done.
func (r *run) judge(reason result.Reason) {
	switch {
	case r.result.Status == result.Infeasible:
	case r.result.Gap() <= r.Tolerance:
		r.result.Status = result.Optimal
	default:
		r.result.Stop(reason)
	}
}

func (r *run) endStage(stage result.Stage) {
	r.result.Stages++
	r.result.Pivots += stage.Pivots
	r.tell(stage)
}

func (r *run) tell(stage result.Stage) {
	if r.OnStage != nil {
		bounds := r.result.In(r.process.Sense)
		if r.isOneFuture {
			bounds = result.Unsolved()
		}
		stage.Number, stage.Lower, stage.Upper, stage.Gap = r.result.Stages, bounds.Lower, bounds.Upper, bounds.Gap()
		stage.Truncation *= r.process.Sense.Sign()
		r.OnStage(stage)
	}
}

// finish restates the result in the process's own sense.
func (r *run) finish() {
	sign := r.process.Sense.Sign()
	r.result.Outcome = r.result.In(r.process.Sense)
	if d := r.result.Decision; d != nil {
		r.spell(d)
	}
	restated := map[*float64]bool{} // periods that repeat share their values
	for _, step := range r.result.Steps {
		if len(step.Value) > 0 && !restated[&step.Value[0]] {
			restated[&step.Value[0]] = true
			for s := range step.Value {
				step.Value[s] *= sign
			}
		}
	}
}

// searchedSize is the size of truncation up to which the first failing period is looked for.
const searchedSize = 50_000_000

func (r *run) findFirstFailure(ctx context.Context) error {
	first, err := r.process.Period(1)
	if err != nil {
		return err
	}
	longest := min(r.MaxHorizon, max(r.result.Horizon, searchedSize/(100+first.Size())))
	if forecast := r.process.Forecast; forecast != nil {
		longest = min(longest, forecast.Known)
	}
	r.result.FirstFailure, err = firstThat(longest, func(n int) (bool, error) {
		boxes, err := r.sweepBack(ctx, n, problem.Box{}, 0)
		return err == nil && isDead(boxes[0].Upper[r.process.Start]), err
	})
	return err
}

// firstThat doubles n until a test holds, and then bisects. It returns 0 if most fails too.
func firstThat(most int, holds func(n int) (bool, error)) (int, error) {
	failing, passing := 0, 0
	for failing < most && passing != failing+1 {
		n := min(2*failing+1, most)
		if passing > 0 {
			n = (failing + passing) / 2
		}
		switch ok, err := holds(n); {
		case err != nil:
			return 0, err
		case ok:
			passing = n
		default:
			failing = n
		}
	}
	return passing, nil
}

func isDead(value float64) bool { return value > math.MaxFloat64 }

// scaleOf is what a value's errors are measured against.
func scaleOf(value float64) float64 { return max(1, math.Abs(value)) }
