// Package series represents a quantity in every period t, together with how it goes on forever.
package series

// A Series is a number for each period. The zero value is 0 in all of them.
// A Series never changes, and is safe for concurrent use.
type Series struct {
	head, cycle []float64
}

// Const is v in every period. It may be infinite.
func Const(v float64) Series { return Series{cycle: []float64{v}} }

// Repeating has the values of head from period 1, and then those of cycle again and again.
func Repeating(head, cycle []float64) Series { return Series{head: head, cycle: cycle} }

// At is the value in period t, or NaN if there is none.
func (s Series) At(t int) float64 {
	switch {
	case t <= len(s.head):
		return s.head[t-1]
	case len(s.cycle) == 0:
		return 0
	}
	return s.cycle[(t-1-len(s.head))%len(s.cycle)]
}

// Fault says why At(t) is NaN.
func (s Series) Fault(int) error { return nil }

// Repeat reports whether At(t+length) is exactly At(t) for every t ≥ from, where from ≥ 1.
func (s Series) Repeat() (from, length int, ok bool) {
	return len(s.head) + 1, max(len(s.cycle), 1), true
}
