// Package prove has the checker judge a method's evidence. What it rejects is polished, and judged once more.
package prove

import (
	"context"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/solve/polish"
)

// A Prover returns nil where the evidence proves nothing.
type Prover struct{ Checker *check.LP }

// Plan proves an upper bound.
func (p Prover) Plan(ctx context.Context, plan *problem.Schedule) *check.Proof {
	return twice(p.Checker.Plan, plan, func() *problem.Schedule { return polish.Plan(ctx, p.Checker, plan) })
}

// Prices proves a lower bound.
func (p Prover) Prices(ctx context.Context, prices *problem.Prices) *check.Proof {
	return twice(p.Checker.Prices, prices, func() *problem.Prices { return polish.Prices(ctx, p.Checker, prices) })
}

// Ray proves the program unbounded.
func (p Prover) Ray(ctx context.Context, plan, ray *problem.Schedule) *check.Proof {
	judge := func(ray *problem.Schedule) (*check.Proof, error) { return p.Checker.Ray(plan, ray) }
	return twice(judge, ray, func() *problem.Schedule { return polish.Ray(ctx, p.Checker, ray) })
}

// Conflict proves it infeasible.
func (p Prover) Conflict(ctx context.Context, prices *problem.Prices) *check.Proof {
	return twice(p.Checker.Conflict, prices, func() *problem.Prices { return polish.Conflict(ctx, p.Checker, prices) })
}

func twice[Evidence *problem.Schedule | *problem.Prices](judge func(Evidence) (*check.Proof, error), evidence Evidence, polished func() Evidence) *check.Proof {
	proof, err := judge(evidence)
	if err != nil {
		proof, _ = judge(polished())
	}
	return proof
}
