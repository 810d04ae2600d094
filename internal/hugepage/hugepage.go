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

// Run calls a program's main work with the start of the heap on large pages, and with no collection
// before that is full. A short run otherwise spends a third of its time on those two things.
func Run(work func() int) int {
	const start = 3 * worthwhile
	ballast := make([]byte, start/2) // never touched, so it takes no memory; it only paces the collector
	advise(make([]byte, start))
	runtime.GC() // hands those pages back to the allocator
	defer runtime.KeepAlive(ballast)
	return work()
}
