// Package hugepage allocates large arrays on the operating system's huge pages, where it has them.
// Filling such an array then takes few page faults, and reading it at random few TLB misses.
package hugepage

import (
	"slices"
	"unsafe"
)

// worthwhile is the size in bytes from which an array holds a whole huge page.
const worthwhile = 4 << 20

// Grow is like [slices.Grow].
func Grow[T int32 | float64](s []T, more int) []T {
	var element T
	size := (len(s) + more) * int(unsafe.Sizeof(element))
	if size < worthwhile || len(s)+more <= cap(s) {
		return slices.Grow(s, more)
	}
	grown := make([]T, 0, max(len(s)+more, cap(s)+cap(s)/4))
	advise(unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(grown))), size))
	return append(grown, s...)
}
