package dense

import (
	"math"

	"github.com/shadowlp/shadowlp/internal/linalg/kernel"
	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
	"github.com/shadowlp/shadowlp/internal/linalg/twofold"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// What follows reads the end of the last solve, in the program's own units. The lists are refined until each
// equation holds to the rounding of its own terms, and what is only noise is 0.

// noise is the share of its terms that rounding leaves in place of 0.
const noise = 0x1p-50

// Value is a variable's, unrefined.
func (s *Solver) Value(j int) float64 { return s.x[j] * s.scale[j] }

// Dual is a row's, unrefined.
func (s *Solver) Dual(i int) float64 { return s.reduced[s.cols+i] * s.costScale / s.scale[s.cols+i] }

// Multiplier is a row's in a conflict, unrefined.
func (s *Solver) Multiplier(i int) float64 {
	return math.Copysign(1, s.violation(s.head[s.blocked])) * s.inverseRow(s.blocked)[i] / s.scale[s.cols+i]
}

// Objective is unrefined.
func (s *Solver) Objective() float64 { return kernel.Dot(s.cost[:s.cols], s.x) * s.costScale }

// Values writes the columns at an optimum, exactly within their bounds.
func (s *Solver) Values(x []float64) {
	s.refineValues(s.x)
	copy(s.work, s.x)
	s.writeColumns(x, func(j int32) (lower, upper float64) { return s.lower[j], s.upper[j] })
}

// Ray writes a direction in which an unbounded program improves forever.
func (s *Solver) Ray(ray []float64) {
	clear(s.work)
	s.work[s.blocked] = -math.Copysign(1, s.reduced[s.blocked])
	s.refineValues(s.work)
	s.writeColumns(ray, func(j int32) (lower, upper float64) {
		return problem.Recession(s.lower[j]), problem.Recession(s.upper[j])
	})
}

// writeColumns unscales the values in work, and moves each to a bound or to 0 if only noise parts them.
func (s *Solver) writeColumns(x []float64, bounds func(j int32) (lower, upper float64)) {
	for k, j := range s.head {
		lower, upper := bounds(j)
		value := min(max(s.work[j], lower), upper)
		for _, round := range [...]float64{lower, upper, min(max(0, lower), upper)} {
			if distance := math.Abs(value - round); distance > 0 && distance < marginal && distance <= s.noiseOf(s.inverse[k*s.stride:], 1) {
				value = round
			}
		}
		s.work[j] = value
	}
	for j := range x {
		x[j] = s.work[j] * s.scale[j]
	}
}

// noiseOf is the error that rounding the equations' terms makes in a row of B⁻¹ times them, or in a column.
// A sharp solve has removed the violations of that size, and so leaves far less.
func (s *Solver) noiseOf(inverse []float64, stride int) (sum float64) {
	largest := 0.0
	for i, size := range s.sizes {
		sum, largest = sum+math.Abs(inverse[i*stride])*size, max(largest, size)
	}
	return noise * (sum*s.tolerance/usual + marginal*largest)
}

// Duals writes y at an optimum. It is exactly 0 or more where a row has no upper bound, and the reverse.
func (s *Solver) Duals(y []float64) {
	copy(y, s.reduced[s.cols:])
	s.writeRows(y, s.cost, s.costScale)
}

// Conflict writes a Farkas proof y: over the bounds, the least that yᵀr can be is above the most that yᵀAx can be.
func (s *Solver) Conflict(y []float64) {
	blocking := s.head[s.blocked]
	clear(y)
	clear(s.work)
	s.work[blocking] = math.Copysign(1, s.violation(blocking))
	s.writeRows(y, s.work, 1)
}

func (s *Solver) writeRows(y, cost []float64, costScale float64) {
	s.refineDuals(y, cost)
	for i, dual := range y {
		j := s.cols + i
		if s.place[j] == basic {
			dual = -cost[j]
		}
		isUnbacked := dual > 0 && math.IsInf(s.lower[j], 0) || dual < 0 && math.IsInf(s.upper[j], 0)
		if size := math.Abs(dual); isUnbacked || size > 0 && size < marginal && size <= s.noiseOf(s.inverse[i:], s.stride) {
			dual = 0
		}
		y[i] = dual * costScale / s.scale[j]
	}
}

// mostRefinements is enough for any B⁻¹ that has a few digits right. They end once a correction is below settled.
const (
	mostRefinements = 4
	settled         = 1e-10
)

// refineValues corrects the basic entries of x until [A -I]x = 0. It leaves the size of each row's terms in sizes.
func (s *Solver) refineValues(x []float64) {
	residual := s.column
	for range mostRefinements {
		for i := range residual {
			residual[i], s.sizes[i] = exactDot(twofold.Number{}, &s.byRow, i, x)
		}
		isSettled := true
		for k, j := range s.head {
			change := kernel.Dot(s.inverseRow(k), residual)
			x[j] -= change
			isSettled = isSettled && math.Abs(change) <= settled*(1+math.Abs(x[j]))
		}
		if isSettled {
			return
		}
	}
}

// refineDuals corrects y until Bᵀy is the basic costs. It leaves the size of each position's terms in sizes.
func (s *Solver) refineDuals(y, cost []float64) {
	residual := s.column
	for range mostRefinements {
		isSettled := true
		for k, j := range s.head {
			residual[k], s.sizes[k] = exactDot(twofold.Of(-cost[j]), &s.byColumn, int(j), y)
			isSettled = isSettled && math.Abs(residual[k]) <= settled*s.sizes[k]+sharp
		}
		for k, miss := range residual {
			if miss != 0 {
				kernel.AddScaled(y, -miss, s.inverseRow(k))
			}
		}
		if isSettled {
			return
		}
	}
}

// exactDot adds vector k times x to a total, in twice the precision. It also returns the size of those terms.
func exactDot(total twofold.Number, m *sparse.Matrix, k int, x []float64) (sum, size float64) {
	index, value := m.Vector(k)
	value = value[:len(index)]
	for e, j := range index {
		if x[j] != 0 {
			total, size = total.AddProduct(value[e], x[j]), size+math.Abs(value[e]*x[j])
		}
	}
	return total.Float(), size
}
