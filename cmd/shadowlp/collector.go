package main

import (
	"os"
	"runtime"
	"runtime/debug"

	"github.com/shadowlp/shadowlp/internal/base/hugepage"
	"github.com/shadowlp/shadowlp/internal/base/limit"
)

// tuneCollector suits Go's collector to a solver, unless GOGC is set. Go lets the heap double between
// collections, to pay for tracing it; but ours is mostly numbers, which need no tracing.
func tuneCollector() {
	if os.Getenv("GOGC") == "" {
		hugepage.Reserve(256 << 20)
		pace(struct{}{})
	}
}

// pace sets when the next collection is due, and is called again after it.
func pace(struct{}) {
	const uncollected = 64 * limit.MiB
	heap := limit.ReadHeap()
	live := max(heap.Live, 4*limit.MiB) // Go paces a smaller heap as one of this size
	garbage := max(uncollected-live, live/16, min(2*heap.Traced, live))
	debug.SetGCPercent(int(100 * garbage / live))
	runtime.AddCleanup(new(*byte), pace, struct{}{})
}
