// Package solve hands a model to the method for its kind, and makes a result of what that finds.
// When a context ends, its functions return at once with the status Stopped and the bounds so far.
package solve

import (
	"context"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/solve/bellman"
	"github.com/shadowlp/shadowlp/internal/solve/future"
	"github.com/shadowlp/shadowlp/internal/solve/sddp"
	"github.com/shadowlp/shadowlp/internal/solve/shadow"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
	"github.com/shadowlp/shadowlp/internal/solve/whole"
)

// Model solves a problem of any kind. After a stop the model may still be in use in the background;
// to solve it again, see [InTurn].
func Model(ctx context.Context, m *problem.Model, opts stages.Options) (*result.Result, error) {
	return InTurn(ctx, m, opts, new(sync.Mutex))
}

// InTurn is [Model] for a model that others solve too. It holds a lock for as long as it uses it.
func InTurn(ctx context.Context, m *problem.Model, opts stages.Options, turn *sync.Mutex) (*result.Result, error) {
	grace := limit.Grace
	if m.Kind() == problem.KindStochastic || m.HasWhole() {
		grace, opts = provingGrace, Loosened(m, opts)
	}
	progress := NewProgress(m, opts)
	r, err := limit.AwaitFor(ctx, grace, func() (*result.Result, error) {
		turn.Lock()
		defer turn.Unlock()
		return solveModel(ctx, m, progress)
	})
	if limit.IsReached(err) {
		return progress.Abandon(result.Interruption(err)), nil
	}
	return r, err
}

func solveModel(ctx context.Context, m *problem.Model, progress *Progress) (*result.Result, error) {
	opts := progress.Begin()
	var solved *shadow.Result
	var err error
	switch p := m.Problem.(type) {
	case *problem.Process:
		solved, err := bellman.Solve(ctx, p.Compacted(), opts)
		if err != nil {
			return nil, err
		}
		progress.End(solved.Outcome)
		r := OfProcess(m, solved, opts)
		future.Explain(ctx, r, m, nil, opts.Periods)
		addWholeCycle(progress.timed(r), opts, func(longer stages.Options) *result.Result { return OfProcess(m, solved, longer) })
		return r, nil
	case *problem.Stochastic:
		solved, err := sddp.Solve(ctx, p, opts)
		if err != nil {
			return nil, err
		}
		progress.End(solved.Outcome)
		return progress.timed(OfStochastic(ctx, m, solved, opts)), nil
	case *problem.LP:
		solved, err = Program(ctx, p, opts)
	case *problem.Finite:
		solved, err = finiteProgram(ctx, m, opts)
	}
	if err != nil {
		return nil, err
	}
	progress.End(solved.Outcome)
	ties := solved.Ties(ctx)
	r := OfLP(m, solved, ties, opts)
	future.Explain(ctx, r, m, lo.Ternary(r.IsWhole, nil, solved.Prices), opts.Periods)
	if !opts.Terse {
		future.Spread(r, m, solved.Plan)
	}
	addWholeCycle(progress.timed(r), opts, func(longer stages.Options) *result.Result { return OfLP(m, solved, ties, longer) })
	return r, nil
}

// Program solves a linear program, with or without whole numbers.
func Program(ctx context.Context, lp *problem.LP, opts stages.Options) (*shadow.Result, error) {
	if lp.HasWhole() {
		return whole.Solve(ctx, lp, opts)
	}
	return shadow.Solve(ctx, lp, opts)
}

func finiteProgram(ctx context.Context, m *problem.Model, opts stages.Options) (*shadow.Result, error) {
	if !m.HasWhole() {
		return shadow.SolveFinite(ctx, m.Problem.(*problem.Finite), opts.Threads)
	}
	opts.Horizon = 1
	found, err := whole.Solve(ctx, ProgramOf(m), opts)
	if err == nil {
		found.Horizon, found.Conflict.Period = 0, result.Period{}
	}
	return found, err
}

// provingGrace is how long a solve with chance or whole numbers may take, once it is stopped, to prove what it has.
const provingGrace = 15 * time.Second

// Loosened gives a program with chance or whole numbers its own default tolerance.
func Loosened(m *problem.Model, opts stages.Options) stages.Options {
	if opts.IsToleranceDefault && (m.Kind() == problem.KindStochastic || m.HasWhole()) {
		opts.Tolerance = stages.LooseTolerance
	}
	return opts
}

// addWholeCycle reports the same solution again with more periods, if that is asked for and would show a whole cycle.
func addWholeCycle(r *result.Result, opts stages.Options, report func(stages.Options) *result.Result) {
	if end := r.CycleEnd(); len(r.Periods) < end && end <= opts.CycleWithin && !r.WouldBeLong(end) {
		opts.Periods = end
		r.WholeCycle = report(opts)
	}
}

// newResult starts the result of a model of any kind.
func newResult(m *problem.Model, outcome result.Outcome, effort result.Effort, opts stages.Options) *result.Result {
	outcome.Warnings = slices.Concat(m.Warnings, outcome.Warnings)
	if doubt := m.CutDoubt(); doubt != "" && outcome.Status != result.Infeasible { // more outcomes allow no more plans
		outcome.Cut, outcome.Warnings = true, append(outcome.Warnings, doubt)
	}
	r := &result.Result{
		Outcome: outcome, Effort: effort, Kind: m.Kind(), Sense: m.Goal(), Discount: m.Discount(), Truncated: opts.Horizon > 0, IsWhole: m.HasWhole(), Skipped: m.Skipped, Past: m.Past,
	}
	if p, ok := m.Problem.(*problem.Process); ok {
		r.Policy, r.Forecast = result.Policy{StateNames: p.StateNames, ActionNames: p.ActionNames}, m.HasUnknownFuture() && !r.Truncated
		r.Average, r.Bias = p.Average, math.NaN()
	}
	if p, ok := m.Problem.(*problem.Stochastic); ok {
		r.Chance = result.Chance{Variables: lo.Reject(p.Variables, func(v problem.Decision, _ int) bool { return v.IsHidden }), Draws: p.Draws}
	}
	return r
}

// stamped is a certificate with the options that its claims depend on.
func stamped(c *result.Certificate, opts stages.Options) *result.Certificate {
	if c != nil {
		c.Truncation, c.Tolerance = opts.Horizon, opts.Tolerance
	}
	return c
}

// periodOf is the problem's period t as the model knows it.
func periodOf(m *problem.Model, t int) result.Period {
	return result.Period{Number: m.Skipped + t, Label: m.Label(t)}
}
