// Package heap suits Go's collector to a solver. Go lets the heap double between collections, to pay for
// tracing it; but ours is mostly numbers, which need no tracing.
package heap

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync/atomic"
)

// small is the size in bytes up to which nothing is collected.
const small = 32 << 20

var isTuned atomic.Bool

// Tune takes charge of the collector, unless GOGC is set. That concerns the whole process, so it is for a
// command and not for a library.
func Tune() {
	if os.Getenv("GOGC") == "" {
		isTuned.Store(true)
		pace(struct{}{})
	}
}

// pace sets when the next collection is due, and is called again after it.
func pace(struct{}) {
	live := max(Live(), 4<<20) // Go paces a smaller heap as one of this size
	debug.SetGCPercent(int(100 * garbageAllowed(live, read("/gc/scan/heap:bytes")) / live))
	runtime.AddCleanup(new(*byte), pace, struct{}{})
}

func garbageAllowed(live, traced int64) int64 {
	return max(small-live, live/16, min(2*traced, live))
}

// Release returns all garbage to the system now, if [Tune] is in charge.
func Release() {
	if isTuned.Load() {
		debug.FreeOSMemory()
	}
}

// Live is the bytes that the last collection kept.
func Live() int64 { return read("/gc/heap/live:bytes") }

// Allocated is those and all since, garbage included.
func Allocated() int64 { return read("/memory/classes/heap/objects:bytes") }

func read(metric string) int64 {
	samples := []metrics.Sample{{Name: metric}}
	metrics.Read(samples)
	return int64(samples[0].Value.Uint64())
}
