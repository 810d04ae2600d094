package report

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/report/chart"
	"github.com/shadowlp/shadowlp/internal/report/webpage"
)

// WriteHTML writes the comparison as a page: what the rival costs, then its plan over the best one.
func (c Comparison) WriteHTML(w io.Writer) error {
	if c.Rival == nil {
		return c.best().WriteHTML(w)
	}
	doc := webpage.Page{
		Title: c.Best.Title, Kind: "The cost of a rule", Flags: slices.Clone(c.Best.Flags), Warnings: c.Warnings, Panels: c.panels(),
		Sections: []webpage.Section{c.overlaySection("Plans", c.plans()), c.overlaySection("Prices", c.prices())},
	}
	if plans := &doc.Sections[0]; c.Cost == 0 && len(plans.Figures) > 0 {
		plans.Notes = append(plans.Notes, "Where the plans differ, one is as good as the other.")
	}
	for _, rule := range c.Rules {
		doc.Flags = append(doc.Flags, "--with="+rule)
	}
	if c.Horizon > 0 {
		doc.Kind = "The cost of a last period"
	}
	if c.OnMeans {
		doc.Kind = "The cost of planning on mean data"
	}
	if c.Reason.Exists() {
		doc.Status = result.Stopped.String()
	}
	return doc.Write(w)
}

// rivalLabel stands for the rival in a legend or a table.
func (c Comparison) rivalLabel() string {
	if c.OnMeans {
		return "planned on means"
	}
	if c.Horizon > 0 {
		return "planned for " + diag.Count(c.Horizon, "period")
	}
	return "with the rule"
}

func (c Comparison) bestLabel() string {
	if c.Horizon > 0 {
		return "planned forever"
	}
	return "best plan"
}

func (c Comparison) keys() []chart.Key {
	return []chart.Key{{Label: c.bestLabel(), Ink: chart.Ground}, {Label: c.rivalLabel(), Ink: chart.Rival}}
}

// verdict says what following the rival comes to.
func (c Comparison) verdict() []string {
	if c.Rival == nil {
		return sentences(c.best().sayAnswer)
	}
	return sentences(c.sayVerdict)
}

func (c Comparison) panels() []webpage.Panel {
	cost := webpage.Panel{Title: "What the rule costs", Details: discountFacts(c.Best.Discount), Notes: c.verdict()}
	if c.Horizon > 0 {
		cost.Title = "What stopping at " + diag.Count(c.Horizon, "period") + " costs"
	}
	if c.OnMeans {
		cost.Title = "What planning on mean data is estimated to cost"
	}
	if isFinite(c.Cost) && c.OnMeans {
		cost.Figures = []webpage.Fact{{Value: plusOrMinus(c.Cost, c.CostError)}}
	} else if isFinite(c.Cost) {
		cost.Figures = []webpage.Fact{{Value: short(numberAtom(c.Cost), cellDigits)}}
	}
	if c.FirstDifference == 0 {
		return []webpage.Panel{cost}
	}
	return []webpage.Panel{cost, c.partingPanel()}
}

func (c Comparison) partingPanel() webpage.Panel {
	when := fmt.Sprint("period ", c.FirstDifference)
	if k := c.FirstDifference - c.best().first(); k < len(c.Best.Periods) {
		when = c.best().reportedName(k)
	}
	panel := webpage.Panel{Title: "The first loss is in " + when}
	if c.State != nil {
		panel.Title += ", at " + c.State.String()
	}
	table := webpage.Table{Header: []string{"", c.bestLabel(), c.rivalLabel()}, Note: cutNote(mostHeadlines, len(c.Differences), "differences")}
	for _, d := range c.Differences[:min(len(c.Differences), mostHeadlines)] {
		table.Rows = append(table.Rows, webpage.Row{Cells: []string{d.Name, short(d.Best, cellDigits), short(d.Rival, cellDigits)}})
	}
	if len(table.Rows) > 0 {
		panel.Table = &table
	}
	return panel
}

// distance is how far apart two lines are: the sum of their differences, each as a share of
// their largest value.
func (pair linePair) distance() (sum float64) {
	const unseen = 1e-7
	size := max(largestSize(pair.best.Values), largestSize(pair.rival.Values))
	for k := range min(len(pair.best.Values), len(pair.rival.Values)) {
		if a, b := pair.best.At(k), pair.rival.At(k); a.Text != b.Text {
			sum++
		} else if apart := math.Abs(a.Number-b.Number) / size; apart > unseen {
			sum += apart
		}
	}
	return sum
}

