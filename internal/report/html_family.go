package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/report/chart"
)

// mostFigures is the most charts in one section.
const mostFigures = 16

// familyFigures has a chart for each family, and remarks on those that get none. A family is the
// lines that share a name before their subscripts, as make[chair] and make[desk] do.
func (r Result) familyFigures(lines Lines, spans []chart.Span) (figures []chart.Figure, remarks []string) {
	periods := r.Periods[:r.drawnPeriods()]
	if len(periods) < len(r.Periods) {
		remarks = append(remarks, fmt.Sprintf("The charts end after %d of the %d periods, as the plan only repeats from there.", len(periods), len(r.Periods)))
		lines = lines.Through(len(periods))
	}
	var zero, undrawn []string
	for _, members := range lo.PartitionBy(lines, func(line Line) string { return line.Family }) {
		switch name := members[0].Family; {
		case lo.EveryBy(members, isZero):
			zero = append(zero, name)
		case len(figures) == mostFigures:
			undrawn = append(undrawn, name)
		case slices.ContainsFunc(members, func(line Line) bool { return line.Texts != nil }):
			figures = append(figures, stripFigure(name, periods, members, spans))
		default:
			figures = append(figures, familyFigure(name, members, periods, spans))
		}
	}
	if len(zero) > 0 {
		remarks = append(remarks, "0 in every period shown: "+some(zero)+".")
	}
	if len(undrawn) > 0 {
		remarks = append(remarks, "Only in the table: "+some(undrawn)+".")
	}
	return figures, remarks
}

// drawnPeriods is all that are reported, unless many turns of the cycle would hide its shape.
func (r Result) drawnPeriods() int {
	const turns, least = 4, 120
	if r.Cycle == nil {
		return len(r.Periods)
	}
	return min(len(r.Periods), max(least, r.Cycle.From.Number-r.first()+turns*r.Cycle.Length))
}

// cycleSpans shade the first turn of the plan's cycle, and rule off some of the next.
func (r Result) cycleSpans() []chart.Span {
	const mostTurns = 8
	c, end := r.Cycle, r.drawnPeriods()
	if c == nil || c.From.Number-r.first() >= end {
		return nil
	}
	from := c.From.Number - r.first()
	if c.Length == 1 {
		return []chart.Span{{From: from, To: end, Label: "steady from here"}}
	}
	spans := []chart.Span{{From: from, To: min(from+c.Length, end), Label: fmt.Sprintf("repeats every %d", c.Length)}}
	for turn := from + c.Length; turn < end && end-from <= mostTurns*c.Length; turn += c.Length {
		spans = append(spans, chart.Span{From: turn, To: turn})
	}
	return spans
}

func newPlot(across chart.Axis, series ...chart.Series) chart.Plot {
	return chart.Plot{X: across, Series: series, Spell: plain}
}

// mostGreyLines is the most members that are drawn behind the largest. More become a band.
const mostGreyLines = 30

// familyFigure draws the members on a plot. Of many, only the largest get a colour and a name.
func familyFigure(name string, members Lines, periods []string, spans []chart.Span) chart.Figure {
	figure, plot := chart.Figure{Title: name}, newPlot(chart.Axis{Labels: periods})
	plot.Spans = spans
	named, rest := members, Lines(nil)
	if len(named) > chart.Hues {
		named = slices.DeleteFunc(slices.Clone(named), isZero)
		figure.Note = fmt.Sprintf("%d series", len(members))
		if len(named) < len(members) {
			figure.Note += fmt.Sprintf(", of which %d stay at 0", len(members)-len(named))
		}
	}
	if len(named) > chart.Hues {
		const coloured = 4
		largestFirst(named)
		named, rest = named[:coloured], named[coloured:]
		figure.Note += "; the largest are in colour"
	}
	for k, line := range named {
		series := chart.Series{Name: line.Name, Ink: chart.Hue(k), Values: floats(line), Open: line.Tied}
		plot.Series = append(plot.Series, series)
		if low, high := line.Quantiles[0], line.Quantiles[len(line.Quantiles)-1]; line.Spread != nil && low != nil {
			plot.Bands = append(plot.Bands, chart.Band{Ink: series.Ink, From: low, To: high})
		} else if line.Spread != nil {
			plot.Bands = append(plot.Bands, spreadBand(series, line))
		}
		if len(members) > 1 {
			figure.Keys = append(figure.Keys, chart.Key{Label: subscriptsOf(line), Ink: series.Ink})
		} else {
			figure.Title = line.Name
		}
	}
	if len(rest) > mostGreyLines {
		plot.Bands = append(plot.Bands, rangeBand(rest))
		figure.Keys = append(figure.Keys, chart.Key{Label: fmt.Sprintf("range of the other %d", len(rest)), Ink: chart.Muted, Area: true})
	} else if len(rest) > 0 {
		for _, line := range rest {
			plot.Series = append(plot.Series, chart.Series{Ink: chart.Muted, Values: floats(line)})
		}
		figure.Keys = append(figure.Keys, chart.Key{Label: fmt.Sprintf("the other %d", len(rest)), Ink: chart.Muted})
	}
	figure.Chart = plot
	return figure
}

// subscriptsOf is a member's name without that of its family, unless that leaves only digits.
func subscriptsOf(line Line) string {
	if text := strings.Join(line.Subscripts, ","); strings.Trim(text, "0123456789,") != "" {
		return text
	}
	return line.Name
}

// spreadBand reaches a standard deviation to each side, but not past what the value can be.
func spreadBand(series chart.Series, line Line) chart.Band {
	band := chart.Band{Ink: series.Ink}
	for k, mean := range series.Values {
		least, greatest := line.Ranges[k].Ends()
		band.From, band.To = append(band.From, max(mean-line.Spread[k], least)), append(band.To, min(mean+line.Spread[k], greatest))
	}
	return band
}

// rangeBand reaches from the least of the lines to the greatest.
func rangeBand(lines Lines) chart.Band {
	n := len(lines[0].Values)
	band := chart.Band{Ink: chart.Muted, From: slices.Repeat([]float64{math.Inf(1)}, n), To: slices.Repeat([]float64{math.Inf(-1)}, n)}
	for _, line := range lines {
		for k, value := range floats(line) {
			if isFinite(value) {
				band.From[k], band.To[k] = min(band.From[k], value), max(band.To[k], value)
			}
		}
	}
	return band
}

// stripFigure draws lines with texts, each as a row of coloured cells.
func stripFigure(title string, labels []string, lines Lines, spans []chart.Span) chart.Figure {
	columns := sample(len(labels), mostMapCells)
	strips := atomGrid{x: chart.Axis{Labels: pick(labels, columns)}, y: chart.Axis{Names: true}}
	for _, line := range lines[:min(len(lines), mostMapCells)] {
		row := lo.Map(columns, func(k, _ int) Atom { return line.At(k) })
		strips.y.Labels, strips.cells = append(strips.y.Labels, strings.TrimPrefix(line.Name, title)), append(strips.cells, row)
	}
	note := "a sample of the periods"
	if len(columns) == len(labels) {
		note, strips.spans = "", spans
	}
	figure := strips.figure(title, paletteOf(strips))
	figure.Note = note
	return figure
}
