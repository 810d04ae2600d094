// Package solve hands a compiled model to the solver for its kind, and reports what that finds.
package solve

import (
	"context"
	"time"

	"github.com/shadowlp/shadowlp/internal/bellman"
	"github.com/shadowlp/shadowlp/internal/compile"
	"github.com/shadowlp/shadowlp/internal/problem"
	"github.com/shadowlp/shadowlp/internal/report"
	"github.com/shadowlp/shadowlp/internal/shadow"
)

// Model solves a linear program or a decision process.
func Model(ctx context.Context, m *compile.Model, opts problem.Options) (*report.Result, error) {
	began := time.Now()
	var history []problem.Stage
	onStage := opts.OnStage
	opts.OnStage = func(stage problem.Stage) {
		if history = append(history, stage); onStage != nil {
			onStage(stage)
		}
	}
	run := func() report.Run { // only after the solve, which may add warnings
		return report.Run{
			Warnings: m.Warnings, Periods: opts.Periods, Skipped: m.Skipped, Label: m.Label,
			Truncated: opts.Horizon > 0, Seconds: time.Since(began).Seconds(), History: history,
		}
	}
	if m.Process != nil {
		solved, err := bellman.Solve(ctx, m.Process, opts)
		if err != nil {
			return nil, err
		}
		return report.OfProcess(m.Process, solved, run()), nil
	}
	solved, err := shadow.Solve(ctx, m.LP, opts)
	if err != nil {
		return nil, err
	}
	ran := run()
	ran.Ties = solved.Ties(ctx)
	return report.OfLP(m.LP, solved, ran), nil
}
