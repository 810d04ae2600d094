package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/chart"
	"github.com/shadowlp/shadowlp/internal/webpage"
)

const tiedNote = "A value with a star or an open dot may not be unique: another may be as good."

func (r *Result) planSection() webpage.Section {
	section := r.lineSection("Plan", r.Plan, r.cycleSpans())
	if c := r.Cycle; c != nil {
		note := fmt.Sprintf("It repeats every %d periods from %s", c.Length, periodName(c.From, c.label))
		if c.Length == 1 {
			note = "It is the same in every period from " + periodName(c.From, c.label)
		}
		if needed := c.From - r.first() + c.Length; needed > len(r.Periods) {
			note += fmt.Sprintf("; --periods %d shows a whole cycle", needed)
		}
		section.Notes = slices.Insert(section.Notes, 0, note+".")
	}
	if r.Plan.isRandom() {
		section.Notes = append(section.Notes, "A line is the mean over what chance may bring, and its band one standard deviation to each side.")
		if slices.ContainsFunc(r.Plan, func(line Line) bool { return line.Texts != nil }) {
			section.Notes = append(section.Notes, "Of a text, the likeliest is shown.")
		}
	}
	return section
}

func (r *Result) priceSection() webpage.Section {
	section := r.lineSection("Prices", r.Prices, nil)
	section.Notes = slices.Insert(section.Notes, 0, "The change in the objective for one more unit on the right side of a constraint"+r.inOwnMoney())
	return section
}

func (r *Result) boundPriceSection() webpage.Section {
	section := r.lineSection("Bound prices", slices.DeleteFunc(slices.Clone(r.BoundPrices), Line.isZero), nil)
	section.Notes = slices.Insert(section.Notes, 0, "The change in the objective for raising by one unit the bound at which a variable sits"+r.inOwnMoney())
	return section
}

func (r *Result) inOwnMoney() string {
	if r.Kind == "finite" {
		return "."
	}
	return ", in the money of its own period."
}

func (r *Result) totalSection() webpage.Section {
	return webpage.Section{Title: "Totals", Notes: []string{"Each is a discounted sum over the whole plan."}, Tables: singleTables("", r.Totals)}
}

// lineSection draws the lines that go by period, and lists them all.
func (r *Result) lineSection(title string, lines Lines, spans []chart.Span) webpage.Section {
	section := webpage.Section{Title: title}
	var once, timed Lines
	for _, line := range lines {
		if line.Once {
			once = append(once, line)
		} else {
			timed = append(timed, line)
		}
	}
	onceTitle := ""
	if len(timed) > 0 && len(r.Periods) > 0 {
		section.Figures, section.Remarks = r.familyFigures(timed, spans)
		section.Tables, onceTitle = []webpage.Table{periodTable(r.Periods, timed)}, "Once, for all periods"
	}
	section.Tables = append(section.Tables, singleTables(onceTitle, once)...)
	if lines.hasTies() {
		section.Notes = append(section.Notes, tiedNote)
	}
	return section
}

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
	return fmt.Sprintf("These are the first %d of %d %s; a workbook (--out FILE.xlsx) holds them all. ", shown, all, nouns)
}

func periodTable(periods []string, lines Lines) webpage.Table {
	shown := min(len(periods), mostTablePeriods)
	table := webpage.Table{
		Header: append([]string{"period"}, periods[:shown]...),
		Note:   cutNote(shown, len(periods), "periods") + cutNote(mostTableRows, len(lines), "series"),
	}
	if table.Folded = len(lines) > mostOpenRows; table.Folded {
		table.Title = fmt.Sprintf("Table of the %d series", len(lines))
	}
	for _, line := range lines[:min(len(lines), mostTableRows)] {
		row := webpage.Row{Cells: append([]string{line.Name}, line.cellsUpTo(shown)...), Stars: line.Tied}
		if table.Folded {
			row.Shape = line.floats()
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
		return []webpage.Table{singleTable(title, lines, false)}
	}
	largest := slices.DeleteFunc(slices.Clone(lines), Line.isZero)
	largestFirst(largest)
	all := singleTable(fmt.Sprintf("Table of the %d values", len(lines)), lines[:min(len(lines), mostTableRows)], false)
	all.Folded, all.Note = true, cutNote(mostTableRows, len(lines), "values")
	if len(largest) == 0 {
		all.Title += ", which are all 0"
		return []webpage.Table{all}
	}
	top := singleTable(title, largest[:min(len(largest), mostOpenRows)], true)
	if top.Note = "The rest are 0."; len(largest) > mostOpenRows {
		top.Note = fmt.Sprintf("These are the largest of the %d that are not 0.", len(largest))
	}
	return []webpage.Table{top, all}
}

func singleTable(title string, lines Lines, withBars bool) webpage.Table {
	table := webpage.Table{Title: title, Header: []string{"name", "value"}}
	var values []float64
	for _, line := range lines {
		table.Rows = append(table.Rows, webpage.Row{Cells: []string{line.Name, line.cellsUpTo(1)[0]}, Stars: line.Tied})
		values = append(values, float64(line.Values[0]))
	}
	if withBars {
		table.AddBars(values)
	}
	return table
}

// cellsUpTo writes the first n values for a page.
func (line Line) cellsUpTo(n int) []string {
	digits := cellDigits
	if line.Spread != nil {
		digits = meanDigits
	}
	all, texts := cells(line.Values, digits), make([]string, n)
	for k := range min(n, len(all)) {
		if texts[k] = grouped(all[k]); line.at(k).IsText {
			texts[k] = line.Texts[k]
		}
	}
	return texts
}

func (line Line) isTiedAt(k int) bool {
	if line.Once {
		k = 0
	}
	return k < len(line.Tied) && line.Tied[k]
}

func (lines Lines) hasTies() bool {
	return slices.ContainsFunc(lines, func(line Line) bool { return slices.Contains(line.Tied, true) })
}

// floats are the values, with NaN for a text and 0 for what is rounding error beside the largest.
func (line Line) floats() []float64 {
	values, noise := make([]float64, len(line.Values)), roundingError*line.size()
	for k, value := range line.Values {
		if line.at(k).IsText {
			values[k] = math.NaN()
		} else if !(math.Abs(float64(value)) < noise) {
			values[k] = float64(value)
		}
	}
	return values
}

func (line Line) size() float64 { return largestSize(line.Values) }

func (line Line) isZero() bool { return line.Texts == nil && line.size() == 0 }

// largestFirst sorts lines by the sum of their values' sizes.
func largestFirst(lines Lines) {
	sums := make(map[string]float64, len(lines))
	for _, line := range lines {
		for _, value := range line.Values {
			if value.known() {
				sums[line.Name] += math.Abs(float64(value))
			}
		}
	}
	slices.SortStableFunc(lines, func(a, b Line) int { return cmp.Compare(sums[b.Name], sums[a.Name]) })
}

// upTo is the line in its first n periods.
func (line Line) upTo(n int) Line {
	line.Values = line.Values[:min(n, len(line.Values))]
	return line
}
