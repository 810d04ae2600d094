package report

import (
	"encoding/csv"
	"io"
	"slices"
	"strconv"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// byteOrderMark tells Excel that a CSV file is UTF-8.
const byteOrderMark = "\uFEFF"

// HasRows reports whether the CSV file holds any plan.
func (r Result) HasRows() bool {
	return lo.SomeBy(r.Plan, func(line Line) bool { return len(line.Values) > 0 })
}

// WriteCSV writes the plan: a row for each reported period, with its number, its label and a column
// for each line. A finite LP has a row for each variable instead.
// The last columns hold the past, so that the file alone is enough to plan again from.
func (r Result) WriteCSV(w io.Writer) error {
	lines := slices.Clip(r.Plan)
	for _, past := range r.Past {
		lines = append(lines, Line{Member: problem.Single(past.Header), Once: true, Values: []float64{past.Value.Number}, Texts: []string{past.Value.Text}})
	}
	return r.lineSheet("plan", lines).writeCSV(w)
}

func (s sheet) writeCSV(w io.Writer) error {
	if _, err := io.WriteString(w, byteOrderMark); err != nil {
		return err
	}
	out := csv.NewWriter(w)
	record := lo.Map(s.header, func(name string, _ int) string { return Guarded(name) })
	if err := out.Write(record); err != nil {
		return err
	}
	for row := range s.rows {
		for k, atom := range row {
			record[k] = csvCell(atom)
		}
		if err := out.Write(record); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

// csvCell writes a number in full, and nothing for one that is not known.
func csvCell(a Atom) string {
	switch {
	case a.IsText:
		return Guarded(a.Text)
	case isFinite(a.Number):
		return string(appendNumber(nil, a.Number))
	}
	return ""
}

// labelAtom is a period's label, as a number if it is a plain whole one such as a year.
func labelAtom(label string) Atom {
	if n, err := strconv.ParseInt(label, 10, 32); err == nil && strconv.FormatInt(n, 10) == label {
		return Atom{Number: float64(n)}
	}
	return textAtom(label)
}
