package series

import "github.com/shadowlp/shadowlp/internal/linalg/kernel"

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
		for k := range result {
			result[k] = min(a[k], b[k])
		}
	case Max:
		for k := range result {
			result[k] = max(a[k], b[k])
		}
	case Equal, NotEqual, Less, LessEqual, Greater, GreaterEqual:
		op.compareAll(result, a, b)
	default:
		for k := range result {
			result[k] = op.Apply(a[k], b[k])
		}
	}
}

// compareAll decides at once the numbers that are plainly apart.
func (op Op) compareAll(result, a, b []float64) {
	const moderate = 1e6 // below this size, Near allows less than margin
	const margin = 2 * tolerance * moderate
	below, above := op.verdict(-1), op.verdict(1)
	for k, x := range a {
		switch gap, isModerate := x-b[k], x < moderate && x > -moderate; {
		case gap > margin && isModerate:
			result[k] = above
		case gap < -margin && isModerate:
			result[k] = below
		default:
			result[k] = op.Apply(x, b[k])
		}
	}
}
