package parallel

import (
	"sync/atomic"
	"testing"
)

func TestEachItemIsDoneOnceAndNoThreadTwiceAtOnce(t *testing.T) {
	for round := range 2000 { // close enough together for helpers to pass from one loop to the next
		threads, n, grain := round%6, round%97, 1+round%5
		done, busy := make([]int, n), make([]atomic.Bool, max(threads, 1))
		For(threads, n, grain, func(thread, from, to int) {
			if busy[thread].Swap(true) || from%grain != 0 {
				t.Errorf("thread %d of %d is given %d to %d while it is busy, or off the grain %d", thread, threads, from, to, grain)
			}
			For(2, to-from, 1, func(_, k, _ int) { done[from+k]++ })
			busy[thread].Store(false)
		})
		for k, times := range done {
			if times != 1 {
				t.Fatalf("with %d threads and the grain %d, item %d of %d is done %d times", threads, grain, k, n, times)
			}
		}
	}
}
