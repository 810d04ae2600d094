package shadow

import (
	"context"
	"math"

	"github.com/shadowlp/shadowlp/internal/finite/simplex"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/solve/closure"
)

// paperBounds tells the paper's algorithm when to stop. A truncation's optimum, plus the least that
// the tail can cost, is a lower bound. The paper assumes that the truncation's plan can be continued.
// Unless the user vouches for that, we find a continuation for the upper bound.
type paperBounds struct {
	*run
	due int // the next stage at which to work out the bounds
}

func (b *paperBounds) checks(n int) bool { return n >= b.due || b.horizonLimit(n).Exists() }

// check works out the bounds at a stage's optimal vertex, and reports whether the run is over.
func (b *paperBounds) check(ctx context.Context, vertex solved) (bool, error) {
	n := vertex.program.Head
	b.due = n + 1 + n/16
	tail := b.model.TailSum(n)
	b.raiseByTail(vertex, tail)
	if b.Extendable && !math.IsInf(tail.Most, 0) {
		b.lowerByTail(vertex, tail)
		if b.acceptTail(vertex, tail) {
			return true, nil
		}
	} else if done, err := b.continueFrom(ctx, vertex, tail); done || err != nil {
		return done, err
	}
	reason := b.horizonLimit(n)
	if !reason.Exists() && n > 2*(b.Periods+b.regularHead())+b.effectiveHorizon() {
		reason = result.Reason{Cause: result.OpenTailSums}
	}
	if reason.Exists() {
		b.result.Stop(reason)
	}
	return reason.Exists(), nil
}

// tailMargin allows for the rounding in a tail sum.
const tailMargin = 1e-13

// raiseByTail takes the lower bound that a truncation gives, if it is the best so far. Its
// solution stands in for the plan until there is an infinite-horizon one.
func (r *run) raiseByTail(truncation solved, tail closure.TailSum) {
	if !truncation.optimal() {
		return
	}
	n, result := truncation.program.Head, r.result
	rest := r.model.Weight(n) * tail.Least
	prices := truncation.program.Prices(truncation.Solution)
	prices.Rows.ImpliedFrom, prices.Rows.ImpliedCycle = tail.ImpliedFrom, r.model.Cycle
	if lower := r.auditedLower(truncation, prices, truncation.Lower+rest-tailMargin*math.Abs(rest)); lower >= result.Lower || math.IsInf(result.Lower, 0) {
		result.Prices = prices
		if !math.IsNaN(lower) {
			result.Lower = lower
		}
	}
	if math.IsInf(result.Upper, 0) {
		result.Plan, result.Horizon = truncation.plan(), n
		if !math.IsInf(result.Lower, 0) {
			result.Value = result.Lower
		}
	} else {
		r.uncross()
	}
}

// lowerByTail takes the paper's upper bound, if it is the best so far. It holds only if the
// truncation's plan can be continued.
func (r *run) lowerByTail(truncation solved, tail closure.TailSum) {
	if !truncation.optimal() {
		return
	}
	n, result, plan := truncation.program.Head, r.result, truncation.plan()
	rest := r.model.Weight(n) * tail.Most
	plan.ImpliedFrom, plan.ImpliedCycle = tail.ImpliedFrom, r.model.Cycle
	if upper := r.auditedUpper(truncation, plan, truncation.Upper+rest+tailMargin*math.Abs(rest)); upper < result.Upper && upper >= result.Lower {
		result.Upper, result.Extendable, result.Plan, result.Horizon = upper, true, plan, n
		result.Value = upper
		if !math.IsInf(result.Lower, 0) {
			result.Value = result.Lower + (upper-result.Lower)/2
		}
	}
}

