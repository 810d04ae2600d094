package report

import (
	"slices"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/report/webpage"
)

// A shownPair is a line of both plans as a table writes it. A cell is empty where its plan has ended.
type shownPair struct {
	name        string
	best, rival []string
}

func (pair shownPair) differsAt(k int) bool {
	return pair.best[k] != pair.rival[k] && pair.best[k] != "" && pair.rival[k] != ""
}

// differenceTable has a column for each period in which some pair differs, and marks those that do.
// It has no rows if the digits shown are all the same.
func (c Comparison) differenceTable(pairs []linePair) webpage.Table {
	periods := lo.Range(len(c.Best.Periods))
	differing := lo.FilterMap(pairs, func(pair linePair, _ int) (shownPair, bool) {
		shown := shownPair{pair.best.Name, cellsUpTo(pair.best, len(periods)), cellsUpTo(pair.rival, len(periods))}
		return shown, slices.ContainsFunc(periods, shown.differsAt)
	})
	listed := differing[:min(len(differing), mostTableRows/2)]
	periods = slices.DeleteFunc(periods, func(k int) bool {
		return !slices.ContainsFunc(listed, func(pair shownPair) bool { return pair.differsAt(k) })
	})
	// A table of few rows has room for more periods.
	columns := periods[:min(len(periods), mostTableRows, mostTableRows*mostTablePeriods/max(1, 2*len(listed)))]
	table := webpage.Table{
		Title: "Table of what differs", Folded: true, Header: append([]string{"period"}, pick(c.Best.Periods, columns)...),
		Note: "Only the periods that differ are listed, and the values that differ are marked. " +
			cutNote(len(columns), len(periods), "such periods") + cutNote(len(listed), len(differing), "series"),
	}
	for _, pair := range listed {
		marks := lo.Map(columns, func(k, _ int) bool { return pair.differsAt(k) })
		row := func(label string, cells []string) webpage.Row {
			return webpage.Row{Cells: append([]string{pair.name + " (" + label + ")"}, pick(cells, columns)...), Marks: marks}
		}
		table.Rows = append(table.Rows, row(c.bestLabel(), pair.best), row(c.rivalLabel(), pair.rival))
	}
	return table
}
