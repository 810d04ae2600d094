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

// A meter keeps one line of a terminal up to date during a long run. A short run never sees it.
type meter struct {
	done    chan struct{}
	drawing sync.WaitGroup

	mu    sync.Mutex
	state string
}

const meterInterval = 500 * time.Millisecond

func startMeter(w io.Writer) *meter {
	m := &meter{done: make(chan struct{}), state: "solving"}
	m.drawing.Go(func() { m.draw(w) })
	return m
}

func (m *meter) show(state string) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.state = state
}

// stop wipes the line.
func (m *meter) stop() {
	close(m.done)
	m.drawing.Wait()
}

func (m *meter) draw(w io.Writer) {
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
			m.mu.Lock()
			line := fmt.Sprintf("%.0f s: %s (Ctrl-C stops with the bounds so far)", time.Since(began).Seconds(), m.state)
			m.mu.Unlock()
			line = line[:min(len(line), terminalWidth(w)-3)]
			fmt.Fprintf(w, "\r%-*s", drawn, line)
			drawn = max(drawn, len(line))
		}
	}
}
