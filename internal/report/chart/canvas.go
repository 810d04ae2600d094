package chart

import (
	"slices"
	"strings"
)

// A canvas places values.
type canvas struct {
	across Axis
	down   func(value float64) pixels
}

func (c canvas) shows(values []float64, k int) bool {
	return 0 <= k && k < len(values) && finite(float64(c.down(values[k])))
}

// runs lists the stretches, as from and to, of the first n places that hold.
func runs(n int, holds func(k int) bool) (stretches [][2]int) {
	for k := 0; k < n; k++ {
		from := k
		for k < n && holds(k) {
			k++
		}
		if k > from {
			stretches = append(stretches, [2]int{from, k})
		}
	}
	return stretches
}

// outline picks from a stretch its ends, and the least and greatest of each group of values that
// are too close to be seen apart.
func outline(values []float64, stretch [2]int, most int) []int {
	group := 1 + 2*len(values)/most
	picked := []int{stretch[0]}
	for from := stretch[0]; from < stretch[1]; from += group {
		part := values[from:min(from+group, stretch[1])]
		least, greatest := slices.Index(part, slices.Min(part)), slices.Index(part, slices.Max(part))
		picked = append(picked, from+min(least, greatest), from+max(least, greatest))
	}
	return slices.Compact(append(picked, stretch[1]-1))
}

func (c canvas) trace(p *pen, command byte, values []float64, picked []int) {
	for _, k := range picked {
		p.to(command, c.across.place(k), c.down(values[k]))
		command = 'L'
	}
}

func (c canvas) line(values []float64) string {
	var p pen
	for _, stretch := range runs(len(values), func(k int) bool { return c.shows(values, k) }) {
		c.trace(&p, 'M', values, outline(values, stretch, mostPoints))
		if stretch[1] == stretch[0]+1 {
			p.WriteString("h0") // its round cap shows a value that stands alone
		}
	}
	return p.String()
}

func (c canvas) area(band Band) string {
	var p pen
	for _, stretch := range runs(len(band.From), func(k int) bool { return c.shows(band.From, k) && c.shows(band.To, k) }) {
		back := outline(band.To, stretch, mostPoints)
		slices.Reverse(back)
		c.trace(&p, 'M', band.From, outline(band.From, stretch, mostPoints))
		c.trace(&p, 'L', band.To, back)
		p.WriteByte('Z')
	}
	return p.String()
}

func (c canvas) dots(series Series) (dots []dot) {
	places := len(c.across.Labels)
	if series.Ink == Muted || strings.HasSuffix(string(series.Ink), broad) || places > mostTips {
		return nil
	}
	for k, value := range series.Values {
		switch {
		case !c.shows(series.Values, k):
		case series.Open != nil && series.Open[k]:
			dots = append(dots, dot{c.across.place(k), c.down(value), "open " + string(series.Ink)})
		case places <= mostDots:
			dots = append(dots, dot{c.across.place(k), c.down(value), string(series.Ink)})
		}
	}
	return dots
}
