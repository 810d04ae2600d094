package refine

import (
	"math"

	"github.com/shadowlp/shadowlp/internal/linalg/twofold"
)

// A point is a value for each column, within its bounds, and what follows from them.
type point struct {
	x        []float64
	activity []twofold.Number // Ax
	size     []float64        // of each row's terms
}

// pointAt takes over x.
func (p *Program) pointAt(x []float64) point {
	at := point{x: x, activity: make([]twofold.Number, p.Rows.Len()), size: make([]float64, p.Rows.Len())}
	for j, value := range x {
		x[j] = min(max(value, p.Cols.Lower[j]), p.Cols.Upper[j])
	}
	for i := range at.activity {
		at.activity[i], at.size[i] = p.activityOf(i, x)
	}
	return at
}

// activityOf is the sum of row i's terms, and that of their magnitudes.
func (p *Program) activityOf(i int, x []float64) (sum twofold.Number, size float64) {
	index, value := p.Matrix.Vector(i)
	for e, j := range index {
		if x[j] != 0 {
			sum, size = sum.AddProduct(value[e], x[j]), size+math.Abs(value[e]*x[j])
		}
	}
	return sum, size
}

// room is how far row i may move before it reaches a bound.
func (at *point) room(i int, bound float64) float64 {
	if math.IsInf(bound, 0) {
		return bound
	}
	return -at.activity[i].Add(-bound).Float()
}

// violation is how far row i lies outside its bounds, or 0 if rounding explains that.
func (p *Program) violation(at *point, i int) float64 {
	if excess := max(at.room(i, p.Rows.Lower[i]), -at.room(i, p.Rows.Upper[i])); excess > rounding*at.size[i] && excess > p.roundingOf(at, i) {
		return excess
	}
	return 0
}

// roundingOf is the miss that the last digits of row i's terms and data explain.
func (p *Program) roundingOf(at *point, i int) float64 {
	return rounding*(at.size[i]+p.addends(i)) + twofold.Underflow/2
}

func (p *Program) addends(i int) float64 {
	if p.Addends == nil {
		return 0
	}
	return p.Addends(i)
}

func (p *Program) isFeasible(at *point) bool {
	for i := range at.activity {
		if p.violation(at, i) > 0 {
			return false
		}
	}
	return true
}

func (p *Program) worstViolation(at *point) (worst float64) {
	for i := range at.activity {
		worst = max(worst, p.violation(at, i))
	}
	return worst
}

func (p *Program) costAt(x []float64) float64 {
	cost := twofold.Of(p.Constant)
	for j, weight := range p.ColTiming.Weights(0) {
		if x[j] != 0 {
			cost = cost.AddProduct(weight*p.Cols.Cost[j], x[j])
		}
	}
	return cost.Float()
}

// isDearer reports whether a move has changed the costs by more than a share of them, in present value.
func (p *Program) isDearer(from, to []float64, share float64) bool {
	var change, size float64
	for j, weight := range p.ColTiming.Weights(0) {
		cost := weight * p.Cols.Cost[j]
		change, size = change+math.Abs(cost*(to[j]-from[j])), size+math.Abs(cost*to[j])
	}
	return change > share*size
}
