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
	section := webpage.Section{
		Title: "Bounds by stage", Notes: []string{"Each stage works through more periods. The optimum lies between the bounds of every one."},
	}
	horizons := chart.Axis{Title: "horizon, in periods"}
	upper, lower := chart.Series{Name: "upper bound", Ink: chart.Hue(0)}, chart.Series{Name: "lower bound", Ink: chart.Hue(2)}
	truncation, gap := chart.Series{Name: "truncation", Ink: chart.Rival, Dashed: true}, chart.Series{Name: "gap", Ink: chart.Main}
	for _, stage := range r.history {
		horizons.Labels = append(horizons.Labels, strconv.Itoa(stage.Horizon))
		upper.Values, lower.Values = append(upper.Values, stage.Upper), append(lower.Values, stage.Lower)
		truncation.Values, gap.Values = append(truncation.Values, stage.Truncation), append(gap.Values, stage.Gap)
	}
	bounds := chart.Figure{Title: "bounds"}
	plot := chart.Plot{X: horizons, Bands: []chart.Band{{Ink: chart.Main, From: lower.Values, To: upper.Values}}}
	for _, series := range []chart.Series{upper, lower, truncation} {
		if countKnown(series.Values) > 0 {
			plot.Series, bounds.Keys = append(plot.Series, series), append(bounds.Keys, chart.Key{Label: series.Name, Ink: series.Ink})
		}
	}
	if bounds.Chart = plot; len(r.history) > 1 && len(plot.Series) > 0 {
		section.Figures = append(section.Figures, bounds)
	}
	if countKnown(gap.Values) > 1 && slices.ContainsFunc(gap.Values, func(x float64) bool { return x > leastGap && !math.IsInf(x, 0) }) {
		for k, value := range gap.Values {
			gap.Values[k] = max(value, leastGap)
		}
		section.Figures = append(section.Figures, chart.Figure{
			Title: "relative gap", Note: "by powers of ten", Chart: chart.Plot{X: horizons, Series: []chart.Series{gap}, Log: true},
		})
	}
	table := r.stageTable()
	if table.Folded = len(section.Figures) > 0; table.Folded {
		table.Title = "Table of the " + Count(len(r.history), "stage")
	}
	section.Tables = []webpage.Table{table}
	return section
}

// leastGap is where a gap of 0 is drawn: at the precision of a float.
const leastGap = 1e-16

func countKnown(values []float64) (n int) {
	for _, value := range values {
		if Number(value).known() {
			n++
		}
	}
	return n
}

func (r *Result) stageTable() webpage.Table {
	table := webpage.Table{Header: []string{"stage", "horizon", "pivots", "lower", "upper", "gap"}}
	for _, k := range sample(len(r.history), mostTableRows) {
		stage := r.history[k]
		table.Rows = append(table.Rows, webpage.Row{Cells: []string{
			strconv.Itoa(stage.Number), strconv.Itoa(stage.Horizon), strconv.Itoa(stage.Pivots),
			shownBound(Number(stage.Lower), -1, valueDigits), shownBound(Number(stage.Upper), 1, valueDigits), numberAtom(stage.Gap).short(2),
		}})
	}
	return table
}
