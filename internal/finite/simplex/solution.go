package simplex

import (
	"math"

	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
)

// What follows reads the end of the last solve, in the problem's own units, until the next change.
// Each list is written into the memory of the one given, which may be nil.

// Values returns the columns, exactly within their bounds, at an optimum or where a ray starts.
func (s *Solver) Values(x []float64) []float64 {
	x = sparse.Zeroed(x, s.model.Cols)
	for j := range x {
		x[j] = s.Value(j)
	}
	return x
}

// Value is entry j of Values.
func (s *Solver) Value(j int) float64 {
	l := bounds{s.lp.Cols.Lower[j], s.lp.Cols.Upper[j]}
	if place := s.basis.place[j]; place != Basic {
		return l.at(place)
	}
	return min(max(s.point.x[j]*s.model.Scale[j], l.lower), l.upper)
}

// Objective is that of Values.
func (s *Solver) Objective() float64 {
	sum := s.lp.Constant
	for j, c := range s.lp.Cols.Cost {
		if c != 0 {
			sum += c * s.Value(j)
		}
	}
	for i, g := range s.lp.Rows.Cost {
		if j := s.model.Cols + i; g != 0 {
			sum += g * s.point.x[j] * s.model.Scale[j]
		}
	}
	return sum
}

// Duals returns y, by row: at an optimum, or as the proof of a cutoff. A row's reduced cost is g + y.
// At a minimum that is exactly ≥ 0 at a lower bound, ≤ 0 at an upper one, and 0 if the row is basic.
func (s *Solver) Duals(y []float64) []float64 {
	m := s.model
	y = sparse.Zeroed(y, m.Rows)
	for i := range y {
		switch j := m.Cols + i; {
		case s.status == CutOff:
			y[i] = s.proof.duals[i] * m.ObjectiveScale / m.Scale[j]
		case s.prices.reduced[j].value*s.basis.place[j].inward() > 0:
			y[i] = s.prices.y[i] * m.ObjectiveScale / m.Scale[j]
		case s.lp.Rows.Cost != nil:
			y[i] -= s.lp.Rows.Cost[i]
		}
	}
	return y
}

// ReducedCosts returns c - Aᵀy, by column, at an optimum. Their signs are exact, like those of the rows.
func (s *Solver) ReducedCosts(d []float64) []float64 {
	d = sparse.Zeroed(d, s.model.Cols)
	for j := range d {
		if reduced := s.prices.reduced[j].value; reduced*s.basis.place[j].inward() > 0 {
			d[j] = reduced * s.model.ObjectiveScale / s.model.Scale[j]
		}
	}
	return d
}

// Bound is a value that no solution betters, whatever the status. It is proved from the current basis and
// the problem's own costs, and is infinite where they prove nothing. It costs a few pivots.
func (s *Solver) Bound() float64 {
	least := math.Inf(-1)
	if s.basis.isFactored {
		least = s.proof.bound()
	}
	return s.lp.Constant + least*s.model.ObjectiveScale
}

// Ray returns a direction, by column, in which an unbounded problem improves for ever.
func (s *Solver) Ray(ray []float64) []float64 {
	ray = sparse.Zeroed(ray, s.model.Cols)
	for j := range ray {
		ray[j] = s.proof.direction[j] * s.model.Scale[j]
	}
	return ray
}

// Conflict returns a Farkas proof y, by row, for an infeasible problem: over the bounds, the least that yᵀr
// can be is above the most that yᵀAx can be. It is all zero when a variable's own bounds cross.
func (s *Solver) Conflict(y []float64) []float64 {
	y = sparse.Zeroed(y, s.model.Rows)
	for i := range y {
		y[i] = s.proof.farkas[i] / s.model.Scale[s.model.Cols+i]
	}
	return y
}

// Multipliers returns the weights, by row, that add the rows up to the tableau's row of column j, at an optimum. It is nil unless j is basic.
func (s *Solver) Multipliers(j int, y []float64) []float64 {
	if s.basis.place[j] != Basic {
		return nil
	}
	m, p := s.model, s.proof
	p.penalty, y = sparse.Zeroed(p.penalty, m.Variables()), sparse.Zeroed(y, m.Rows)
	p.penalty[j] = m.Scale[j]
	p.refiner.prices(y, p.penalty, exact)
	for i := range y {
		y[i] /= m.Scale[m.Cols+i]
	}
	return y
}
