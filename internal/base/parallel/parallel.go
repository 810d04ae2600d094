// Package parallel spreads a loop over threads.
package parallel

import (
	"sync"
	"sync/atomic"
	"time"
)

// Pieces is the number of pieces into which For cuts n items.
func Pieces(n, grain int) int { return (n + grain - 1) / grain }

// For cuts the items 0 to n-1 into pieces of the given grain, and calls work once for each. The
// pieces do not depend on the number of threads, so neither need the results. No two calls run at
// once with the same thread, a number below max(threads, 1).
//
// Each thread begins with a run of pieces of its own, which stay in its cache from one loop to the next.
func For(threads, n, grain int, work func(thread, from, to int)) {
	pieces := Pieces(n, grain)
	if threads = min(threads, pieces); threads <= 1 {
		for from := 0; from < n; from += grain {
			work(0, from, min(from+grain, n))
		}
		return
	}
	l := &loop{runs: make([]run, threads), work: func(thread, piece int) { work(thread, piece*grain, min((piece+1)*grain, n)) }}
	l.left.Store(int64(pieces))
	l.done.Add(1)
	for k := range l.runs {
		l.runs[k].next.Store(int64(k * pieces / threads))
		l.runs[k].end = int64((k + 1) * pieces / threads)
	}
	for thread := 1; thread < threads; thread++ {
		hire(job{l, thread})
	}
	l.drain(0)
	if !spinUntil(func() bool { return l.left.Load() == 0 }) {
		l.done.Wait()
	}
}

// Collect is like For, and returns what each piece gives, in order.
func Collect[T any](threads, n, grain int, work func(from, to int) T) []T {
	results := make([]T, Pieces(n, grain))
	For(threads, n, grain, func(_, from, to int) { results[from/grain] = work(from, to) })
	return results
}

// Sum is like For, and adds up in order what the pieces give.
func Sum(threads, n, grain int, work func(from, to int) float64) (sum float64) {
	if n <= grain {
		return work(0, n)
	}
	for _, part := range Collect(threads, n, grain, work) {
		sum += part
	}
	return sum
}

type loop struct {
	runs []run
	work func(thread, piece int)
	left atomic.Int64 // the pieces that are not yet done
	done sync.WaitGroup
}

// A run is some consecutive pieces. It fills a cache line.
type run struct {
	next atomic.Int64
	end  int64
	_    [48]byte
}

// drain does a thread's own run, and then what is left of the others.
func (l *loop) drain(thread int) {
	var count int64
	for k := range l.runs {
		r := &l.runs[(thread+k)%len(l.runs)]
		for piece := r.next.Add(1) - 1; piece < r.end; piece, count = r.next.Add(1)-1, count+1 {
			l.work(thread, int(piece))
		}
	}
	if count > 0 && l.left.Add(-count) == 0 {
		l.done.Done()
	}
}

// Waking a thread takes longer than many a loop. So one that has helped stays awake a little, in case another follows.
var (
	awake atomic.Int64 // how many are waiting, and have not been promised a job
	jobs  = make(chan job, 1024)
)

type job struct {
	*loop
	thread int
}

func hire(j job) {
	if claim() {
		jobs <- j
	} else {
		go help(j)
	}
}

func help(j job) {
	for {
		j.drain(j.thread)
		awake.Add(1)
		if !spinUntil(func() bool { return len(jobs) > 0 }) && claim() {
			return
		}
		j = <-jobs
	}
}

// claim takes one helper off the count of those awake, if there is any.
func claim() bool {
	for n := awake.Load(); n > 0; n = awake.Load() {
		if awake.CompareAndSwap(n, n-1) {
			return true
		}
	}
	return false
}

// spinUntil reports whether something has come true within about the time that sleeping and waking would take.
func spinUntil(isTrue func() bool) bool {
	for start := time.Now(); time.Since(start) < 300*time.Microsecond; {
		if isTrue() {
			return true
		}
	}
	return false
}
