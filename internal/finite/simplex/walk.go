package simplex

import (
	"context"
	"math"

	"github.com/shadowlp/shadowlp/internal/linalg/lu"
)

// An outcome says how a step or a phase ended.
type outcome uint8

const (
	going      outcome = iota
	doubtful           // the factors have lost accuracy
	reached            // the phase has no candidate left
	infeasible         // with a checked proof
	unbounded          // with a checked ray
	stopped
	overtaken // by the interior point method
	exhausted // far more steps than any sound solve takes
)

// stallLimit is the number of steps in a row without progress that calls for a remedy.
const stallLimit = 50

// stepsPerProof is what an attempt at a proof counts for, since it visits the whole model.
const stepsPerProof = 100

// A walk is what the primal and dual methods share: the vertex they move, and the loop that
// renews it and watches the clock.
type walk struct {
	ctx    context.Context
	model  *model
	basis  *basis
	point  *point
	prices *prices
	proof  *proof
	dice   dice

	shortcut    *shortcut // nil if there may be none
	viaInterior bool

	polishing bool // working to the fine precision, without perturbation
	auxiliary bool // the bounds are those of the dual's first phase
	perturbed bool
	stalled   int

	pivots    int
	stepsLeft int
	postponed int  // candidates passed over since the factors were renewed
	bold      bool // the last search found only candidates with small pivots
}

func newWalk(ctx context.Context, m *model) *walk {
	b := newBasis(m)
	r := newRefiner(b)
	return &walk{
		ctx: ctx, model: m, basis: b,
		point: newPoint(b, r), prices: newPrices(b, r), proof: &proof{basis: b, refiner: r},
		stepsLeft: 10_000 + 100*m.variables(),
	}
}

// repeat takes steps until one ends the phase. When the factors are worn or in doubt it renews
// them and the prices, and calls resume for the rest.
func (w *walk) repeat(step func() outcome, resume func()) outcome {
	done := w.ctx.Done()
	w.postponed, w.bold = 0, false
	for ; w.stepsLeft > 0; w.stepsLeft-- {
		select {
		case <-done:
			return stopped
		default:
		}
		if w.shortcut != nil && w.shortcut.isTaken() {
			return overtaken
		}
		result := step()
		if result == reached && w.postponed > 0 {
			result, w.bold = doubtful, true
		}
		switch {
		case result == going && w.basis.wear() == lu.Sound:
			continue
		case result == going:
			w.bold = false
		case result != doubtful:
			return result
		}
		if _, err := w.basis.refactor(w.ctx); err != nil {
			return stopped
		}
		w.postponed = 0
		w.prices.compute(w.polishing)
		resume()
	}
	return exhausted
}

// postpones reports whether a pivot is so small that other candidates should be tried first.
func (w *walk) postpones(entry float64) bool {
	if math.Abs(entry) >= safePivot || w.bold {
		return false
	}
	w.postponed++
	return true
}

// setAside deals with a candidate whose numbers do not add up. Worn factors get the blame first;
// with fresh ones, the candidate is struck from the ranking until something changes it.
func (w *walk) setAside(r *ranking, candidate int32) outcome {
	if w.basis.factors.Updates() > 0 {
		return doubtful
	}
	r.set(candidate, 0)
	return going
}

func (w *walk) exchange(position, entering int32, to Place) {
	w.basis.exchange(position, entering, to)
	w.pivots++
}
