// Package shadow solves an infinite-horizon linear program in stages of growing horizon, after Ghate,
// Sharma and Smith, "A Shadow Simplex Method for Infinite Linear Programs", and stops when a lower
// and an upper bound meet.
package shadow

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/finite/refine"
	"github.com/shadowlp/shadowlp/internal/finite/simplex"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/solve/closure"
	"github.com/shadowlp/shadowlp/internal/solve/presolve"
	"github.com/shadowlp/shadowlp/internal/solve/prove"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

// A Result is what a solve found. Its value and bounds are in the model's own sense.
type Result struct {
	result.Outcome
	result.Effort

	Plan   *problem.Schedule // nil if there is none; it has a cycle if it is an endless plan
	Prices *problem.Prices   // nil if there are none

	Unmoved *result.Stage // of a stopped run: the stage since which the reported decisions have not moved, or nil

	Conflict result.Conflict // of an infeasible model
	Ray      []string        // of an unbounded one: the variables that move

	Certificate *result.Certificate

	// For a method that goes on from here: the proofs as minimized, either of which may be nil, and the last closures' modes.
	LowerProof, UpperProof *check.Proof
	Layout                 closure.Layout

	ties func(context.Context) *Ties
}

// Solve solves an LP. When ctx ends, it returns the bounds so far with the status Stopped.
func Solve(ctx context.Context, lp *problem.LP, opts stages.Options) (*Result, error) {
	r := newRun(lp, opts)
	method := &watching{Method: r.method(), run: r}
	if r.Horizon > 0 {
		opts.Tolerance = max(opts.Tolerance, stages.FiniteAccuracy)
	}
	best, err := stages.Run(ctx, method, lp.Sense, opts)
	if err != nil {
		return nil, err
	}
	found := r.resultOf(best)
	found.Unmoved = method.unmovedSince(found)
	return found, nil
}

// SolveFinite solves an ordinary LP. The result's plan and prices have a single period, in which
// each column is a variable and each row a constraint.
func SolveFinite(ctx context.Context, lp *problem.Finite, threads int) (*Result, error) {
	found, err := Solve(ctx, check.Finite(lp), stages.Options{Horizon: 1, MaxHorizon: 1, Threads: threads})
	if err == nil {
		found.Horizon, found.Conflict.Period = 0, result.Period{}
	}
	return found, err
}

// A run is what the methods of one solve share. They minimize.
type run struct {
	stages.Options
	model  *closure.Model
	prover prove.Prover

	moderate int // the periods that are known to have no extreme data
	feasible int // and the longest truncation that is known to have a plan

	guess  *problem.Schedule // the head of the last lower bound's solution
	ties   func(context.Context) *Ties
	latest closure.Layout
}

// checkedSize is how much more than its own program the check of a stage may look at, period by period.
const checkedSize = 200_000

func newRun(lp *problem.LP, opts stages.Options) *run {
	short := lp
	if !opts.Paper { // its pivots are those of the model as it is written
		short = presolve.ShareWindows(lp)
	}
	r := &run{Options: opts, model: closure.Analyze(short), prover: prove.Prover{Checker: check.NewLP(lp, opts.Horizon)}}
	r.prover.Checker.Longest = checkedSize / max(1, r.model.PeriodSize())
	return r
}

func (r *run) method() stages.Method {
	switch {
	case r.Paper:
		return &paper{run: r, due: 1}
	case r.Horizon > 0:
		return truncating{r}
	}
	m := &closing{run: r, strategy: strategy{run: r}}
	var reason result.Reason
	if m.layout, reason = m.strategy.first(); reason.Exists() {
		return tooShort{r, reason}
	}
	return newDrifting(m)
}

func (r *run) resultOf(best *stages.Best) *Result {
	lower, upper := best.LowerProof, best.UpperProof
	found := &Result{Outcome: best.In(r.model.Sense), Effort: best.Effort, Certificate: check.Certify(lower, upper), ties: r.ties}
	found.LowerProof, found.UpperProof, found.Layout = lower, upper, r.latest
	found.Certificate.Variables, found.Certificate.Constraints = r.prover.Checker.Names()
	switch best.Status {
	case result.Infeasible:
		found.Conflict = lower.Conflict
		if rows := lower.Prices.Rows; rows.Cycle == 0 && rows.Head == r.feasible+1 {
			found.Conflict.Period.Number = rows.Head
		} else if g := slices.Max(append(r.model.OwnRatios(rows.Head), 0)); rows.Cycle > 0 && g*r.model.Discount >= 1 {
			found.Warnings = append(found.Warnings, fmt.Sprintf(
				"a row makes a variable grow by a factor of %.6g a period, which outruns the discount, and a plan that follows it does not count", g))
		}
	case result.Unbounded:
		found.Ray = upper.Moving
	default:
		if lower != nil {
			found.Plan, found.Prices = r.guess, lower.Prices
		}
		if upper != nil {
			found.Plan = upper.Plan
		}
		if found.Plan != nil {
			found.Horizon = found.Plan.Head
		}
	}
	return found
}

// A solved program is one with its solution.
type solved struct {
	program *closure.Program
	*refine.Solution
	failure error // a breakdown, after which the solution is empty
}

// solve solves a program, starting from another's basis if there is one.
func (r *run) solve(ctx context.Context, program *closure.Program, from *closure.WarmStart) (solved, error) {
	return solveWith(ctx, program, r.options(program, from))
}

// overshoot is how far the simplex may leave a program of many periods beyond its bounds, for refinement to mend.
const overshoot = 1e-9

// repairShare is the share of its costs that a program of one period may give up to be made feasible.
const repairShare = 1e-12

func (r *run) options(program *closure.Program, from *closure.WarmStart) (opts refine.Options) {
	opts.WarmStart, opts.Threads, opts.Accuracy = program.StartingBasis(from), r.Threads, repairShare
	if program.Head > 1 {
		opts.Slack, opts.Accuracy = overshoot, r.Tolerance/100*r.model.Weight(min(r.Periods, program.Head))
	}
	return opts
}

func solveWith(ctx context.Context, program *closure.Program, opts refine.Options) (solved, error) {
	if err := limit.Check(ctx); err != nil {
		return solved{}, err
	}
	sol, err := program.Solve(ctx, opts)
	if errors.Is(err, simplex.ErrBreakdown) {
		return solved{program, &refine.Solution{Status: simplex.Stopped}, err}, nil
	}
	return solved{program: program, Solution: sol}, err
}

func (s solved) optimal() bool { return s.Solution != nil && s.Status == simplex.Optimal }

// start is nil if there is no basis.
func (s solved) start() *closure.WarmStart {
	if s.Solution == nil || s.failure != nil || s.Status == simplex.PivotLimit {
		return nil
	}
	return s.program.WarmStart(s.Basis)
}

func (s solved) plan() *problem.Schedule { return s.program.Plan(s.X) }

func (s solved) prices() *problem.Prices { return s.program.Prices(&refine.Solution{Prices: s.Prices}) }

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

func (r *run) outOfRange(best *stages.Best) result.Reason {
	return result.Reason{Cause: result.ExtremeData, Periods: r.moderate + 1, And: new(r.stallReason(best))}
}

// effectiveHorizon is the number of periods after which the discount weight is negligible.
func (r *run) effectiveHorizon() int {
	return int(min(math.Ceil(math.Log(negligibleWeight)/math.Log(r.model.Discount)), math.MaxInt32))
}
