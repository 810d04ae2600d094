package refine

import (
	"cmp"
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
	r := &refinement{Program: p, opts: opts, round: p.firstRound(), prices: make([]float64, p.Rows.Len())}
	if isSolved, err := r.solveRound(ctx); err != nil {
		return nil, err
	} else if !isSolved {
		return &r.sol, nil
	}
	for best, failures := math.Inf(1), 0; !opts.Rough; {
		if failures++; r.v.worst < best-1 {
			best, failures = r.v.worst, 0
		}
		if r.hasWrongPrices() && failures < patience {
			if isSolved, err := r.solveNextRound(ctx); isSolved {
				continue
			} else if limit.IsReached(err) {
				return nil, err
			}
			failures = patience // the rounds so far still stand
		}
		// A repair seldom changes the prices, so it waits until they are right.
		if err := p.mend(ctx, &r.at, &r.v, r.round.base, opts, &r.sol); err != nil {
			return nil, err
		}
		if !r.hasWrongPrices() || failures >= patience {
			break
		}
	}
	r.sol.X, r.sol.Value = r.at.x, p.costAt(r.at.x)
	if r.sol.Status == simplex.Optimal {
		p.recordPrices(&r.sol, &r.v)
	}
	return &r.sol, nil
}

// A refinement is the course of one solve.
type refinement struct {
	*Program
	opts   Options
	round  *round
	prices []float64
	at     point // it has no values until a round has found some
	v      valuation
	sol    Solution

	firstEffort float64
}

func (r *refinement) hasWrongPrices() bool {
	return r.sol.Status == simplex.Optimal && math.Abs(r.v.worst) < math.Inf(1)
}

// leastEffortEach is what a later round may always spend for each entry and column.
const leastEffortEach = 2000

func (r *refinement) solveNextRound(ctx context.Context) (bool, error) {
	r.round, r.opts.WarmStart = r.nextRound(&r.v, &r.at, r.v.worst), &r.sol.Basis
	// A round only improves a solution. Where the basis is too ill-conditioned for that, it would go on without end.
	r.opts.Effort = 4*r.firstEffort + leastEffortEach*float64(len(r.Matrix.Index)+r.Cols.Len()+1000)
	if r.opts.Method.IgnoresWarmStart() {
		r.opts.Method = finite.Auto
	}
	return r.solveRound(ctx)
}

// solveRound reports whether it has found a point. If a later round finds none, it changes nothing: its
// pinning may have cut off a point that was feasible only within the tolerance.
func (r *refinement) solveRound(ctx context.Context) (bool, error) {
	opts := r.round.options(r.opts.Options)
	found, err := solveEased(&r.round.Finite, func() (*finite.Solution, error) {
		found, err := finite.Solve(ctx, &r.round.Finite, opts)
		if err == nil {
			opts.WarmStart = &found.Basis
		}
		return found, err
	}, func(i int) ease {
		by := easing * rounding * r.addends(i)
		return ease{by, by}
	})
	if err != nil {
		return false, err
	} else if found.Status == simplex.Stopped {
		return false, limit.Check(ctx)
	}
	sol := &r.sol
	r.firstEffort = cmp.Or(r.firstEffort, found.Effort)
	if sol.Pivots += found.Pivots; !sol.Method.IgnoresWarmStart() {
		sol.Method = found.Method
	}
	if r.at.activity != nil && found.Status == simplex.Unbounded && r.isCostless(found.Ray) {
		if r.round.dropRounding() {
			return r.solveRound(ctx)
		}
		return false, nil
	}
	hasPoint := found.Status == simplex.Optimal || found.Status == simplex.Unbounded
	if hasPoint || r.at.activity == nil {
		sol.Status, sol.Basis, sol.Ray, sol.Conflict = found.Status, r.round.unpinned(found.Basis), found.Ray, found.Conflict
	}
	if !hasPoint {
		return false, nil
	}
	r.round.pin(found.X)
	if r.at, r.v = r.pointAt(found.X), (valuation{}); found.Status == simplex.Optimal {
		r.round.addPrices(r.prices, found.Duals)
		r.v = r.value(r.prices, &r.at, r.round.rowPlaces(found.Basis))
	}
	return true, nil
}

func (p *Program) recordPrices(sol *Solution, v *valuation) {
	sol.Prices, sol.Reduced = slices.Clone(v.prices), slices.Clone(v.reduced)
	for j := range sol.Reduced {
		if math.Abs(v.reduced[j]) <= cancelled*v.size[j] {
			sol.Reduced[j] = 0
		}
	}
}
