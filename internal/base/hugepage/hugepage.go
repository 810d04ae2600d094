// Package hugepage allocates large arrays on the operating system's large pages, where it has them.
// Reading such an array at random is otherwise mostly a wait for its page tables.
package hugepage

import (
	"runtime"
	"slices"
	"unsafe"
)

// worthwhile is the size in bytes from which an array holds a whole large page.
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

// StartHeap puts so many bytes at the start of the heap on large pages. A short run otherwise spends much
// of its time on page faults. Pages that are never used take no memory.
func StartHeap(size int) {
	advise(make([]byte, size))
	runtime.GC() // hands those pages back to the allocator
}
