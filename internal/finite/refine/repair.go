package refine

import (
	"context"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/finite"
	"github.com/shadowlp/shadowlp/internal/finite/scaled"
	"github.com/shadowlp/shadowlp/internal/finite/simplex"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

const (
	// reach is how many times the worst violation a bound may lie away, and still count in a repair.
	reach = 1e6
	// mostRepairs is enough for violations of every size that a float has, each round mending those within reach.
	mostRepairs = 60
	// easing is the share of its rounding by which a row in conflict is eased.
	easing = 0.75
)

// mend makes a point feasible. It first tries a repair that ignores the costs, and so can take large pivots and
// leave the basis and the prices as they are. Only if that is too dear does it look for the cheapest, and then
// just for the violations that are large enough to cost anything.
func (p *Program) mend(ctx context.Context, at *point, v *valuation, base float64, opts Options, sol *Solution) error {
	if p.isFeasible(at) {
		return nil
	}
	before, basis := *at, sol.Basis
	err := p.repair(ctx, at, nil, sol)
	sol.Basis = basis
	if err != nil || sol.Status != simplex.Optimal || p.isFeasible(at) && !p.isDearer(before.x, at.x, opts.Accuracy) {
		return err
	}
	if err := p.repair(ctx, &before, p.repairRound(v, &before, base), sol); err != nil || sol.Status != simplex.Optimal {
		sol.Basis = basis
		return err
	}
	valued := p.value(slices.Clone(v.prices), &before, sol.Basis.Rows)
	cheapest := sol.Basis
	if err := p.repair(ctx, &before, nil, sol); err != nil || !p.isFeasible(&before) {
		sol.Basis = basis
		return err
	}
	*at, *v, sol.Basis = before, valued, cheapest
	return nil
}

// repair makes a point feasible in each row's own terms, by the dual simplex from its basis. The simplex
// sees no violation that is small beside the program's typical bound. So each round moves the origin to
// the point and leaves out the far bounds, which magnifies the worst violation that is left.
// If the rows conflict by more than rounding, the solution says so. The costs may be nil.
func (p *Program) repair(ctx context.Context, at *point, costs *round, sol *Solution) error {
	if p.isFeasible(at) {
		return nil
	}
	var solver *simplex.Solver
	scale := scaled.Units(&p.Finite)
	best, failures := math.Inf(1), 0
	rounds := mostRepairs
	if costs != nil {
		rounds = 2
	}
	for round := 0; round < rounds && failures <= patience && !p.isFeasible(at); round++ {
		step, worst := p.correction(at, scale)
		if failures++; worst < best/2 {
			best, failures = worst, 0
		}
		if costs != nil {
			price(&step.Cols, &costs.Cols)
			price(&step.Rows, &costs.Rows)
		}
		if solver == nil || costs != nil {
			solver = simplex.New(step)
			solver.SetBasis(sol.Basis)
		}
		found, err := solveEased(step,
			func() (*finite.Solution, error) { return finite.Again(ctx, solver, step, step.Rows.Len()+100) },
			func(i int) ease { return p.easeLeft(at, i).in(worst, reach*scale[p.Cols.Len()+i]) })
		if err != nil {
			return limit.Check(ctx) // the point may still do
		}
		sol.Pivots += found.Pivots
		switch found.Status {
		case simplex.Infeasible:
			sol.Status, sol.Conflict = simplex.Infeasible, found.Conflict
			return nil
		case simplex.Optimal:
			*at = p.pointAt(p.moved(slices.Clone(at.x), found, worst))
			sol.Basis = keptPlaces(sol.Basis, found.Basis)
			if costs == nil && !p.isFeasible(at) {
				p.sweep(at)
			}
		default:
			return limit.Check(ctx)
		}
	}
	return nil
}

// An ease is how far a row's bounds may give way.
type ease struct{ down, up float64 }

// easeLeft is what a row has not used up already, by missing a bound within its rounding.
func (p *Program) easeLeft(at *point, i int) ease {
	whole := easing * p.roundingOf(at, i)
	switch {
	case p.violation(at, i) > 0:
		return ease{whole, whole}
	case at.size[i]+p.addends(i) == 0:
		return ease{} // zeros have no rounding
	}
	left := func(miss float64) float64 { return max(0, whole-max(0, miss)) }
	return ease{left(at.room(i, p.Rows.Lower[i])), left(-at.room(i, p.Rows.Upper[i]))}
}

// in restates an ease in some unit, up to a limit.
func (e ease) in(unit, most float64) ease { return ease{min(e.down/unit, most), min(e.up/unit, most)} }

// solveEased eases the rows of each conflict, once, since they may conflict only by rounding, as 0.1 + 0.7 does
// with 0.8. Rows with the same ease go together, as a constraint's do in all the periods whose data repeat.
func solveEased(lp *problem.Finite, solve func() (*finite.Solution, error), easeOf func(row int) ease) (*finite.Solution, error) {
	isEased := map[ease]bool{{}: true}
	for pivots := 0; ; {
		found, err := solve()
		if err != nil {
			return nil, err
		}
		found.Pivots += pivots
		due := map[ease]bool{}
		for i, weight := range found.Conflict {
			if weight != 0 && !isEased[easeOf(i)] {
				due[easeOf(i)], isEased[easeOf(i)] = true, true
			}
		}
		if len(due) == 0 {
			return found, nil
		}
		for i := range lp.Rows.Lower {
			if by := easeOf(i); due[by] {
				lp.Rows.Lower[i], lp.Rows.Upper[i] = lp.Rows.Lower[i]-by.down, lp.Rows.Upper[i]+by.up
			}
		}
		pivots = found.Pivots
	}
}

// correction is the program of the change to a point. Its unit, which it also returns, is about the worst
// violation in the units of a scale.
func (p *Program) correction(at *point, scale []float64) (*problem.Finite, float64) {
	cols, worst := p.Cols.Len(), 0.0
	for i := range at.activity {
		worst = max(worst, p.violation(at, i)/scale[cols+i])
	}
	step, worst := &problem.Finite{Matrix: p.Matrix, Cols: problem.Axis{Cost: make([]float64, cols)}}, math.Ldexp(1, math.Ilogb(worst)+1)
	add := func(axis *problem.Axis, k int, lower, upper float64) {
		if lower < -reach*worst*scale[k] {
			lower = math.Inf(-1)
		}
		if upper > reach*worst*scale[k] {
			upper = math.Inf(1)
		}
		axis.Lower, axis.Upper = append(axis.Lower, lower/worst), append(axis.Upper, upper/worst)
	}
	for j, x := range at.x {
		add(&step.Cols, j, min(0, p.Cols.Lower[j]-x), max(0, p.Cols.Upper[j]-x))
	}
	for i, size := range at.size {
		lower, upper := at.room(i, p.Rows.Lower[i]), at.room(i, p.Rows.Upper[i])
		if p.violation(at, i) == 0 { // what is within rounding of a bound is on it
			if lower > -rounding*size {
				lower = 0
			}
			if upper < rounding*size {
				upper = 0
			}
		}
		add(&step.Rows, cols+i, min(lower, upper), upper)
	}
	return step, worst
}

// price gives a correction's variables those costs that press on a bound which it has kept.
func price(step, costs *problem.Axis) {
	step.Cost, step.CostUnit = slices.Clone(costs.Cost), costs.CostUnit
	for k, cost := range step.Cost {
		if math.IsInf(activeBound(step, k, cost), 0) {
			step.Cost[k] = 0
		}
	}
}

// moved adds a correction to x. What reaches a bound is put exactly on it, and what cancels is 0.
func (p *Program) moved(x []float64, step *finite.Solution, unit float64) []float64 {
	for j, change := range step.X {
		change *= unit
		switch sum := x[j] + change; {
		case change == 0:
		case step.Basis.Cols[j] == simplex.AtLower:
			x[j] = p.Cols.Lower[j]
		case step.Basis.Cols[j] == simplex.AtUpper:
			x[j] = p.Cols.Upper[j]
		case math.Abs(sum) < cancelled*math.Abs(change):
			x[j] = 0
		default:
			x[j] = sum
		}
	}
	return x
}

// keptPlaces is a correction's basis, in which a variable whose bounds were left out stays where it was.
func keptPlaces(before, after simplex.Basis) simplex.Basis {
	for k, places := range [][]simplex.Place{after.Cols, after.Rows} {
		for j, place := range places {
			if old := [][]simplex.Place{before.Cols, before.Rows}[k][j]; place == simplex.AtZero && old != simplex.Basic {
				places[j] = old
			}
		}
	}
	return after
}
