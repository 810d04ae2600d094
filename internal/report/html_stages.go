package report

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/report/chart"
	"github.com/shadowlp/shadowlp/internal/report/webpage"
)

// stageSection shows how the bounds closed.
func (r Result) stageSection() webpage.Section {
	if len(r.History) == 0 || r.hasNoOptimum() {
		return webpage.Section{}
	}
	section := webpage.Section{Title: "Bounds by stage", Notes: []string{"The optimum lies between the bounds of every stage."}}
	stages := r.confirmedStages()
	table := stageTable(stages)
	if r.Forecast {
		section.Notes = []string{"Unless a stage says that it is for every future, its bounds are for the middle of each unknown range."}
	} else if len(stages) > 1 && !(stages[0].Gap <= closedGap) {
		section.Figures = stageFigures(stages)
	}
	table.Folded = len(section.Figures) > 0 || len(table.Rows) > mostOpenRows
	if table.Folded {
		table.Title = "Table of the " + diag.Count(len(stages), "stage")
	}
	section.Tables = []webpage.Table{table}
	return section
}

// confirmedStages claim no more than the result does, should it have withdrawn a stage's bound. One with
// the result's bounds has its gap too, whatever value the stage measured that against.
func (r Result) confirmedStages() []result.Stage {
	stages := slices.Clone(r.History)
	for k, stage := range stages {
		bounds := result.Outcome{Lower: stage.Lower, Upper: stage.Upper, Value: r.Value}
		if !r.Forecast {
			bounds.Lower, bounds.Upper = min(stage.Lower, r.Lower), max(stage.Upper, r.Upper)
		}
		if bounds.Lower != stage.Lower || bounds.Upper != stage.Upper || bounds.Lower == r.Lower && bounds.Upper == r.Upper {
			stages[k].Lower, stages[k].Upper, stages[k].Gap = bounds.Lower, bounds.Upper, bounds.Gap()
		}
	}
	return stages
}

// stageAxis names the stages by their horizons, if those tell them apart.
func stageAxis(stages []result.Stage) chart.Axis {
	horizons := lo.Map(stages, func(stage result.Stage, _ int) string { return strconv.Itoa(stage.Horizon) })
	if len(slices.Compact(slices.Clone(horizons))) == len(stages) {
		return chart.Axis{Title: "horizon, in periods", Labels: horizons}
	}
	return chart.Axis{Title: "stage", Labels: lo.Map(stages, func(stage result.Stage, _ int) string { return strconv.Itoa(stage.Number) })}
}

func stageFigures(stages []result.Stage) (figures []chart.Figure) {
	axis := stageAxis(stages)
	upper, lower := chart.Series{Name: "upper bound", Ink: chart.Hue(0)}, chart.Series{Name: "lower bound", Ink: chart.Hue(2)}
	truncation, gap := chart.Series{Name: "truncation", Ink: chart.Rival}, chart.Series{Name: "gap", Ink: chart.Main}
	for _, stage := range stages {
		upper.Values, lower.Values = append(upper.Values, stage.Upper), append(lower.Values, stage.Lower)
		truncation.Values, gap.Values = append(truncation.Values, stage.Truncation), append(gap.Values, stage.Gap)
	}
	bounds := chart.Figure{Title: "bounds"}
	plot := newPlot(axis)
	plot.Bands = []chart.Band{{Ink: chart.Main, From: lower.Values, To: upper.Values}}
	for _, series := range []chart.Series{upper, lower, truncation} {
		if slices.ContainsFunc(series.Values, isFinite) {
			plot.Series, bounds.Keys = append(plot.Series, series), append(bounds.Keys, chart.Key{Label: series.Name, Ink: series.Ink})
		}
	}
	bounds.Chart = plot
	if len(plot.Series) > 0 {
		figures = append(figures, bounds)
	}
	if lo.CountBy(gap.Values, isFinite) > 1 && slices.ContainsFunc(gap.Values, func(x float64) bool { return x > leastGap && !math.IsInf(x, 0) }) {
		for k, value := range gap.Values {
			gap.Values[k] = max(value, leastGap)
		}
		figures = append(figures, chart.Figure{
			Title: "relative gap", Note: "by powers of ten", Chart: chart.Plot{X: axis, Series: []chart.Series{gap}, Log: true, Spell: gapFigure},
		})
	}
	return figures
}

const (
	closedGap = 1e-11 // bounds that begin so near have no closing to show
	leastGap  = 1e-16 // where a gap of 0 is drawn: at the precision of a float
)

func stageTable(stages []result.Stage) webpage.Table {
	table := webpage.Table{Header: []string{"stage", "horizon", "pivots", "lower", "upper", "gap", ""}, EndsInProse: true}
	for _, stage := range pick(stages, sample(len(stages), mostTableRows)) {
		table.Rows = append(table.Rows, webpage.Row{Cells: []string{
			strconv.Itoa(stage.Number), strconv.Itoa(cmp.Or(stage.Pools.Solves, stage.Horizon)), strconv.Itoa(stage.Pivots),
			shownBound(stage.Lower, -1, valueDigits), shownBound(stage.Upper, 1, valueDigits), gapFigure(stage.Gap), stage.Note,
		}})
	}
	if stages[0].Pools.Solves > 0 {
		table.Header[1] = "stage solves"
	}
	if len(table.Rows) < len(stages) {
		table.Note = "This is an even sample of the stages."
	}
	return table
}
