// Package solve hands a compiled model to the solver for its kind, and reports what that finds.
// When a context ends, its functions return at once with the status Stopped and the bounds so far.
package solve

import (
	"context"
	"sync"
	"time"

	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/read/compile"
	"github.com/shadowlp/shadowlp/internal/report"
	"github.com/shadowlp/shadowlp/internal/solve/bellman"
	"github.com/shadowlp/shadowlp/internal/solve/shadow"
)

// Model solves a linear program or a decision process. After a stop the model may still be in use
// in the background; to solve it again, see [InTurn].
func Model(ctx context.Context, m *compile.Model, opts problem.Options) (*report.Result, error) {
	return InTurn(ctx, m, opts, new(sync.Mutex))
}

// InTurn is [Model] for a model that others solve too. It holds a lock for as long as it uses it.
func InTurn(ctx context.Context, m *compile.Model, opts problem.Options, turn *sync.Mutex) (*report.Result, error) {
	progress := NewProgress(m, opts)
	result, err := limit.Await(ctx, func() (*report.Result, error) {
		turn.Lock()
		defer turn.Unlock()
		return solveModel(ctx, m, progress)
	})
	if limit.IsReached(err) {
		return progress.Abandon(err.Error()), nil
	}
	return result, err
}

func solveModel(ctx context.Context, m *compile.Model, progress *Progress) (*report.Result, error) {
	opts := progress.Begin()
	if m.Process != nil {
		solved, err := bellman.Solve(ctx, m.Process, opts)
		if err != nil {
			return nil, err
		}
		return report.OfProcess(m.Process, solved, progress.End(solved.Outcome)), nil
	}
	solved, err := shadow.Solve(ctx, m.LP, opts)
	if err != nil {
		return nil, err
	}
	run := progress.End(solved.Outcome)
	run.Ties = solved.Ties(ctx)
	return report.OfLP(m.LP, solved, run), nil
}

// Finite solves an ordinary linear program, which was read with the given warnings.
func Finite(ctx context.Context, lp *problem.Finite, warnings []string) (*report.Result, error) {
	began := time.Now()
	solved, err := limit.Await(ctx, func() (*shadow.Result, error) { return shadow.SolveFinite(ctx, lp) })
	if limit.IsReached(err) {
		solved = &shadow.Result{Outcome: problem.Unsolved()}
		solved.Stop(err.Error())
	} else if err != nil {
		return nil, err
	}
	run := report.Run{Warnings: warnings, Seconds: time.Since(began).Seconds()}
	run.Ties, _ = limit.Await(ctx, func() (*shadow.Ties, error) { return solved.Ties(ctx), nil }) // they can be done without
	return report.OfFinite(lp, solved, run), nil
}
