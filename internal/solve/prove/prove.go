// Package prove has the checker judge a method's evidence. What it rejects is polished, and judged once more.
package prove

import (
	"context"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/solve/polish"
)

// A Prover returns nil where the evidence proves nothing. It takes no notice of what a presolve has appended.
type Prover struct{ Checker *check.LP }

// Plan proves an upper bound.
func (p Prover) Plan(ctx context.Context, plan *problem.Schedule) *check.Proof {
	plan = p.OwnPlan(plan)
	return twice(p.Checker.Plan, plan, func() *problem.Schedule { return polish.Plan(ctx, p.Checker, plan) })
}

// Prices proves a lower bound.
func (p Prover) Prices(ctx context.Context, prices *problem.Prices) *check.Proof {
	prices = p.OwnPrices(prices)
	return twice(p.Checker.Prices, prices, func() *problem.Prices { return polish.Prices(ctx, p.Checker, prices) })
}

// Ray proves the program unbounded.
func (p Prover) Ray(ctx context.Context, plan, ray *problem.Schedule) *check.Proof {
	plan, ray = p.OwnPlan(plan), p.OwnPlan(ray)
	judge := func(ray *problem.Schedule) (*check.Proof, error) { return p.Checker.Ray(plan, ray) }
	return twice(judge, ray, func() *problem.Schedule { return polish.Ray(ctx, p.Checker, ray) })
}

// Conflict proves it infeasible.
func (p Prover) Conflict(ctx context.Context, prices *problem.Prices) *check.Proof {
	prices = p.OwnPrices(prices)
	return twice(p.Checker.Conflict, prices, func() *problem.Prices { return polish.Conflict(ctx, p.Checker, prices) })
}

// OwnPlan is the part of a plan that is for the checker's program.
func (p Prover) OwnPlan(plan *problem.Schedule) *problem.Schedule {
	if plan.Width == len(p.Checker.Variables) {
		return plan
	}
	return plan.Resized(len(p.Checker.Variables))
}

// OwnPrices is like OwnPlan.
func (p Prover) OwnPrices(prices *problem.Prices) *problem.Prices {
	own, rows := *prices, len(p.Checker.Constraints)
	if own.Rows.Width > rows {
		own.Rows, own.Reduced = own.Rows.Resized(rows), own.Reduced.Resized(len(p.Checker.Variables))
		own.LongRun, own.Monotone, own.Edge = own.LongRun.Resized(rows), own.Monotone.Resized(rows), own.Edge.Resized(rows)
	}
	return &own
}

func twice[Evidence *problem.Schedule | *problem.Prices](judge func(Evidence) (*check.Proof, error), evidence Evidence, polished func() Evidence) *check.Proof {
	proof, err := judge(evidence)
	if err != nil {
		proof, _ = judge(polished())
	}
	return proof
}
