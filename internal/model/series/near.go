package series

import "math"

// Two numbers are equal if they are within each of three distances. The last two keep whole numbers
// and their simple fractions apart at any size, and still forgive the rounding of a large one.
const (
	tolerance = 1e-9 // times max(1, size)
	fraction  = 1e-3 // plus roundoff × size
	widestGap = 0.25
)

// allowance is the least of those distances, for numbers of a given size.
func allowance(size float64) float64 {
	return min(tolerance*max(1, size), fraction+roundoff*size, widestGap)
}

// Near reports whether two numbers are equal as the model language has it.
func Near(a, b float64) bool {
	gap := math.Abs(a - b)
	return a == b || gap <= widestGap && gap <= allowance(max(math.Abs(a), math.Abs(b)))
}

// drifts reports whether a polynomial with a fixed remainder is Near a multiple of unit in only some
// periods, as the allowance widens with its size. Periods after MaxTable are not considered: the
// allowance is there to absorb rounding, not to make t+0.0001 equal t in the end.
func (x sample) drifts(unit float64) bool {
	gap := math.Abs(x.value - unit*math.Round(x.value/unit))
	return gap > tolerance && gap <= allowance(x.size())
}

// compare is the sign that x-y takes in the end, or 0 if x and y end up Near each other.
func (d *derivation) compare(x, y Poly) float64 {
	gap := x.Minus(y)
	if c, ok := gap.Constant(); ok && x.isPolynomial() && math.Abs(c) > allowance(max(x.size(), y.size())) {
		return c // see drifts
	}
	sign := d.sign(gap)
	gap = gap.Scaled(sign)
	isBelow := func(limit Poly) bool { return d.sign(gap.Minus(limit)) <= 0 }
	isWithin := func(fixed, share float64) bool {
		of := func(size Poly) Poly { return size.Scaled(share * d.sign(size)).Plus(constant(fixed)) }
		return isBelow(constant(fixed+share)) || isBelow(of(x)) || isBelow(of(y))
	}
	if isWithin(0, tolerance) && isWithin(fraction, roundoff) && isBelow(constant(widestGap)) {
		return 0
	}
	return sign
}
