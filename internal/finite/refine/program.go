// Package refine solves a finite linear program with discounted costs by iterative refinement, so that
// every period comes out right in current value however small its present value is.
//
// Column j and row i each have a discount weight m: the present value, in period 1, of one unit of
// their current value. Costs ĉ = c/m, prices ŷ = y/m and reduced costs
//
//	d̂[j] = ĉ[j] - Σ A[i,j]·(m[i]/m[j])·ŷ[i]
//
// are kept in current value, where they neither underflow nor drown beside the first period's.
// One solve gets right the periods within reach of its tolerances. The rest take iterative refinement
// (Gleixner, Steffy and Wolter, 2016): with the reduced costs as costs the program is the same, but
// what is already right costs nothing, and what is wrong can be magnified.
package refine

import (
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// A Program minimizes Constant + Σ m[j]·ĉ[j]·x[j] within bounds on x and on Ax.
type Program struct {
	problem.Finite                     // to minimize, with ĉ as the columns' costs and none for the rows
	Priced               sparse.Matrix // A[i,j]·m[i]/m[j], by rows; it keeps entries too faint for Matrix
	ColTiming, RowTiming Timing
	// Addends, if set, is the size of the numbers that a row's bounds were added up from.
	Addends func(row int) float64
}

// Timing places a program's columns, or its rows, in time.
type Timing struct {
	Period []int32   // from 1
	Level  []float64 // ln m
}

// Undiscounted is an ordinary LP as a program of one period.
func Undiscounted(lp *problem.Finite) *Program {
	first := func(n int) Timing { return Timing{slices.Repeat([]int32{1}, n), make([]float64, n)} }
	return &Program{Finite: *lp.In(problem.Minimize), Priced: lp.Matrix, ColTiming: first(lp.Cols.Len()), RowTiming: first(lp.Rows.Len())}
}

// Grow makes room for more columns, rows and entries.
func (p *Program) Grow(cols, rows, entries int) {
	grow := func(a *problem.Axis, t *Timing, n int) {
		a.Lower, a.Upper = slices.Grow(a.Lower, n), slices.Grow(a.Upper, n)
		t.Period, t.Level = slices.Grow(t.Period, n), slices.Grow(t.Level, n)
	}
	grow(&p.Cols, &p.ColTiming, cols)
	grow(&p.Rows, &p.RowTiming, rows)
	p.Cols.Cost = slices.Grow(p.Cols.Cost, cols)
	p.Matrix.Grow(rows, entries)
	p.Priced.Grow(rows, entries)
}

// AddCol appends a column.
func (p *Program) AddCol(lower, upper, cost float64, period int, level float64) {
	p.Cols.Lower, p.Cols.Upper, p.Cols.Cost = append(p.Cols.Lower, lower), append(p.Cols.Upper, upper), append(p.Cols.Cost, cost)
	p.ColTiming.add(period, level)
}

// EndRow completes a row from the entries added to Matrix and Priced since the last.
func (p *Program) EndRow(lower, upper float64, period int, level float64) {
	p.Matrix.End()
	p.Priced.End()
	p.Rows.Lower, p.Rows.Upper = append(p.Rows.Lower, lower), append(p.Rows.Upper, upper)
	p.RowTiming.add(period, level)
}

func (t *Timing) add(period int, level float64) {
	t.Period, t.Level = append(t.Period, int32(period)), append(t.Level, level)
}

// Weights returns each discount weight m as a multiple of e^base.
func (t *Timing) Weights(base float64) []float64 {
	weights := make([]float64, len(t.Level))
	for k, level := range t.Level {
		if k > 0 && level == t.Level[k-1] {
			weights[k] = weights[k-1]
		} else {
			weights[k] = math.Exp(level - base)
		}
	}
	return weights
}

// Thresholds, each a share of the terms that make up the row or the reduced cost judged.
const (
	// rounding is the violation of a row, or the wrong reduced cost, that its own last digits explain.
	rounding = 0x1p-50
	// cancelled is what is left of a sum, or of a corrected number, that should be 0.
	cancelled = 1e-11
	// tied is the slack, or the reduced cost, that counts as none in an optimum.
	tied = 1e-9
)
