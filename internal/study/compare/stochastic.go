package compare

import (
	"cmp"
	"context"
	"math"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/solve"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

// underChance compares a stochastic program with the same under some rules. Their plans are policies, so they have no first difference.
func underChance(ctx context.Context, model, rival *problem.Model, opts stages.Options) (*result.Comparison, error) {
	if opts.Horizon > 0 {
		return nil, diag.Usage("with chance, compare takes a rule or --mean, and no horizon", "solve with --horizon and without, and set the two plans side by side")
	}
	first, cancel := solve.Share(ctx, 0.5)
	defer cancel()
	best, err := solve.Model(first, model, opts)
	if err != nil || len(best.Plan) == 0 {
		return uncompared(best, err)
	}
	c := &contest{Comparison: *result.Uncompared(best, 0), endless: opts}
	opts.Resume = nil
	if c.Rival, err = solve.Model(ctx, rival, opts); err != nil {
		return nil, err
	}
	c.Reason = cmp.Or(c.Reason, c.Rival.Reason)
	if c.Cost = c.loss(best.Outcome, c.Rival.Outcome, model.Goal()); c.Cost == 0 && c.Reason.Exists() {
		c.Cost = math.NaN()
	}
	if c.Rival.Status != result.Infeasible {
		ours, theirs := best.In(model.Goal()), c.Rival.In(model.Goal())
		c.CostBounds = &[2]float64{max(0, theirs.Lower-ours.Upper), theirs.Upper - ours.Lower}
	}
	return &c.Comparison, nil
}

func uncompared(best *result.Result, err error) (*result.Comparison, error) {
	if err != nil {
		return nil, err
	}
	return result.Uncompared(best, 0), nil
}

// Means estimates what it costs to plan a stochastic program on mean data, again in each period.
func Means(ctx context.Context, model *problem.Model, opts stages.Options) (*result.Comparison, error) {
	if model.Kind() != problem.KindStochastic {
		return nil, diag.Usage("--mean applies only to a linear program with random", "compare with --horizon N, or with a rule")
	}
	best, rival, err := solve.WithMeans(ctx, model, opts)
	c, err := uncompared(best, err)
	if err != nil {
		return nil, err
	}
	if stop := limit.Check(ctx); stop != nil {
		c.Reason = result.Interruption(stop)
	}
	if rival == nil {
		return c, nil
	}
	c.Reason = cmp.Or(c.Reason, rival.Reason)
	c.Rival, c.OnMeans = rival, true
	switch ours, theirs := best.Chance.Estimate, rival.Chance.Estimate; {
	case rival.Chance.GetsStuck:
		c.Cost = math.Inf(1)
	case ours != nil && theirs != nil:
		c.Cost, c.CostError = model.Goal().Sign()*(theirs.Value-ours.Value), math.Hypot(ours.Error, theirs.Error)
	}
	return c, nil
}
