package lpfile

import (
	"slices"

	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// Pyomo writes the objective's constant as the cost of a column that its bounds, or a row of its
// own, hold at 1. So do we, since solvers disagree on every other way.
const (
	constantColumn = "ONE_VAR_CONSTANT"
	constantRow    = "c_e_" + constantColumn
)

// foldConstant turns that column back into a constant.
func (c *core) foldConstant() {
	j := slices.IndexFunc(c.Columns, func(column problem.Column) bool { return column.Name == constantColumn })
	if j < 0 {
		return
	}
	column, pin := c.Columns[j], c.pinningRow(int32(j))
	if column.Lower > 1 || column.Upper < 1 || (pin < 0 && column.Lower != column.Upper) {
		return
	}
	var matrix sparse.Matrix
	for i := range c.Rows {
		if i == pin {
			continue
		}
		index, values := c.Matrix.Vector(i)
		for k, other := range index {
			switch {
			case int(other) < j:
				matrix.Add(other, values[k])
			case int(other) > j:
				matrix.Add(other-1, values[k])
			default:
				c.Rows[i].Lower -= values[k]
				c.Rows[i].Upper -= values[k]
			}
		}
		matrix.End()
	}
	c.Matrix, c.Constant, c.Columns = matrix, c.Constant+column.Cost, slices.Delete(c.Columns, j, j+1)
	if pin >= 0 {
		c.Rows = slices.Delete(c.Rows, pin, pin+1)
	}
	if p := c.periods; p != nil {
		if p.Column = slices.Delete(p.Column, j, j+1); pin >= 0 {
			p.Row = slices.Delete(p.Row, pin, pin+1)
		}
	}
}

// pinningRow is the row that holds the constant's column at 1, or -1.
func (c *core) pinningRow(column int32) int {
	i := slices.Index(c.Rows, problem.Row{Name: constantRow, Lower: 1, Upper: 1})
	if i < 0 {
		return -1
	}
	if index, values := c.Matrix.Vector(i); len(index) != 1 || index[0] != column || values[0] != 1 {
		return -1
	}
	return i
}
