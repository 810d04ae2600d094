package limit

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"runtime/debug"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestAwaitWaitsOnlyAMoment(t *testing.T) {
	up := errors.New("time is up")
	for name, test := range map[string]struct {
		takes     time.Duration
		abandoned bool
	}{
		"in time":       {time.Second, false},
		"a little late": {time.Minute + Grace/2, false},
		"far too late":  {time.Hour, true},
	} {
		synctest.Test(t, func(t *testing.T) { // on a clock of its own
			ctx, cancel := context.WithTimeoutCause(t.Context(), time.Minute, up)
			defer cancel()
			began := time.Now()
			got, err := Await(ctx, func() (int, error) { time.Sleep(test.takes); return 7, nil })
			if IsReached(err) != test.abandoned || errors.Is(err, up) != test.abandoned || (got == 7) == test.abandoned {
				t.Errorf("%s: got %d and %v", name, got, err)
			}
			if waited := time.Since(began); waited > time.Minute+time.Second/2 {
				t.Errorf("%s: waited %v", name, waited)
			}
			time.Sleep(test.takes)
		})
	}
}

func TestAPanicReachesTheCaller(t *testing.T) {
	defer func() {
		if cause := fmt.Sprint(recover()); !strings.HasPrefix(cause, "broken") {
			t.Errorf("recovered %s", cause)
		}
	}()
	_ = Do(t.Context(), func() error { panic("broken") })
}

func TestParseBytes(t *testing.T) {
	for text, want := range map[string]Bytes{
		"4GiB": 4 << 30, "4gib": 4 << 30, " 1.5 GB ": 1_500_000_000, "500M": 500 << 20, "2Gi": 2 << 30, "64B": 64, "2000000": 2_000_000,
		"": 0, "4": 0, "0GiB": 0, "-1GB": 0, "-1 cows": 0, "GiB": 0, "4 cows": 0, "1,5GB": 0, "1e30TB": 0, "NaN GB": 0, "50%": 0,
	} {
		if got, ok := ParseBytes(text); got != want || ok != (want > 0) {
			t.Errorf("%q: got %d and %v, want %d", text, got, ok, want)
		}
	}
}

func TestBytesAsText(t *testing.T) {
	for amount, want := range map[Bytes]string{1000: "1000 B", 1536: "1.5 KiB", 4 * GiB: "4 GiB", 1e9: "953.7 MiB"} {
		if got := amount.String(); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestTheWatchCountsWhatIsHeld(t *testing.T) {
	before := debug.SetMemoryLimit(-1)
	ctx, stop := WatchHeap(t.Context(), 32*MiB)
	held := make([]byte, 64*MiB)
	<-ctx.Done()
	runtime.KeepAlive(held)
	if cause := context.Cause(ctx); !strings.Contains(cause.Error(), "32 MiB is reached") {
		t.Errorf("the cause is %v", cause)
	}
	stop()
	if debug.SetMemoryLimit(-1) != before {
		t.Error("the collector keeps the limit")
	}
	if isFull(32 * MiB) {
		t.Error("garbage fills the heap")
	}
}