// acceptTail ends the run if the tail sums prove the value and every reported period.
func (r *run) acceptTail(truncation solved, tail closure.TailSum) bool {
	n, m := truncation.program.Head, r.model
	if !truncation.optimal() || n < r.Periods || r.result.Horizon != n || r.result.Gap() > r.Tolerance {
		return false
	}
	regrets := m.Accumulated(func(int) float64 { return 0 }, tail.Most-tail.Least, n, 1, r.Periods)
	if r.firstDoubtful(m.Accumulated(r.costOf(truncation.plan()), tail.Least, n, 1, r.Periods), regrets) <= r.Periods {
		return false
	}
	r.result.Status, r.result.ties = result.Optimal, truncation.ties
	return true
}

// continueFrom bounds the optimum by a continuation of a vertex, and reports whether the run is over.
func (b *paperBounds) continueFrom(ctx context.Context, vertex solved, tail closure.TailSum) (bool, error) {
	upper, kept, err := b.continuation(ctx, vertex)
	if err != nil {
		return false, err
	}
	if upper.Solution != nil && upper.Status == simplex.Unbounded && !b.isDoubtful(upper) {
		b.acceptRay(upper)
		return true, nil
	}
	b.lowerUpper(upper)
	return vertex.optimal() && upper.optimal() && kept >= b.Periods && b.accept(vertex, upper, kept, tail), nil
}

// continuation looks for an endless plan that keeps a vertex's decisions for as many periods as it
// can, and returns that number. A truncation's last decisions often cannot be kept.
func (b *paperBounds) continuation(ctx context.Context, vertex solved) (upper solved, kept int, err error) {
	m, n, plan := b.model, vertex.program.Head, vertex.plan()
	multiple, _ := cycleOfHead(plan, plan, m.Cycle, max(1, n/m.Cycle))
	layout := closure.Layout{Head: max(b.regularHead(), n+n/4+2*m.MaxLag), Cycle: m.Cycle * multiple, Sizes: sizesOf(plan)}
	if layout.Head > 4*n+shortestHead || layout.Head+layout.Cycle > min(b.longestHorizon(), b.inRange(layout.Head+layout.Cycle)) {
		return solved{}, 0, nil // the data are still far from regular
	}
	if math.IsInf(b.result.Upper, 0) && n > 2*shortestHead || b.result.Plan != nil && b.result.Plan.Curves != nil {
		own, _ := splitRatios(m.OwnRatios(layout.Head), m.Discount)
		layout.PlanModes = withOwn(nil, own, 2)
	}
	for _, kept = range []int{n, n - n/8, n / 2} {
		program, err := m.Upper(layout)
		if err != nil {
			return solved{}, 0, err
		}
		program.Pin(plan, kept)
		if upper, err = b.audited(solve(ctx, program, vertex.start())); err != nil {
			return solved{}, 0, err
		}
		b.result.Pivots += upper.Pivots
		if upper.Status != simplex.Infeasible {
			break
		}
	}
	return upper, kept, nil
}

// accept ends the run if a vertex and its continuation prove the value and every reported period.
// The two agree through period kept, so all that the plan can lose lies after it.
func (b *paperBounds) accept(vertex, upper solved, kept int, tail closure.TailSum) bool {
	m, n, found := b.model, vertex.program.Head, b.result
	pair := result.Outcome{Lower: min(found.Lower, upper.Value), Upper: upper.Upper, Value: upper.Value}
	if pair.Gap() > b.Tolerance {
		return false
	}
	least := m.Accumulated(b.costOf(vertex.plan()), tail.Least, n, kept+1, kept+1)[0]
	regrets := m.Accumulated(func(int) float64 { return 0 }, b.worth(upper, kept+1, kept+1)[0]-least, kept, 1, b.Periods)
	if b.firstDoubtful(b.worth(upper, 1, b.Periods), regrets) <= b.Periods {
		return false
	}
	found.Status, found.Lower, found.Upper, found.Value, found.Extendable = result.Optimal, pair.Lower, pair.Upper, pair.Value, false
	found.Plan, found.Horizon, found.ties = upper.plan(), upper.program.Head, vertex.ties
	return true
}
