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

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/finite/simplex"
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
	// PolicyCycle is nil unless the steps are known to repeat. They reach to the end of both cycles, if that is within CycleWithin.
	PolicyCycle *Cycle

	Totals      result.Lines
	Certificate *result.Certificate

	FirstFailure int // of an infeasible process: the shortest truncation with no plan, or 0
}

// Solve solves a process. When ctx ends, it returns the bounds so far with the status Stopped.
func Solve(ctx context.Context, process *problem.Process, opts stages.Options) (*Result, error) {
	if process.Restrain != nil {
		process.Restrain(ctx, opts.Memory())
	}
	solve := newRun(process, opts).solve
	switch forecast := process.Forecast; {
	case forecast != nil && opts.Horizon > forecast.Known:
		return nil, fmt.Errorf("the data are known for only %d periods, so there is no truncation of %d", forecast.Known, opts.Horizon)
	case process.Discount == 1 && opts.Horizon == 0:
		solve = newRun(process, opts).onGraph
	case forecast != nil && opts.Horizon == 0:
		solve = newRun(process, opts).forecast
	}
	found, err := solve(ctx)
	if err == nil && found.Status == result.Infeasible {
		found.FirstFailure, err = newRun(process, opts).firstFailure(ctx, found.Horizon)
	}
	if err != nil && (found == nil || !limit.IsReached(err)) {
		return nil, err
	}
	found.restate(process)
	return found, nil
}

// A run is what the methods of one solve share.
type run struct {
	stages.Options
	sweeper
	process *problem.Process
	checker check.Process
	swept   *check.Sweep // the checker's last
}

func newRun(process *problem.Process, opts stages.Options) *run {
	return &run{
		Options: opts, sweeper: sweeper{process.Discount, opts.Threads, new([2][]float64)},
		process: process, checker: check.Process{Process: process, Truncation: opts.Horizon, Threads: opts.Threads},
	}
}

// solve chooses the method, and gives its result with the costs as minimized.
func (r *run) solve(ctx context.Context) (*Result, error) {
	if priced := r.newPricing(); priced != nil {
		return priced.solve(ctx)
	}
	p := r.process
	longer := &lengthening{run: r, horizon: min(r.Periods+8, r.MaxHorizon), previous: math.Inf(1)}
	if r.Paper {
		longer.paper = &vertex{run: r}
	}
	switch isReached := p.Cycle > 0 && p.Head <= r.MaxHorizon; {
	case r.Horizon > 0:
		longer.horizon, longer.isFixed = r.Horizon, true
	case isReached && !r.Paper:
		return r.repeating(ctx)
	case isReached:
		longer.horizon = max(longer.horizon, p.Head)
	case p.Outlook == nil && p.Cycle > 0:
		found := &Result{Outcome: result.Unsolved()}
		found.Stop(result.Reason{Cause: result.IrregularData, Periods: p.Head})
		return found, nil
	case p.Outlook == nil:
		return nil, errors.New("nothing says how the process goes on")
	}
	return r.follow(ctx, longer)
}

// repeating solves by sweeps, which are fast and lean, but whose rounding counts 1/(1-α) times. The graph's methods
// do without that. The likelier goes first, and the other follows if rounding or memory has stopped it.
func (r *run) repeating(ctx context.Context) (*Result, error) {
	first, second := r.bySweeps, r.onGraph
	if 4*roundoff/(1-r.discount) > r.Tolerance {
		first, second = second, first
	}
	found, err := first(ctx)
	if err != nil || found.Status != result.Stopped || limit.Check(ctx) != nil {
		return found, err
	}
	if other, err := second(ctx); err == nil && other.Gap() < found.Gap() {
		other.Stages, other.Pivots = other.Stages+found.Stages, other.Pivots+found.Pivots
		return other, nil
	}
	return found, nil
}

func (r *run) bySweeps(ctx context.Context) (*Result, error) {
	return r.follow(ctx, &policyIteration{run: r, tolerance: aim * r.Tolerance, bestSpan: math.Inf(1)})
}

