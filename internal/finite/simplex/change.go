package simplex

import (
	"slices"

	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// edit prepares for a change: it ends any solve under way, and the first time it copies the problem.
func (s *Solver) edit() {
	s.endPhase()
	if s.ownsLP {
		return
	}
	own := func(a *problem.Axis) problem.Axis {
		n := a.Len()
		return problem.Axis{Lower: slices.Clone(a.Lower), Upper: slices.Clone(a.Upper), Cost: orElse(a.Cost, n, 0), CostUnit: orElse(a.CostUnit, n, 1)}
	}
	a := &s.lp.Matrix
	*a = sparse.Matrix{Start: slices.Clone(a.Start), Index: slices.Clone(a.Index), Value: slices.Clone(a.Value)}
	s.lp.Cols, s.lp.Rows, s.ownsLP = own(&s.lp.Cols), own(&s.lp.Rows), true
}

// orElse returns a copy of an optional list, or n times what nil stands for.
func orElse(list []float64, n int, x float64) []float64 {
	if list == nil {
		return slices.Repeat([]float64{x}, n)
	}
	return slices.Clone(list)
}

// SetColBounds changes the bounds of column j. If they cross, the problem is infeasible.
func (s *Solver) SetColBounds(j int, lower, upper float64) {
	s.edit()
	s.lp.Cols.Lower[j], s.lp.Cols.Upper[j] = lower, upper
	s.setBounds(int32(j), lower, upper)
}

// SetRowBounds changes the bounds of row i.
func (s *Solver) SetRowBounds(i int, lower, upper float64) {
	s.edit()
	s.lp.Rows.Lower[i], s.lp.Rows.Upper[i] = lower, upper
	s.setBounds(int32(s.model.Cols+i), lower, upper)
}

func (s *Solver) setBounds(j int32, lower, upper float64) {
	m, b := s.model, s.basis
	wasFixed := m.Fixed(j)
	m.Lower[j], m.Upper[j] = lower/m.Scale[j], upper/m.Scale[j]
	if !b.isFactored || b.place[j] == Basic {
		return
	}
	b.place[j] = boundPlace(b.place[j], lower, upper)
	switch {
	case !b.pricer.isBuilt, wasFixed == m.Fixed(j):
	case wasFixed:
		b.pricer.include(j)
	default:
		b.pricer.exclude(j)
	}
}

// SetCost changes the cost of column j.
func (s *Solver) SetCost(j int, cost float64) {
	s.edit()
	s.lp.Cols.Cost[j], s.model.Cost[j] = cost, cost*s.model.Scale[j]/s.model.ObjectiveScale
	s.prices.isExact = false
}

// AddRows appends rows, whose entries are given by row. They start basic, which keeps the basis dual feasible.
func (s *Solver) AddRows(rows *problem.Axis, entries *sparse.Matrix) {
	s.edit()
	m, place := s.model, Unknown
	if s.isWarm {
		place = Basic
	}
	for i := range rows.Len() {
		index, value := entries.Vector(i)
		s.lp.Matrix.Append(index, value)
		s.lp.Matrix.End()
		m.Scale, s.basis.place = append(m.Scale, m.RowScale(index, value)), append(s.basis.place, place)
	}
	extend(&s.lp.Rows, rows)
	s.reshape()
}

// AddCols appends columns, whose entries are given by column. They start nonbasic.
func (s *Solver) AddCols(cols *problem.Axis, entries *sparse.Matrix) {
	s.edit()
	m, scales := s.model, make([]float64, cols.Len())
	byColumn := s.lp.Matrix.Transpose(m.Cols)
	for j := range scales {
		index, value := entries.Vector(j)
		byColumn.Append(index, value)
		byColumn.End()
		scales[j] = m.ColScale(index, value)
	}
	s.lp.Matrix.SetTranspose(&byColumn, m.Rows)
	m.Scale = slices.Insert(m.Scale, m.Cols, scales...)
	s.basis.place = slices.Insert(s.basis.place, m.Cols, make([]Place, len(scales))...)
	extend(&s.lp.Cols, cols)
	s.reshape()
}

func extend(a, more *problem.Axis) {
	a.Lower, a.Upper = append(a.Lower, more.Lower...), append(a.Upper, more.Upper...)
	a.Cost, a.CostUnit = append(a.Cost, orElse(more.Cost, more.Len(), 0)...), append(a.CostUnit, orElse(more.CostUnit, more.Len(), 1)...)
}

// DeleteRows removes the listed rows, and the others close up in order. If all were basic, an optimal basis stays so.
func (s *Solver) DeleteRows(rows []int) { s.remove(nil, rows) }

// DeleteCols removes the listed columns, and the others close up in order.
func (s *Solver) DeleteCols(cols []int) { s.remove(cols, nil) }

func (s *Solver) remove(cols, rows []int) {
	s.edit()
	m := s.model
	isGone := make([]bool, m.Variables())
	isColGone, isRowGone := isGone[:m.Cols], isGone[m.Cols:]
	for _, j := range cols {
		isColGone[j] = true
	}
	for _, i := range rows {
		isRowGone[i] = true
	}
	shrink(&s.lp.Cols, isColGone)
	shrink(&s.lp.Rows, isRowGone)
	s.lp.Matrix.Delete(isRowGone, isColGone)
	m.Scale, s.basis.place = without(m.Scale, isGone), without(s.basis.place, isGone)
	s.reshape()
}

func shrink(a *problem.Axis, isGone []bool) {
	a.Lower, a.Upper = without(a.Lower, isGone), without(a.Upper, isGone)
	a.Cost, a.CostUnit = without(a.Cost, isGone), without(a.CostUnit, isGone)
}

func without[T float64 | Place](list []T, isGone []bool) []T {
	kept := list[:0]
	for k, x := range list {
		if !isGone[k] {
			kept = append(kept, x)
		}
	}
	return kept
}

// reshape follows a change in the matrix. The next solve factors afresh, and mends the basis if need be.
func (s *Solver) reshape() {
	s.model.Load(&s.lp)
	s.basis.isFactored = false
}
