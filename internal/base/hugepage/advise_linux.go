package hugepage

import (
	"runtime/debug"

	"golang.org/x/sys/unix"
)

// advise is only a hint, so a refusal changes nothing.
func advise(memory []byte) { _ = unix.Madvise(memory, unix.MADV_HUGEPAGE) }

// Reserve puts the next so many bytes of the heap on huge pages, whatever they will hold. It uses none of them.
// The advice stays with the addresses, which the allocator hands out again from the lowest.
func Reserve(bytes int) {
	advise(make([]byte, bytes))
	debug.FreeOSMemory()
}
