package chart

import (
	"math"
	"slices"

	"github.com/samber/lo"
)

// A Plot draws series of numbers over an axis. A number that is not finite leaves a gap.
type Plot struct {
	X      Axis
	Series []Series // the first is drawn in front
	Bands  []Band
	Spans  []Span
	Log    bool // the scale is by powers of ten

	Spell func(float64) string // writes the values that pointing at a label shows; if nil, it shows none
}

// A Series has a value for each of the first labels of an axis.
type Series struct {
	Name   string
	Ink    Ink
	Values []float64
	Open   []bool // if not nil, the values to draw as open dots
}

// A Band fills the room between two series.
type Band struct {
	Ink      Ink
	From, To []float64
}

// A Span shades the labels From to To-1, after a rule. If it is empty, it is only that rule.
type Span struct {
	From, To int
	Label    string
}

const (
	plotHeight = 150
	mostDots   = 40  // in a series that has a dot on each value
	mostTips   = 120 // labels that tell their values when pointed at
	mostPoints = 800 // in a line; a longer one keeps only its peaks and troughs
)

func (p Plot) draw(width float64) *drawing {
	d := &drawing{Height: plotHeight, Top: 8}
	ticks := p.scale()
	low, high := ticks[0].value, ticks[len(ticks)-1].value
	down := func(scaled float64) pixels { return pixels(plotHeight * (high/2 - scaled/2) / (high/2 - low/2)) }
	for k, t := range ticks {
		y, class := down(t.value), "grid"
		if k == 0 || t.value == 0 && !p.Log {
			class = "axis"
		}
		d.Rules = append(d.Rules, rule{0, 1, y, y, class})
		d.addBeside(y, t.text)
	}
	d.addBelow(p.X)
	d.addSpans(p.X, p.Spans, width)

	c := canvas{p.X, func(value float64) pixels { return down(p.scaled(value)) }}
	for _, band := range p.Bands {
		d.Paths = append(d.Paths, path{"band " + string(band.Ink), c.area(band)})
	}
	for _, series := range slices.Backward(p.Series) {
		class := string(series.Ink)
		if len(series.Values) > mostPoints/4 {
			class += " thin"
		}
		d.Paths = append(d.Paths, path{"line " + class, c.line(series.Values)})
		d.Dots = append(d.Dots, c.dots(series)...)
	}
	d.Tips = p.tips()
	return d
}

func (p Plot) scaled(value float64) float64 {
	if p.Log {
		return math.Log10(value)
	}
	return value
}

// scale encloses all values.
func (p Plot) scale() []tick {
	values := slices.Concat(
		lo.FlatMap(p.Series, func(series Series, _ int) []float64 { return series.Values }),
		lo.FlatMap(p.Bands, func(band Band, _ int) []float64 { return slices.Concat(band.From, band.To) }))
	low, high := extent(lo.Map(values, func(value float64, _ int) float64 { return p.scaled(value) }))
	switch {
	case low > high:
		return roundTicks(0, 0, 1)
	case p.Log:
		return powerTicks(low, high)
	}
	low, high = Reach(low, high)
	return roundTicks(low, high, 5)
}

// Reach is what the scale of a plot spans for values from low to high: 0 too, unless that would flatten them.
func Reach(low, high float64) (from, to float64) {
	switch {
	case low > 0 && low < high/2:
		return 0, high
	case high < 0 && high > low/2:
		return low, 0
	}
	return low, high
}

// addSpans writes each label above its rule: to the right if there is room, else to the left,
// and a row higher if it would run into the one before.
func (d *drawing) addSpans(a Axis, spans []Span, width float64) {
	const rowHeight, space = 15, 5
	y, taken := pixels(-7), math.Inf(-1)
	for k, span := range spans {
		x, top := a.edge(span.From), pixels(0)
		if span.To > span.From {
			d.Shading = append(d.Shading, box{X: x, Width: a.edge(span.To) - x, Height: pixels(d.Height)})
		}
		if span.Label != "" {
			left, size := float64(x)*width, textWidth(span.Label)+space
			text := label{X: x, Shift: space, Class: "remark", Text: span.Label}
			crowded := k+1 < len(spans) && spans[k+1].Label != "" && left+size > float64(a.edge(spans[k+1].From))*width
			if (crowded || left+size > width+overhang) && left >= size-float64(d.Left) {
				left, text.Shift, text.Class = left-size, -space, "remark end"
			}
			if left < taken {
				y -= rowHeight
			}
			text.Y, top, taken = y, y-10, left+size
			d.Labels, d.Top = append(d.Labels, text), int(-top)+4
		}
		d.Rules = append(d.Rules, rule{x, x, top, pixels(d.Height), "divide"})
	}
}

func (p Plot) tips() (tips []box) {
	if p.Spell == nil || len(p.X.Labels) > mostTips {
		return nil
	}
	for k, text := range p.X.Labels {
		tip := box{X: p.X.edge(k), Width: p.X.edge(k+1) - p.X.edge(k), Height: plotHeight, Lines: []string{text}}
		for _, series := range p.Series {
			if series.Name != "" && k < len(series.Values) && finite(series.Values[k]) {
				tip.Lines = append(tip.Lines, series.Name+": "+p.Spell(series.Values[k]))
			}
		}
		tips = append(tips, tip)
	}
	return tips
}
