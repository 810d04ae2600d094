package lu

import (
	"slices"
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
