package lpfile

import (
	"math"
	"regexp"
	"slices"

	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
)

// How other tools open their files. GLPK and Pyomo leave a line empty after an LP file's comment.
var (
	pulpOpening = regexp.MustCompile(`^(\*SENSE:M|\\\* .* \*\\\n(Min|Max)imize\n)`)
	glpkOpening = regexp.MustCompile(`^\* Problem:.*\n\* Class: .*\n\* Rows: `)
)

// warnOfLostConstant names the tools that leave no trace of the objective's constant. GLPK does so where the
// objective is a row of its model; any other it calls R0000000.
func (c *core) warnOfLostConstant(path, text string) {
	var tool string
	switch _, keepsConstant := c.freeRows["R0000000"]; {
	case c.Constant != 0:
		return
	case pulpOpening.MatchString(text):
		tool = "PuLP"
	case glpkOpening.MatchString(text) && !keepsConstant:
		tool = "GLPK's MathProg"
	default:
		return
	}
	c.warnings = append(c.warnings, path+" seems to come from "+tool+", which leaves out the objective's constant; if the model has one, add it to the value")
}

// objectiveConstant is what a right side on the objective's row means: minus the constant to all but GLPK.
func (r *mpsReader) objectiveConstant(rhs stated) float64 {
	switch {
	case math.IsInf(rhs.value, 0):
		r.failAt(rhs.at, infiniteHint, "the objective's constant is infinite")
	case rhs.value != 0 && glpkOpening.MatchString(r.text):
		r.warn("constant", rhs.at, "GLPK wrote this file, so the objective's constant is taken as %g; other solvers, and earlier releases, take it as %g", rhs.value, -rhs.value)
		return rhs.value
	}
	return 0 - rhs.value
}

// Pyomo writes the objective's constant as the cost of a column that its bounds, or a row of its
// own, hold at 1. So do we, since solvers disagree on every other way.
const (
	constantColumn = "ONE_VAR_CONSTANT"
	constantRow    = "c_e_" + constantColumn
)

// foldConstant turns that column back into a constant.
func (c *core) foldConstant() {
	j := slices.Index(c.Cols.Names, constantColumn)
	if j < 0 {
		return
	}
	column, pin := c.Cols.At(j), c.pinningRow(int32(j))
	if column.Lower > 1 || column.Upper < 1 || (pin < 0 && column.Lower != column.Upper) {
		return
	}
	var matrix sparse.Matrix
	for i := range c.Rows.Len() {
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
				c.Rows.Lower[i] -= values[k]
				c.Rows.Upper[i] -= values[k]
			}
		}
		matrix.End()
	}
	c.Matrix, c.Constant = matrix, c.Constant+column.Cost
	if c.Cols.Delete(j); c.Whole != nil {
		c.Whole = slices.Delete(c.Whole, j, j+1)
	}
	if pin >= 0 {
		c.Rows.Delete(pin)
	}
	if p := c.periods; p != nil {
		p.Column = slices.Delete(p.Column, j, j+1)
		if pin >= 0 {
			p.Row = slices.Delete(p.Row, pin, pin+1)
		}
	}
}

// pinningRow is the row that holds the constant's column at 1, or -1.
func (c *core) pinningRow(column int32) int {
	i := slices.Index(c.Rows.Names, constantRow)
	if i < 0 || c.Rows.Lower[i] != 1 || c.Rows.Upper[i] != 1 {
		return -1
	}
	if index, values := c.Matrix.Vector(i); len(index) != 1 || index[0] != column || values[0] != 1 {
		return -1
	}
	return i
}
