package series

import (
	"math"

	"github.com/shadowlp/shadowlp/internal/linalg/kernel"
)

// ApplyAll sets each result to the operation of the two numbers in the same place.
func (op Op) ApplyAll(result, a, b []float64) {
	a, b = a[:len(result)], b[:len(result)]
	switch op {
	case Add:
		kernel.Add(result, a, b)
	case Sub:
		kernel.Subtract(result, a, b)
	case Mul:
		kernel.Multiply(result, a, b)
	case Min:
		kernel.Min(result, a, b)
	case Max:
		kernel.Max(result, a, b)
	case Equal, NotEqual, Less, LessEqual, Greater, GreaterEqual:
		op.compareAll(result, a, b)
	default:
		for k := range result {
			result[k] = op.Apply(a[k], b[k])
		}
	}
}

// compareAll decides at once the numbers that are the same or plainly apart.
func (op Op) compareAll(result, a, b []float64) {
	const moderate = 1e6 // below this size, Near allows less than margin
	const margin = 2 * tolerance * moderate
	if !kernel.Compare(result, a, b, [3]float64{op.verdict(-1), op.verdict(0), op.verdict(1)}, margin, moderate) {
		return
	}
	for k, verdict := range result {
		if math.IsNaN(verdict) {
			result[k] = op.Apply(a[k], b[k])
		}
	}
}
