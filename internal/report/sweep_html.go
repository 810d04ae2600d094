package report

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/report/webpage"
)

// WriteHTML writes the sweep as a page: its best row, how the value and the first decisions
// answer to what was set, and the table.
func (s *Sweep) WriteHTML(w io.Writer) error {
	doc := webpage.Page{Title: s.Title, Kind: "Sweep", Flags: s.Conditions.Flags, Warnings: s.Warnings(), Panels: s.panels()}
	if layout, ok := s.layOut(); ok {
		doc.Sections = []webpage.Section{s.valueSection(layout), s.decisionSection(layout)}
	}
	doc.Sections = append(doc.Sections, s.rowSection())
	return doc.Write(w)
}

// provedValue is the value of an optimal row. That of any other is not drawn as if it were one.
func (row *SweepRow) provedValue() float64 {
	if row.Status != result.Optimal.String() {
		return math.NaN()
	}
	return float64(row.Value)
}

func (s *Sweep) provedValues() []float64 {
	return lo.Map(s.Rows, func(row SweepRow, _ int) float64 { return row.provedValue() })
}

func (s *Sweep) valueSection(layout sweepLayout) webpage.Section {
	section, values := webpage.Section{Title: "Value"}, s.provedValues()
	switch {
	case !slices.ContainsFunc(values, isFinite):
	case layout.isList():
		section.Tables = []webpage.Table{s.scenarioTable(layout, values)}
	default:
		atoms := lo.Map(values, func(value float64, _ int) Atom { return numberAtom(value) })
		section.Figures, section.Notes = layout.figures(s.valueName(), atoms), s.gapNotes(layout, func(row SweepRow) bool { return !isFinite(row.provedValue()) })
	}
	return section
}

// gapNotes say which rows a chart lacks, and why.
func (s *Sweep) gapNotes(layout sweepLayout, isMissing func(SweepRow) bool) (notes []string) {
	missing := lo.Filter(lo.Range(len(s.Rows)), func(k, _ int) bool { return isMissing(s.Rows[k]) })
	for _, rows := range lo.PartitionBy(missing, func(k int) string { return s.Rows[k].Status }) {
		status := s.Rows[rows[0]].Status
		if status == StatusError {
			status = "in error"
		}
		notes = append(notes, fmt.Sprintf("Not drawn, as %s: %s.", status, some(layout.describe(rows))))
	}
	return notes
}

// scenarioTable lists the values, each with a bar for how far it falls short of the best at its discount.
func (s *Sweep) scenarioTable(layout sweepLayout, values []float64) webpage.Table {
	contests, shortfallOf := s.contests(), map[int]float64{}
	for _, c := range contests {
		for _, row := range c.rows {
			if len(c.rows) > 1 || len(contests) == 1 {
				shortfallOf[row.Number] = math.Abs(float64(row.Value - c.best.Value))
			}
		}
	}
	table := webpage.Table{Header: []string{layout.across.name, "worse by", s.valueName()}, Note: cutNote(mostTableRows, len(values), "rows")}
	if len(contests) > 1 {
		table.Note += "Each is set only against those with the same discount."
	}
	var shortfalls []float64
	for k, value := range values[:min(len(values), mostTableRows)] {
		shortfall, text := lo.ValueOr(shortfallOf, s.Rows[k].Number, math.NaN()), s.Rows[k].Status
		if isFinite(value) {
			text = plain(value)
		}
		shortfalls = append(shortfalls, shortfall)
		table.Rows = append(table.Rows, webpage.Row{Cells: []string{short(layout.places[k][1], cellDigits), short(numberAtom(shortfall), meanDigits), text}})
	}
	table.AddBars(shortfalls)
	return table
}

func (s *Sweep) decisionSection(layout sweepLayout) webpage.Section {
	section, names := webpage.Section{Title: "First decisions"}, s.Decisions()
	var same, undrawn []string
	for k, column := range s.columns(names, func(row *SweepRow) Record { return row.First }) {
		var shown dimension
		for _, value := range column {
			if isKnown(value) && len(shown.values) < 2 {
				shown.add(textAtom(short(value, cellDigits)))
			}
		}
		switch {
		case len(shown.values) == 1:
			same = append(same, names[k]+" = "+shown.values[0].Text)
		case len(shown.values) == 0 || layout.isList():
		case len(section.Figures) >= mostOverlays:
			undrawn = append(undrawn, names[k])
		default:
			section.Figures = append(section.Figures, layout.figures(names[k], column)...)
		}
	}
	if len(section.Figures) > 0 {
		section.Notes = s.gapNotes(layout, func(row SweepRow) bool { return len(row.First) == 0 })
	}
	if len(same) > 0 {
		section.Remarks = append(section.Remarks, "The same in every row that has a plan: "+some(same)+".")
	}
	if len(undrawn) > 0 {
		section.Remarks = append(section.Remarks, "Not drawn: "+some(undrawn)+".")
	}
	return section
}

// rowSection is the Table, without what is beyond a page's room.
func (s *Sweep) rowSection() webpage.Section {
	if len(s.Rows) == 0 {
		return webpage.Section{}
	}
	header, rows := s.Table()
	lower, note := slices.Index(header, "lower"), len(header)-1
	var columns []int
	for k := range min(note, mostTablePeriods) {
		if k != lower && k != lower+1 || slices.ContainsFunc(s.Rows, func(row SweepRow) bool { return row.hasOpenBounds() }) {
			columns = append(columns, k)
		}
	}
	if slices.ContainsFunc(s.Rows, func(row SweepRow) bool { return row.Note() != "" }) {
		columns = append(columns, note)
	}
	table := webpage.Table{Note: cutNote(mostTableRows, len(s.Rows), "rows") + cutNote(mostTablePeriods, note, "columns")}
	table.Header, table.EndsInProse = append([]string{"row"}, pick(header, columns)...), slices.Contains(columns, note)
	for row := range rows {
		if len(table.Rows) == mostTableRows {
			break
		}
		texts := []string{strconv.Itoa(s.Rows[len(table.Rows)].Number)}
		for _, k := range columns {
			if k == lower || k == lower+1 {
				texts = append(texts, shownBound(row[k].Number, float64(2*(k-lower)-1), headlineDigits))
			} else {
				texts = append(texts, short(row[k], headlineDigits))
			}
		}
		table.Rows = append(table.Rows, webpage.Row{Cells: texts})
	}
	return webpage.Section{Title: "Rows", Tables: []webpage.Table{table}}
}
