package report

import (
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/report/chart"
)

// curveFigures draws a curve for each row of a grid that has any value. What that scale is too coarse
// to show, it draws again as differences.
func (layout sweepLayout) curveFigures(title string, g atomGrid) []chart.Figure {
	curves := distinctCurves(g)
	if len(g.cells) == 1 {
		for k := range curves {
			curves[k].Name = title
		}
		return []chart.Figure{{Title: title, Chart: newPlot(layout.across.scaledAxis(), curves...)}}
	}
	draw := func(title, note string, curves []chart.Series) chart.Figure {
		curves = broadenCovered(curves)
		keys := lo.Map(curves, func(curve chart.Series, _ int) chart.Key { return chart.Key{Label: curve.Name, Ink: curve.Ink} })
		return chart.Figure{Title: title, Note: note, Keys: keys, Chart: newPlot(layout.across.scaledAxis(), curves...)}
	}
	figures := []chart.Figure{draw(title, "by "+g.y.Title, curves)}
	for _, group := range closeCurves(curves) {
		apart := lo.Map(group, func(curve chart.Series, _ int) chart.Series { return less(curve, group[0].Values) })
		figures = append(figures, draw(title+", close up", "the difference from "+g.y.Title+" = "+group[0].Name, apart))
	}
	changes := lo.Map(curves, func(curve chart.Series, _ int) chart.Series {
		return less(curve, slices.Repeat(finiteValues(curve.Values)[:1], len(curve.Values)))
	})
	if change := largestSize(valuesOf(changes)); 0 < change && change < resolution(curves) {
		figures = append(figures, draw(title+", change with "+g.x.Title, "from the first point of each curve", changes))
	}
	return figures
}

// distinctCurves leaves out the rows without a value, and gives one curve all the names of rows that are the same.
func distinctCurves(g atomGrid) (curves []chart.Series) {
	for row, atoms := range g.cells {
		values, name := numbersOf(atoms), g.y.Labels[row]
		isSame := func(curve chart.Series) bool {
			return slices.Equal(cells(curve.Values, headlineDigits), cells(values, headlineDigits))
		}
		if k := slices.IndexFunc(curves, isSame); k >= 0 {
			curves[k].Name += " or " + name
		} else if slices.ContainsFunc(values, isFinite) {
			curves = append(curves, chart.Series{Name: name, Ink: chart.Hue(row), Values: values})
		}
	}
	return curves
}

func valuesOf(curves []chart.Series) []float64 {
	return finiteValues(lo.FlatMap(curves, func(curve chart.Series, _ int) []float64 { return curve.Values }))
}

// resolution is the least difference that a chart of the curves shows clearly.
func resolution(curves []chart.Series) float64 {
	const share = 0.05 // of the chart's height: a few widths of a line
	values := valuesOf(curves)
	low, high := chart.Reach(lo.Min(values), lo.Max(values))
	return share * (high - low)
}

// closeCurves lists the groups of curves that one scale cannot show apart.
func closeCurves(curves []chart.Series) (groups [][]chart.Series) {
	unseen := resolution(curves)
	for _, curve := range curves {
		isNear := func(other chart.Series) bool {
			apart := largestSize(less(curve, other.Values).Values)
			return 0 < apart && apart < unseen
		}
		if k := slices.IndexFunc(groups, func(group []chart.Series) bool { return slices.ContainsFunc(group, isNear) }); k >= 0 {
			groups[k] = append(groups[k], curve)
		} else {
			groups = append(groups, []chart.Series{curve})
		}
	}
	return slices.DeleteFunc(groups, func(group []chart.Series) bool { return len(group) == 1 })
}

// broadenCovered lets a curve show to each side of an earlier one that runs over a stretch of it.
func broadenCovered(curves []chart.Series) []chart.Series {
	touching := resolution(curves) / 4
	return lo.Map(curves, func(curve chart.Series, k int) chart.Series {
		covers := func(front chart.Series) bool {
			apart := less(curve, front.Values).Values
			return slices.ContainsFunc(lo.Range(len(apart)-1), func(i int) bool { return max(math.Abs(apart[i]), math.Abs(apart[i+1])) < touching })
		}
		if slices.ContainsFunc(curves[:k], covers) {
			curve.Ink = curve.Ink.Broad()
		}
		return curve
	})
}

// less subtracts some values from a curve's, and gives 0 where only rounding error is left.
func less(curve chart.Series, base []float64) chart.Series {
	curve.Values = lo.ZipBy2(curve.Values, base, func(a, b float64) float64 {
		return lo.Ternary(math.Abs(a-b) <= roundingError*math.Abs(b), 0, a-b)
	})
	return curve
}
