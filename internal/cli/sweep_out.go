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

func (s *session) showSweep(table *report.Sweep, json bool) error {
	if json {
		return table.WriteJSON(s.stdout)
	}
	const most = 10
	warnings := table.Warnings()
	if hidden := len(warnings) - most; hidden > 0 {
		warnings = append(warnings[:most], fmt.Sprintf("and %d more; --json gives them all", hidden))
	}
	s.warn(warnings)
	return table.WriteText(s.stdout, terminalWidth(s.stdout))
}
