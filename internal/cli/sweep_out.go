package cli

import (
	"fmt"
	"io"

	"github.com/shadowlp/shadowlp/internal/report"
)

const sweepOutUsage = "also write the rows to `FILE`: .csv, .json, .xlsx or .html"

// mostRowsOnScreen keeps a table that is in a file anyway from flooding a terminal.
const mostRowsOnScreen = 100

func (s *session) showSweep(g *guard, table *report.Sweep, json, saved bool) error {
	ctx := g.work
	if ctx.Err() != nil {
		ctx = g.farewell
	}
	if json {
		return s.print(ctx, table.WriteJSON)
	}
	const most = 10
	warnings := table.Warnings()
	if hidden := len(warnings) - most; hidden > 0 {
		warnings = append(warnings[:most], fmt.Sprintf("and %d more; --json gives them all", hidden))
	}
	s.warn(warnings)
	if saved && len(table.Rows) > mostRowsOnScreen && isTerminal(s.stdout) {
		_, err := fmt.Fprintln(s.stdout, table.Summary()+".")
		return err
	}
	width := terminalWidth(s.stdout)
	return s.print(ctx, func(w io.Writer) error { return table.WriteText(w, width) })
}
