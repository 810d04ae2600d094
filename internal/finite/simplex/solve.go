package simplex

import (
	"context"

	"github.com/shadowlp/shadowlp/internal/finite/scaled"
	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
)

// A phase is what a solve does next.
type phase uint8

const (
	idle    phase = iota // no solve is under way
	opening              // choose the method for the bulk of the pivots, at the coarse tolerance
	dualPhaseOne
	dualPhaseTwo
	primalPhaseOne
	primalPhaseTwo
	checking // is the basis optimal at the fine tolerance?
)

// Solve finds an optimal vertex, or a proof that there is none. After a limit, and if nothing has
// changed, the next call goes on where this one left off. The only error is [ErrBreakdown].
//
// Once its scratch space has grown, the default method allocates nothing after changes of bounds and costs.
func (s *Solver) Solve(ctx context.Context, limits Limits) (Status, error) {
	s.setLimits(limits)
	result := going
	for result == going {
		result = s.advance(ctx)
		if result == exhausted && !s.cleanup.isSecondTry {
			result = s.restart(ctx)
		}
	}
	if !result.IsResumable() {
		s.endPhase()
	}
	s.status = result
	if result == exhausted {
		return Stopped, ErrBreakdown
	}
	return result, nil
}

// advance works on the current phase, and returns going if another has begun.
func (s *Solver) advance(ctx context.Context) outcome {
	var result outcome
	switch s.phase {
	case idle:
		s.reset()
		return s.begin(ctx)
	case opening:
		return s.open()
	case checking:
		return s.check(ctx)
	case dualPhaseOne, dualPhaseTwo:
		result = s.dual.run(ctx)
	case primalPhaseOne, primalPhaseTwo:
		result = s.primal.run(ctx)
	}
	switch {
	case result == Unbounded:
		s.cleanup.hasRay = true
	case result != reached:
		return result
	case s.phase == dualPhaseOne:
		s.endPhase()
		s.perturbed = false
		return s.enter(dualPhaseTwo)
	case s.phase == primalPhaseOne && s.primal.infeasibilities > 0 && s.proof.conflictOf(s.prices.cost) == holds:
		return Infeasible
	}
	s.endPhase()
	return s.enter(checking)
}

// enter sets up a phase.
func (s *Solver) enter(next phase) outcome {
	s.phase, s.postponed, s.bold = next, 0, false
	switch next {
	case dualPhaseOne:
		s.dual.fit()
		if !s.dual.beginPhaseOne() {
			s.perturbed = false
			return s.enter(dualPhaseTwo)
		}
	case dualPhaseTwo:
		s.dual.fit()
		s.dual.prepare(false)
	case primalPhaseOne:
		s.primal.beginPhaseOne()
	case primalPhaseTwo:
		s.primal.begin()
	default:
	}
	return going
}

// endPhase leaves the solver idle, with places that suit the model's own bounds.
func (s *Solver) endPhase() {
	if s.phase == dualPhaseOne {
		s.dual.endPhaseOne()
	}
	s.phase, s.primal.inPhaseOne = idle, false
}

// reset forgets how the last solve went.
func (s *Solver) reset() {
	if s.point.conceded {
		s.model.Load(&s.lp)
		s.point.conceded, s.basis.pricer.isBuilt = false, false
	}
	s.prices.isHot, s.cleanup, s.stepsLeft = s.basis.isFactored, cleanup{}, 10_000+100*s.model.Variables()
	// A hot start needs few pivots, so it is perturbed only if it stalls.
	s.polishing, s.perturbed, s.stalled, s.cuts = false, s.prices.isHot, 0, 0
}

// restore goes back to the model's own bounds and costs, and to the coarse tolerance.
func (s *Solver) restore() {
	s.point.restoreBounds()
	s.prices.restoreCosts()
	s.point.tolerances, s.prices.tolerances = coarse(), coarse()
}

