package cli

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/term"
)

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

// terminalWidth is the width of w if it is a terminal, and otherwise the customary 80.
func terminalWidth(w io.Writer) int {
	if file, ok := w.(*os.File); ok {
		if width, _, err := term.GetSize(int(file.Fd())); err == nil && width >= 20 {
			return width
		}
	}
	return 80
}

// A meter keeps one line of a terminal up to date during a long run. A short run never sees it.
type meter struct {
	done    chan struct{}
	drawing sync.WaitGroup
}

const meterInterval = 500 * time.Millisecond

// startMeterOf draws what line returns, which must be ASCII. It calls line from another thread.
func startMeterOf(w io.Writer, line func(elapsed time.Duration) string) *meter {
	m := &meter{done: make(chan struct{})}
	m.drawing.Go(func() { m.draw(w, line) })
	return m
}

// stop wipes the line.
func (m *meter) stop() {
	close(m.done)
	m.drawing.Wait()
}

func (m *meter) draw(w io.Writer, current func(elapsed time.Duration) string) {
	began, ticker, drawn := time.Now(), time.NewTicker(meterInterval), 0
	defer ticker.Stop()
	for {
		select {
		case <-m.done:
			if drawn > 0 {
				// Two more cells take the ^C that the terminal may have echoed.
				fmt.Fprintf(w, "\r%s\r", strings.Repeat(" ", drawn+2))
			}
			return
		case <-ticker.C:
			line := current(time.Since(began))
			line = line[:min(len(line), terminalWidth(w)-3)]
			fmt.Fprintf(w, "\r%-*s", drawn, line)
			drawn = max(drawn, len(line))
		}
	}
}

// A solveMeter shows how long a solve has run, and how far it has come.
type solveMeter struct {
	*meter
	state atomic.Pointer[string]
}

func startMeter(w io.Writer) *solveMeter {
	m := &solveMeter{}
	m.show("solving")
	m.meter = startMeterOf(w, func(elapsed time.Duration) string {
		return fmt.Sprintf("%.0f s: %s (Ctrl-C stops with the bounds so far)", elapsed.Seconds(), *m.state.Load())
	})
	return m
}

func (m *solveMeter) show(state string) { m.state.Store(&state) }
