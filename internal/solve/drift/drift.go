// Package drift proposes a plan and prices for a model that changes slowly over a fast cycle, as an hourly battery
// that wears out over decades does. Its basis changes again and again, so no closure is right until the head is
// thousands of cycles long.
//
// A stretch is a closure with an end: in each phase, three numbers stand for a quantity in all of its cycles. A
// chain of stretches, followed by an ordinary closure, gives two programs whose size depends on the accuracy and not
// on the horizon. Each round solves them, and splits the stretches that hold most of the gap. The solutions are then
// written out period by period, as the head of an ordinary plan and of ordinary prices, for the checker to judge.
//
// Everything here minimizes, with discount α and a cycle of P periods.
package drift

import (
	"context"
	"slices"
	"sync"

	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/finite"
	"github.com/shadowlp/shadowlp/internal/finite/refine"
	"github.com/shadowlp/shadowlp/internal/finite/simplex"
	"github.com/shadowlp/shadowlp/internal/model/series"
	"github.com/shadowlp/shadowlp/internal/solve/closure"
)

// Options lay out the first chain.
type Options struct {
	Written int // how many of the first periods are written out
	Head    int // how long a head is expected to be needed
	Longest int // and the longest that is allowed
	Threads int
	// Tail has the cycle and the modes of the closures after the chain.
	Tail closure.Layout
}

// A Solver refines a chain of stretches, round by round.
type Solver struct {
	opts    Options
	model   *closure.Model
	data    *survey
	chain   chain
	longest int // end
	// tailCycle is at first the chain's, even if the data must be enclosed for that. Their own may be far longer.
	tailCycle int
	decay     float64 // a further mode of the tail's plan, or 0
	// doubt is the share of the interpolation's errors that mending has been found to leave in the gap.
	doubt    float64
	failures int

	// Of the last round:
	plan, prices solved
	losses       []float64 // by stretch
	late         float64   // the tail's
}

// A solved program is one with its solution. Both are nil if it could not be built or solved.
type solved struct {
	*program
	*refine.Solution
}

func (s solved) isOptimal() bool {
	return s.Solution != nil && s.Status == simplex.Optimal && !s.closure.BoundsNothing
}

const (
	// firstParts is how many stretches the first chain has if the data are smooth.
	firstParts = 4
	// firstDoubt errs on the safe side, since a proof that falls short costs a further round.
	firstDoubt = 0.1
	// leastSaving is how many times smaller than its head the first chain must be. Its programs are denser than
	// a closure, and several ever larger ones will be solved.
	leastSaving = 10
)

// New returns nil if stretches would save too little, or if rows go on reading a variable in some fixed period.
func New(m *closure.Model, opts Options) *Solver {
	reach := reachOf(m.LP)
	s := &Solver{opts: opts, model: m, data: newSurvey(m.LP), longest: opts.Longest, doubt: firstDoubt}
	s.chain = chain{cycle: m.Cycle, reach: reach.back + reach.ahead}
	s.chain.end = max(opts.Written, m.ShortestHead) + s.chain.reach
	if readsFixedPeriod(m) {
		return nil
	}
	end := s.readable(opts.Head)
	if end < leastSaving*s.chain.end {
		return nil
	}
	s.chain.cycle = s.data.fastCycle(s.chain, end)
	if s.tailCycle = opts.Tail.Cycle; s.chain.cycle != m.Cycle {
		s.tailCycle = s.chain.cycle
	}
	s.longest -= s.tailHead()
	s.chain.extend(s.data, min(end, s.longest), firstParts)
	if s.chain.end < leastSaving*s.chain.periods() {
		return nil
	}
	return s
}

// readable is the end nearest to a wanted one that the limit and the data allow.
func (s *Solver) readable(wanted int) int {
	wanted = min(wanted, s.longest)
	if end := s.data.read(wanted); end < wanted {
		s.longest = end
	}
	return min(wanted, s.longest)
}

