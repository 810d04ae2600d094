package drift

import (
	"context"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/finite/refine"
	"github.com/shadowlp/shadowlp/internal/finite/simplex"
	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// upper is the model with a plan that is a combination of the basis in each phase of each stretch. A row holds
// throughout a stretch if its coefficients in the basis do.
func (s *Solver) upper(tl tail) (*program, error) {
	closed, err := tl.Upper(s.tailLayout(tl))
	if err != nil {
		return nil, err
	}
	c := &s.chain
	lp := withForcedAsData(s.model.LP, tl.origin+tl.shared)
	p, prices := newProgram(tl, closed, s.newBasis(quantities(lp)), primal{lp, c.end}), newDual(lp, c.end)
	p.line, p.first, p.width = c.timeline(0, 0, tl.origin), p.Cols.Len(), len(lp.Variables)
	for _, at := range p.line.slots {
		for v, variable := range lp.Variables {
			var lower, upper [terms]float64
			if !variable.Once || at.first == 1 {
				lower, upper = p.basis.interpolate(variable.Lower, at), p.basis.interpolate(variable.Upper, at)
			}
			cost := prices.averageCost(p.basis, v, at)
			for j := range at.size() {
				p.AddCol(lower[j], upper[j], cost[j], at.first, p.basis.level(at, j))
			}
		}
	}
	for v, variable := range lp.Variables {
		for t := tl.origin + 1; t <= tl.origin+tl.shared && !variable.Once; t++ {
			j := p.tailColumns[place{v, t}]
			p.Cols.Lower[j], p.Cols.Upper[j] = p.rows.bounds(v, t)
			p.Cols.Cost[j] += prices.averageCost(p.basis, v, slot{first: t, count: 1})[0]
		}
	}
	p.eachSum(c, p.rows, c.end, func(sum int, at slot, vectors sparse.Matrix, _ [terms]float64) {
		row := &lp.Constraints[sum]
		if !row.Exists(at.first) && (row.Once || at.count == 1 || len(row.Terms) == 0) {
			return
		}
		lower, upper := p.basis.interpolate(row.Lower, at), p.basis.interpolate(row.Upper, at)
		p.sums = append(p.sums, placedSum{sum, at, p.Rows.Len()})
		for j := range at.size() {
			i := p.addRow(lower[j], upper[j], at.first, p.basis.level(at, j))
			index, values := vectors.Vector(j)
			for e, column := range index {
				p.addEntry(i, entry{int(column), values[e], values[e] * p.weight(i, int(column))})
			}
		}
	})
	p.spreadAll(c, func(v int) int { return p.index(v, p.line.slots[0]) })
	p.addConstant(lp, c)
	return p.finish(), nil
}

// averageCost is the cost of a variable under each function of a slot, in current value.
func (d dual) averageCost(b *basis, v int, at slot) (cost [terms]float64) {
	for _, u := range d.uses[v] {
		switch t := at.first - u.Offset; {
		case u.row != unit:
		case u.Fixed && t == 0:
			for _, part := range d.fixedParts(nil, u, d.end) {
				cost[0] += part.coef
			}
		case !u.Fixed && t >= 1 && t <= d.end:
			for j, average := range b.average(u.Coef, slot{first: t, count: at.count}) {
				cost[j] += u.factor * average
			}
		}
	}
	return cost
}

// writtenPlan writes out the last round's plan. It is nil if there is none, or if it cannot be mended.
func (s *Solver) writtenPlan(ctx context.Context) *problem.Schedule {
	p, sol := s.plan.program, s.plan.Solution
	if !s.plan.isOptimal() {
		return nil
	}
	tl := p.tail
	plan := tl.after(p.closure.Plan(sol.X[:p.closure.Cols.Len()]))
	p.writeOut(sol.X, plan)
	if !mendPlan(ctx, p.rows, plan, s.plan.tightRows(), tl.origin+tl.shared) {
		return nil
	}
	// Mending may have moved the state that the tail starts from.
	for at, j := range p.tailColumns {
		if tl.Variables[at.variable].Once {
			at.period = 1
		}
		value := plan.Period(at.period)[at.variable]
		p.closure.Cols.Lower[j], p.closure.Cols.Upper[j] = value, value
	}
	var opts refine.Options
	opts.WarmStart = &simplex.Basis{Cols: sol.Basis.Cols[:p.closure.Cols.Len()], Rows: sol.Basis.Rows[:p.closure.Rows.Len()]}
	rest, err := p.closure.Solve(ctx, opts)
	if err != nil || rest.Status != simplex.Optimal {
		return nil
	}
	late := p.closure.Plan(withoutDust(rest.X))
	for v, variable := range tl.Variables {
		if variable.Once {
			late.Values[v] = 0 // it counts as period 1's
		}
	}
	copy(plan.Values[tl.origin*plan.Width:], late.Values)
	plan.Curves = late.Curves
	return plan
}

// withoutDust clears what is too small beside a solution's largest number to be anything but the underflow by which
// a row was eased. On a curve, such a term would break a row whose other terms are all 0.
func withoutDust(x []float64) []float64 {
	dust := 1e-200 * max(slices.Max(x), -slices.Min(x))
	for j := range x {
		if math.Abs(x[j]) < dust {
			x[j] = 0
		}
	}
	return x
}
