package report

import (
	"io"
	"iter"
	"slices"
)

// Table lays the sweep out for a spreadsheet. No two headers are the same, and an empty cell is NaN
// or an empty text.
func (s *Sweep) Table() (header []string, rows iter.Seq[[]Atom]) {
	named, decisions := s.HasScenarios(), s.Decisions()
	setHeaders, decisionHeaders := s.headers(decisions)
	if named {
		header = []string{"scenario"}
	}
	header = slices.Concat(header, setHeaders, []string{"status", "value", "lower", "upper"}, decisionHeaders, []string{"note"})
	return header, func(yield func([]Atom) bool) {
		for _, row := range s.Rows {
			var name []Atom
			if named {
				name = []Atom{textAtom(row.Scenario)}
			}
			outcome := []Atom{textAtom(row.Status), {Number: float64(row.Value)}, {Number: float64(row.Lower)}, {Number: float64(row.Upper)}}
			if !yield(slices.Concat(name, row.Set.Values(s.Names), outcome, row.First.Values(decisions), []Atom{textAtom(row.Note())})) {
				return
			}
		}
	}
}

// headers names the columns of what was set and of the decisions. A name that is taken, as when
// the start of a variable is swept, gets a word before it.
func (s *Sweep) headers(decisions []string) (setHeaders, decisionHeaders []string) {
	taken := map[string]bool{"scenario": true, "status": true, "value": true, "lower": true, "upper": true, "note": true}
	claim := func(names []string, prefix string) (headers []string) {
		for _, name := range names {
			for taken[name] {
				name = prefix + name
			}
			taken[name], headers = true, append(headers, name)
		}
		return headers
	}
	return claim(s.Names, "set "), claim(decisions, "first ")
}

// HasRows reports whether the CSV file holds more than a header.
func (s *Sweep) HasRows() bool { return len(s.Rows) > 0 }

// WriteCSV writes the Table, with every digit of each number.
func (s *Sweep) WriteCSV(w io.Writer) error {
	header, rows := s.Table()
	return sheet{header: header, rows: rows}.writeCSV(w)
}

// WriteXLSX writes the sweep as a workbook: its Table, and a summary.
func (s *Sweep) WriteXLSX(w io.Writer, scratch string) error {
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
	return excelLimits.write(w, scratch, []sheet{table, facts.sheet()})
}
