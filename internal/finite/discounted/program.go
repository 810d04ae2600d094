// Package discounted solves a finite linear program whose costs fade from period to period, so
// that every period comes out right in its own money however little that money is worth.
//
// Column j and row i each have a money m: what one unit of their own currency is worth in period
// 1. Costs ĉ = c/m, prices ŷ = y/m and reduced costs
//
//	d̂[j] = ĉ[j] - Σ A[i,j]·(m[i]/m[j])·ŷ[i]
//
// are kept in that currency, where they neither underflow nor drown beside the first period's.
// One simplex solve settles the periods within reach of its tolerances. The rest are settled by
// iterative refinement (Gleixner, Steffy and Wolter, 2016): with the reduced costs as costs the
// program is the same, but what is already right costs nothing, and what is wrong can be magnified.
package discounted

import (
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
)

// A Program minimizes Constant + Σ m[j]·ĉ[j]·x[j] within bounds on x and on Ax.
type Program struct {
	Matrix     sparse.Matrix // A, by rows
	Priced     sparse.Matrix // A[i,j]·m[i]/m[j], by rows; it keeps entries too faint for Matrix
	Cols, Rows Variables
	Cost       []float64 // ĉ
	Constant   float64   // in period 1's money
}

// Variables holds the data of a program's columns, or of its rows.
type Variables struct {
	Lower, Upper []float64
	Period       []int32   // from 1; what shares a period shares a scale for rounding errors
	Level        []float64 // ln m
}

// Len is the number of variables.
func (v *Variables) Len() int { return len(v.Lower) }

// Grow makes room for n more variables.
func (v *Variables) Grow(n int) {
	v.Lower, v.Upper = slices.Grow(v.Lower, n), slices.Grow(v.Upper, n)
	v.Period, v.Level = slices.Grow(v.Period, n), slices.Grow(v.Level, n)
}

// Add appends a variable.
func (v *Variables) Add(lower, upper float64, period int, level float64) {
	v.Lower = append(v.Lower, lower)
	v.Upper = append(v.Upper, upper)
	v.Period = append(v.Period, int32(period))
	v.Level = append(v.Level, level)
}

// Money returns each variable's money as a multiple of e^base.
func (v *Variables) Money(base float64) []float64 {
	money := make([]float64, v.Len())
	for k, level := range v.Level {
		if k > 0 && level == v.Level[k-1] {
			money[k] = money[k-1]
		} else {
			money[k] = math.Exp(level - base)
		}
	}
	return money
}

// periods is the length of a slice that any period of the program can index.
func (p *Program) periods() int {
	var last int32
	for _, list := range [][]int32{p.Cols.Period, p.Rows.Period} {
		for _, period := range list {
			last = max(last, period)
		}
	}
	return int(last) + 1
}

// Thresholds, each relative to the magnitude of the terms that make up the quantity judged.
const (
	// proofTolerance is the largest violation of a row or of a reduced cost's sign that a bound
	// may rest on.
	proofTolerance = 1e-9
	// aimTolerance is the violation below which refinement has nothing to gain.
	aimTolerance = 1e-11
	// noise is what rounding alone leaves in a short sum.
	noise = 1e-14
)