func (s *Solver) begin(ctx context.Context) outcome {
	if b := s.basis; !b.isFactored {
		mayCrash := !s.primal.textbook && !s.cleanup.isSecondTry
		s.fit()
		if b.start(ctx, startingBasis(s.model, b.place, mayCrash, b.head)) != nil {
			return Stopped
		}
	}
	if s.model.Crossed() {
		s.proof.farkas = sparse.Zeroed(s.proof.farkas, s.model.Rows)
		return Infeasible
	}
	s.restore()
	return s.enter(opening)
}

// restart begins again from the logicals, with a new scale and other random numbers.
func (s *Solver) restart(ctx context.Context) outcome {
	s.endPhase()
	*s.model = *scaled.New(&s.lp)
	s.basis.isFactored = false
	s.reset()
	clear(s.basis.place)
	s.isWarm, s.cleanup.isSecondTry, s.random = false, true, 1
	s.restarts++
	return s.begin(ctx)
}

func (s *Solver) open() outcome {
	if !s.prices.isHot || s.status != Optimal || !s.point.follow() {
		s.point.compute(rough)
	}
	s.updatePrices(rough)
	isWarm, isPrimalFeasible := s.isWarm, s.point.feasible()
	s.isWarm = true // for the next solve
	switch {
	case s.primal.textbook && !isPrimalFeasible:
		return s.enter(primalPhaseOne)
	case s.primal.textbook, isWarm && isPrimalFeasible:
		return s.enter(checking)
	case isWarm:
		return s.enter(dualPhaseTwo)
	}
	return s.enter(dualPhaseOne)
}

// updatePrices computes the prices, unless a hot start has them already: bounds do not change them.
func (s *Solver) updatePrices(want accuracy) {
	if p := s.prices; p.isHot && p.isExact {
		p.setTolerances(p.tolerances)
	} else {
		p.compute(want)
	}
}

// A cleanup is the course of a solve after the bulk of its pivots.
type cleanup struct {
	rounds, polished int // turns of either method, and those at the fine tolerance
	hasRay           bool
	isSecondTry      bool
}

// mostRounds is the most times that the methods take turns.
const mostRounds = 40

// check takes away all shifts and perturbations. Unless the basis is then primal and dual feasible at the
// fine tolerance, it calls on the dual method to mend the first, or the primal method the second.
func (s *Solver) check(ctx context.Context) outcome {
	c := &s.cleanup
	if c.rounds == mostRounds {
		return exhausted
	}
	if ctx.Err() != nil {
		return Stopped
	}
	c.rounds++
	want := exact
	if s.prices.isHot && c.rounds == 1 {
		want = refined
	}
	s.point.restoreBounds()
	s.point.compute(want)
	s.prices.restoreCosts()
	s.updatePrices(want)
	s.prices.isExact = true
	isPrimalFeasible, isDualFeasible := s.feasibleWithin(fine(c.polished))
	if isPrimalFeasible && c.hasRay {
		return Unbounded
	}
	if isPrimalFeasible && isDualFeasible {
		s.sideFixed()
		return reached
	}
	s.polishing = true
	if c.polished == 0 {
		primal, dual := s.feasibleWithin(coarse())
		if primal && (dual || c.hasRay) {
			s.feasibleWithin(fine(0))
		} else {
			isPrimalFeasible, s.polishing = primal, false
		}
	}
	if s.polishing {
		c.polished++
	}
	if isPrimalFeasible {
		return s.enter(primalPhaseTwo)
	}
	return s.enter(dualPhaseTwo)
}

// feasibleWithin sets the tolerance, and reports whether the basis is primal and dual feasible.
func (s *Solver) feasibleWithin(t tolerances) (primal, dual bool) {
	s.point.tolerances = tolerances{max(t.absolute, s.slack), t.relative}
	s.prices.setTolerances(t)
	return s.point.feasible(), s.prices.feasible()
}

// sideFixed puts each fixed nonbasic variable at the bound that suits its reduced cost.
func (s *Solver) sideFixed() {
	for j, place := range s.basis.place {
		if s.prices.reduced[j].value*place.inward() < 0 && s.model.Fixed(int32(j)) {
			s.basis.place[j] = place.opposite()
		}
	}
}
