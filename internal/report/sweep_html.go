package report

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/report/chart"
	"github.com/shadowlp/shadowlp/internal/report/webpage"
)

// WriteHTML writes the sweep as a page: its best row, how the value and the first decisions
// answer to what was set, and the table.
func (s *Sweep) WriteHTML(w io.Writer) error {
	doc := webpage.Page{Title: s.Title, Kind: "Sweep", Warnings: s.Warnings(), Panels: s.panels()}
	if layout, ok := s.layOut(); ok {
		doc.Sections = []webpage.Section{s.valueSection(layout), s.decisionSection(layout)}
	}
	doc.Sections = append(doc.Sections, s.rowSection())
	return doc.Write(w)
}

// bestRow is the first of the optimal rows whose value is best.
func (s *Sweep) bestRow() (best SweepRow, ok bool) {
	isMaximum := s.Sense == problem.Maximize.String()
	for _, row := range s.Rows {
		if value := row.provedValue(); isFinite(value) && (!ok || value != best.provedValue() && (value > best.provedValue()) == isMaximum) {
			best, ok = row, true
		}
	}
	return best, ok
}

func (s *Sweep) panels() []webpage.Panel {
	overview := webpage.Panel{Title: "No row is optimal", Notes: []string{s.Summary() + "."}}
	best, ok := s.bestRow()
	if !ok {
		return []webpage.Panel{overview}
	}
	values := slices.DeleteFunc(s.provedValues(), math.IsNaN)
	overview.Title, overview.Figures = "The "+bestName(s.Sense)+" ranges", []webpage.Fact{
		{Name: "from", Value: short(numberAtom(slices.Min(values)), cellDigits)}, {Name: "to", Value: short(numberAtom(slices.Max(values)), cellDigits)},
	}
	winner := webpage.Panel{Title: fmt.Sprintf("Best combination: row %d", best.Number), Figures: headlineFacts(best.Set, ""), Details: headlineFacts(best.First, "first ")}
	if best.Scenario != "" {
		winner.Figures = slices.Insert(winner.Figures, 0, webpage.Fact{Name: "scenario", Value: best.Scenario})
	}
	if len(s.Rows) < s.Combinations || slices.ContainsFunc(s.Rows, func(row SweepRow) bool { return row.Status == result.Stopped.String() }) {
		winner.Notes = []string{"One that was stopped, or has not been run, may be better."}
	}
	return []webpage.Panel{winner, overview}
}

func headlineFacts(record Record, prefix string) []webpage.Fact {
	return lo.Map(record[:min(len(record), mostHeadlines)], func(field result.Field, _ int) webpage.Fact {
		return webpage.Fact{Name: prefix + field.Name, Value: short(field.Value, cellDigits)}
	})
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
	switch known := lo.CountBy(values, isFinite); {
	case known == 0:
		return section
	case known < len(values):
		section.Notes = []string{"A row that is not optimal leaves a gap."}
	}
	if layout.isList() {
		return webpage.Section{Title: section.Title, Tables: []webpage.Table{s.scenarioTable(layout, values)}}
	}
	atoms := lo.Map(values, func(value float64, _ int) Atom { return numberAtom(value) })
	section.Figures = []chart.Figure{layout.figure(bestName(s.Sense), atoms)}
	return section
}

// scenarioTable lists the values, each with a bar for how far it falls short of the best.
func (s *Sweep) scenarioTable(layout sweepLayout, values []float64) webpage.Table {
	best, _ := s.bestRow()
	table := webpage.Table{Header: []string{layout.across.name, "worse by", bestName(s.Sense)}, Note: cutNote(mostTableRows, len(values), "rows")}
	var shortfalls []float64
	for k, value := range values[:min(len(values), mostTableRows)] {
		shortfall, text := math.Abs(value-float64(best.Value)), s.Rows[k].Status
		if isFinite(value) {
			text = short(numberAtom(value), headlineDigits)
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
		case len(section.Figures) == mostOverlays:
			undrawn = append(undrawn, names[k])
		default:
			section.Figures = append(section.Figures, layout.figure(names[k], column))
		}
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