// follow runs a method, and adds to its bounds the policy that they suggest.
func (r *run) follow(ctx context.Context, method stages.Method) (*Result, error) {
	best, err := stages.Run(ctx, method, r.process.Sense, r.Options)
	if err != nil {
		return nil, err
	}
	found := &Result{Outcome: best.Outcome, Effort: best.Effort, Certificate: check.Certify(best.LowerProof, best.UpperProof)}
	if math.IsNaN(best.Value) {
		return found, nil
	}
	found.Horizon = found.Certificate.Horizon
	if found.Steps, err = r.steps(); err != nil {
		return nil, err
	}
	if iteration, ok := method.(*policyIteration); ok {
		r.extend(ctx, found, func(k int) result.Step { return r.step(iteration.cycle.phases[k], r.swept.Cycle[k]) })
	}
	r.decide(found)
	if found.PolicyCycle == nil && r.hasTotals() {
		found.Totals = r.totalsToHorizon(ctx, found.Certificate)
	}
	return found, nil
}

// decide judges the first decision of a plan by the last bounds.
func (r *run) decide(found *Result) {
	if next, ok := r.swept.At(2); ok && len(found.Steps) > 0 {
		first := found.Steps[0]
		found.Decision = r.checker.Decide(first.Period, next, int(first.Choice[r.process.Start]), r.Tolerance*scaleOf(found.Value))
	}
}

// confirm has the checker sweep back from a horizon, and makes a candidate of what that proves.
func (r *run) confirm(ctx context.Context, horizon int, guess problem.Box, keep int) (stages.Candidate, error) {
	const bytesEach = 24 // a bound or two, a value and a choice
	last, err := r.process.Period(max(1, horizon))
	if err != nil {
		return stages.Candidate{}, err
	}
	periods := min(horizon, keep)
	if err := limit.Foresee("the policy of "+diag.Count(periods, "period"), limit.Bytes(periods)*limit.Bytes(last.States())*bytesEach, r.Memory()); err != nil {
		return stages.Candidate{}, err
	}
	swept, err := r.prove(ctx, horizon, guess, keep)
	if err != nil {
		return stages.Candidate{}, err
	}
	r.swept = swept
	return stages.Candidate{Lower: swept.Lower, Upper: swept.Upper, Infeasible: swept.Infeasible, Supersedes: true}, nil
}

// prove is the checker's sweep, which rejects a method's values only if they have overflowed.
func (r *run) prove(ctx context.Context, horizon int, guess problem.Box, keep int) (*check.Sweep, error) {
	swept, err := r.checker.Sweep(ctx, horizon, guess, keep)
	if _, isRejected := errors.AsType[check.Rejection](err); isRejected {
		err = simplex.ErrBreakdown
	}
	return swept, err
}

// restate puts the result in the process's own sense.
func (found *Result) restate(process *problem.Process) {
	found.Outcome = found.In(process.Sense)
	restated := map[*float64]bool{} // periods that repeat share their values
	for _, step := range found.Steps {
		if len(step.Value) > 0 && !restated[&step.Value[0]] {
			restated[&step.Value[0]] = true
			for s := range step.Value {
				step.Value[s] *= process.Sense.Sign()
			}
			for s := range step.Gain {
				step.Gain[s] *= process.Sense.Sign()
			}
		}
	}
}

// searchedSize is the size of truncation up to which the first failing period is looked for.
const searchedSize = 50_000_000

// firstFailure is the shortest truncation with no plan, or 0 if none is found.
func (r *run) firstFailure(ctx context.Context, horizon int) (int, error) {
	first, err := r.process.Period(1)
	if err != nil {
		return 0, err
	}
	longest := min(r.MaxHorizon, max(horizon, searchedSize/(100+first.Size())))
	if forecast := r.process.Forecast; forecast != nil {
		longest = min(longest, forecast.Known)
	}
	return firstThat(longest, func(n int) (bool, error) {
		r.checker.Truncation = n
		swept, err := r.checker.Sweep(ctx, n, problem.Box{}, 0)
		return err == nil && swept.Infeasible != nil, err
	})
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
