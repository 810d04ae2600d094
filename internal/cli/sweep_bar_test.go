package cli

import (
	"testing"
	"time"
)

func TestBarReckonsFromThisRunAlone(t *testing.T) {
	b := &bar{resumed: 40, total: 100}
	if got, want := b.line(time.Second), "[#########---------------] 40 of 100"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	for range 10 {
		b.advance()
	}
	if got, want := b.line(20*time.Second), "[############------------] 50 of 100, about 1m40s left"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
