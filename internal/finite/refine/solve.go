package refine

import (
	"context"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/finite"
	"github.com/shadowlp/shadowlp/internal/finite/simplex"
)

// Options steer one solve.
type Options struct {
	finite.Options
	// Rough skips refinement. The value is still right, but late periods may not be.
	Rough bool
}

// A Solution is the outcome of a solve.
type Solution struct {
	Status simplex.Status
	Pivots int
	Basis  simplex.Basis
	Method finite.Method // the one to ask for on a like program

	X     []float64 // the optimum, or the point from which Ray starts
	Value float64   // the cost of X
	// Lower and Upper enclose the optimum. They are worked out from X and Prices alone, with no
	// trust in the simplex, and are infinite where those are not accurate enough to prove one.
	Lower, Upper float64
	// Prices, by row, and Reduced, by column, are in current value.
	Prices, Reduced []float64

	Ray, Conflict []float64 // as in finite.Solution
}

// patience is how many rounds in a row may fail to shrink the worst error before refinement ends.
const patience = 3

// Solve minimizes the program.
func (p *Program) Solve(ctx context.Context, opts Options) (*Solution, error) {
	sol := &Solution{Lower: math.Inf(-1), Upper: math.Inf(1)}
	prices := make([]float64, p.Rows.Len())
	round := p.firstRound()
	best, failures := math.Inf(1), 0
	for {
		found, err := finite.Solve(ctx, &round.Finite, round.options(opts.Options))
		if err != nil {
			return nil, err
		}
		sol.Pivots += found.Pivots
		if !sol.Method.IgnoresWarmStart() {
			sol.Method = found.Method
		}
		if sol.X != nil && found.Status == simplex.Infeasible {
			return sol, nil // pinning has cut off a point that was feasible only within the tolerance
		}
		sol.Status, sol.Basis = found.Status, round.unpinned(found.Basis)
		if found.Status != simplex.Optimal {
			sol.X, sol.Ray, sol.Conflict = found.X, found.Ray, found.Conflict
			sol.Lower, sol.Upper = math.Inf(-1), math.Inf(1)
			return sol, nil
		}
		at := p.pointAt(found.X)
		round.addPrices(prices, found.Duals)
		v := p.value(prices, &at)
		p.record(sol, &v, &at)

		worst := p.worstError(&v, &at)
		failures++
		if worst < best-1 {
			best, failures = worst, 0
		}
		if opts.Rough || math.IsInf(worst, 0) || math.IsNaN(worst) || failures == patience {
			return sol, nil
		}
		round = p.nextRound(&v, &at, worst)
		opts.WarmStart = &sol.Basis
		if opts.Method.IgnoresWarmStart() {
			opts.Method = finite.Auto
		}
	}
}

func (p *Program) record(sol *Solution, v *valuation, at *point) {
	cost := p.costAt(at.x)
	sol.X, sol.Value = at.x, cost.value()
	sol.Lower, sol.Upper = p.lowerBound(v, at), p.upperBound(at, v.prices)
	sol.Prices, sol.Reduced = slices.Clone(v.prices), slices.Clone(v.reduced)
	for j := range sol.Reduced {
		if p.negligible(v, j, aimTolerance) {
			sol.Reduced[j] = 0
		}
	}
}
