package solve

import (
	"cmp"
	"context"
	"errors"
	"math"
	"time"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/solve/sddp"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

// OfStochastic is the result of a stochastic program, with its policy simulated.
func OfStochastic(ctx context.Context, m *problem.Model, solved *sddp.Result, opts stages.Options) *result.Result {
	graph := m.Problem.(*problem.Stochastic)
	r := newResult(m, solved.Outcome, solved.Effort, opts)
	r.Conflict, r.Ray, r.Certificate = solved.Conflict, solved.Ray, stamped(solved.Certificate, opts)
	if failing := r.Conflict.Period.Number; failing > 0 {
		r.Conflict.Period = periodOf(m, failing)
	}
	if math.IsNaN(r.Value) {
		return r
	}
	ctx, cancel := withAMoment(ctx)
	defer cancel()
	most, cancel := Share(ctx, 0.75)
	defer cancel()
	side, estimate := solved.Policy.Choose(most, solved.In(graph.Sense), opts.Seed, estimating(solved)/lo.Ternary(opts.Terse, 10, 1))
	tried := *r
	if simulate(ctx, &tried, m, solved.Policy, side, opts); tried.Chance.GetsStuck && side == check.Cuts && !math.IsInf(r.Gap(), 0) {
		tried, estimate = *r, solved.Policy.Estimate(most, check.Points, opts.Seed, estimating(solved))
		simulate(ctx, &tried, m, solved.Policy, check.Points, opts)
	}
	addEstimate(&tried, estimate)
	return &tried
}

// estimating is how many stage solves an estimate may take: a small share of those behind it.
func estimating(solved *sddp.Result) int { return max(20_000, solved.Pools.Solves/25) }

// withAMoment replaces a context that has ended, since a plan from a few paths is better than none.
func withAMoment(ctx context.Context) (context.Context, context.CancelFunc) {
	if ctx.Err() != nil {
		return context.WithTimeout(context.WithoutCancel(ctx), limit.Grace)
	}
	return context.WithCancel(ctx)
}

var errShareIsUp = errors.New("one of the solves has used up its share of the time limit; raise that limit")

// Share ends after a share of the time that is left until a deadline, if there is one.
func Share(ctx context.Context, share float64) (context.Context, context.CancelFunc) {
	if deadline, isTimed := ctx.Deadline(); isTimed {
		return context.WithTimeoutCause(ctx, time.Duration(share*float64(time.Until(deadline))), errShareIsUp)
	}
	return context.WithCancel(ctx)
}

func addEstimate(r *result.Result, e sddp.Estimate) {
	if r.Chance.GetsStuck = r.Chance.GetsStuck || e.GetsStuck; e.Paths > 0 {
		r.Chance.Estimate = &result.Estimate{Value: r.Sense.Sign() * e.Value, Error: e.Error, Paths: e.Paths}
	}
}

// OfPolicy is the result of running some verified evidence's policy: along some legs, or if there are none on new paths.
func OfPolicy(ctx context.Context, m *problem.Model, proved result.Outcome, evidence []*check.Policy, byPoints bool, legs []problem.Leg, opts stages.Options) *result.Result {
	graph := m.Problem.(*problem.Stochastic)
	r, policy := newResult(m, proved, result.Effort{Horizon: graph.Head}, opts), sddp.Open(graph, opts.Threads, evidence...)
	if r.Chance.IsStored = true; r.Status == result.Stopped {
		r.Reason = result.Reason{Cause: result.StoredAsStopped}
	}
	side := lo.Ternary(byPoints, check.Points, check.Cuts)
	if legs == nil {
		simulate(ctx, r, m, policy, side, opts)
		addEstimate(r, policy.Estimate(ctx, side, opts.Seed, 10*r.Chance.Paths*len(r.Periods)))
		return r
	}
	periods := lo.CountBy(legs, func(leg problem.Leg) bool { return graph.Nodes[leg.Node].EndsPeriod })
	paths := policy.Simulate(ctx, side, periods, 1, func(int) sddp.Course { return sddp.Along(legs) })
	addPaths(r, m, paths, len(paths[0].Ends), side)
	r.Chance.IsHistory = true
	return r
}

// WithMeans solves a stochastic program, and the same with mean data. The second result has the bounds of the latter, and the
// plan and the estimate of following it under chance. It is nil if the first has no lower bound, as minimized, to measure it by.
func WithMeans(ctx context.Context, m *problem.Model, opts stages.Options) (best, onMeans *result.Result, err error) {
	graph, opts := m.Problem.(*problem.Stochastic), Loosened(m, opts)
	first, cancel := Share(ctx, 0.7)
	defer cancel()
	solved, err := sddp.Solve(first, graph, opts)
	if err != nil {
		return nil, nil, err
	}
	if best = OfStochastic(first, m, solved, opts); math.IsInf(solved.In(graph.Sense).Lower, 0) || ctx.Err() != nil {
		return best, nil, nil
	}
	second, cancel := Share(ctx, 0.5)
	defer cancel()
	opts.Tolerance = min(opts.Tolerance, stages.LooseTolerance)
	mean, err := sddp.OnMeans(second, graph, opts)
	if err != nil {
		return nil, nil, err
	}
	if onMeans = newResult(m, mean.Outcome, mean.Effort, opts); !math.IsInf(mean.In(graph.Sense).Lower, 0) {
		simulate(ctx, onMeans, m, mean.Policy, check.Cuts, opts)
		onMeans.Warnings = nil // those of the model are the first result's, and a dead end is the verdict
		addEstimate(onMeans, solved.Policy.EstimateOther(ctx, mean.Policy, opts.Seed, 10*estimating(solved)))
	}
	return best, onMeans, nil
}

// The paths that are simulated unless more are asked for: the most, and fewer if they would have too many numbers between them.
const (
	mostPaths, fewestPaths = 1000, 20
	mostSimulated          = 10_000_000
)

// simulate gives a result the plan and the prices of a side's policy on new paths.
func simulate(ctx context.Context, r *result.Result, m *problem.Model, policy *sddp.Policy, side check.Side, opts stages.Options) {
	graph := m.Problem.(*problem.Stochastic)
	shown := min(opts.Periods, cmp.Or(opts.Horizon, opts.Periods))
	periods := shown + lookahead(graph)
	count := cmp.Or(opts.Paths, min(max(mostSimulated/(periods*(2*len(graph.Variables)+len(graph.Constraints))), fewestPaths), mostPaths))
	paths := policy.Simulate(ctx, side, periods, count, func(path int) sddp.Course { return sddp.Drawn(graph, opts.Seed, path) })
	addPaths(r, m, paths, shown, side)
	r.Chance.Seed = opts.Seed
}
