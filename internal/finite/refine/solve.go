package refine

import (
	"context"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/finite"
	"github.com/shadowlp/shadowlp/internal/finite/simplex"
)

// Options steer one solve.
type Options struct {
	finite.Options
	// Rough skips refinement. The value is still right, but late periods may not be.
	Rough bool
	// Accuracy is the share of the costs that may be given up to make the point feasible.
	Accuracy float64
}

// A Solution is the outcome of a solve.
type Solution struct {
	Status simplex.Status
	Pivots int
	Basis  simplex.Basis
	Method finite.Method // the one to ask for on a like program

	X     []float64 // the optimum, or the point from which Ray starts
	Value float64   // the cost of X
	// Prices, by row, and Reduced, by column, are in current value.
	Prices, Reduced []float64

	Ray, Conflict []float64 // as in finite.Solution
}

// patience is how many rounds in a row may fail to shrink the worst error before refinement ends.
const patience = 3

// Solve minimizes the program, whose rows it may ease by the rounding of their addends. If ctx ends
// first, it fails with a [limit.Reached].
func (p *Program) Solve(ctx context.Context, opts Options) (*Solution, error) {
	sol := &Solution{}
	prices := make([]float64, p.Rows.Len())
	round := p.firstRound()
	best, failures := math.Inf(1), 0
	for {
		found, err := solveEased(&round.Finite,
			func() (*finite.Solution, error) { return finite.Solve(ctx, &round.Finite, round.options(opts.Options)) },
			func(i int) float64 { return easing * rounding * p.addends(i) })
		switch {
		case err != nil && sol.X != nil:
			return sol, nil // the rounds so far still stand
		case err != nil:
			return nil, err
		case found.Status == simplex.Stopped:
			return nil, limit.Check(ctx)
		}
		sol.Pivots += found.Pivots
		if !sol.Method.IgnoresWarmStart() {
			sol.Method = found.Method
		}
		if sol.X != nil && found.Status == simplex.Unbounded && p.isCostless(found.Ray) {
			if round.dropRounding() {
				continue
			}
			return sol, nil
		}
		hasNoPoint := found.Status == simplex.Infeasible || found.Status == simplex.PivotLimit
		if sol.X != nil && hasNoPoint {
			return sol, nil // pinning may have cut off a point that was feasible only within the tolerance
		}
		sol.Status, sol.Basis, sol.Ray, sol.Conflict = found.Status, round.unpinned(found.Basis), found.Ray, found.Conflict
		if hasNoPoint {
			return sol, nil
		}
		at, v := p.pointAt(found.X), valuation{worst: math.Inf(-1)}
		if found.Status == simplex.Optimal {
			round.addPrices(prices, found.Duals)
			v = p.value(prices, &at, sol.Basis)
		}
		// A repair seldom changes the prices, so it waits for the last round.
		if isLast := math.IsInf(v.worst, 0) || failures == patience-1; isLast && !opts.Rough {
			if err := p.mend(ctx, &at, &v, round.base, opts, sol); err != nil {
				return nil, err
			}
		}
		sol.X, sol.Value = at.x, p.costAt(at.x)
		if sol.Status != simplex.Optimal {
			return sol, nil
		}
		p.recordPrices(sol, &v)
		failures++
		if v.worst < best-1 {
			best, failures = v.worst, 0
		}
		if opts.Rough || !(math.Abs(v.worst) < math.Inf(1)) || failures == patience {
			return sol, nil
		}
		round = p.nextRound(&v, &at, v.worst)
		opts.WarmStart = &sol.Basis
		if opts.Method.IgnoresWarmStart() {
			opts.Method = finite.Auto
		}
	}
}

func (p *Program) recordPrices(sol *Solution, v *valuation) {
	sol.Prices, sol.Reduced = slices.Clone(v.prices), slices.Clone(v.reduced)
	for j := range sol.Reduced {
		if math.Abs(v.reduced[j]) <= cancelled*v.size[j] {
			sol.Reduced[j] = 0
		}
	}
}
