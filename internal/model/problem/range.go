package problem

import "math"

// A Range reaches from the least of some numbers to the greatest. Its zero value holds none.
type Range struct {
	least, greatest float64
	isBegun         bool
}

// Add widens the range to hold a number.
func (r *Range) Add(x float64) {
	if !r.isBegun {
		*r = Range{x, x, true}
	}
	r.least, r.greatest = min(r.least, x), max(r.greatest, x)
}

// Join widens the range to hold another.
func (r *Range) Join(other Range) {
	if other.isBegun {
		r.Add(other.least)
		r.Add(other.greatest)
	}
}

// Ends are the least and the greatest, or NaN if the range holds no number.
func (r *Range) Ends() (least, greatest float64) {
	if !r.isBegun {
		return math.NaN(), math.NaN()
	}
	return r.least, r.greatest
}
