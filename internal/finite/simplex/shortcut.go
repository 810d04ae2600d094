package simplex

import (
	"context"
	"math"

	"github.com/shadowlp/shadowlp/internal/finite/interior"
)

// A shortcut watches a walk, and hands the problem to the interior point method once that promises to
// be quicker than the pivots to come. Effort is counted, not timed, so the choice is always the same.
type shortcut struct {
	*walk
	outlook
	due    float64 // the effort at which to look again
	solver *interior.Solver
	denser float64 // an effort that the interior method is known to exceed
	found  *interior.Point

	lastEffort, lastPerPivot float64
	lastPivots               int
}

// An outlook is how much more a walk is expected to take.
type outlook struct {
	pivotsPerFault float64 // for each wrong value or reduced cost
	toCome         float64 // however few of those are left, as a multiple of the effort so far
}

func newShortcut(w *walk, isWarm bool) *shortcut {
	expect := outlook{pivotsPerFault: 3.5, toCome: 2.5}
	if isWarm {
		expect = outlook{pivotsPerFault: 2, toCome: 0.5}
	}
	least := interior.LeastEffort(w.model.variables(), len(w.model.byRow.Index))
	return &shortcut{walk: w, outlook: expect, due: max(least/20, leastWatched), denser: least, lastPerPivot: math.Inf(1)}
}

const (
	// leastWatched is the effort up to which nothing can be gained.
	leastWatched = 5e5
	// mostInterior keeps the interior method's factor within a few gigabytes.
	mostInterior = 3e11
)

// effort is about how many nanoseconds the walk has taken.
func (w *walk) effort() float64 {
	return 1.5 * float64(w.basis.factors.Effort()+12*w.basis.priced+700*w.pivots)
}

// isTaken reports whether the interior method has now found a point.
func (s *shortcut) isTaken() bool {
	spent := s.effort()
	if spent < s.due || s.pivots < s.lastPivots+20 {
		return false
	}
	perPivot := (spent - s.lastEffort) / float64(s.pivots-s.lastPivots)
	lasting := min(perPivot, s.lastPerPivot) // one dear stretch may only have held a factorization
	expected := max(s.pivotsPerFault*float64(s.faults())*lasting, s.toCome*spent)
	s.due, s.lastEffort, s.lastPerPivot, s.lastPivots = 1.3*spent, spent, perPivot, s.pivots
	if s.solver == nil && expected > s.denser && s.denser < mostInterior {
		s.denser = min(8*expected, mostInterior)
		s.solver = s.model.interior(s.ctx, s.denser)
	}
	if s.solver == nil || expected < s.solver.Effort() {
		return false
	}
	s.found, s.solver, s.due = s.solver.Solve(s.ctx), nil, math.Inf(1)
	return s.found != nil
}

func (m *model) interior(ctx context.Context, mostEffort float64) *interior.Solver {
	return interior.New(ctx, &interior.Problem{Columns: &m.byColumn, Rows: m.rows, Lower: m.lower, Upper: m.upper, Cost: m.cost, Unit: m.unit}, mostEffort)
}

// faults counts the values and the reduced costs that are still wrong.
func (w *walk) faults() (count int) {
	for j, place := range w.basis.place {
		if j := int32(j); place == Basic && w.point.excess(j) != 0 || place != Basic && w.prices.gain(j) != 0 && !w.model.fixed(j) {
			count++
		}
	}
	return count
}
