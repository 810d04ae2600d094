package report

import (
	"math"
	"slices"
	"strconv"

	"github.com/shadowlp/shadowlp/internal/chart"
	"github.com/shadowlp/shadowlp/internal/webpage"
)

// stageSection shows how the bounds closed.
func (r *Result) stageSection() webpage.Section {
	if len(r.history) == 0 || r.Infeasible != nil || r.Unbounded != nil {
		return webpage.Section{}
	}
	section := webpage.Section{Title: "Bounds by stage", Notes: []string{"The optimum lies between the bounds of every stage."}}
	table := r.stageTable()
	if r.Choices != nil && r.isForecast {
		section.Notes = []string{"Unless a stage says that it is for every future, its bounds are for the middle of each unknown range."}
	} else if len(r.history) > 1 && !(r.history[0].Gap <= closedGap) {
		section.Figures = r.stageFigures()
	}
	if table.Folded = len(section.Figures) > 0 || len(table.Rows) > mostOpenRows; table.Folded {
		table.Title = "Table of the " + Count(len(r.history), "stage")
	}
	section.Tables = []webpage.Table{table}
	return section
}

// stageAxis names the stages by their horizons, if those tell them apart.
func (r *Result) stageAxis() chart.Axis {
	horizons, numbers := chart.Axis{Title: "horizon, in periods"}, chart.Axis{Title: "stage"}
	for _, stage := range r.history {
		horizons.Labels, numbers.Labels = append(horizons.Labels, strconv.Itoa(stage.Horizon)), append(numbers.Labels, strconv.Itoa(stage.Number))
	}
	if len(slices.Compact(slices.Clone(horizons.Labels))) < len(r.history) {
		return numbers
	}
	return horizons
}

func (r *Result) stageFigures() (figures []chart.Figure) {
	stages := r.stageAxis()
	upper, lower := chart.Series{Name: "upper bound", Ink: chart.Hue(0)}, chart.Series{Name: "lower bound", Ink: chart.Hue(2)}
	truncation, gap := chart.Series{Name: "truncation", Ink: chart.Rival}, chart.Series{Name: "gap", Ink: chart.Main}
	for _, stage := range r.history {
		upper.Values, lower.Values = append(upper.Values, stage.Upper), append(lower.Values, stage.Lower)
		truncation.Values, gap.Values = append(truncation.Values, stage.Truncation), append(gap.Values, stage.Gap)
	}
	bounds := chart.Figure{Title: "bounds"}
	plot := chart.Plot{X: stages, Bands: []chart.Band{{Ink: chart.Main, From: lower.Values, To: upper.Values}}}
	for _, series := range []chart.Series{upper, lower, truncation} {
		if countKnown(series.Values) > 0 {
			plot.Series, bounds.Keys = append(plot.Series, series), append(bounds.Keys, chart.Key{Label: series.Name, Ink: series.Ink})
		}
	}
	if bounds.Chart = plot; len(plot.Series) > 0 {
		figures = append(figures, bounds)
	}
	if countKnown(gap.Values) > 1 && slices.ContainsFunc(gap.Values, func(x float64) bool { return x > leastGap && !math.IsInf(x, 0) }) {
		for k, value := range gap.Values {
			gap.Values[k] = max(value, leastGap)
		}
		figures = append(figures, chart.Figure{
			Title: "relative gap", Note: "by powers of ten", Chart: chart.Plot{X: stages, Series: []chart.Series{gap}, Log: true},
		})
	}
	return figures
}

const (
	closedGap = 1e-11 // bounds that begin so near have no closing to show
	leastGap  = 1e-16 // where a gap of 0 is drawn: at the precision of a float
)

func countKnown(values []float64) (n int) {
	for _, value := range values {
		if Number(value).known() {
			n++
		}
	}
	return n
}

func (r *Result) stageTable() webpage.Table {
	table := webpage.Table{Header: []string{"stage", "horizon", "pivots", "lower", "upper", "gap", ""}, EndsInProse: true}
	for _, k := range sample(len(r.history), mostTableRows) {
		stage := r.history[k]
		table.Rows = append(table.Rows, webpage.Row{Cells: []string{
			strconv.Itoa(stage.Number), strconv.Itoa(stage.Horizon), strconv.Itoa(stage.Pivots),
			shownBound(Number(stage.Lower), -1, valueDigits), shownBound(Number(stage.Upper), 1, valueDigits), numberAtom(stage.Gap).short(2), stage.Note,
		}})
	}
	if len(table.Rows) < len(r.history) {
		table.Note = "This is an even sample; --trace prints every stage."
	}
	return table
}
