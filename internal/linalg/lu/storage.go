package lu

import (
	"slices"

	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
)

// none marks a missing index.
const none = -1

// filled returns n copies of x, in the memory of s if that is enough.
func filled[T any](s []T, n int, x T) []T {
	s = resized(s, n)
	for i := range s {
		s[i] = x
	}
	return s
}

// resized returns n elements of no particular value, in the memory of s if that is enough.
func resized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

// empty removes the vectors of m and leaves it room for the given numbers of vectors and entries.
func empty(m *sparse.Matrix, vectors, entries int) {
	m.Start = append(slices.Grow(m.Start[:0], vectors+1), 0)
	m.Index = slices.Grow(m.Index[:0], entries)
	m.Value = slices.Grow(m.Value[:0], entries)
}
