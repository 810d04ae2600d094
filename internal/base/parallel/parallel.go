// Package parallel spreads a loop over threads.
package parallel

import (
	"sync"
	"sync/atomic"
)

// Pieces is the number of pieces into which For cuts n items.
func Pieces(n, grain int) int { return (n + grain - 1) / grain }

// For cuts the items 0 to n-1 into pieces of the given grain, and calls work once for each. The
// pieces do not depend on the number of threads, so neither need the results. No two calls run at
// once with the same thread, a number below max(threads, 1).
func For(threads, n, grain int, work func(thread, from, to int)) {
	var next atomic.Int64
	drain := func(thread int) {
		for from := int(next.Add(1)-1) * grain; from < n; from = int(next.Add(1)-1) * grain {
			work(thread, from, min(from+grain, n))
		}
	}
	var helpers sync.WaitGroup
	for thread := 1; thread < min(threads, Pieces(n, grain)); thread++ {
		helpers.Go(func() { drain(thread) })
	}
	drain(0)
	helpers.Wait()
}
