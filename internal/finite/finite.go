// Package finite solves a finite linear program once, and chooses the method: the simplex, or the barrier
// with a crossover to the simplex. To solve again after small changes, keep a [simplex.Solver].
package finite

import (
	"context"

	"github.com/shadowlp/shadowlp/internal/finite/barrier"
	"github.com/shadowlp/shadowlp/internal/finite/simplex"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// A Method is a way to reach the optimum.
type Method uint8

const (
	// Auto starts with the simplex, and switches to the barrier if that promises to be quicker.
	Auto Method = iota
	// Primal is the textbook method of [simplex.Solver.UseTextbookPrimal].
	Primal
	// Barrier starts with the barrier, and leaves the problem to the simplex if that fails.
	Barrier
)

// IgnoresWarmStart reports whether the method gains nothing from the solve of a like problem.
func (m Method) IgnoresWarmStart() bool { return m == Barrier }

// Options steer one solve. The zero value is a cold start with the default method.
type Options struct {
	Method    Method
	WarmStart *simplex.Basis      // as for [simplex.Solver.SetBasis]
	Pivots    int                 // if above 0, the solve ends after so many, with the status PivotLimit
	Effort    float64             // likewise for the simplex's effort, with the status EffortLimit
	Slack     float64             // as for [simplex.Solver.Tolerate]
	Threads   int                 // that the barrier may use; the result does not depend on it
	OnPivot   func(simplex.Pivot) // if set, is told of each step of the Primal method
}

// A Solution is the end of a solve. Its lists are those of [simplex.Solver], where the status has them.
type Solution struct {
	Status simplex.Status
	Pivots int
	Effort float64 // of the simplex
	Basis  simplex.Basis
	Method Method // the one to ask for on a like problem

	Objective               float64
	X, Duals, Ray, Conflict []float64
}

// Solve finds an optimal vertex, or a proof that there is none. It is deterministic, and safe to call
// concurrently. The only error is [simplex.ErrBreakdown].
func Solve(ctx context.Context, lp *problem.Finite, opts Options) (*Solution, error) {
	s, sol := simplex.New(lp), &Solution{Status: simplex.EffortLimit}
	s.Tolerate(opts.Slack)
	if opts.WarmStart != nil {
		s.SetBasis(*opts.WarmStart)
	}
	var interior *barrier.Solver
	var err error
	switch opts.Method {
	case Auto:
		interior, sol.Status, err = simplexOrBarrier(ctx, s, opts)
	case Primal:
		s.UseTextbookPrimal(opts.OnPivot)
		sol.Method = Primal
	case Barrier:
		if b := barrier.New(s.Scaled()); !b.Crossed() && b.Analyze(ctx, mostBarrier) {
			interior = b
		}
	}
	if interior != nil {
		err = sol.crossOver(ctx, s, interior, opts)
	}
	if err == nil && sol.Status.IsResumable() {
		sol.Status, err = s.Solve(ctx, opts.limits(s, 0))
	}
	if err != nil {
		return nil, err
	}
	if s.Work().Restarts > 0 && sol.Method == Barrier {
		sol.Method = Auto
	}
	sol.read(s)
	return sol, nil
}

// crossOver has the simplex finish from the barrier's point. Where that takes far longer than the barrier did, the point
// or its basis was a poor one, and the next gets a turn.
func (sol *Solution) crossOver(ctx context.Context, s *simplex.Solver, b *barrier.Solver, opts Options) (err error) {
	for near := range b.Points(ctx, opts.Threads) {
		if s.Crossover(ctx, near) != nil {
			sol.Status = simplex.Stopped
			return nil //nolint:nilerr // the status tells of it
		}
		sol.Method = Barrier
		if sol.Status, err = s.Solve(ctx, opts.limits(s, patience*b.Effort())); err != nil || sol.Status != simplex.EffortLimit || opts.isSpent(s.Work()) {
			break
		}
	}
	return err
}

// patience is how many times the effort of the barrier its point is given.
const patience = 8

// Again gives a solver the bounds of a problem that otherwise is its own, and solves that by the simplex.
func Again(ctx context.Context, s *simplex.Solver, lp *problem.Finite, mostPivots int) (*Solution, error) {
	for j, lower := range lp.Cols.Lower {
		s.SetColBounds(j, lower, lp.Cols.Upper[j])
	}
	for i, lower := range lp.Rows.Lower {
		s.SetRowBounds(i, lower, lp.Rows.Upper[i])
	}
	before := s.Work().Pivots
	status, err := s.Solve(ctx, simplex.Limits{Pivots: mostPivots})
	if err != nil {
		return nil, err
	}
	sol := &Solution{Status: status}
	sol.read(s)
	sol.Pivots -= before
	return sol, nil
}

func (sol *Solution) read(s *simplex.Solver) {
	sol.Pivots, sol.Effort, sol.Basis = s.Work().Pivots, s.Work().Effort, s.Basis()
	switch sol.Status {
	case simplex.Optimal:
		sol.Objective, sol.X, sol.Duals = s.Objective(), s.Values(nil), s.Duals(nil)
	case simplex.Unbounded:
		sol.Objective, sol.X, sol.Ray = s.Objective(), s.Values(nil), s.Ray(nil)
	case simplex.Infeasible:
		sol.Conflict = s.Conflict(nil)
	default:
	}
}

// limits are those of the next call of the simplex, which may end it sooner by its effort.
func (o Options) limits(s *simplex.Solver, effort float64) simplex.Limits {
	limits := simplex.Limits{Effort: effort}
	if o.Pivots > 0 {
		limits.Pivots = max(1, o.Pivots-s.Work().Pivots)
	}
	if left := max(1, o.Effort-s.Work().Effort); o.Effort > 0 && (effort == 0 || left < effort) {
		limits.Effort = left
	}
	return limits
}

// isSpent reports whether some work has reached a limit.
func (o Options) isSpent(work simplex.Work) bool {
	return o.Pivots > 0 && work.Pivots >= o.Pivots || o.Effort > 0 && work.Effort >= o.Effort
}
