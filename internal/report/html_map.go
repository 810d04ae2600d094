package report

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/report/chart"
)

// mostMapCells is the most rows, and the most columns, of a map.
const mostMapCells = 120

// sample picks evenly at most so many of n places, with the first and the last.
func sample(n, most int) []int {
	picked := make([]int, min(n, most))
	for k := 1; k < len(picked); k++ {
		picked[k] = k * (n - 1) / (len(picked) - 1)
	}
	return picked
}

// pick lists the items at some places.
func pick[T any](items []T, places []int) []T {
	return lo.Map(places, func(k, _ int) T { return items[k] })
}

// An atomGrid is a map before it is coloured. A cell that is NaN stays empty.
type atomGrid struct {
	x, y   chart.Axis
	cells  [][]Atom // by row
	spans  []chart.Span
	ringed *[2]int // a row and a column
}

func blankGrid(x, y chart.Axis) atomGrid {
	blankRow := func(int) []Atom { return slices.Repeat([]Atom{numberAtom(math.NaN())}, len(x.Labels)) }
	return atomGrid{x: x, y: y, cells: lo.Times(len(y.Labels), blankRow)}
}

func (g atomGrid) figure(title string, colours palette) chart.Figure {
	drawn := chart.Map{X: g.x, Y: g.y, Spans: g.spans}
	for _, atoms := range g.cells {
		row := make([]chart.Cell, len(atoms))
		for k, atom := range atoms {
			if isKnown(atom) {
				row[k] = chart.Cell{Ink: colours.ink(atom), Text: short(atom, meanDigits)}
			}
		}
		drawn.Cells = append(drawn.Cells, row)
	}
	if g.ringed != nil {
		drawn.Cells[g.ringed[0]][g.ringed[1]].Ringed = true
	}
	return chart.Figure{Title: title, Keys: colours.keys, Chart: drawn}
}

func isKnown(a Atom) bool { return a.IsText || isFinite(a.Number) }

// short writes an atom for a page.
func short(a Atom, digits int) string {
	if a.IsText {
		return a.Text
	}
	return grouped(cells([]float64{a.Number}, digits)[0])
}

// A palette gives each text a hue, the commonest if they are many, and each number a shade.
type palette struct {
	texts  map[string]chart.Ink
	floors []float64 // the least number of each shade
	shades []chart.Ink
	keys   []chart.Key
}

func paletteOf(grids ...atomGrid) palette {
	texts, numbers := map[string]int{}, map[float64]bool{}
	for _, g := range grids {
		for _, atom := range slices.Concat(g.cells...) {
			if atom.IsText {
				texts[atom.Text]++
			} else if isKnown(atom) {
				numbers[atom.Number] = true
			}
		}
	}
	var p palette
	p.shade(slices.Sorted(maps.Keys(numbers)))
	p.tint(texts)
	return p
}

// shadeOf is the shade of the kth of some rising numbers. To do nothing is unlike doing a little, so 0
// has an ink of its own. The rest part there if they lie on both sides; else each has its own shade if
// they are few; else the shades take even steps.
func shadeOf(numbers []float64, k int) chart.Ink {
	x, least, greatest := numbers[k], numbers[0], numbers[len(numbers)-1]
	step := func(share float64, steps int) int {
		return max(0, min(steps-1, int(math.Ceil(share*float64(steps)))-1))
	}
	switch size := max(-least, greatest); {
	case x == 0:
		return chart.Nought
	case least < 0 && greatest > 0 && x < 0:
		return chart.WarmShade(step(-x/size, chart.WarmShades))
	case least < 0 && greatest > 0:
		return chart.Shade(1 + 2*step(x/size, chart.Shades/2))
	case len(numbers) <= chart.Shades:
		return chart.Shade(k * (chart.Shades - 1) / max(1, len(numbers)-1))
	}
	return chart.Shade(step((x-least)/(greatest-least), chart.Shades))
}

func (p *palette) shade(numbers []float64) {
	for from, to := 0, 0; from < len(numbers); from = to {
		ink, label := shadeOf(numbers, from), short(numberAtom(numbers[from]), meanDigits)
		for to < len(numbers) && shadeOf(numbers, to) == ink {
			to++
		}
		if last := short(numberAtom(numbers[to-1]), meanDigits); last != label {
			label += " to " + last
		}
		p.floors, p.shades = append(p.floors, numbers[from]), append(p.shades, ink)
		p.keys = append(p.keys, chart.Key{Label: label, Ink: ink, Area: true})
	}
}

func (p *palette) tint(counts map[string]int) {
	names := slices.Sorted(maps.Keys(counts))
	if len(names) > chart.Hues {
		slices.SortStableFunc(names, func(a, b string) int { return cmp.Compare(counts[b], counts[a]) })
	}
	p.texts = map[string]chart.Ink{}
	for k, name := range names[:min(len(names), chart.Hues)] {
		p.texts[name], p.keys = chart.Hue(k), append(p.keys, chart.Key{Label: name, Ink: chart.Hue(k), Area: true})
	}
	if len(names) > chart.Hues {
		p.keys = append(p.keys, chart.Key{Label: diag.Count(len(names)-chart.Hues, "other"), Ink: chart.Muted, Area: true})
	}
}

func (p palette) ink(a Atom) chart.Ink {
	if a.IsText {
		return cmp.Or(p.texts[a.Text], chart.Muted)
	}
	k, found := slices.BinarySearch(p.floors, a.Number)
	if !found {
		k--
	}
	return p.shades[k]
}
