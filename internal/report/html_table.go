package report

import (
	"fmt"
	"slices"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/report/webpage"
)

// The most that a table on a page holds, and the most rows that it shows before it is unfolded.
const (
	mostTableRows    = 1000
	mostTablePeriods = 60
	mostOpenRows     = 16
)

// cutNote says what a table leaves out, if anything.
func cutNote(shown, all int, nouns string) string {
	if shown >= all {
		return ""
	}
	return fmt.Sprintf("These are the first %d of %d %s; the workbook of this result holds them all. ", shown, all, nouns)
}

func periodTable(periods []string, lines Lines) webpage.Table {
	shown := min(len(periods), mostTablePeriods)
	table := webpage.Table{
		Header: append([]string{"period"}, periods[:shown]...),
		Note:   cutNote(shown, len(periods), "periods") + cutNote(mostTableRows, len(lines), "series"),
	}
	table.Folded = len(lines) > mostOpenRows
	if table.Folded {
		table.Title = fmt.Sprintf("Table of the %d series", len(lines))
	}
	for _, line := range lines[:min(len(lines), mostTableRows)] {
		row := webpage.Row{Cells: append([]string{line.Name}, cellsUpTo(line, shown)...), Stars: line.Tied}
		if table.Folded {
			row.Shape = floats(line)
		}
		table.Rows = append(table.Rows, row)
	}
	return table
}

// singleTables lists lines of one value. Of many, it shows the largest and folds the whole list away.
func singleTables(title string, lines Lines) []webpage.Table {
	switch {
	case len(lines) == 0:
		return nil
	case len(lines) <= mostOpenRows:
		return []webpage.Table{singleTable(title, lines)}
	}
	largest := slices.DeleteFunc(slices.Clone(lines), isZero)
	largestFirst(largest)
	all := singleTable(fmt.Sprintf("Table of the %d values", len(lines)), lines[:min(len(lines), mostTableRows)])
	all.Folded, all.Note = true, cutNote(mostTableRows, len(lines), "values")
	if len(largest) == 0 {
		all.Title += ", which are all 0"
		return []webpage.Table{all}
	}
	shown := largest[:min(len(largest), mostOpenRows)]
	top := singleTable(title, shown)
	top.AddBars(lo.Map(shown, func(line Line, _ int) float64 { return line.Values[0] }))
	top.Note = "The rest are 0."
	if len(largest) > mostOpenRows {
		top.Note = fmt.Sprintf("These are the largest of the %d that are not 0.", len(largest))
	}
	return []webpage.Table{top, all}
}

func singleTable(title string, lines Lines) webpage.Table {
	return webpage.Table{Title: title, Header: []string{"name", "value"}, Rows: lo.Map(lines, func(line Line, _ int) webpage.Row {
		return webpage.Row{Cells: []string{line.Name, cellsUpTo(line, 1)[0]}, Stars: line.Tied}
	})}
}
