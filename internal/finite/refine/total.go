package refine

import "math"

// A total is a long sum that carries its rounding errors along (Neumaier, 1974).
type total struct {
	sum, carry, size float64
}

func (t *total) add(term float64) {
	next := t.sum + term
	if math.Abs(t.sum) >= math.Abs(term) {
		t.carry += (t.sum - next) + term
	} else {
		t.carry += (term - next) + t.sum
	}
	t.sum = next
	t.size += math.Abs(term)
}

func (t *total) value() float64 { return t.sum + t.carry }

// error allows for the few roundings in each term; the sum itself adds no more.
func (t *total) error() float64 { return 1e-15 * t.size }
