package simplex

import (
	"context"
	"errors"

	"github.com/shadowlp/shadowlp/internal/finite/interior"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// ErrBreakdown is the end of a solve that neither pivots nor a fresh start could finish.
var ErrBreakdown = errors.New("rounding errors defeated the simplex method: " +
	"choose units that bring the model's largest and smallest numbers closer together")

// Solve finds an optimal vertex of p, or a proof that there is none. It is deterministic, and safe
// to call concurrently. An error is a numerical breakdown that a fresh start did not mend.
func Solve(ctx context.Context, p *problem.Finite, opts Options) (*Solution, error) {
	m := newModel(p)
	var near *interior.Point
	if opts.Method == Interior && !m.crossed() {
		if solver := m.interior(ctx, mostInterior); solver != nil {
			near = solver.Solve(ctx)
		}
	}
	s := newSearch(ctx, m, opts)
	if opts.Method == Auto {
		s.shortcut = newShortcut(s.walk, s.isWarm)
	}
	var result outcome
	if near == nil {
		result = s.run(opts.Method != Primal)
	} else {
		result = s.runFrom(near)
	}
	if result == exhausted {
		pivots := s.pivots
		opts.Hint = nil
		s = newSearch(ctx, newModel(p), opts)
		s.pivots, s.dice = pivots, 1
		result = s.run(false)
	}
	if result == exhausted {
		return nil, ErrBreakdown
	}
	return s.solution(p, result), nil
}

// A search leads one attempt through its phases. It builds each method when it is first needed.
type search struct {
	*walk
	opts   Options
	isWarm bool // its basis is thought to be near the optimum
	dual   *dual
	primal *primal
}

func newSearch(ctx context.Context, m *model, opts Options) *search {
	return &search{walk: newWalk(ctx, m), opts: opts, isWarm: opts.Hint != nil}
}

func (s *search) run(mayCrash bool) outcome {
	head, place := readHint(s.model, s.opts.Hint, mayCrash)
	if s.basis.start(s.ctx, head, place) != nil {
		return stopped
	}
	if s.model.crossed() {
		s.proof.multipliers = make([]float64, s.model.rows)
		return infeasible
	}
	if result := s.optimize(); result != overtaken {
		return result
	}
	return s.runFrom(s.shortcut.found)
}

// runFrom goes on from a point that is nearly optimal.
func (s *search) runFrom(near *interior.Point) outcome {
	s.shortcut, s.polishing, s.isWarm, s.viaInterior = nil, false, true, true
	s.point.grade, s.dual, s.primal = coarse(), nil, nil
	if s.crossOver(near) == stopped {
		return stopped
	}
	return s.optimize()
}

func (s *search) optimize() outcome {
	s.point.compute(false)
	s.prices.compute(false)
	if result := s.open(); result != reached {
		return result
	}
	return s.finish()
}

// open does the bulk of the work, at the coarse precision.
func (s *search) open() outcome {
	feasible := s.point.feasible()
	switch {
	case s.opts.Method == Primal && !feasible:
		return s.primalMethod().phaseOne()
	case s.opts.Method == Primal, s.isWarm && feasible:
		return reached
	case !s.isWarm:
		if result := s.dualMethod().phaseOne(); result != reached {
			return result
		}
		s.perturbed = false
	}
	return s.runDual()
}

// rounds is the most times that the methods take turns.
const rounds = 40

// finish takes away all shifts and perturbations, and lets the dual method mend the values and the
// primal method the prices, until both hold at the fine precision.
func (s *search) finish() outcome {
	polished := 0
	hasRay := false
	for range rounds {
		if s.ctx.Err() != nil {
			return stopped
		}
		s.point.restoreBounds()
		s.point.compute(true)
		s.prices.restoreCosts()
		s.prices.compute(true)
		valuesHold, pricesHold := s.grade(fine(polished))
		if valuesHold && hasRay {
			return unbounded
		}
		if valuesHold && pricesHold {
			return reached
		}
		s.polishing = true
		if polished == 0 {
			if v, p := s.grade(coarse()); v && (p || hasRay) {
				s.grade(fine(0))
			} else {
				valuesHold, s.polishing = v, false
			}
		}
		if s.polishing {
			polished++
		}
		var result outcome
		if valuesHold {
			result = s.primalMethod().run()
		} else {
			result = s.runDual()
		}
		if result == unbounded {
			hasRay = true
		} else if result != reached {
			return result
		}
	}
	return exhausted
}

// grade sets the precision, and reports whether the values and the prices meet it.
func (s *search) grade(p precision) (valuesHold, pricesHold bool) {
	s.point.grade = p
	s.prices.regrade(p)
	return s.point.feasible(), s.prices.feasible()
}

func (s *search) runDual() outcome {
	d := s.dualMethod()
	d.prepare(false)
	return d.run()
}

func (s *search) dualMethod() *dual {
	if s.dual == nil {
		s.dual = newDual(s.walk)
	}
	return s.dual
}

func (s *search) primalMethod() *primal {
	if s.primal == nil {
		s.primal = newPrimal(s.walk, s.opts)
	}
	return s.primal
}
