package report

import (
	"iter"
	"math"
)

// A sheet is a table on its way to a CSV file or a workbook.
type sheet struct {
	name   string
	header []string
	rows   iter.Seq[[]Atom] // each is as long as the header, and valid until the next
}

func numberAtom[T ~int | ~float64](value T) Atom { return Atom{Number: float64(value)} }

// at is the line's value in the kth reported period, or NaN past its end.
func (line Line) at(k int) Atom {
	if line.Once {
		k = 0
	}
	switch {
	case k >= len(line.Values):
		return numberAtom(math.NaN())
	case line.Texts != nil && line.Texts[k] != "":
		return textAtom(line.Texts[k])
	}
	return numberAtom(line.Values[k])
}

// byPeriod has a row for each reported period and a column for each line.
func (r *Result) byPeriod(name string, lines Lines) sheet {
	header := []string{"t", "period"}
	for _, line := range lines {
		header = append(header, line.Name)
	}
	return sheet{name: name, header: header, rows: func(yield func([]Atom) bool) {
		var row []Atom
		for k, label := range r.Periods {
			row = append(row[:0], numberAtom(r.first()+k), labelAtom(label))
			for _, line := range lines {
				row = append(row, line.at(k))
			}
			if !yield(row) {
				return
			}
		}
	}}
}

// listOf has a row for each line, which has a single value.
func listOf(name string, lines Lines) sheet {
	return sheet{name: name, header: []string{"name", "value"}, rows: func(yield func([]Atom) bool) {
		for _, line := range lines {
			if !yield([]Atom{textAtom(line.Name), line.at(0)}) {
				return
			}
		}
	}}
}
