package verify

import (
	"cmp"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

// whole checks the result of a program with whole numbers.
func (v *verifier) whole(checker *check.LP) error {
	c := v.stored.Certificate
	lemmas, err := checker.OpenLemmas(c)
	switch {
	case err != nil:
		return wrong("a cut does not follow: %w", err)
	case v.verdict.Status == result.Unbounded:
		return v.ray(checker)
	case v.verdict.Status == result.Infeasible && len(lemmas) == 0:
		return v.conflict(checker)
	case v.verdict.Status == result.Infeasible:
		proof, err := checker.Refute(lemmas[len(lemmas)-1])
		if err != nil {
			return wrong("that the model is infeasible does not follow: %w", err)
		}
		return v.checkConflict(proof, proof.Conflict.Period.Number)
	}
	lower := pricesIn(c, checker.With(lemmas))
	var upper side
	plan, err := check.Open(c.Plan, checker.LP, len(checker.Variables))
	if upper.err = err; err == nil {
		upper.proof, upper.err = checker.WholePlan(plan, c.RoundUp)
	}
	if err := cmp.Or(v.checkBounds(lower, upper, 0), v.checkOptimal()); err != nil {
		return err
	}
	if upper.proof == nil {
		return lo.Ternary(len(v.stored.Plan) > 0, wrong("the plan that is shown has no evidence"), nil)
	}
	plan.Enclosed = plan.Enclosed || c.RoundUp != nil
	return v.rebuild(plan, v.fixedPrices(checker, upper.proof))
}

func pricesIn(c *result.Certificate, checker *check.LP) (lower side) {
	var prices *problem.Prices
	if prices, lower.err = check.OpenPrices(c, checker.LP); lower.err == nil {
		lower.proof, lower.err = checker.Prices(prices)
	}
	return lower
}

// fixedPrices is the proof that the plan is the best with its whole numbers, or nil if there is none.
func (v *verifier) fixedPrices(checker *check.LP, plan *check.Proof) *check.Proof {
	c := v.stored.Certificate
	fixed, err := checker.Fixed(plan.Plan, c.RoundUp)
	if err != nil || c.FixedPrices == nil {
		return nil
	}
	prices := pricesIn(c.FixedPrices, check.NewLP(fixed, checker.Truncation)).proof
	least, most := check.Bounds(prices, plan)
	if both := (result.Outcome{Lower: least, Upper: most, Value: most}); both.Gap() > max(c.Tolerance, stages.FiniteAccuracy) {
		return nil
	}
	return prices
}
