package lu

import "github.com/shadowlp/shadowlp/internal/linalg/sparse"

// A Vector holds all its values, and a list of where the nonzero ones are.
// It remembers how full its solves came out, so keep one for each use.
type Vector struct {
	Index []int32   // each place at most once; Value is zero at all others
	Value []float64 // by place

	fill [2]float64 // running share of nonzeros after the first and the second triangle
}

// NewVector returns a zero vector of the given length.
func NewVector(length int) *Vector {
	v := new(Vector)
	v.Reset(length)
	return v
}

// Reset makes v as good as new, at the given length.
func (v *Vector) Reset(length int) {
	*v = Vector{Index: sparse.Zeroed(v.Index, length)[:0], Value: sparse.Zeroed(v.Value, length)}
}

// Clear makes v zero.
func (v *Vector) Clear() {
	if 4*len(v.Index) > len(v.Value) {
		clear(v.Value)
	} else {
		for _, i := range v.Index {
			v.Value[i] = 0
		}
	}
	v.Index = v.Index[:0]
}

// cancelled stands for a sum that came to zero, so that its place is not listed twice.
const cancelled = 1e-305

// Add adds x to the value at place i.
func (v *Vector) Add(i int32, x float64) {
	old := v.Value[i]
	if old == 0 {
		v.Index = append(v.Index, i)
	}
	x += old
	if x == 0 {
		x = cancelled
	}
	v.Value[i] = x
}

// Set makes v a copy of w.
func (v *Vector) Set(w *Vector) {
	v.Clear()
	v.Index = append(v.Index, w.Index...)
	for _, i := range w.Index {
		v.Value[i] = w.Value[i]
	}
}

// SquaredNorm is vᵀv.
func (v *Vector) SquaredNorm() float64 {
	sum := 0.0
	for _, i := range v.Index {
		sum += v.Value[i] * v.Value[i]
	}
	return sum
}
