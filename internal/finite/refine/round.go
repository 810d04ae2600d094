package refine

import (
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/finite"
	"github.com/shadowlp/shadowlp/internal/finite/simplex"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

const (
	// depth is the smallest discount weight, beside a round's largest, that the round tries to get right.
	depth = 1e-12
	// vanishing is the discount weight below which a round takes costs and prices to be zero.
	vanishing = depth * 1e-9
	// pinnedFrom is the reduced cost, in units of the worst error, from which a round pins a variable
	// at its bound rather than carry a cost that would dwarf the others.
	pinnedFrom = 1e4
)

// A round is the program as one simplex solve sees it, in units of e^base.
type round struct {
	problem.Finite
	program *Program
	base    float64
	offset  float64 // the program's objective, less the round's in present value
	carried []int   // the columns whose costs are only rounding errors
}

// firstRound is the program with its own costs.
func (p *Program) firstRound() *round {
	r := &round{program: p, offset: p.Constant}
	for _, level := range p.ColTiming.Level {
		r.base = max(r.base, level)
	}
	r.Matrix = p.Matrix
	r.Cols = problem.Axis{Lower: p.Cols.Lower, Upper: p.Cols.Upper, CostUnit: p.ColTiming.Weights(r.base)}
	r.Rows = problem.Axis{Lower: p.Rows.Lower, Upper: p.Rows.Upper, CostUnit: p.RowTiming.Weights(r.base)}
	r.Cols.Cost = make([]float64, len(p.Cols.Cost))
	for j, weight := range r.Cols.CostUnit {
		if weight > vanishing {
			r.Cols.Cost[j] = weight * p.Cols.Cost[j]
		}
	}
	clampUnits(r.Cols.CostUnit)
	clampUnits(r.Rows.CostUnit)
	return r
}

// nextRound is the program with the reduced costs as costs, scaled so that the worst error, whose
// logarithm is base, becomes 1.
func (p *Program) nextRound(v *valuation, at *point, base float64) *round {
	reduced, weights := slices.Clone(v.reduced), p.ColTiming.Weights(base)
	r := &round{program: p, base: base}
	for j, weight := range weights {
		// A rounding error that is small enough to carry is mended too, lest the round add to it.
		if v.negligible(j) && !(weight*math.Abs(reduced[j]) <= 1) {
			reduced[j] = 0
		} else if v.negligible(j) && reduced[j] != 0 {
			r.carried = append(r.carried, j)
		}
	}
	r.Matrix = p.Matrix
	r.Cols = magnify(&p.Cols, reduced, weights)
	r.Rows = magnify(&p.Rows, v.prices, p.RowTiming.Weights(base))

	var objective float64
	for j, cost := range r.Cols.Cost {
		objective += cost * at.x[j]
	}
	for i, cost := range r.Rows.Cost {
		objective += cost * at.activity[i].Float()
	}
	r.offset = p.costAt(at.x) - objective*math.Exp(base)
	return r
}

// isCostless reports whether a ray moves no column that has a cost. Only rounding can make it seem to gain.
func (p *Program) isCostless(ray []float64) bool {
	for j, move := range ray {
		if move != 0 && p.Cols.Cost[j] != 0 {
			return false
		}
	}
	return true
}

// dropRounding takes the rounding errors out of a round's costs, and reports whether there were any.
func (r *round) dropRounding() bool {
	carried := r.carried
	for _, j := range carried {
		r.Cols.Cost[j] = 0
	}
	r.carried = nil
	return len(carried) > 0
}

// repairRound has as its costs the reduced costs that already have the right sign, which makes the
// basis dual feasible whatever bounds are left out. Without prices it has no costs.
func (p *Program) repairRound(v *valuation, at *point, base float64) *round {
	r := &round{Finite: p.Finite}
	r.Cols.Cost, r.Rows.Cost = make([]float64, p.Cols.Len()), make([]float64, p.Rows.Len())
	r.Cols.CostUnit, r.Rows.CostUnit = p.ColTiming.Weights(base), p.RowTiming.Weights(base)
	clampUnits(r.Cols.CostUnit)
	clampUnits(r.Rows.CostUnit)
	for j, reduced := range v.reduced {
		if !v.negligible(j) && !p.improvable(v, at, j) {
			r.Cols.Cost[j] = reduced * r.Cols.CostUnit[j]
		}
	}
	for i, price := range v.prices {
		r.Rows.Cost[i] = price * r.Rows.CostUnit[i]
	}
	return r
}

// magnify makes reduced costs the costs of a round. One that is far above the worst error belongs
// to a variable that already rests on its active bound, and stays there.
func magnify(vars *problem.Axis, reduced, weights []float64) problem.Axis {
	out := problem.Axis{
		Lower:    slices.Clone(vars.Lower),
		Upper:    slices.Clone(vars.Upper),
		Cost:     make([]float64, vars.Len()),
		CostUnit: weights,
	}
	for k, weight := range out.CostUnit {
		if reduced[k] == 0 || vars.Lower[k] == vars.Upper[k] {
			continue
		}
		switch cost := weight * reduced[k]; {
		case math.Abs(cost) > pinnedFrom:
			limit := activeBound(vars, k, cost)
			out.Lower[k], out.Upper[k] = limit, limit
		case math.Abs(cost) > vanishing:
			out.Cost[k] = cost
		}
	}
	clampUnits(out.CostUnit)
	return out
}

func clampUnits(units []float64) {
	for k, unit := range units {
		units[k] = min(max(unit, depth), 1)
	}
}

// options makes the pivots that a caller hears of speak of the program's objective.
func (r *round) options(opts finite.Options) finite.Options {
	if tell := opts.OnPivot; tell != nil {
		opts.OnPivot = func(pivot simplex.Pivot) {
			if pivot.Feasible {
				pivot.Objective = r.offset + pivot.Objective*math.Exp(r.base)
			}
			tell(pivot)
		}
	}
	return opts
}

// addPrices adds a round's duals to prices in current value.
func (r *round) addPrices(prices, duals []float64) {
	for i, weight := range r.program.RowTiming.Weights(r.base) {
		if duals[i] == 0 || weight < depth && math.Abs(duals[i]) < vanishing {
			continue
		}
		sum := prices[i] + duals[i]/weight
		if math.Abs(sum) < cancelled*math.Abs(prices[i]) {
			sum = 0
		}
		prices[i] = sum
	}
}

// unpinned restates a round's basis for the program: the simplex cannot know which bound a pinned
// variable rests on.
func (r *round) unpinned(basis simplex.Basis) simplex.Basis {
	restate := func(places []simplex.Place, pinned *problem.Axis, own *problem.Axis) {
		for k, place := range places {
			if place != simplex.Basic {
				places[k] = placeOf(k, place, pinned, own)
			}
		}
	}
	restate(basis.Cols, &r.Cols, &r.program.Cols)
	restate(basis.Rows, &r.Rows, &r.program.Rows)
	return basis
}

// placeOf is the bound to which variable k is pinned, or else its given place.
func placeOf(k int, place simplex.Place, pinned, own *problem.Axis) simplex.Place {
	switch {
	case pinned.Lower[k] != own.Lower[k]:
		return simplex.AtUpper
	case pinned.Upper[k] != own.Upper[k]:
		return simplex.AtLower
	}
	return place
}

// A crossover may leave a pinned variable in the basis. It still rests on its bound, and keeps its price.

// pin puts the pinned columns exactly at their bounds.
func (r *round) pin(x []float64) {
	for j, lower := range r.Cols.Lower {
		if lower == r.Cols.Upper[j] {
			x[j] = lower
		}
	}
}

// rowPlaces has each pinned row at its bound.
func (r *round) rowPlaces(basis simplex.Basis) []simplex.Place {
	places := make([]simplex.Place, len(basis.Rows))
	for i, place := range basis.Rows {
		places[i] = placeOf(i, place, &r.Rows, &r.program.Rows)
	}
	return places
}
