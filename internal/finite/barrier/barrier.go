// Package barrier comes close to an optimum of a scaled LP by the barrier method: the primal-dual
// interior point method, with the corrector of Mehrotra (1992).
//
// A pivot costs as much as the periods that it reaches, and where every decision reaches them all, the
// simplex method takes time in the square of the horizon. A step here takes time in the horizon itself.
// The point proves nothing: it only tells the simplex method where to look.
//
// The central path keeps each product of a slack and its price in proportion to a power below 1 of the variable's
// cost unit. So late periods come nearly as close as early ones, yet weigh enough not to be pushed about by them.
package barrier

import (
	"context"
	"iter"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/base/activity"
	"github.com/shadowlp/shadowlp/internal/finite/scaled"
	"github.com/shadowlp/shadowlp/internal/linalg/ldl"
	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
)

// A Solver is a problem, and the pattern of its factor.
type Solver struct {
	scaled.LP   // with bounds of its own
	settlements []settlement
	settled     []entry

	movable []movable     // the variables that are not fixed, which alone count below
	columns sparse.Matrix // theirs
	blocks  []block
	sides   int

	unknowns, elementCount int // of Newton's equations
	factor                 *ldl.Factor
}

// usualSteps is how many steps a solve is expected to take.
const usualSteps = 20

// New takes a problem, whose bounds its owner may then go on changing.
func New(p *scaled.LP) *Solver {
	s := &Solver{LP: *p}
	s.Lower, s.Upper = slices.Clone(p.Lower), slices.Clone(p.Upper)
	return s
}

// Analyze prepares to solve, and reports whether it could: not if that would take more than some effort, or if ctx ends.
func (s *Solver) Analyze(ctx context.Context, mostEffort float64) bool {
	if s.blocks == nil {
		s.settle()
		s.arrange()
		s.unknowns = s.holdApart()
	}
	elements := s.elements()
	factor, err := ldl.Analyze(ctx, elements, s.unknowns, mostEffort/usualSteps)
	s.factor, s.elementCount = factor, elements.Len()
	return err == nil
}

// LeastEffort is about what a solve costs, in nanoseconds, if its factor has no fill.
func LeastEffort(variables, entries int) float64 {
	return usualSteps * float64(150*variables+15*entries)
}

// Effort is about what the solve will cost.
func (s *Solver) Effort() float64 {
	return LeastEffort(len(s.movable), len(s.columns.Index)) + usualSteps*s.factor.Effort()
}

const (
	mostSteps = 200
	// near is the error, in each of feasibility and complementarity, at which a solve ends.
	near = 3e-7
	// nearer is that for a large problem, in which each pivot that is left to the simplex costs a good part of a step.
	nearer, large = 3e-9, 5e8
	// usable is the error up to which a solve that can get no further is still of use.
	usable = 1e-4
	// diverged is the rise in the mean product that shows there to be no optimum.
	diverged = 1e5
	// patience is how many steps in a row may fail to lessen the errors by a tenth; a quarter as many, well within what is usable.
	patience = 12
)

// worthThreads is the effort from which a step is long enough to share.
const worthThreads = 1e7

// A temper is a way to follow the central path.
type temper struct {
	margin    float64 // the first slacks and prices, in multiples of their typical violation
	overshoot float64 // a stride, in multiples of the way to the nearest bound
	power     float64 // of its cost unit, to which a variable's products are in proportion
}

// tempers begin with the quickest, which can come too near the bounds while the equations are far from met. A lower
// power suits prices that fade more slowly than money does.
var tempers = [...]temper{{margin: 3, overshoot: 3, power: 0.65}, {margin: 10, overshoot: 3, power: 0.5}, {margin: 30, overshoot: 1, power: 0.75}}

// Points yields a point for each temper that succeeds. There, each variable has either its distance from a bound or its
// reduced cost nearly 0. It yields none if there is no optimum, or once ctx has ended.
func (s *Solver) Points(ctx context.Context, threads int) iter.Seq[*scaled.Point] {
	if s.Effort() < worthThreads {
		threads = 1
	}
	return func(yield func(*scaled.Point) bool) {
		for _, t := range tempers {
			it := newIterate(s, t, max(threads, 1))
			if it.start(ctx) != nil {
				return
			}
			point := it.converge(ctx)
			if s.factor.Release(); ctx.Err() != nil || point != nil && !yield(point) {
				return
			}
		}
	}
}

func (it *iterate) converge(ctx context.Context) *scaled.Point {
	var x, y []float64 // the best so far
	least, record, idle := usable, math.Inf(1), 0
	enough := near
	if it.Effort() > large {
		enough = nearer
	}
	for step := 0; step < mostSteps && idle < patience; step++ {
		activity.Of(ctx).Tell(activity.Stepping, step+1)
		it.measure()
		wrong := it.wrong
		if wrong < least {
			least, x, y = wrong, append(x[:0], it.x...), append(y[:0], it.y...)
		}
		idle++
		if both := math.Sqrt(wrong * it.mean); both < 0.9*record {
			record, idle = both, 0
		}
		if !(enough < wrong && it.mean < diverged*record) || least < usable/10 && idle >= patience/4 || it.advance(ctx) != nil {
			break
		}
	}
	if least == usable || ctx.Err() != nil {
		return nil
	}
	return it.point(x, y)
}
