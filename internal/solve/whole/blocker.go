package whole

import (
	"context"
	"math"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/finite"
	"github.com/shadowlp/shadowlp/internal/finite/simplex"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/solve/branch"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

// A blocker looks for the block, and the prices of its state, that give the best bound after the shortest head. That bound is concave
// in the prices. They start as the lower closure's, and each solution that a search finds is a plane above the bound (Kelley's method, in a box).
type blocker struct {
	*endless
	frame *frame // nil between lengths
	head  *window

	length int
	planes []plane
	centre *trial  // the best prices so far
	radius float64 // of the box
	bound  float64 // of the best block of any length
}

// A plane is how the cost of one solution depends on the prices. That of a ray must stay above 0.
type plane struct {
	ofHead, isRay bool
	constant      float64
	slopes        []float64
}

// A trial is one choice of prices, with the search of its block.
type trial struct {
	*block
	tail *branch.Search
	head branch.Solution // the best that is known before it, valued without B
}

// bound is what the trial promises, once the head is searched out too.
func (t *trial) bound(head int) float64 { return t.head.Value + t.repeats(head)*t.tail.Bound() }

func (b *blocker) step(ctx context.Context, best *stages.Best, effort float64, c *stages.Candidate) (result.Reason, error) {
	until, over := b.work.Effort+effort, result.Reason{Cause: result.Stalled}
	if b.frame == nil {
		prices, err := b.begin(ctx, c)
		if prices == nil {
			return over, err
		}
		if b.centre = b.try(ctx, best, prices, effort/2); b.centre == nil {
			return over, nil
		}
	} else {
		b.searchTail(ctx, b.centre, effort/2)
	}
	isSettled := false
	for b.work.Effort < until && !isSettled && !b.isEnding(ctx) && b.gap(best) > 0.5*b.allowance(best) {
		prices, hope := b.propose(ctx, best)
		if isSettled = prices == nil || hope-b.centre.bound(b.base) < b.worthwhile(best); isSettled {
			break
		}
		if t := b.try(ctx, best, prices, effort/2); t != nil && t.bound(b.base) > b.centre.bound(b.base) {
			b.centre, b.radius = t, 1.5*b.radius
		} else {
			b.radius *= 0.8
		}
	}
	c.Horizon, c.Cycle, c.Note = b.base, b.length, "a block in whole numbers"
	if !b.keep(ctx, best, effort/2, c) {
		return over, nil
	}
	if isSettled || b.gap(best) <= 0.5*b.allowance(best) {
		if b.frame = nil; 2*b.length > min(b.longest-b.base, 32*b.base) {
			return over, nil
		}
	}
	return result.Reason{}, nil
}

// worthwhile is the least gain for which other prices are tried.
func (b *blocker) worthwhile(best *stages.Best) float64 {
	return max(0.02*b.gap(best), 0.05*b.allowance(best))
}

// gap is what is left above the best prices, or a guess at that.
func (b *blocker) gap(best *stages.Best) float64 {
	lower := b.tight.value
	if b.centre != nil {
		lower = b.centre.bound(b.base)
	}
	return lo.Ternary(best.Upper < inf, best.Upper-lower, 0.05*max(1, math.Abs(lower)))
}

// begin sets up the next length, and returns the lower closure's prices for it, or nil if there are none.
func (b *blocker) begin(ctx context.Context, c *stages.Candidate) ([]float64, error) {
	if b.tight != nil && b.tight.program.Cycle != b.cycle() {
		if _, err := b.tighten(ctx, b.base, c); err != nil {
			return nil, err
		}
	}
	if b.tight == nil {
		return nil, nil
	}
	const shortest = 6
	least := max(2*b.length, b.model.MaxLag, shortest)
	step := lo.Ternary(b.cycle() <= 2*least, b.cycle(), b.model.Cycle)
	b.length = (least + step - 1) / step * step
	b.frame, b.head, b.planes, b.centre, b.radius = b.newFrame(b.length), b.newWindow(1, b.base, b.cutsFor(b.base)), nil, nil, 0.5
	priced, _ := b.before(b.tight, b.head)
	return append([]float64{}, lo.Map(b.frame.stateIn(b.head), func(j int32, _ int) float64 {
		return (priced.Cost[j] - b.head.cost[j].Float()) / b.model.Weight(b.base)
	})...), nil
}

// try searches the block at some prices, and finds a good head for them. It returns nil if either has no optimum.
func (b *blocker) try(ctx context.Context, best *stages.Best, prices []float64, effort float64) *trial {
	f, t := b.frame, &trial{block: &block{frame: b.frame, prices: prices}}
	gap := max(0.003*b.gap(best), 0.03*b.allowance(best))
	t.tail = branch.New(t.program(), branch.Options{Gap: gap / f.repeats(b.base), Proves: true, CutRounds: blockRounds, Improving: 0.2, Threads: b.Threads})
	if b.pattern != nil {
		t.tail.Try(ctx, f.window.valuesIn(b.pattern), 0)
	}
	if b.searchTail(ctx, t, effort); math.IsInf(t.tail.Bound(), 0) {
		return nil
	}
	head := branch.New(t.block.head(b.head), branch.Options{Gap: 3 * gap, Improving: 0.5, Threads: b.Threads})
	if b.centre != nil && b.centre.head.X != nil {
		head.Try(ctx, b.centre.head.X, 0)
	}
	b.search(ctx, head, effort/8)
	state, weight := f.stateIn(b.head), b.model.Weight(b.base)
	b.learn(head, b.head, true, func(x []float64, k int) float64 { return weight * x[state[k]] })
	if t.head = head.Best; t.head.X == nil {
		t.head.Value = head.Bound()
	}
	return lo.Ternary(math.IsInf(t.head.Value, 0), nil, t)
}

func (b *blocker) searchTail(ctx context.Context, t *trial, effort float64) {
	b.search(ctx, t.tail, effort)
	later := b.model.Weight(b.length)
	b.learn(t.tail, t.window, false, func(x []float64, k int) float64 { return later*x[t.out[k]] - x[t.in[k]] })
}

// blockRounds is the most rounds of cuts in each of a trial's searches.
const blockRounds = 3

// learn keeps the plane of a search's ray or best solution.
func (b *blocker) learn(s *branch.Search, w *window, ofHead bool, slope func(x []float64, k int) float64) {
	p, x := plane{ofHead: ofHead, constant: w.constant}, s.Best.X
	if s.Ray != nil {
		p, x = plane{isRay: true}, s.Ray
	}
	if x == nil {
		return
	}
	for j, cost := range w.cost {
		p.constant += cost.Float() * x[j]
	}
	p.slopes = lo.Times(len(b.frame.in), func(k int) float64 { return slope(x, k) })
	b.planes = append(b.planes, p)
}

// propose gives the prices in the box at which the planes allow the most, and that much. They are nil if there are none.
func (b *blocker) propose(ctx context.Context, best *stages.Best) (prices []float64, hope float64) {
	if b.centre == nil {
		return nil, 0
	}
	n, repeats := len(b.frame.in), b.frame.repeats(b.base)
	lp := &problem.Finite{Sense: problem.Maximize}
	for k, price := range b.centre.prices { // a price may move by as much as could make up the gap
		steepest := 0.0
		for _, p := range b.planes {
			steepest = max(steepest, math.Abs(p.slopes[k])*lo.Ternary(p.ofHead || p.isRay, 0, repeats))
		}
		reach := lo.Ternary(steepest > 1e-9, b.radius*b.gap(best)/steepest, 0)
		lp.Cols.Add(problem.Entry{Lower: price - reach, Upper: price + reach})
	}
	lp.Cols.Add(problem.Entry{Cost: 1, Lower: -inf, Upper: inf})
	lp.Cols.Add(problem.Entry{Cost: repeats, Lower: -inf, Upper: inf})
	for _, p := range b.planes {
		for k, slope := range p.slopes {
			if math.Abs(slope) > 1e-12 {
				lp.Matrix.Add(int32(k), slope)
			}
		}
		if !p.isRay {
			lp.Matrix.Add(int32(n+lo.Ternary(p.ofHead, 0, 1)), -1)
		}
		lp.Matrix.End()
		lp.Rows.Add(problem.Entry{Lower: -p.constant, Upper: inf})
	}
	sol, err := finite.Solve(ctx, lp, finite.Options{})
	if err != nil || sol.Status != simplex.Optimal {
		return nil, 0
	}
	b.work.Effort += sol.Effort
	return sol.X[:n:n], sol.Objective
}

// keep proves the best trial, if it betters the blocks so far. It reports whether blocks can bound this program at all.
func (b *blocker) keep(ctx context.Context, best *stages.Best, effort float64, c *stages.Candidate) bool {
	t := b.centre
	if b.block != nil && t.bound(b.base) <= b.bound+b.worthwhile(best)/2 {
		return true
	}
	kept := &block{frame: t.frame, prices: t.prices, least: t.tail.Bound(), lemma: t.window.prove(t.tail.Derivation(), b.model.Cycle)}
	head := branch.New(kept.head(b.head), branch.Options{Gap: 0.1 * b.allowance(best), Proves: true, CutRounds: blockRounds, Threads: b.Threads})
	if t.head.X != nil {
		head.Try(ctx, t.head.X, 0)
	}
	b.search(ctx, head, effort)
	lemma := b.head.prove(head.Derivation(), 0)
	if kept.lemma == nil || lemma == nil {
		return false
	}
	proof := kept.prove(lemma, b.base)
	if proof != nil {
		c.Lower, b.block, b.bound = proof, kept, t.bound(b.base)
	}
	return proof != nil
}
