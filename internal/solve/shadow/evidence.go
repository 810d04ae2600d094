package shadow

import (
	"context"
	"errors"

	"github.com/shadowlp/shadowlp/internal/base/activity"
	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/finite/simplex"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/solve/closure"
	"github.com/shadowlp/shadowlp/internal/solve/prove"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

// The functions here turn a solution into evidence, and return the checker's proof of it or nil.

func (r *run) provePlan(ctx context.Context, upper solved) *check.Proof {
	if !upper.optimal() {
		return nil
	}
	activity.Of(ctx).Tell(activity.Checking, 0)
	return r.prover.Plan(ctx, upper.plan())
}

// provePrices also keeps the head of the solution, to stand in for the plan until there is one.
func (r *run) provePrices(ctx context.Context, lower solved, prices func(solved) *problem.Prices) *check.Proof {
	if !lower.optimal() {
		return nil
	}
	proof := r.prover.Prices(ctx, prices(lower))
	if proof != nil {
		r.guess = r.prover.OwnPlan(lower.plan())
		r.guess.Cycle = 0
	}
	return proof
}

// proveOpenPrices is the paper's lower bound: a truncation's optimum, plus the least that the rest can cost.
func (r *run) proveOpenPrices(ctx context.Context, truncation solved) *check.Proof {
	return r.provePrices(ctx, truncation, func(s solved) *problem.Prices {
		prices := s.prices()
		prices.Rows.ImpliedFrom, prices.Rows.ImpliedCycle = r.model.ImpliedFrom(s.program.Head), r.model.Cycle
		return prices
	})
}

// proveOpenPlan is the paper's upper bound, which holds only if the truncation's plan can be continued.
func (r *run) proveOpenPlan(ctx context.Context, truncation solved) *check.Proof {
	if !truncation.optimal() {
		return nil
	}
	plan := truncation.plan()
	plan.ImpliedFrom, plan.ImpliedCycle = r.model.ImpliedFrom(plan.Head), r.model.Cycle
	return r.prover.Plan(ctx, plan)
}

func (r *run) proveRay(ctx context.Context, unbounded solved) *check.Proof {
	return r.prover.Ray(ctx, unbounded.plan(), unbounded.program.Plan(unbounded.Ray))
}

func (r *run) proveConflict(ctx context.Context, infeasible solved) *check.Proof {
	if infeasible.Status != simplex.Infeasible {
		return nil
	}
	return r.prover.Conflict(ctx, infeasible.program.Conflict(infeasible.Conflict))
}

// proveGrowingRay follows up an unbounded lower closure.
func (r *run) proveGrowingRay(ctx context.Context, layout closure.Layout) (*check.Proof, error) {
	ray, ok := r.prover.Checker.GrowingRay(layout.Head, layout.Cycle)
	const widestRange = 1e-9 // of its sizes within a cycle and its lags
	if !ok || r.model.Weight(layout.Cycle+r.model.MaxLag) < widestRange {
		return nil, nil
	}
	proof, _ := ray.Prove(func(lp *problem.LP, leastHead int) (*problem.Schedule, error) { // a failure only leaves it unproved
		m := closure.Analyze(lp)
		layout.Head = max(m.MinHead, leastHead)
		program, err := m.Upper(layout)
		if err != nil {
			return nil, err
		}
		upper, err := r.solve(ctx, program, nil)
		if err == nil && upper.optimal() {
			if proof := (prove.Prover{Checker: check.NewLP(lp, 0)}).Plan(ctx, upper.plan()); proof != nil {
				return proof.Plan, nil
			}
		}
		return nil, errors.New("no plan was found")
	})
	return proof, limit.Check(ctx)
}

// searchedSize is the size of truncation up to which the first failing period is looked for.
const searchedSize = 1_000_000

// proveInfeasible follows up an infeasible lower closure.
func (r *run) proveInfeasible(ctx context.Context, lower solved, c *stages.Candidate) (*check.Proof, error) {
	longest := max(4*(lower.program.Head+lower.program.Cycle), searchedSize/max(1, r.model.PeriodSize()))
	return r.explain(ctx, r.proveConflict(ctx, lower), r.inRange(min(longest, r.MaxHorizon, r.longestHorizon())), c)
}

// explain looks for the shortest infeasible truncation, up to a limit, by doubling the horizon and then
// bisecting. It returns that one's proof or else the given one, which may be nil.
func (r *run) explain(ctx context.Context, proof *check.Proof, longest int, c *stages.Candidate) (*check.Proof, error) {
	var start *closure.WarmStart
	for failing := longest + 1; failing-r.feasible > 1; {
		horizon := min(2*r.feasible+1, longest)
		if failing <= longest {
			horizon = (r.feasible + failing) / 2
		}
		program, err := r.model.Truncation(horizon)
		if err != nil {
			return nil, err
		}
		clear(program.Cols.Cost)
		probe, err := r.solve(ctx, program, start)
		if err != nil {
			return proof, err
		}
		c.Pivots += probe.Pivots
		if probe.optimal() {
			start, r.feasible = probe.start(), horizon
		} else if shorter := r.proveConflict(ctx, probe); shorter != nil {
			proof, failing = shorter, horizon
		} else {
			break
		}
	}
	return proof, nil
}
