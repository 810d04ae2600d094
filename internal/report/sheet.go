package report

import (
	"iter"
	"slices"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// A sheet is a table on its way to a CSV file or a workbook.
type sheet struct {
	name   string
	header []string
	rows   iter.Seq[[]Atom] // each is as long as the header, and valid until the next

	keys    int                        // the first columns, which say what a row is about
	isProse bool                       // its numbers stand among texts, and are aligned as they are
	isTied  func(row, column int) bool // if not nil, marks the values that may not be unique
}

func numberAtom[T int | float64](value T) Atom { return Atom{Number: float64(value)} }

// lineSheet lays lines out by period or, for a finite LP, as a list.
func (r Result) lineSheet(name string, lines Lines) sheet {
	if r.Kind == problem.KindFinite {
		return listOf(name, lines)
	}
	return r.byPeriod(name, lines)
}

// byPeriod has a row for each reported period and a column for each line.
func (r Result) byPeriod(name string, lines Lines) sheet {
	header := append([]string{"t", "period"}, lo.Map(lines, func(line Line, _ int) string { return line.Name })...)
	isTied := func(row, column int) bool { return column >= 2 && lines[column-2].IsTiedAt(row) }
	return sheet{name: name, header: header, keys: 2, isTied: isTied, rows: func(yield func([]Atom) bool) {
		var row []Atom
		for k, label := range r.Periods {
			row = append(row[:0], numberAtom(r.first()+k), labelAtom(label))
			for _, line := range lines {
				row = append(row, line.At(k))
			}
			if !yield(row) {
				return
			}
		}
	}}
}

// listOf has a row for each line, which has a single value.
func listOf(name string, lines Lines) sheet {
	isTied := func(row, column int) bool { return column == 1 && lines[row].IsTiedAt(0) }
	return sheet{name: name, header: []string{"name", "value"}, keys: 1, isTied: isTied, rows: func(yield func([]Atom) bool) {
		for _, line := range lines {
			if !yield([]Atom{textAtom(line.Name), line.At(0)}) {
				return
			}
		}
	}}
}

// A factList is the rows of a summary.
type factList [][]Atom

func (facts *factList) add(name string, value Atom) {
	*facts = append(*facts, []Atom{textAtom(name), value})
}

// addText adds a row for each text that is not empty.
func (facts *factList) addText(name string, texts ...string) {
	for _, text := range lo.Compact(texts) {
		facts.add(name, textAtom(text))
	}
}

func (facts *factList) sheet() sheet {
	return sheet{name: "summary", header: []string{"name", "value"}, keys: 1, isProse: true, rows: slices.Values(*facts)}
}
