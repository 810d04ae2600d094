// Package scaled holds a finite LP in the computational form that the simplex and the barrier share,
//
//	minimize cᵀx  subject to  Mx = 0,  l ≤ x ≤ u,  where M = [A  -I],
//
// scaled by powers of two so that typical entries, bounds and costs are near 1.
package scaled

import (
	"math"

	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// An LP has as its variables the columns, then one logical (a slack) for each row.
type LP struct {
	Cols, Rows      int
	ByColumn, ByRow sparse.Matrix // M

	Lower, Upper, Cost []float64
	Unit               []float64 // of each variable's cost, as in [problem.Axis]

	Scale          []float64 // a variable's value in the problem, over its value here
	ObjectiveScale float64   // the same for the objective; negative if that is maximized
	typical        float64   // the factor that all scales share
}

// A Point gives each variable a value and a reduced cost.
type Point struct {
	X, Reduced []float64
}

// New scales a problem.
func New(p *problem.Finite) *LP {
	m := &LP{Scale: equilibrate(&p.Matrix, p.Cols.Len(), p.Rows.Len())}
	m.copyVariables(p)
	m.scaleBounds()
	m.scaleCosts(p.Sense)
	m.copyMatrix(&p.Matrix)
	m.applyScale()
	return m
}

// Units is the scale of a problem's variables, but for a factor that they all share.
func Units(p *problem.Finite) []float64 { return equilibrate(&p.Matrix, p.Cols.Len(), p.Rows.Len()) }

// Load takes a problem in the scale that m has, which must have an entry for each variable.
func (m *LP) Load(p *problem.Finite) {
	m.copyVariables(p)
	m.copyMatrix(&p.Matrix)
	m.applyScale()
}

// Variables is the number of columns and logicals.
func (m *LP) Variables() int { return m.Cols + m.Rows }

// Fixed reports whether the bounds of variable j are equal.
func (m *LP) Fixed(j int32) bool { return m.Lower[j] == m.Upper[j] }

func (m *LP) copyVariables(p *problem.Finite) {
	m.Cols, m.Rows = p.Cols.Len(), p.Rows.Len()
	joined := func(to, cols, rows []float64) []float64 {
		to = sparse.Zeroed(to, m.Variables())
		copy(to, cols)
		copy(to[m.Cols:], rows)
		return to
	}
	m.Lower, m.Upper = joined(m.Lower, p.Cols.Lower, p.Rows.Lower), joined(m.Upper, p.Cols.Upper, p.Rows.Upper)
	m.Cost, m.Unit = joined(m.Cost, p.Cols.Cost, p.Rows.Cost), joined(m.Unit, p.Cols.CostUnit, p.Rows.CostUnit)
	for j, unit := range m.Unit {
		m.Unit[j] = max(unit, leastUnit)
		if j < m.Cols && p.Cols.CostUnit == nil || j >= m.Cols && p.Rows.CostUnit == nil {
			m.Unit[j] = 1
		}
	}
}

// leastUnit keeps the tolerances of the smallest costs clear of underflow.
const leastUnit = 1e-250

func (m *LP) copyMatrix(a *sparse.Matrix) {
	m.ByRow.Reset(m.Rows, len(a.Index)+m.Rows)
	for i := range m.Rows {
		index, value := a.Vector(i)
		shrink := 1 / m.Scale[m.Cols+i]
		for e, j := range index {
			if value[e] != 0 {
				m.ByRow.Add(j, value[e]*m.Scale[j]*shrink)
			}
		}
		m.ByRow.Add(int32(m.Cols+i), -1)
		m.ByRow.End()
	}
	m.ByColumn.SetTranspose(&m.ByRow, m.Variables())
}

// scaleBounds brings the typical bound near 1. Huge bounds often stand for none at all, and
// tolerances that are too tight do less harm than loose ones, so typical is the lower quartile.
func (m *LP) scaleBounds() {
	var sizes magnitudes
	for j, scale := range m.Scale {
		sizes.add(m.Lower[j] / scale)
		sizes.add(m.Upper[j] / scale)
	}
	m.typical = sizes.quantile(0.25)
	for j := range m.Scale {
		m.Scale[j] *= m.typical
	}
}

func (m *LP) scaleCosts(sense problem.Sense) {
	var sizes magnitudes
	for j, c := range m.Cost {
		if c != 0 && m.Lower[j] != m.Upper[j] {
			sizes.add(c * m.Scale[j] / m.Unit[j])
		}
	}
	m.ObjectiveScale = sense.Sign() * sizes.quantile(0.4)
}

func (m *LP) applyScale() {
	for j, scale := range m.Scale {
		m.Lower[j] /= scale
		m.Upper[j] /= scale
		m.Cost[j] *= scale / m.ObjectiveScale
	}
}

// Crossed reports whether some variable has no value within its own bounds.
func (m *LP) Crossed() bool {
	for j, lower := range m.Lower {
		if lower > m.Upper[j] || math.IsInf(lower, 1) || math.IsInf(m.Upper[j], -1) {
			return true
		}
	}
	return false
}
