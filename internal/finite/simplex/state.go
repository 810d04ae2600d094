package simplex

import (
	"context"
	"math"

	"github.com/shadowlp/shadowlp/internal/base/activity"
	"github.com/shadowlp/shadowlp/internal/finite/scaled"
)

// An outcome says how a step or a phase ended: as a solve can, or in one of the ways below.
type outcome = Status

const (
	going     outcome = CutOff + 1 + iota
	doubtful          // the factors have lost accuracy
	exhausted         // far more steps than any sound solve takes

	reached = Optimal // the phase has no candidate left
)

// stallLimit is the number of steps in a row without progress that calls for a remedy.
const stallLimit = 50

// stepsPerProof is what an attempt at a proof counts for, since it visits the whole model.
const stepsPerProof = 100

// A state is what the primal and dual methods share: the vertex they move, and the loop that
// refactors and watches the limits.
type state struct {
	model  *scaled.LP
	basis  *basis
	point  *point
	prices *prices
	proof  *proof
	random randomSource
	until  thresholds

	polishing bool // working to the fine tolerance, without perturbation
	auxiliary bool // the bounds are those of the dual's Phase I
	perturbed bool
	stalled   int     // degenerate pivots in a row
	objective float64 // with the working costs, as pivots update it; NaN until it is needed

	pivots    int
	stepsLeft int
	cuts      int  // of chains, in this solve
	postponed int  // candidates passed over since the last factorization
	bold      bool // the last search found only candidates with small pivots
}

// effort is about how many nanoseconds all solves have taken. It is counted, not timed, so it repeats.
func (s *state) effort() float64 {
	return 1.5 * float64(s.basis.factors.Effort()+12*s.basis.priced+700*s.pivots)
}

func (s *state) accuracy() accuracy {
	if s.polishing {
		return exact
	}
	return rough
}

func (s *state) workingObjective() (sum float64) {
	for j, c := range s.prices.cost {
		sum += c * s.point.x[j]
	}
	return sum
}

// iterate takes steps until one ends the phase. When the factors are worn or in doubt it renews
// them and the prices, and calls resume for the rest.
func (s *state) iterate(ctx context.Context, step func() outcome, resume func()) outcome {
	done, board := ctx.Done(), activity.Of(ctx)
	for ; s.stepsLeft > 0; s.stepsLeft-- {
		select {
		case <-done:
			return Stopped
		default:
		}
		if s.pivots >= s.until.pivots {
			return PivotLimit
		}
		if s.effort() >= s.until.effort {
			return EffortLimit
		}
		board.Tell(activity.Pivoting, s.pivots)
		result := step()
		if result == reached && s.postponed > 0 {
			result, s.bold = doubtful, true
		}
		switch {
		case result == going && !s.basis.isWorn():
			continue
		case result == going:
			s.bold = false
		case result != doubtful:
			return result
		}
		if _, err := s.basis.refactor(ctx); err != nil {
			return Stopped
		}
		s.postponed = 0
		s.prices.compute(s.accuracy())
		resume()
	}
	return exhausted
}

// postpones reports whether a pivot is so small that other candidates should be tried first.
func (s *state) postpones(entry float64) bool {
	if math.Abs(entry) >= safePivot || s.bold {
		return false
	}
	s.postponed++
	return true
}

// disagree deals with a pivot that differs by row and by column. With fresh factors, the cause may be a long chain
// that magnifies what the solves drop, as does a decay read backwards. That is cut.
func (s *state) disagree(r *ranking, candidate int32) outcome {
	if b := s.basis; b.factors.Updates() == 0 && s.cuts < mostCuts && b.factors.Tame(b.head, greatestGrowth) {
		s.cuts++
		b.followHead()
		return doubtful
	}
	return s.setAside(r, candidate)
}

// mostCuts keeps the pivots from restoring for ever a chain that the optimum needs.
const mostCuts = 50

// setAside deals with a candidate whose numbers do not add up. Worn factors get the blame first;
// with fresh ones, the candidate is struck from the ranking until something changes it.
func (s *state) setAside(r *ranking, candidate int32) outcome {
	if s.basis.factors.Updates() > 0 {
		return doubtful
	}
	r.set(candidate, 0)
	return going
}

func (s *state) exchange(position, entering int32, to Place) {
	s.basis.exchange(position, entering, to)
	s.pivots++
}