// differingPairs keeps the pairs that go by period and differ. If they are more than can be drawn,
// those that differ most come first.
func differingPairs(pairs []linePair) []linePair {
	distances := lo.SliceToMap(pairs, func(pair linePair) (string, float64) { return pair.best.Name, pair.distance() })
	pairs = slices.DeleteFunc(slices.Clone(pairs), func(pair linePair) bool { return pair.best.Once || distances[pair.best.Name] == 0 })
	if len(pairs) > mostOverlays {
		slices.SortStableFunc(pairs, func(a, b linePair) int { return cmp.Compare(distances[b.best.Name], distances[a.best.Name]) })
	}
	return pairs
}

// mostOverlays is the most lines that one section of a comparison draws.
const mostOverlays = 8

func (c Comparison) overlaySection(title string, pairs []linePair) webpage.Section {
	section := webpage.Section{Title: title}
	differing := differingPairs(pairs)
	if len(differing) > mostOverlays {
		section.Notes = []string{fmt.Sprintf("Of the %d series that differ, these differ most.", len(differing))}
	}
	for _, pair := range differing[:min(len(differing), mostOverlays)] {
		section.Figures = append(section.Figures, c.overlay(pair))
	}
	var timed []linePair
	var same []string
	once := webpage.Table{Header: []string{"once", c.bestLabel(), c.rivalLabel()}}
	for _, pair := range pairs {
		switch best, rival := pair.best, pair.rival; {
		case len(rival.Values) > 0 && pair.distance() == 0:
			same = append(same, pair.best.Name)
		case best.Once:
			once.Rows = append(once.Rows, webpage.Row{Cells: []string{pair.best.Name, cellsUpTo(best, 1)[0], cellsUpTo(rival, 1)[0]}})
		case len(rival.Values) > 0:
			timed = append(timed, pair)
		}
	}
	if len(same) > 0 {
		section.Remarks = []string{"The same in both: " + some(same) + "."}
	}
	if len(once.Rows) > 0 {
		once.Note, once.Rows = cutNote(mostTableRows, len(once.Rows), "values"), once.Rows[:min(len(once.Rows), mostTableRows)]
		section.Tables = append(section.Tables, once)
	}
	if table := c.differenceTable(timed); len(table.Rows) > 0 {
		section.Tables = append(section.Tables, table)
	}
	return section
}

// overlay draws the rival's line over the best one, and fills in the difference.
func (c Comparison) overlay(pair linePair) chart.Figure {
	name, periods := pair.best.Name, c.Best.Periods
	if pair.best.Texts != nil || pair.rival.Texts != nil {
		pair.best.Name, pair.rival.Name = "best", "rule"
		if c.Horizon > 0 {
			pair.best.Name, pair.rival.Name = "forever", diag.Count(c.Horizon, "period")
		}
		return stripFigure(name, periods, Lines{pair.best, pair.rival}, c.spans())
	}
	best, rival := floats(pair.best), floats(pair.rival)
	rival = rival[:min(len(rival), len(periods))]
	plot := newPlot(chart.Axis{Labels: periods},
		chart.Series{Name: c.rivalLabel(), Ink: chart.Rival, Values: rival}, chart.Series{Name: c.bestLabel(), Ink: chart.Ground, Values: best})
	plot.Bands, plot.Spans = []chart.Band{{Ink: chart.Rival, From: rival, To: best}}, c.spans()
	return chart.Figure{Title: name, Keys: c.keys(), Chart: plot}
}

// spans mark the first loss, and shade what lies past the horizon.
func (c Comparison) spans() (spans []chart.Span) {
	periods := len(c.Best.Periods)
	if c.FirstDifference != 0 {
		if k := c.FirstDifference - c.best().first(); k < periods {
			spans = append(spans, chart.Span{From: k, To: k, Label: "first loss"})
		}
	}
	if 0 < c.Horizon && c.Horizon < periods {
		spans = append(spans, chart.Span{From: c.Horizon, To: periods, Label: "horizon"})
	}
	return spans
}
