// Package branch solves a finite program with whole columns by branch and cut, and keeps the derivation of its bound.
//
// The tree grows in rounds. In each, a few lanes plunge from the best open nodes, knowing only what was found before the round.
// So any number of threads gives the same result.
package branch

import (
	"container/heap"
	"context"
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/base/parallel"
	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// Options steer a search.
type Options struct {
	// It looks for no solution that is within Gap, plus RelativeGap times max(1, |value|), of the best.
	Gap, RelativeGap float64
	Proves           bool    // it keeps the derivation
	CutRounds        int     // at the root
	Improving        float64 // the share of the effort for re-solving parts of the best solution, while that pays
	Threads          int
}

// A Solution has whole numbers in its whole columns.
type Solution struct {
	X     []float64 // nil if there is none
	Value float64   // +Inf if there is none
}

// Work is what a search has done.
type Work struct {
	Nodes, Pivots int
	Effort        float64 // about the nanoseconds that one thread would take, but counted
}

// Add counts more.
func (w *Work) Add(more Work) {
	w.Nodes, w.Pivots, w.Effort = w.Nodes+more.Nodes, w.Pivots+more.Pivots, w.Effort+more.Effort
}

// A Search can be taken up again, for as long as it is not done.
type Search struct {
	Work
	Best Solution
	Ray  []float64 // set if the relaxation is unbounded, which ends the search
	// Stored is about the bytes that the derivation holds.
	Stored limit.Bytes

	program   Program
	opts      Options
	terms     problem.Vector
	isCounted bool    // the objective is whole
	ceiling   float64 // no solution above it is wanted
	whole     []int32
	byColumn  [][]int32 // the own rows of each

	given    int           // how many rows the program came with
	cuts     []problem.Cut // of the rows after those
	active   []int32       // the rows of the relaxation
	root     *problem.Case
	rootX    []float64
	hasBegun bool
	hasDived bool

	lanes    []*lane
	open     queue
	closed   float64 // the least bound of any leaf
	improver improver
	reported Work
}

// mostLanes is how many threads a search can use.
const mostLanes = 4

// New prepares a search. The program must not change while it lasts.
func New(p *Program, opts Options) *Search {
	s := &Search{Best: Solution{Value: inf}, program: *p, opts: opts, terms: p.Terms(), ceiling: inf, given: len(p.Rows), closed: inf}
	s.program.Rows, s.isCounted, s.byColumn = slices.Clip(p.Rows), p.IsWhole(&s.terms), make([][]int32, len(p.Whole))
	for j, isWhole := range p.Whole {
		if isWhole {
			s.whole = append(s.whole, int32(j))
		}
	}
	for i, row := range p.Rows[:p.Own] {
		for _, j := range row.Terms.Index {
			s.byColumn[j] = append(s.byColumn[j], int32(i))
		}
	}
	return s
}

var inf = math.Inf(1)

// SetThreads changes no result.
func (s *Search) SetThreads(threads int) { s.opts.Threads = threads }

// WantBelow leaves out the solutions that are worth a value or more.
func (s *Search) WantBelow(value float64) { s.ceiling = min(s.ceiling, value) }

// cutoff is the bound, without the constant, from which a node is of no interest beside a solution of some value.
func (s *Search) cutoff(value float64) float64 {
	if value = min(value, s.ceiling); value == inf {
		return inf
	}
	gap := s.opts.Gap + s.opts.RelativeGap*max(1, math.Abs(value))
	const clearance = 50 * check.WholeMargin // the checker also takes off what the proof has missed
	if value -= s.program.Constant; s.isCounted {
		return math.Ceil(value-gap-check.WholeMargin) - 1 + clearance
	}
	return value - gap
}

// IsDone reports whether more effort would change nothing.
func (s *Search) IsDone() bool { return s.hasBegun && len(s.open) == 0 }

// Bound is a value that no solution betters.
func (s *Search) Bound() float64 {
	bound := s.closed
	switch {
	case !s.hasBegun:
		return -inf
	case len(s.open) > 0:
		bound = min(bound, s.open[0].bound)
	}
	if s.isCounted {
		bound = max(bound, math.Ceil(bound-check.WholeMargin))
	}
	return bound + s.program.Constant
}

// Derivation proves that bound, without the constant, by its last cut. The rows of the others follow those of the program.
func (s *Search) Derivation() []problem.Cut {
	return append(slices.Clip(s.cuts), problem.Cut{Terms: s.terms, Proof: s.root})
}

// Run searches until it is done, or has made some more effort. The root and a first dive come before that.
// The end of ctx ends it for good, with the bound that it has. It returns the work since the last call.
func (s *Search) Run(ctx context.Context, effort float64) Work {
	s.begin(ctx)
	if !s.hasDived && !s.IsDone() && s.rootX != nil {
		s.hasDived = true
		s.inLanes(1, func(l *lane, _ int) { l.dive(ctx) })
	}
	for until := s.Effort + effort; ; {
		if len(s.open) > 0 && s.open[0].bound >= s.cutoff(s.Best.Value) {
			s.closed, s.open = min(s.closed, s.open[0].bound), nil
		}
		switch {
		case s.IsDone() || s.Effort >= until || ctx.Err() != nil:
			done := Work{s.Nodes - s.reported.Nodes, s.Pivots - s.reported.Pivots, s.Effort - s.reported.Effort}
			s.reported = s.Work
			return done
		case s.Nodes > 0 && s.isImprovementDue():
			s.improve(ctx)
		default:
			s.plunge(ctx)
		}
	}
}

// plunge is one round of the tree. A small tree keeps to one lane, which wastes no node.
func (s *Search) plunge(ctx context.Context) {
	const nodesEach = 24
	nodes := lo.Times(min(mostLanes, len(s.open), 1+s.Nodes/nodesEach), func(int) *node { return heap.Pop(&s.open).(*node) })
	s.inLanes(len(nodes), func(l *lane, k int) { l.explore(ctx, nodes[k]) })
}

// inLanes has some lanes work at once, and then shares what they have found.
func (s *Search) inLanes(count int, work func(l *lane, k int)) {
	for len(s.lanes) < count {
		s.lanes = append(s.lanes, s.lanes[0].twin())
	}
	parallel.For(s.opts.Threads, count, 1, func(_, k, _ int) {
		s.lanes[k].findings = findings{best: s.Best, closed: inf}
		work(s.lanes[k], k)
	})
	for _, l := range s.lanes[:count] {
		if l.best.Value < s.Best.Value {
			s.Best = l.best
		}
		for _, n := range l.opened {
			heap.Push(&s.open, n)
		}
		for _, other := range s.lanes {
			if other != l {
				other.costs.learn(l.lessons...)
			}
		}
		s.closed, s.Stored = min(s.closed, l.closed), s.Stored+l.stored
		s.Add(l.account())
	}
}

// A queue has the node with the least bound first, and of equal ones the deepest.
type queue []*node

func (q queue) Len() int      { return len(q) }
func (q queue) Swap(a, b int) { q[a], q[b] = q[b], q[a] }
func (q *queue) Push(n any)   { *q = append(*q, n.(*node)) }

func (q queue) Less(a, b int) bool {
	return q[a].bound < q[b].bound || q[a].bound == q[b].bound && q[a].depth > q[b].depth
}

func (q *queue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
