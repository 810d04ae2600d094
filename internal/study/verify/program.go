package verify

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/solve"
	"github.com/shadowlp/shadowlp/internal/solve/future"
	"github.com/shadowlp/shadowlp/internal/solve/polish"
	"github.com/shadowlp/shadowlp/internal/solve/shadow"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

func (v *verifier) program(ctx context.Context, lp *problem.LP) error {
	c, horizon := v.stored.Certificate, v.verdict.Truncation
	if variables, constraints := lp.Names(); !slices.Equal(variables, c.Variables) || !slices.Equal(constraints, c.Constraints) {
		return wrong("the certificate is for a model with other variables or constraints")
	}
	if v.model.Kind() == problem.KindFinite {
		horizon = 1
	}
	if lp.HasWhole() {
		return v.whole(check.NewWholeLP(lp, horizon))
	}
	checker := check.NewLP(lp, horizon)
	switch v.verdict.Status {
	case result.Infeasible:
		return v.conflict(checker)
	case result.Unbounded:
		return v.ray(checker)
	default:
	}
	plan, planErr := check.Open(c.Plan, lp, len(lp.Variables))
	prices, pricesErr := check.OpenPrices(c, lp)
	lower, upper := side{err: pricesErr}, side{err: planErr}
	if v.verdict.Loose {
		checker.Tolerance = check.Format1
	}
	if planErr == nil {
		upper.proof, upper.err = checker.Plan(plan)
		if upper.err != nil && v.verdict.Loose {
			if mended, err := checker.Plan(polish.Plan(ctx, checker, plan)); err == nil {
				upper = side{proof: mended}
			}
		}
	}
	if pricesErr == nil {
		lower.proof, lower.err = checker.Prices(prices)
		if lower.err != nil && v.verdict.Loose {
			if mended, err := checker.Prices(polish.Prices(ctx, checker, prices)); err == nil {
				lower = side{proof: mended}
			}
		}
	}
	if upper.proof != nil && upper.proof.IsOpenEnded() && !v.verdict.Extendable {
		upper = side{err: errors.New("the plan does not go on forever")}
	}
	if err := cmp.Or(v.checkBounds(lower, upper, 0), v.checkOptimal()); err != nil {
		return err
	}
	if upper.proof == nil {
		if len(v.stored.Plan) > 0 {
			v.skip("the plan, which is a first guess, and the prices beside it")
		}
		return nil
	}
	return v.rebuild(plan, lower.proof)
}

// rebuild makes the result again from a plan and the proof of its prices, which may be nil.
func (v *verifier) rebuild(plan *problem.Schedule, prices *check.Proof) error {
	c := v.stored.Certificate
	solved := &shadow.Result{Outcome: v.verdict.Outcome, Plan: plan, Certificate: &result.Certificate{RoundUp: c.RoundUp}}
	if prices != nil {
		solved.Prices = prices.Prices
	}
	rebuilt := solve.OfLP(v.model, solved, nil, stages.Options{Periods: len(v.stored.Periods), Horizon: c.Truncation})
	if v.stored.ValueBy != nil {
		if future.Spread(rebuilt, v.model, plan); !maps.Equal(v.stored.ValueBy, rebuilt.ValueBy.Numbers()) {
			return wrong("the certificate's plan does not incur its costs by the periods that are stated")
		}
	}
	return v.checkTables(rebuilt, prices != nil)
}

func (v *verifier) checkTables(rebuilt *result.Result, hasPrices bool) error {
	stored := v.stored
	if c := stored.Cycle; c != nil && (rebuilt.Cycle == nil || c.From != rebuilt.Cycle.From.Number || c.Length != rebuilt.Cycle.Length) {
		return wrong("the certificate's plan does not repeat as stated")
	}
	if rebuilt.Kind == problem.KindLP && len(stored.Periods) > 1 && v.verdict.Status == result.Optimal && !rebuilt.Truncated && !rebuilt.IsWhole {
		v.skip("that each later period is optimal in its own money")
	}
	if len(stored.Tied) > 0 {
		v.skip("the marks of ties")
	}
	if err := cmp.Or(v.checkShown(rebuilt), v.checkLines("total", stored.Totals, rebuilt.Totals, nil)); err != nil {
		return err
	}
	if !hasPrices {
		if len(stored.Prices) > 0 {
			v.skip("the prices, which prove no bound")
		}
		return nil
	}
	sizeOf := largest
	if v.verdict.Loose { // the first release gave 0 for what was small beside any other price
		all := 0.0
		for _, line := range slices.Concat(rebuilt.Prices, rebuilt.BoundPrices) {
			all = max(all, largest(line))
		}
		sizeOf = func(result.Line) float64 { return all }
	}
	return cmp.Or(v.checkLines("price", stored.Prices, rebuilt.Prices, nil), v.checkLines("bound price", stored.BoundPrices, rebuilt.BoundPrices, sizeOf))
}

func (v *verifier) conflict(checker *check.LP) error {
	prices, err := check.OpenPrices(v.stored.Certificate, checker.LP)
	var proof *check.Proof
	if err == nil {
		proof, err = checker.Conflict(prices)
	}
	if err != nil {
		return wrong("that the model is infeasible does not follow: %w", err)
	}
	return v.checkConflict(proof, lo.Ternary(prices.Rows.Cycle > 0, 0, prices.Rows.Head))
}

// checkConflict holds what is shown against a conflict that ends in some period, or in none if that is 0.
func (v *verifier) checkConflict(proof *check.Proof, last int) error {
	shown := v.stored.Infeasible
	if !sameNames(shown.Rows, proof.Conflict.Rows) || !sameNames(shown.Bounds, proof.Conflict.Bounds) {
		return wrong("the rows and bounds that are named are not those of the conflict")
	}
	if shown.Period != nil {
		if last == 0 || *shown.Period != v.model.Skipped+last {
			return wrong("the conflict does not end in period %d", *shown.Period)
		}
		v.skip(noEarlierFailure)
	}
	return nil
}

const noEarlierFailure = "that no earlier period fails"

func (v *verifier) ray(checker *check.LP) error {
	return v.checkRay(rayOf(checker, v.stored.Certificate))
}

func (v *verifier) checkRay(proof *check.Proof, err error) error {
	switch {
	case err != nil:
		return wrong("that the model is unbounded does not follow: %w", err)
	case !sameNames(v.stored.Unbounded.Variables, proof.Moving):
		return wrong("the variables that are named are not those of the ray")
	}
	return nil
}

func rayOf(checker *check.LP, c *result.Certificate) (*check.Proof, error) {
	if g := c.Growth; g != nil && !checker.HasWhole() {
		ray, ok := checker.GrowingRay(g.Head, g.Cycle)
		if !ok {
			return nil, errors.New("the data do not repeat as a growing ray needs")
		}
		plans := []*result.StoredSchedule{g.Entry, g.Exit}
		return ray.Prove(func(lp *problem.LP, _ int) (*problem.Schedule, error) {
			defer func() { plans = plans[1:] }()
			return check.Open(plans[0], lp, len(lp.Variables))
		})
	}
	plan, planErr := check.Open(c.Plan, checker.LP, len(checker.Variables))
	ray, rayErr := check.Open(c.Ray, checker.LP, len(checker.Variables))
	if err := cmp.Or(planErr, rayErr); err != nil {
		return nil, err
	}
	if checker.HasWhole() {
		return checker.WholeRay(plan, ray, c.RoundUp)
	}
	return checker.Ray(plan, ray)
}