// readsFixedPeriod reports whether a variable over t is read in one period by ever later rows or costs.
func readsFixedPeriod(m *closure.Model) bool {
	return slices.ContainsFunc(slices.Concat(newDual(m.LP, 0).uses...), func(u use) bool {
		if !u.Fixed || m.Variables[u.Variable].Once || u.row != unit && m.Constraints[u.row].Once {
			return false
		}
		late := u.Coef.Enclose(m.MinHead+1, 1)
		return late.Low != 0 || late.High != 0
	})
}

func (s *Solver) newBasis(data []series.Series) *basis {
	return &basis{rate: fastestRate(data) * float64(s.chain.cycle), cycle: s.chain.cycle, discount: s.model.Discount, shapes: map[int]*shape{}}
}

// tailHead gives the tail some periods of its own, after those that it shares with the chain.
func (s *Solver) tailHead() int { return s.chain.reach + s.chain.cycle }

func (s *Solver) tailLayout(tl tail) closure.Layout {
	layout := s.opts.Tail
	layout.Head, layout.Cycle = max(s.tailHead(), tl.ShortestHead), s.tailCycle
	if s.decay > 0 {
		layout.PlanModes = append(slices.Clip(layout.PlanModes), s.decay)
	}
	return layout
}

// A Round is what the two programs over a chain claim. It proves nothing.
type Round struct {
	Value   float64 // of the plan
	Head    int     // of the two, as they would be written out
	Cycle   int     // after that
	Periods int     // how many periods' worth of columns and rows each program has
	Pivots  int
}

// Solve solves the programs over the present chain. Its only error is a [limit.Reached].
func (s *Solver) Solve(ctx context.Context) (Round, error) {
	tl := newTail(s.model.LP, s.chain.end, s.tailCycle)
	s.both(func() { s.prices = s.solve(ctx, tl, s.lower) }, func() { s.plan = s.solve(ctx, tl, s.upper) })
	round := Round{Head: tl.origin + s.tailLayout(tl).Head, Cycle: s.tailCycle, Periods: s.chain.periods()}
	for _, side := range []solved{s.prices, s.plan} {
		if side.Solution != nil {
			round.Pivots += side.Pivots
		}
	}
	if s.isBounded() {
		round.Value, s.losses, s.late = s.plan.Value, s.stretchLosses(), s.lateLoss()
	}
	return round, limit.Check(ctx)
}

func (s *Solver) isBounded() bool { return s.plan.isOptimal() && s.prices.isOptimal() }

func (s *Solver) solve(ctx context.Context, tl tail, build func(tail) (*program, error)) solved {
	p, err := build(tl)
	if err != nil {
		return solved{} // the ordinary stages report a fault in the data if they get that far
	}
	// Every pivot would reach all the stretches.
	sol, err := p.Solve(ctx, refine.Options{Options: finite.Options{Method: finite.Barrier}})
	if err != nil {
		return solved{}
	}
	return solved{p, sol}
}

// both does two jobs, side by side if it may.
func (s *Solver) both(first, second func()) {
	var helper sync.WaitGroup
	if s.opts.Threads > 1 {
		helper.Go(first)
	} else {
		first()
	}
	second()
	helper.Wait()
}

// Prove writes out the last round's prices and plan, and returns what the checker makes of each, or nil.
func (s *Solver) Prove(ctx context.Context) (lower, upper *check.Proof) {
	// Slow modes can take as long as the head to settle their signs, so this checker has all its patience.
	checker := check.NewLP(s.model.LP, 0)
	s.both(func() {
		if prices := s.writtenPrices(ctx); prices != nil {
			lower, _ = checker.Prices(prices)
		}
	}, func() {
		if plan := s.writtenPlan(ctx); plan != nil {
			upper, _ = checker.Plan(plan)
		}
	})
	s.calibrate(check.Bounds(lower, upper))
	return lower, upper
}
