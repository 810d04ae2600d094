package cli

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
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

const meterInterval = 500 * time.Millisecond

// startMeter keeps one line of a terminal up to date during a long run, until stop wipes it, or if
// it logs, adds a line each time. A short run never sees it. Another thread calls line, which must return ASCII.
func startMeter(w io.Writer, logs bool, line func(elapsed time.Duration) string) (stop func()) {
	var drawing sync.WaitGroup
	done := make(chan struct{})
	drawing.Go(func() { drawMeter(w, logs, line, done) })
	return func() {
		close(done)
		drawing.Wait()
	}
}

func drawMeter(w io.Writer, logs bool, current func(elapsed time.Duration) string, done <-chan struct{}) {
	began, ticker, drawn := time.Now(), time.NewTicker(meterInterval), 0
	defer ticker.Stop()
	for {
		select {
		case <-done:
			if drawn > 0 {
				// Two more cells take the ^C that the terminal may have echoed.
				fmt.Fprintf(w, "\r%s\r", strings.Repeat(" ", drawn+2))
			}
			return
		case <-ticker.C:
			line := current(time.Since(began))
			if logs {
				fmt.Fprintln(w, "progress:", line)
				continue
			}
			line = line[:min(len(line), terminalWidth(w)-3)]
			fmt.Fprintf(w, "\r%-*s", drawn, line)
			drawn = max(drawn, len(line))
		}
	}
}
