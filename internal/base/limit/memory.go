package limit

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync"
	"time"

	"github.com/KimMachineGun/automemlimit/memlimit"
)

// assumedMemory stands in for the memory of a machine that does not tell.
const assumedMemory = 8 * GiB

// DefaultMemory is half of what the machine, or the container, has.
var DefaultMemory = sync.OnceValue(func() Bytes {
	machine, _ := memlimit.FromSystem() // each is 0 if it is not known
	container, _ := memlimit.FromCgroup()
	return cmp.Or(Bytes(min(machine, cmp.Or(container, machine))), assumedMemory) / 2
})

// OutOfMemory is the cause of a [Reached] that a higher limit on memory would prevent.
type OutOfMemory string

func (e OutOfMemory) Error() string { return string(e) }

// Foresee returns a [Reached] if something is expected to need more memory than is allowed.
func Foresee(what string, needed, allowed Bytes) error {
	if needed <= allowed {
		return nil
	}
	return &Reached{OutOfMemory(fmt.Sprintf("%s would need about %v of memory, and the limit is %v", what, needed, allowed))}
}

const (
	watchInterval = 10 * time.Millisecond
	// fullShare is the share of the limit from which the collector has no room left to work in.
	fullShare = 0.9
)

// WatchHeap returns a context that ends when what the program holds nears a limit. Until stop is
// called, the collector keeps garbage from passing it. Both concern the whole process, so this is
// for a command and not for a library.
func WatchHeap(parent context.Context, allowed Bytes) (ctx context.Context, stop func()) {
	before := debug.SetMemoryLimit(-1)
	debug.SetMemoryLimit(min(before, int64(allowed)))
	ctx, cancel := context.WithCancelCause(parent)
	go func() {
		ticker := time.NewTicker(watchInterval)
		defer ticker.Stop()
		for {
			select {
			case <-ctx.Done():
				return
			case <-ticker.C:
				if isFull(allowed) {
					cancel(OutOfMemory(fmt.Sprintf("the memory limit of %v is reached", allowed)))
				}
			}
		}
	}()
	return ctx, func() {
		cancel(nil)
		debug.SetMemoryLimit(before)
	}
}

// isFull asks the collector again before it says yes, since the last count may be out of date.
func isFull(allowed Bytes) bool {
	full := Bytes(fullShare * float64(allowed))
	if heap := ReadHeap(); heap.Live <= full && heap.Allocated <= allowed {
		return false
	}
	runtime.GC()
	return ReadHeap().Live > full
}

// A Heap is the collector's count of what the process holds.
type Heap struct {
	Live      Bytes // what the last collection kept
	Allocated Bytes // that and all since, garbage included
	Traced    Bytes // the part that may hold pointers
}

// ReadHeap starts no collection, so Live may be out of date.
func ReadHeap() Heap {
	samples := []metrics.Sample{{Name: "/gc/heap/live:bytes"}, {Name: "/memory/classes/heap/objects:bytes"}, {Name: "/gc/scan/heap:bytes"}}
	metrics.Read(samples)
	return Heap{Bytes(samples[0].Value.Uint64()), Bytes(samples[1].Value.Uint64()), Bytes(samples[2].Value.Uint64())}
}
