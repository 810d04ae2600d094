package cli

import (
	"fmt"
	"strings"
	"sync/atomic"
	"time"
)

// A bar shows on a terminal how many rows of a sweep are done.
type bar struct {
	resumed, total int
	solved         atomic.Int64 // in this run
}

func (b *bar) advance() { b.solved.Add(1) }

func (b *bar) line(elapsed time.Duration) string {
	const cells = 24
	solved := int(b.solved.Load())
	done := b.resumed + solved
	filled := cells * done / max(1, b.total)
	line := fmt.Sprintf("[%s%s] %d of %d", strings.Repeat("#", filled), strings.Repeat("-", cells-filled), done, b.total)
	if solved > 0 {
		left := elapsed / time.Duration(solved) * time.Duration(b.total-done)
		line += fmt.Sprintf(", about %v left", max(time.Second, left.Round(time.Second)))
	}
	return line
}
