package shadow

import (
	"context"
	"math"

	"github.com/shadowlp/shadowlp/internal/closure"
	"github.com/shadowlp/shadowlp/internal/problem"
	"github.com/shadowlp/shadowlp/internal/simplex"
)

// paperBounds tells the paper's algorithm when to stop. A truncation's optimum, plus the least
// that the tail can cost, is a lower bound. The paper assumes that the truncation's plan can be
// continued; for an upper bound, we find a continuation.
type paperBounds struct {
	*run
	tail *closure.Tail
	due  int // the next stage at which to work out the bounds
}

func (b *paperBounds) checks(n int) bool { return n >= b.due || b.horizonLimit(n) != "" }

// check works out the bounds at a stage's optimal vertex, and reports whether the run is over.
func (b *paperBounds) check(ctx context.Context, vertex solved) (bool, error) {
	n := vertex.program.Head
	b.due = n + 1 + n/16
	b.raiseByTail(vertex, b.tail)
	upper, kept, err := b.continuation(ctx, vertex)
	if err != nil {
		return false, err
	}
	if upper.Solution != nil && upper.Status == simplex.Unbounded {
		b.acceptRay(upper)
		return true, nil
	}
	b.lowerUpper(upper)
	if vertex.optimal() && upper.optimal() && kept >= b.Periods && b.accept(vertex, upper, kept) {
		return true, nil
	}
	reason := b.horizonLimit(n)
	if reason == "" && n > 2*(b.Periods+b.model.MinHead)+b.periodsToFade() {
		reason = "the tail sums do not close; give every variable with a cost its bounds, or use the default method"
	}
	if reason != "" {
		b.result.Stop(reason)
	}
	return reason != "", nil
}

// raiseByTail takes the lower bound that a truncation gives, if it is the best so far. Its
// solution stands in for the plan until there is an endless one.
func (r *run) raiseByTail(truncation solved, tail *closure.Tail) {
	if !truncation.optimal() {
		return
	}
	n, result := truncation.program.Head, r.result
	if least := tail.Least(n); !math.IsInf(least, 0) {
		rest := r.model.Fade(n) * least
		result.Lower = max(result.Lower, truncation.Lower+rest-1e-13*math.Abs(rest))
	}
	result.Prices = truncation.program.Prices(truncation.Solution)
	if math.IsInf(result.Upper, 0) {
		result.Plan, result.Horizon = truncation.plan(), n
		if !math.IsInf(result.Lower, 0) {
			result.Value = result.Lower
		}
	} else {
		result.Lower = min(result.Lower, result.Value)
	}
}

// continuation looks for an endless plan that keeps a vertex's decisions for as many periods as it
// can, and returns that number. A truncation's last decisions often cannot be kept.
func (b *paperBounds) continuation(ctx context.Context, vertex solved) (upper solved, kept int, err error) {
	m, n, plan := b.model, vertex.program.Head, vertex.plan()
	head := max(m.MinHead, n+n/4+2*m.MaxLag)
	cycle := m.Cycle * cycleOfHead(plan, plan, m.Cycle, max(1, n/m.Cycle))
	if head > 4*n+shortestHead || head+cycle > b.longestHorizon() {
		return solved{}, 0, nil // the data are still far from regular
	}
	for _, kept = range []int{n, n - n/8, n / 2} {
		program, err := m.Upper(head, cycle)
		if err != nil {
			return solved{}, 0, err
		}
		program.Pin(plan, kept)
		if upper, err = solve(ctx, program, vertex.start()); err != nil {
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
func (b *paperBounds) accept(vertex, upper solved, kept int) bool {
	m, n, result := b.model, vertex.program.Head, b.result
	pair := problem.Outcome{Lower: min(result.Lower, upper.Value), Upper: upper.Upper, Value: upper.Value}
	if pair.Gap() > b.Tolerance {
		return false
	}
	truncated, plan := vertex.plan(), upper.plan()
	least := b.tail.Least(n)
	for t := n; t > kept; t-- {
		least = m.Sense.Sign()*m.Objective.At(t, truncated) + m.Discount*least
	}
	loss := b.worth(plan, kept+1, kept+1)[0] - least
	regrets := make([]float64, b.Periods)
	for k := range regrets {
		regrets[k] = loss * m.Fade(kept-k)
	}
	if b.firstDoubtful(plan, regrets) <= b.Periods {
		return false
	}
	result.Status, result.Lower, result.Upper, result.Value = problem.Optimal, pair.Lower, pair.Upper, pair.Value
	result.Plan, result.Horizon = plan, plan.Head
	return true
}
