package randomlp

import (
	"fmt"
	"math"
)

// The parts here are those of practitioners' models. Each serves a demand, or earns, and is tied to one of
// the first timed variables. Each has a plan whatever that does.

// grown makes a datum grow or fade at one of several close rates, or learn its way down to a floor.
func (d *drawer) grown(base datum) datum {
	if d.chance(0.25) {
		ratio := pick(d, 0.9, 0.96)
		return d.declare(fmt.Sprintf("%s[t] * (0.6 + 0.4 * %v^t)", base.name, ratio), func(t int) float64 { return base.at(t) * (0.6 + 0.4*math.Pow(ratio, float64(t))) })
	}
	ratio := pick(d, 0.98, 0.995, 1.004, 1.007, 1.012, 1.02)
	return d.declare(fmt.Sprintf("%s[t] * %v^t", base.name, ratio), func(t int) float64 { return base.at(t) * math.Pow(ratio, float64(t)) })
}

// addQuantity adds a variable that is at least 0 and has no upper bound.
func (d *drawer) addQuantity(start float64, cost datum) int {
	d.variables = append(d.variables, variable{lower: d.fixed(0), upper: datum{at: func(int) float64 { return math.Inf(1) }}, start: start})
	d.costs = append(d.costs, term{coef: cost, variable: len(d.variables) - 1})
	return len(d.variables) - 1
}

func (d *drawer) times(coef float64, v, offset int) term {
	return term{coef: d.fixed(coef), variable: v, offset: offset}
}

func (d *drawer) addEquation(right datum, terms ...term) {
	d.rows = append(d.rows, row{terms: terms, right: right, every: 1})
}

func (d *drawer) addAtLeast(right datum, terms ...term) {
	d.rows = append(d.rows, row{terms: terms, right: right, above: math.Inf(1), every: 1})
}

// addDemand asks some supply for a demand that may grow, and for what a timed variable uses. A penalty takes the rest.
func (d *drawer) addDemand(timed int, supply ...term) {
	d.addAtLeast(d.varied(d.datum(2, 8), 0.8), append(supply, d.times(-0.5, d.IntN(timed), 0), d.times(1, d.addPenalty(), 0))...)
}

// addPlants adds kinds of plant that take some periods to build, and then serve for a fixed life.
func (d *drawer) addPlants(timed int) {
	var capacity []term
	for range 1 + d.IntN(2) {
		build, lead := d.addQuantity(pick(d, 0, 0.5, 1), d.varied(d.datum(2, 9), 0.5)), d.IntN(3)
		if d.chance(0.3) {
			d.variables[build].upper = d.fixed(pick(d, 1.0, 2))
		}
		for age := range pick(d, 3, 5, 8, 13) {
			capacity = append(capacity, d.times(1, build, -lead-age))
		}
	}
	d.addDemand(timed, capacity...)
}

// addReserves adds reserves that run out, or are slowly recharged. Some yield less as they fall.
func (d *drawer) addReserves(timed int) {
	var supply []term
	for range 1 + d.IntN(2) {
		left, taken := d.addQuantity(pick(d, 10.0, 40, 90), d.fixed(0)), d.addQuantity(0, d.varied(d.datum(0, 3), 0.5))
		d.addEquation(d.fixed(pick(d, 0, 0, 0.5)), d.times(1, left, 0), d.times(-1, left, -1), d.times(1, taken, 0))
		if d.chance(0.5) {
			d.addAtLeast(d.fixed(0), d.times(pick(d, 0.05, 0.2), left, -1), d.times(-1, taken, 0))
		}
		supply = append(supply, d.times(1, taken, 0))
	}
	d.addDemand(timed, supply...)
}

// addForest adds a fixed area by age, whose oldest class may be cut and replanted. Its sales may never fall.
func (d *drawer) addForest(timed int) {
	cut, sold := d.addQuantity(0, d.datum(0, 1)), d.addQuantity(0, d.varied(d.datum(-5, -2), 0.3))
	younger := term{coef: d.fixed(-1), variable: cut}
	for ages := 2 + d.IntN(4); ages > 0; ages-- {
		area := d.addQuantity(float64(d.IntN(9)), d.fixed(0))
		terms := []term{d.times(1, area, 0), younger}
		if ages == 1 {
			terms = append(terms, d.times(-1, area, -1), d.times(1, cut, 0))
		}
		d.addEquation(d.fixed(0), terms...)
		younger = d.times(-1, area, -1)
	}
	bought := d.addQuantity(0, d.fixed(40))
	d.variables[bought].upper = d.fixed(1)
	d.addAtLeast(d.fixed(0), d.times(pick(d, 1, 1.5), cut, 0), d.times(1, bought, 0), d.times(0.1, d.IntN(timed), 0), d.times(-1, sold, 0))
	d.addAtLeast(d.fixed(0), d.times(1, sold, 0), d.times(-1, sold, -1))
}
