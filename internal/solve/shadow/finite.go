package shadow

import (
	"context"

	"github.com/shadowlp/shadowlp/internal/finite/refine"
	"github.com/shadowlp/shadowlp/internal/finite/simplex"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
)

// SolveFinite solves an ordinary LP. The result's plan and prices have a single period, in which
// each column is a variable and each row a constraint.
func SolveFinite(ctx context.Context, lp *problem.Finite) (*Result, error) {
	program := refine.Undiscounted(lp)
	sol, err := program.Solve(ctx, refine.Options{})
	if err != nil {
		return nil, err
	}

	found := &Result{Outcome: result.Unsolved(), Effort: result.Effort{Stages: 1, Pivots: sol.Pivots}}
	columnName := func(j int) string { return lp.Cols.Names[j] }
	switch sol.Status {
	case simplex.Optimal:
		found.Outcome = finiteOutcome(sol).In(lp.Sense)
		found.Plan, found.Prices = inOnePeriod(sol)
		found.ties = func(ctx context.Context) *Ties {
			moves, err := program.AlternativeOptima(ctx, sol)
			if err != nil {
				return nil
			}
			plan, prices := inOnePeriod(moves)
			return &Ties{plan, prices}
		}
	case simplex.Infeasible:
		found.End(result.Infeasible)
		found.Conflict = conflictIn(program, sol.Conflict, func(i int) string { return lp.Rows.Names[i] }, columnName)
	case simplex.Unbounded:
		found.End(result.Unbounded)
		found.Ray = support(sol.Ray, columnName)
	case simplex.Stopped:
		found.Stop(result.Interruption(context.Cause(ctx)))
	}
	return found, nil
}

func inOnePeriod(sol *refine.Solution) (*problem.Schedule, *problem.Prices) {
	schedule := func(values []float64) *problem.Schedule {
		return &problem.Schedule{Width: len(values), Head: 1, Values: values}
	}
	return schedule(sol.X), &problem.Prices{Rows: schedule(sol.Prices), Reduced: schedule(sol.Reduced)}
}
