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

// WriteCSV writes the Table, with every digit of each number.
func (s *Sweep) WriteCSV(w io.Writer) error {
	header, rows := s.Table()
	return sheet{header: header, rows: rows}.writeRecords(w)
}
