package main

import (
	"runtime"
	"runtime/metrics"
	"testing"
	"time"

	"github.com/shadowlp/shadowlp/internal/base/limit"
)

func TestGarbageFollowsWhatMustBeTraced(t *testing.T) {
	t.Setenv("GOGC", "")
	tuneCollector()
	const words = 16 << 20

	numbers := make([]float64, words)
	awaitGoal(t, "numbers", 1, 1.1)
	runtime.KeepAlive(numbers)

	pointers := make([]*byte, words)
	awaitGoal(t, "pointers", 1.9, 3)
	runtime.KeepAlive(pointers)
}

// awaitGoal waits until the next collection is due at between two multiples of the live heap.
func awaitGoal(t *testing.T, kind string, least, most float64) {
	t.Helper()
	goal, multiple := []metrics.Sample{{Name: "/gc/heap/goal:bytes"}}, 0.0
	for range 500 {
		runtime.GC()
		time.Sleep(10 * time.Millisecond)
		metrics.Read(goal)
		multiple = float64(goal[0].Value.Uint64()) / float64(limit.ReadHeap().Live)
		if least <= multiple && multiple <= most {
			return
		}
	}
	t.Errorf("a heap of %s may grow %.2f times, want %v to %v", kind, multiple, least, most)
}
