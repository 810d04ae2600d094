package report

import (
	"io"
	"slices"
)

// WriteXLSX writes the sweep as a workbook: its Table, and a summary.
func (s *Sweep) WriteXLSX(w io.Writer) error {
	var facts factList
	facts.addText("model", s.Title)
	facts.addText("sense", s.Sense)
	facts.addText("rows", s.Summary())
	facts.addText("warning", s.Warnings()...)
	rounded := *s
	rounded.Rows = slices.Clone(s.Rows)
	for k, row := range s.Rows {
		rounded.Rows[k].Lower, rounded.Rows[k].Upper = Number(sheetBound(float64(row.Lower), -1)), Number(sheetBound(float64(row.Upper), 1))
	}
	header, rows := rounded.Table()
	const mostKeys = 4 // more would leave no room to scroll
	table := sheet{name: "sweep", header: header, keys: min(mostKeys, slices.Index(header, "status")), rows: rows}
	return excelLimits.write(w, []sheet{table, facts.sheet()})
}
