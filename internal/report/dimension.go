package report

import (
	"cmp"
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/report/chart"
)

// A dimension is the values that something takes: numbers rising, then texts as they came.
type dimension struct {
	name   string
	values []Atom
	places map[Atom]int
}

func (d *dimension) add(a Atom) {
	if _, ok := d.places[a]; ok || !isKnown(a) {
		return
	}
	if d.places == nil {
		d.places = map[Atom]int{}
	}
	d.places[a], d.values = len(d.values), append(d.values, a)
}

// ordered puts the values in order, and keeps a sample of at most so many.
func (d dimension) ordered(most int) dimension {
	values := slices.Clone(d.values)
	slices.SortStableFunc(values, compareAtoms)
	kept := dimension{name: d.name}
	for _, value := range pick(values, sample(len(values), most)) {
		kept.add(value)
	}
	return kept
}

// compareAtoms puts numbers in rising order before all texts, and has no order among those.
func compareAtoms(a, b Atom) int { return cmp.Compare(rank(a), rank(b)) }

func rank(a Atom) float64 {
	if a.IsText {
		return math.Inf(1)
	}
	return a.Number
}

// axis spaces the values evenly, as a map needs.
func (d dimension) axis() chart.Axis {
	return chart.Axis{Title: d.name, Names: d.hasText(), Labels: lo.Map(d.values, func(a Atom, _ int) string { return a.String() })}
}

// scaledAxis puts the values where they belong, if all are numbers.
func (d dimension) scaledAxis() chart.Axis {
	axis := d.axis()
	if !d.hasText() {
		axis.At = numbersOf(d.values)
	}
	return axis
}

func numbersOf(atoms []Atom) []float64 {
	return lo.Map(atoms, func(a Atom, _ int) float64 { return a.Number })
}

func (d dimension) hasText() bool {
	return slices.ContainsFunc(d.values, func(a Atom) bool { return a.IsText })
}
