// Package twofold computes in twice the precision of a float64, by the error-free sums and products of
// Knuth and Dekker. An overflow leaves NaN.
package twofold

import "math"

// A Number is the unevaluated sum of two floats, of which the second holds what the first has lost.
type Number struct{ high, low float64 }

// Of is x exactly.
func Of(x float64) Number { return Number{high: x} }

// Float rounds to a float64.
func (n Number) Float() float64 { return n.high + n.low }

// Add is n + x.
func (n Number) Add(x float64) Number {
	sum := n.high + x
	part := sum - n.high
	return Number{sum, n.low + ((n.high - (sum - part)) + (x - part))}
}

// AddProduct is n + a·x.
func (n Number) AddProduct(a, x float64) Number {
	product := float64(a * x) // the conversion forbids fusing
	n = n.Add(product)
	n.low += math.FMA(a, x, -product)
	return n
}

// Plus is n + m.
func (n Number) Plus(m Number) Number {
	n = n.Add(m.high)
	n.low += m.low
	return n
}

// Minus is n - m.
func (n Number) Minus(m Number) Number { return n.Plus(Number{-m.high, -m.low}) }

// Parts are the nearest float, and what that leaves.
func (n Number) Parts() (high, low float64) {
	n = Of(n.high).Add(n.low)
	return n.high, n.low
}

// Scaled is n·x.
func (n Number) Scaled(x float64) Number {
	product := float64(n.high * x)
	return Number{product, math.FMA(n.high, x, -product) + n.low*x}
}

// Times is n·m.
func (n Number) Times(m Number) Number {
	n, m = Of(n.high).Add(n.low), Of(m.high).Add(m.low)
	product := n.Scaled(m.high)
	product.low += n.high * m.low
	return product
}

// Over is n/m.
func (n Number) Over(m Number) Number {
	quotient := n.Float() / m.Float()
	return Number{quotient, n.Plus(m.Scaled(-quotient)).Float() / m.Float()}
}

// Power is x to the whole power k.
func Power(x float64, k int) Number {
	if k < 0 {
		return Of(1).Over(Power(x, -k))
	}
	power := Of(1)
	for square := Of(x); k > 0; k, square = k/2, square.Times(square) {
		if k%2 == 1 {
			power = power.Times(square)
		}
	}
	return power
}

// Underflow is the size below which floating point has no room for a product's rounding error.
const Underflow = 0x1p-969
