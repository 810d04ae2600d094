package whole

import (
	"context"
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/base/parallel"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/solve/branch"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

// A planner looks for endless plans. It goes through the shapes, short cycles first, and gives the best so far a longer head.
type planner struct {
	*endless
	level   int     // each has longer cycles, and perhaps a longer head
	waiting []shape // of this level
	isDone  map[shape]bool

	best                *draft  // whose search has found the best plan, or nil
	refined             *draft  // its shape with a head at least as long
	exploring, refining float64 // the efforts so far
	proved              float64 // the value of the last that has been proved
}

const (
	// batch is how many shapes are searched side by side.
	batch = 2
	// mostCycles is the most cycles of the data that a plan's may span.
	mostCycles = 64
	// lastLevel has a head of 16 times the shortest.
	lastLevel = 8
)

func (p *planner) step(ctx context.Context, _ *stages.Best, effort float64, c *stages.Candidate) (result.Reason, error) {
	var hasMore, canRefine bool
	var err error
	if p.best == nil || p.exploring <= p.refining {
		before := p.work.Effort
		hasMore, err = p.explore(ctx, effort)
		p.exploring += p.work.Effort - before
	} else {
		hasMore = true
	}
	if before := p.work.Effort; err == nil && p.pattern != nil {
		canRefine, err = p.refine(ctx, effort)
		p.refining = lo.Ternary(canRefine, p.refining+p.work.Effort-before, p.exploring)
	}
	if d := p.best; d != nil {
		c.Horizon, c.Cycle, c.Note = d.head, d.cycle, "a plan"
		p.prove(ctx, c)
	}
	return lo.Ternary(hasMore || canRefine || c.Upper != nil, result.Reason{}, result.Reason{Cause: result.Stalled}), err
}

// prove gives a candidate the best plan, if that is new. A shape whose plan the checker refuses is given up.
func (p *planner) prove(ctx context.Context, c *stages.Candidate) {
	d := p.best
	if d.Best.Value >= p.proved {
		return
	}
	pattern := d.pattern()
	if c.Upper = p.realize(ctx, pattern, d.up); c.Upper != nil {
		p.pattern, p.proved = pattern, d.Best.Value
	} else {
		p.isDone[d.shape], p.best, p.refined = true, nil, nil
	}
}

// value is that of the best plan.
func (p *planner) value() float64 {
	if p.best == nil {
		return p.proved
	}
	return p.best.Best.Value
}

// explore searches the next few shapes, and reports whether there may be more.
func (p *planner) explore(ctx context.Context, effort float64) (hasMore bool, err error) {
	for until, before := p.work.Effort+effort, p.value(); p.work.Effort < until && p.value() == before && !p.isEnding(ctx); {
		for len(p.waiting) == 0 {
			if p.waiting, p.level = p.shapes(), p.level+1; len(p.waiting) == 0 && p.level > lastLevel {
				return false, nil
			}
		}
		attempts := make([]attempt, min(batch, len(p.waiting)))
		parallel.For(p.Threads, len(attempts), 1, func(_, k, _ int) {
			attempts[k] = p.attempt(ctx, p.waiting[k], effort/4, max(1, p.Threads/len(attempts)))
		})
		for k, a := range attempts {
			if a.err != nil {
				return false, a.err
			}
			p.work.Add(a.work)
			p.isDone[p.waiting[k]] = a.isDone
			p.consider(a.joined)
		}
		p.waiting = p.waiting[len(attempts):]
	}
	return true, nil
}

// An attempt is the search of one shape.
type attempt struct {
	joined *draft // nil if the cycle was not worth a head
	isDone bool
	work   branch.Work
	err    error
}

// attempt first searches the cycle alone, behind a head of fractions. If that may better the best plan, it joins to it a head in
// whole numbers, which begins like that plan. It only reads the planner.
func (p *planner) attempt(ctx context.Context, s shape, effort float64, threads int) (a attempt) {
	alone, err := p.newDraft(s, s.head+1, threads)
	if err != nil {
		return attempt{err: err}
	}
	alone.WantBelow(p.value())
	if a.work, a.isDone = p.advance(ctx, alone.Search, effort), alone.IsDone(); alone.Best.X == nil {
		return a
	}
	longer := s
	for p.best != nil && longer.head < p.best.head && longer.head+s.cycle <= p.longest {
		longer.head += s.cycle
	}
	if a.joined, a.err = p.newDraft(longer, 1, threads); a.err != nil {
		return a
	}
	d := a.joined
	values := d.valuesIn(alone.pattern(), longer.head+1, longer.head+s.cycle)
	if p.best != nil {
		values = lo.ZipBy2(values, d.valuesIn(p.best.pattern(), 1, longer.head-s.head), func(late, early float64) float64 { return lo.Ternary(math.IsNaN(late), early, late) })
	}
	d.Try(ctx, values, effort)
	a.work.Add(p.advance(ctx, d.Search, effort))
	a.isDone = a.isDone && (d.IsDone() || d.Best.X != nil)
	return a
}

// shapes lists those of the current level that have not been searched to their end.
func (p *planner) shapes() (list []shape) {
	level, own := min(p.level, lastLevel), p.model.Cycle
	head := min(p.base<<(level/2), p.longest)
	longest := min(max(own*(1+level), 4<<level), mostCycles*own, max(own, p.longest))
	if !p.isRegular || level > 1 && p.pattern == nil {
		list = append(list, shape{head: max(head, min(p.Periods, p.longest)), cycle: own, rounds: true})
	}
	for cycle := own; cycle <= longest; cycle += own {
		list = append(list, shape{head: head, cycle: cycle})
	}
	return slices.DeleteFunc(list, func(s shape) bool { return p.isDone[s] || s.rounds && p.roundUp(s.head) == nil })
}

// consider takes a draft's plan if it is better by more than rounding. The draft may be nil.
func (p *planner) consider(d *draft) {
	if d != nil && d.Best.Value+1e-3*p.Tolerance*max(1, math.Abs(d.Best.Value)) < p.value() {
		p.best = d
	}
}

// refine goes on with the best shape. Once that is searched out, or a lower bound has a longer head, its head grows. It reports whether it could.
func (p *planner) refine(ctx context.Context, effort float64) (canRefine bool, err error) {
	if p.best == nil {
		return false, nil
	}
	d := p.refined
	if d == nil || d.cycle != p.best.cycle || d.rounds != p.best.rounds || d.head < p.best.head {
		d = p.best
	}
	s := d.shape
	if d.IsDone() {
		s.head = min(2*s.head, p.longest)
	}
	if p.guide != nil && p.guide.Head > 2*s.head {
		s.head = p.guide.Head
	}
	if s != d.shape {
		if d, err = p.newDraft(s, 1, p.Threads); err != nil {
			return false, err
		}
		d.Try(ctx, d.valuesIn(p.best.pattern(), 1, s.head+s.cycle), 0)
	} else if d.IsDone() {
		return false, nil
	}
	if p.guide != nil && p.guide != d.guide {
		d.guide = p.guide
		d.Try(ctx, d.valuesIn(p.guide, 1, min(p.guide.Head, s.head)-p.base/2), effort/4)
	}
	d.SetThreads(p.Threads)
	p.search(ctx, d.Search, effort)
	p.refined = d
	p.consider(d)
	return true, nil
}
