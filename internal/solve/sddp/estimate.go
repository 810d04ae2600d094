package sddp

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/samber/lo"
	"gonum.org/v1/gonum/stat"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/finite/dense"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
)

// An Estimate is a mean over paths, with its standard error.
type Estimate struct {
	Value, Error float64
	Paths        int
	GetsStuck    bool // on some path, so that it has none
}

func estimateOf(samples []float64) Estimate {
	mean, deviation := stat.MeanStdDev(samples, nil)
	return Estimate{Value: mean, Error: deviation / math.Sqrt(float64(len(samples))), Paths: len(samples)}
}

// Estimate is the expected cost of a side's policy, from about so many solves. It has no paths if the policy gets stuck, or ctx ends too soon.
//
// That cost is the side's own bound plus the discounted Bellman residuals along its paths, which vary far less than costs do.
// After a few times 1/(1-α) periods, or sooner if the solves run out, the later ones are taken to be like the last half.
func (p *Policy) Estimate(ctx context.Context, side check.Side, seed uint64, solves int) Estimate {
	return p.estimate(ctx, side, seed, solves, func(w *worker) (total, future float64) { return w.total(), w.future() })
}

// A valuation is the cost of the decision that a worker has just made, with what follows, and that cost-to-go alone.
type valuation func(w *worker) (total, future float64)

func (p *Policy) estimate(ctx context.Context, side check.Side, seed uint64, solves int, value valuation) Estimate {
	outcomes, cycle := 0, max(p.graph.Cycle, 1)
	for _, node := range p.graph.Nodes {
		outcomes += len(node.Outcomes)
	}
	each, periods := 1+outcomes*(1+p.graph.Nodes[len(p.graph.Nodes)-1].Part)/len(p.graph.Nodes), p.graph.Head
	if p.graph.Cycle > 0 {
		periods += 2 * cycle * max(1, int(min(3/(1-p.graph.Discount), float64(solves/each/lanes)))/(2*cycle))
	}
	samples := make([]float64, min(max(solves/(each*periods), lanes), 1000))
	isDone := make([]bool, len(samples))
	p.share(p.newWorkers(lanes), len(samples), 2e3*float64(solves), func(w *worker, k int) {
		samples[k] = w.sample(ctx, side, value, periods, rand.New(rand.NewPCG(seed, ^uint64(k))))
		isDone[k] = ctx.Err() == nil
	})
	samples = lo.Filter(samples, func(_ float64, k int) bool { return isDone[k] })
	if isStuck := slices.ContainsFunc(samples, math.IsNaN); isStuck || len(samples) < 2 {
		return Estimate{GetsStuck: isStuck}
	}
	return estimateOf(samples)
}

// sample is one path's estimate, or NaN.
func (w *worker) sample(ctx context.Context, side check.Side, value valuation, periods int, random *rand.Rand) float64 {
	var total, foreseen, late float64
	weight, half := 1.0, (periods-w.graph.Head)/2
	for at, t := (stop{}), 1; at.node != problem.End && t <= periods && ctx.Err() == nil; {
		node, residual := &w.graph.Nodes[at.node], -foreseen
		drawn, next := pick(node.Outcomes, random.Float64()), []float64(nil)
		w.begin(at.node, formOf(side), false, question{}, at.state)
		for _, k := range w.orders[at.node] {
			o := &node.Outcomes[k]
			if w.crossing[at.node] >= 0 || w.solveFor(o) != dense.Optimal {
				return math.NaN()
			}
			cost, future := value(w)
			if residual += o.Probability * cost; k == drawn {
				foreseen, next = future, w.outgoing(&w.graph.Units)
			}
		}
		if total += weight * residual; t > periods-half {
			late += residual / float64(half)
		}
		if at = (stop{node.Outcomes[drawn].Next, next}); node.EndsPeriod {
			t, weight = t+1, weight*w.graph.Discount
		}
	}
	if half > 0 {
		total += late * weight / (1 - w.graph.Discount)
	}
	return total
}

// Choose picks the side whose policy is to be reported, and estimates its cost. That of the points is proved, but the cuts' is often
// cheaper. The upper bound, as minimized, may be infinite.
func (p *Policy) Choose(ctx context.Context, bounds result.Outcome, seed uint64, solves int) (check.Side, Estimate) {
	const closed = 1e-6 // a gap within which the cuts can gain nothing worth their risk
	// If the paths all agree, the gap lies in outcomes that are too rare for them to show.
	wary := func(e Estimate) Estimate {
		if unseen := (bounds.Upper - bounds.Lower) / float64(e.Paths); e.Error < 1e-3*unseen && unseen < math.Inf(1) {
			e.Error = unseen
		}
		return e
	}
	// Where the bounds have stalled, the cuts' plan may be one that grows too fast to count.
	if bounds.Gap() > closed && !math.IsInf(bounds.Lower, 0) && bounds.Reason.Cause != result.Stalled {
		if e := wary(p.Estimate(ctx, check.Cuts, seed, solves)); math.IsInf(bounds.Upper, 0) || e.Paths > 0 && e.Value+2*e.Error < bounds.Upper {
			return check.Cuts, e
		}
	}
	return check.Points, wary(p.Estimate(ctx, check.Points, seed, solves))
}
