package report

import (
	"math"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/report/chart"
)

// A sweepLayout puts each row at a place across, on one of several curves.
type sweepLayout struct {
	across, curves dimension
	places         [][2]Atom // by row
}

// layOut runs across the setting that takes the most values, and has a curve for each combination
// of the others. Named scenarios count as one setting, in place of those that they fix.
func (s *Sweep) layOut() (layout sweepLayout, ok bool) {
	dimensions, columns := s.settings()
	if len(dimensions) == 0 {
		return layout, false
	}
	breadth := func(d dimension) int { // a number is better across than a text
		if d.hasText() {
			return 0
		}
		return len(d.values)
	}
	across := 0
	for k, d := range dimensions {
		if breadth(d) >= breadth(dimensions[across]) {
			across = k
		}
	}
	names := lo.FilterMap(dimensions, func(d dimension, k int) (string, bool) { return d.name, k != across })
	layout.curves.name = strings.Join(names, ", ")
	for row := range s.Rows {
		var curve Atom
		var others []string
		for k := range dimensions {
			if k != across {
				curve, others = columns[k][row], append(others, columns[k][row].String())
			}
		}
		if len(others) != 1 {
			curve = textAtom(strings.Join(others, ", "))
		}
		layout.curves.add(curve)
		layout.places = append(layout.places, [2]Atom{curve, columns[across][row]})
	}
	layout.across, layout.curves = dimensions[across].ordered(math.MaxInt), layout.curves.ordered(math.MaxInt)
	return layout, true
}

// settings lists what varies from row to row, with each one's value in each row.
func (s *Sweep) settings() (dimensions []dimension, columns [][]Atom) {
	add := func(name string, column []Atom) {
		d := dimension{name: name}
		for _, value := range column {
			d.add(value)
		}
		if len(d.values) > 1 {
			dimensions, columns = append(dimensions, d), append(columns, column)
		}
	}
	scenarios := lo.Map(s.Rows, func(row SweepRow, _ int) Atom { return textAtom(row.Scenario) })
	add("scenario", scenarios)
	for k, column := range s.columns(s.Names, func(row *SweepRow) Record { return row.Set }) {
		firstOf, varies := map[Atom]Atom{}, false
		for row, value := range column {
			first, ok := firstOf[scenarios[row]]
			if !ok {
				firstOf[scenarios[row]], first = value, value
			}
			varies = varies || isKnown(value) && value != first
		}
		if varies {
			add(s.Names[k], column)
		}
	}
	return dimensions, columns
}

// columns gives, for each name, its value in each row.
func (s *Sweep) columns(names []string, record func(row *SweepRow) Record) [][]Atom {
	columns := make([][]Atom, len(names))
	for row := range s.Rows {
		for k, value := range record(&s.Rows[row]).Values(names) {
			columns[k] = append(columns[k], value)
		}
	}
	return columns
}

// grid places a value for each row, as far as a map has room.
func (layout sweepLayout) grid(values []Atom, most int) atomGrid {
	across, curves := layout.across.ordered(most), layout.curves.ordered(mostMapCells)
	g := blankGrid(across.axis(), curves.axis())
	for k, place := range layout.places {
		row, inRows := curves.places[place[0]]
		if column, ok := across.places[place[1]]; ok && inRows {
			g.cells[row][column] = values[k]
		}
	}
	return g
}

// figures draw a value for each row: as curves if they are few and numbers, else as a map.
func (layout sweepLayout) figures(title string, values []Atom) []chart.Figure {
	if len(layout.curves.values) <= chart.Hues && !layout.across.hasText() && !slices.ContainsFunc(values, func(a Atom) bool { return a.IsText }) {
		return layout.curveFigures(title, layout.grid(values, math.MaxInt))
	}
	g := layout.grid(values, mostMapCells)
	figure := g.figure(title, paletteOf(g))
	if max(len(layout.across.values), len(layout.curves.values)) > mostMapCells {
		figure.Note = "an even sample of the rows"
	}
	return []chart.Figure{figure}
}

// describe names some rows by their places: by one setting alone, where all its rows are among them.
func (layout sweepLayout) describe(rows []int) []string {
	names := [2]string{layout.curves.name, layout.across.name}
	var others [2]map[Atom]bool // the values of each setting that have a row besides these
	for side := range others {
		others[side] = lo.SliceToMap(lo.Without(lo.Range(len(layout.places)), rows...), func(k int) (Atom, bool) { return layout.places[k][side], true })
	}
	return lo.Uniq(lo.Map(rows, func(k, _ int) string {
		place := layout.places[k]
		curve, across := names[0]+" = "+place[0].String(), names[1]+" = "+place[1].String()
		switch {
		case !others[1][place[1]]:
			return across
		case !others[0][place[0]]:
			return curve
		}
		return across + " with " + curve
	}))
}

// isList reports whether the rows are just names, which a table with bars shows best.
func (layout sweepLayout) isList() bool {
	return layout.across.hasText() && len(layout.curves.values) == 1
}
