package chart

import (
	"math"
	"slices"
	"strconv"

	"github.com/samber/lo"
)

// An Axis has a place for each label.
type Axis struct {
	Title  string
	Labels []string
	At     []float64 // if not nil, the rising numbers at which they lie; else they lie evenly
	Names  bool      // they are read from the top down, where numbers rise
}

func (a Axis) isScaled() bool { return len(a.At) > 1 }

// place is where the kth label lies.
func (a Axis) place(k int) fraction {
	if a.isScaled() {
		return a.placeOf(a.At[k])
	}
	return (a.edge(k) + a.edge(k+1)) / 2
}

func (a Axis) placeOf(value float64) fraction {
	const inset = 0.03
	return fraction(inset + (1-2*inset)*(value-a.At[0])/(a.At[len(a.At)-1]-a.At[0]))
}

// edge is where the room of the kth label begins.
func (a Axis) edge(k int) fraction {
	if a.isScaled() && 0 < k && k < len(a.At) {
		return (a.place(k-1) + a.place(k)) / 2
	}
	return fraction(k) / fraction(len(a.Labels))
}

// spaced picks labels at least so many apart: round ones if they count up, else whole quarters
// and years, should they be months.
func (a Axis) spaced(apart float64) (picked []int) {
	stride, first := int(roundStep(max(1, apart))), 0
	if start, counts := a.countsFrom(); counts {
		first = (stride - start%stride) % stride
	} else if k := slices.IndexFunc(calendarStrides, func(n int) bool { return float64(n) >= apart }); k >= 0 {
		stride = calendarStrides[k]
	} else {
		stride = 12 * int(roundStep(apart/12))
	}
	if first >= len(a.Labels) || float64(first) >= apart {
		picked = []int{0}
	}
	for k := first; k < len(a.Labels); k += stride {
		picked = append(picked, k)
	}
	return picked
}

var calendarStrides = []int{1, 2, 4, 6, 12}

// countsFrom reports whether the labels are whole numbers in a row.
func (a Axis) countsFrom() (start int, counts bool) {
	start, err := strconv.Atoi(a.Labels[0])
	return start, err == nil && a.Labels[len(a.Labels)-1] == strconv.Itoa(start+len(a.Labels)-1)
}

// ticks are the labels for which there is room at a width, each with its place as its value.
func (a Axis) ticks(width float64) (ticks []tick) {
	const space, most = 16, 13
	if a.isScaled() {
		for _, t := range roundTicks(a.At[0], a.At[len(a.At)-1], int(width/50)) {
			if x := a.placeOf(t.value); 0 <= x && x <= 1 {
				ticks = append(ticks, tick{float64(x), t.text})
			}
		}
		return ticks
	}
	widest := lo.Max(lo.Map(a.Labels, func(text string, _ int) float64 { return textWidth(clipped(text, tickLetters)) }))
	for _, k := range a.spaced(float64(len(a.Labels)) * max((widest+min(space, widest/2))/width, 1.0/most)) {
		ticks = append(ticks, tick{float64(a.place(k)), clipped(a.Labels[k], tickLetters)})
	}
	return ticks
}

// shortened lists the names that a drawing has to clip.
func (a Axis) shortened() []string {
	return lo.Filter(a.Labels, func(text string, _ int) bool { return a.Names && clipped(text, tickLetters) != text })
}

// overhang is how far, in pixels, a label may reach past the right of a drawing.
const overhang = 10

// addBelow labels the axis under a drawing.
func (d *drawing) addBelow(a Axis) {
	var all []tick
	byWidth := map[float64][]tick{}
	for _, width := range widths {
		for _, t := range a.ticks(width) {
			if (1-t.value)*width+overhang >= textWidth(t.text)/2 {
				all, byWidth[width] = append(all, t), append(byWidth[width], t)
			}
		}
	}
	foot := pixels(d.Height)
	for _, t := range lo.Uniq(all) {
		class, _ := fitting(func(width float64) bool { return slices.Contains(byWidth[width], t) })
		x, anchor := fraction(t.value), " middle"
		if t.value*widths[0]+float64(d.Left) < textWidth(t.text)/2 {
			anchor = ""
		}
		d.Rules = append(d.Rules, rule{x, x, foot, foot + 4, class + " axis"})
		d.Labels = append(d.Labels, label{X: x, Y: foot + 17, Class: class + anchor, Text: t.text})
	}
	d.Bottom = 22
	if a.Title != "" {
		d.Bottom += 17
		d.Labels = append(d.Labels, label{X: 0.5, Y: foot + 34, Class: "middle name", Text: clipped(a.Title, titleLetters)})
	}
}

// addBeside puts a label to the left of a drawing, and makes room for it.
func (d *drawing) addBeside(y pixels, text string) {
	const leastMargin = 36 // so that most charts line up
	d.Labels = append(d.Labels, label{Shift: -7, Y: y + 4, Class: "end", Text: text})
	d.Left = max(d.Left, leastMargin, int(math.Ceil(textWidth(text)))+9)
}
