package report

import (
	"fmt"
	"slices"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/report/chart"
	"github.com/shadowlp/shadowlp/internal/report/webpage"
)

func (r Result) planSection() webpage.Section {
	section := r.lineSection("Plan", r.Plan, r.cycleSpans())
	if c := r.Cycle; c != nil {
		note := fmt.Sprintf("It repeats every %d periods from %s", c.Length, c.From)
		if c.Length == 1 {
			note = "It is the same in every period from " + c.From.String()
		}
		if c.From.Number-r.first()+c.Length > len(r.Periods) {
			note += ", which the periods shown are too few to show"
		}
		section.Notes = slices.Insert(section.Notes, 0, note+".")
	}
	if r.Plan.IsRandom() {
		section.Notes = append(section.Notes, lo.Ternary(r.hasChance(), fanNote, "A line is the mean over what chance may bring, and its band one standard deviation to each side, as far as the value can go."))
		if slices.ContainsFunc(r.Plan, func(line Line) bool { return line.Texts != nil }) {
			section.Notes = append(section.Notes, "Of a text, the likeliest is shown.")
		}
	}
	return section
}

const fanNote = "A line is the mean over the simulated paths, and its fan holds the middle 90% of them."

func (r Result) priceSection() webpage.Section {
	section := r.lineSection("Prices", r.Prices, nil)
	if r.Prices.IsRandom() {
		section.Notes = append(section.Notes, fanNote)
	}
	if r.IsWhole {
		section.Notes = append(section.Notes, pricesAreFixed)
	}
	section.Notes = slices.Insert(section.Notes, 0, "The change in the objective for one more unit on the right side of a constraint"+r.inOwnMoney())
	return section
}

func (r Result) inOwnMoney() string {
	if r.Kind == problem.KindFinite {
		return "."
	}
	return ", in the money of its own period."
}

func (r Result) totalSection() webpage.Section {
	note := "Each is a discounted sum over the whole plan."
	if r.Average {
		note = "Each is a mean per period, in the long run."
	} else if r.Discount == 1 {
		note = "Each is a sum over the whole plan."
	}
	return webpage.Section{Title: "Totals", Notes: []string{note}, Tables: singleTables("", r.Totals)}
}

// lineSection draws the lines that go by period, and lists them all.
func (r Result) lineSection(title string, lines Lines, spans []chart.Span) webpage.Section {
	section := webpage.Section{Title: title}
	once, timed := lo.FilterReject(lines, func(line Line, _ int) bool { return line.Once })
	onceTitle := ""
	if len(timed) > 0 && len(r.Periods) > 0 {
		section.Figures, section.Remarks = r.familyFigures(timed, spans)
		section.Tables, onceTitle = []webpage.Table{periodTable(r.Periods, timed)}, "Once, for all periods"
	}
	section.Tables = append(section.Tables, singleTables(onceTitle, once)...)
	if marks := "a star"; lines.HasTies() {
		if len(section.Figures) > 0 {
			marks += " or an open dot"
		}
		section.Notes = append(section.Notes, "A value with "+marks+" may not be unique.")
	}
	return section
}
