package simplex

import (
	"math"

	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// A model is the problem as the method sees it,
//
//	minimize cᵀx  subject to  Mx = 0,  l ≤ x ≤ u,  where M = [A  -I],
//
// scaled by powers of two so that typical entries, bounds and costs are near 1.
// Its variables are the columns, then one logical for each row.
type model struct {
	cols, rows      int
	byColumn, byRow sparse.Matrix // M

	lower, upper, cost []float64
	unit               []float64 // of each variable's money

	scale []float64 // a variable's value in the problem, over its value here
	money float64   // the same for the objective
}

func newModel(p *problem.Finite) *model {
	cols, rows := len(p.Cols.Lower), len(p.Rows.Lower)
	n := cols + rows
	m := &model{
		cols: cols, rows: rows, money: 1,
		lower: make([]float64, n), upper: make([]float64, n),
		cost: make([]float64, n), unit: make([]float64, n),
	}
	m.copyVariables(0, p.Cols)
	m.copyVariables(cols, p.Rows)
	m.scale = equilibrate(&p.Matrix, cols, rows)
	m.copyMatrix(&p.Matrix)
	m.scaleBounds()
	m.scaleCosts(p.Sense)
	return m
}

func (m *model) variables() int { return m.cols + m.rows }

func (m *model) fixed(j int32) bool { return m.lower[j] == m.upper[j] }

func (m *model) copyVariables(at int, v problem.Axis) {
	copy(m.lower[at:], v.Lower)
	copy(m.upper[at:], v.Upper)
	copy(m.cost[at:], v.Cost)
	for j := range v.Lower {
		m.unit[at+j] = 1
	}
	for j, unit := range v.CostUnit {
		m.unit[at+j] = max(unit, leastUnit)
	}
}

// leastUnit keeps the tolerances of the smallest money clear of underflow.
const leastUnit = 1e-250

func (m *model) copyMatrix(a *sparse.Matrix) {
	m.byRow = sparse.Matrix{
		Start: make([]int32, 1, m.rows+1),
		Index: make([]int32, 0, len(a.Index)+m.rows),
		Value: make([]float64, 0, len(a.Index)+m.rows),
	}
	for i := range m.rows {
		index, value := a.Vector(i)
		shrink := 1 / m.scale[m.cols+i]
		for e, j := range index {
			if value[e] != 0 {
				m.byRow.Add(j, value[e]*m.scale[j]*shrink)
			}
		}
		m.byRow.Add(int32(m.cols+i), -1)
		m.byRow.End()
	}
	m.byColumn = m.byRow.Transpose(m.variables())
}

// scaleBounds brings the typical bound near 1. Huge bounds often stand for none at all, and
// tolerances that are too tight do less harm than loose ones, so typical is the lower quartile.
func (m *model) scaleBounds() {
	var sizes magnitudes
	for j, scale := range m.scale {
		sizes.add(m.lower[j] / scale)
		sizes.add(m.upper[j] / scale)
	}
	typical := sizes.quantile(0.25)
	for j := range m.scale {
		m.scale[j] *= typical
		m.lower[j] /= m.scale[j]
		m.upper[j] /= m.scale[j]
	}
}

func (m *model) scaleCosts(sense problem.Sense) {
	var sizes magnitudes
	for j, c := range m.cost {
		if c != 0 && m.lower[j] != m.upper[j] {
			sizes.add(c * m.scale[j] / m.unit[j])
		}
	}
	m.money = sense.Sign() * sizes.quantile(0.4)
	for j := range m.cost {
		m.cost[j] *= m.scale[j] / m.money
	}
}

// crossed reports whether some variable has no value within its own bounds.
func (m *model) crossed() bool {
	for j, lower := range m.lower {
		if lower > m.upper[j] || math.IsInf(lower, 1) || math.IsInf(m.upper[j], -1) {
			return true
		}
	}
	return false
}
