package cli

import (
	"fmt"

	"github.com/shadowlp/shadowlp/internal/report"
)

const sweepOutUsage = "also write the rows to `FILE`: .csv, .json, .xlsx or .html"

// checkSweepOut is checkOut for a command that reads many files.
func checkSweepOut(inputs, outputs []string) error {
	for _, input := range inputs {
		if err := checkOut(input, outputs); err != nil {
			return err
		}
	}
	return nil
}

// mostRowsOnScreen keeps a table that is in a file anyway from flooding a terminal.
const mostRowsOnScreen = 100

func (s *session) showSweep(table *report.Sweep, json, saved bool) error {
	if json {
		return table.WriteJSON(s.stdout)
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
	return table.WriteText(s.stdout, terminalWidth(s.stdout))
}
