package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"strconv"
	"syscall"
	"time"

	"github.com/samber/lo"
	"github.com/spf13/cobra"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/report/reason"
)

// limitFlags say how much time and memory a command may use.
type limitFlags struct{ timeLimit, maxMemory string }

func (f *limitFlags) registerLimits(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.timeLimit, "time-limit", "", "stop after this `TIME` (30s, 5m)")
	cmd.Flags().StringVar(&f.maxMemory, "max-memory", "", "stop at this `SIZE` (4GiB, 500MB) (default half the machine's)")
}

// limits are those flags, read.
type limits struct {
	time   time.Duration // 0 for none
	memory limit.Bytes
}

func (f *limitFlags) limits() (limits, error) {
	l := limits{memory: limit.DefaultMemory()}
	if text := f.timeLimit; text != "" {
		if _, err := strconv.ParseFloat(text, 64); err == nil {
			text += "s"
		}
		var err error
		if l.time, err = time.ParseDuration(text); err != nil || l.time <= 0 {
			return l, diag.Usage(fmt.Sprintf("cannot read --time-limit %q", f.timeLimit), "write a time such as 30s, 5m or 1h30m")
		}
	}
	if f.maxMemory != "" {
		var ok bool
		if l.memory, ok = limit.ParseBytes(f.maxMemory); !ok {
			return l, diag.Usage(fmt.Sprintf("cannot read --max-memory %q", f.maxMemory), "write a size with its unit, such as 4GiB or 500MB")
		}
	}
	return l, nil
}

// timed returns a context that ends at the time limit.
func (l limits) timed(ctx context.Context) (context.Context, context.CancelFunc) {
	if l.time == 0 {
		return ctx, func() {}
	}
	return context.WithTimeoutCause(ctx, l.time, fmt.Errorf("the time limit of %v is up; raise --time-limit", l.time))
}

// A guard tells a command when to stop.
type guard struct {
	limits
	work context.Context // ends at a limit, and at Ctrl-C
	// farewell is for saying and saving what a stopped run has. It ends only at a second Ctrl-C.
	farewell context.Context
}

// guarded runs a command within its limits. If that returns a [limit.Reached], it has no result to
// show, and the reason goes to standard error.
func (s *session) guarded(ctx context.Context, l limits, run func(*guard) error) error {
	g := &guard{limits: l}
	var stopListening, stopWatching, stopTiming func()
	g.work, g.farewell, stopListening = interruptible(ctx)
	defer stopListening()
	g.work, stopWatching = limit.WatchHeap(g.work, l.memory)
	defer stopWatching()
	g.work, stopTiming = l.timed(g.work)
	defer stopTiming()

	err := run(g)
	if !isOnlyStop(err) {
		return err
	}
	s.exit = exitStopped
	fmt.Fprintf(s.stderr, "Stopped: %s.\n", reason.Command.Interruption(err))
	return nil
}

// withLimits gives a command that writes no file the flags of the limits, and ends it at them.
func (s *session) withLimits(cmd *cobra.Command) *cobra.Command {
	var f limitFlags
	f.registerLimits(cmd)
	run := cmd.RunE
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		l, err := f.limits()
		if err != nil {
			return err
		}
		return s.guarded(cmd.Context(), l, func(g *guard) error { return limit.Do(g.work, func() error { return run(cmd, args) }) })
	}
	return cmd
}

// isOnlyStop reports whether an error is a limit's doing, with no failure beside it.
func isOnlyStop(err error) bool {
	joined, isJoined := err.(interface{ Unwrap() []error })
	if !isJoined {
		return limit.IsReached(err)
	}
	return lo.EveryBy(joined.Unwrap(), isOnlyStop)
}

var errInterrupted = errors.New("interrupted")

// patience is how long a signal has to take effect. More within that time count as the same one:
// people press twice, and timeout(1) signals both a process and its group.
const patience = time.Second

// interruptible returns a context that Ctrl-C, SIGTERM or SIGHUP ends, and one that a second such
// signal ends. A third ends the program.
func interruptible(parent context.Context) (first, second context.Context, stop func()) {
	second, endSecond := context.WithCancelCause(context.WithoutCancel(parent))
	first, endFirst := context.WithCancelCause(parent)
	signals, stopped := make(chan os.Signal, 1), make(chan struct{})
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	if !signal.Ignored(syscall.SIGHUP) { // listening would undo nohup
		signal.Notify(signals, syscall.SIGHUP)
	}
	go func() {
		defer signal.Stop(signals)
		var last time.Time
		for ends := []context.CancelCauseFunc{endFirst, endSecond}; len(ends) > 0; {
			select {
			case <-stopped:
				return
			case <-signals:
				if time.Since(last) >= patience {
					ends[0](errInterrupted)
					ends, last = ends[1:], time.Now()
				}
			}
		}
		time.Sleep(patience)
	}()
	return first, second, func() {
		close(stopped)
		endFirst(nil)
		endSecond(nil)
	}
}
