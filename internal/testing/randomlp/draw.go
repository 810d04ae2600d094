package randomlp

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
)

// A Kind says what a model has besides data that repeat.
type Kind int

// The kinds of model.
const (
	Repeating Kind = iota
	Growth         // right sides and costs that grow by a factor
	Trend          // right sides and costs that grow by an amount
	Total          // a running total that has a cost
	Decay          // data that decay, and a stock that does
	Enclosed       // data with no shape
	Rates          // data with several close rates of growth, and costs that learn; so have all that follow
	Lifetimes      // plants that serve for a fixed life
	Depletion      // reserves that run out
	EvenFlow       // a forest whose sales may never fall
	Kinds          // the number of kinds
)

func (k Kind) String() string {
	return [...]string{"repeating", "growth", "trend", "total", "decay", "enclosed", "rates", "lifetimes", "depletion", "even flow"}[k]
}

// Draw returns a model whose data repeat.
func Draw(seed uint64) *Model { return DrawKind(seed, Repeating) }

// DrawKind returns the model of a seed. It has lags, leads, cycles of several lengths, irregular
// starts, equalities, ranges, bounds of either sign and at times a variable decided once.
// Most models are feasible, and none is unbounded.
func DrawKind(seed uint64, kind Kind) *Model {
	d := &drawer{kind: kind, Rand: rand.New(rand.NewPCG(seed, 0)), Model: &Model{Sign: 1}}
	d.Discount = pick(d, 0.5, 0.7, 0.8, 0.85)
	if d.chance(0.3) {
		d.Sign = -1
	}
	d.constant = d.datum(-2, 2)
	timed := 2 + d.IntN(3)
	for k := range timed {
		lower := d.datum(pick(d, -6, -2, 0), 0)
		d.variables = append(d.variables, variable{lower: lower, upper: d.datum(1, 9), start: float64(d.IntN(3))})
		d.costs = append(d.costs, term{coef: d.varied(d.datum(-3, 5), 0.3), variable: k})
		if d.chance(0.2) {
			d.costs = append(d.costs, term{coef: d.datum(-2, 2), variable: k, offset: -1 - d.IntN(3)})
		}
	}
	once := d.chance(0.25)
	if once {
		d.variables = append(d.variables, variable{once: true, lower: d.datum(-1, 0), upper: d.datum(4, 12)})
		d.costs = append(d.costs, term{coef: d.datum(0, 2), variable: timed, fixed: true, offset: 1})
	}
	for range 1 + d.IntN(3) {
		d.addRow(timed, once)
	}
	switch kind {
	case Total, Decay:
		d.addTotal(timed)
	case Lifetimes:
		d.addPlants(timed)
	case Depletion:
		d.addReserves(timed)
	case EvenFlow:
		d.addForest(timed)
	default:
	}
	return d.Model
}

type drawer struct {
	*rand.Rand
	*Model
	kind Kind
}

func pick[T int | float64](d *drawer, choices ...T) T { return choices[d.IntN(len(choices))] }

func (d *drawer) chance(p float64) bool { return d.Float64() < p }

// datum draws a parameter with values in halves from low to high.
func (d *drawer) datum(low, high int) datum {
	head, cycle := pick(d, 0, 0, 0, 1, 4), pick(d, 1, 1, 1, 2, 3, 4)
	values := make([]float64, head+cycle)
	for k := range values {
		values[k] = float64(low) + float64(d.IntN(2*(high-low)+1))/2
	}
	return d.repeating(values, cycle)
}

func (d *drawer) repeating(values []float64, cycle int) datum {
	list := strings.ReplaceAll(fmt.Sprint(values), " ", ", ")
	return d.declare(fmt.Sprintf("%s then repeat %d", list, cycle), func(t int) float64 {
		if head := len(values) - cycle; t > head {
			t = head + 1 + (t-head-1)%cycle
		}
		return values[t-1]
	})
}

func (d *drawer) fixed(value float64) datum {
	return d.declare(fmt.Sprint(value), func(int) float64 { return value })
}

func (d *drawer) declare(definition string, at func(int) float64) datum {
	d.data = append(d.data, datum{name: fmt.Sprintf("p%d", len(d.data)), definition: definition, at: at})
	return d.data[len(d.data)-1]
}

func (d *drawer) addRow(timed int, once bool) {
	r := row{right: d.varied(d.datum(-2, 5), 0.7), every: pick(d, 1, 1, 1, 1, 2, 3)}
	switch d.IntN(5) {
	case 0:
		r.below = math.Inf(1)
	case 1:
		r.above = math.Inf(1)
	case 2:
		r.below, r.above = float64(d.IntN(3)), 1
	}
	if d.chance(0.5) { // a stock
		stock := d.IntN(timed)
		r.terms = append(r.terms,
			term{coef: d.fixed(1), variable: stock},
			term{coef: d.fixed(pick(d, -1, -1, -0.75, -1.25)), variable: stock, offset: -1})
	}
	for range 1 + d.IntN(3) {
		coef := d.fixed(pick(d, -2, -1, -1, 0.5, 1, 1))
		if d.chance(0.3) {
			coef = d.datum(-2, 2)
			if d.kind == Enclosed {
				coef = d.varied(coef, 0.3)
			}
		}
		r.terms = append(r.terms, term{coef: coef, variable: d.IntN(timed), offset: pick(d, 0, 0, 0, 0, -1, -1, -2, -5, 1, 2)})
	}
	if once && d.chance(0.7) {
		r.terms = append(r.terms, term{coef: d.fixed(pick(d, -1, 0.5)), variable: timed, fixed: true, offset: 1})
	} else if d.chance(0.05) {
		r.terms = append(r.terms, term{coef: d.fixed(-1), variable: d.IntN(timed), fixed: true, offset: 1 + d.IntN(6)})
	}
	for _, sign := range []float64{1, -1} {
		if d.chance(0.65) || d.kind != Repeating && d.chance(0.7) {
			r.terms = append(r.terms, term{coef: d.fixed(sign), variable: d.addPenalty()})
		}
	}
	d.rows = append(d.rows, r)
}

// addPenalty adds an expensive variable with no upper bound, to take up a row's shortfall.
func (d *drawer) addPenalty() int {
	none := datum{at: func(int) float64 { return math.Inf(1) }}
	d.variables = append(d.variables, variable{lower: d.fixed(0), upper: none})
	d.costs = append(d.costs, term{coef: d.datum(3, 15), variable: len(d.variables) - 1})
	return len(d.variables) - 1
}

// varied makes a datum, with the given chance, go on as the model's kind says.
func (d *drawer) varied(base datum, chance float64) datum {
	if d.kind == Repeating || d.kind == Total || !d.chance(chance) {
		return base
	}
	with := func(text string, x float64, at func(base, t float64) float64) datum {
		return d.declare(base.name+"[t] "+fmt.Sprintf(text, x), func(t int) float64 { return at(base.at(t), float64(t)) })
	}
	switch d.kind {
	case Growth:
		ratio := pick(d, 1.01, 1.02)
		return with("* %v^t", ratio, func(base, t float64) float64 { return base * math.Pow(ratio, t) })
	case Rates, Lifetimes, Depletion, EvenFlow:
		return d.grown(base)
	case Trend:
		slope := pick(d, -0.25, 0.1, 0.5)
		return with("+ %v * t", slope, func(base, t float64) float64 { return base + slope*t })
	case Decay:
		ratio := pick(d, 0.6, 0.9, 0.97)
		return with("+ 2 * %v^t", ratio, func(base, t float64) float64 { return base + 2*math.Pow(ratio, t) })
	default:
		size := pick(d, 0.25, 0.5)
		if d.chance(0.5) {
			return with("+ %v / sqrt(t)", size, func(base, t float64) float64 { return base + size/math.Sqrt(t) })
		}
		return with("+ %v * sin(t)", size, func(base, t float64) float64 { return base + size*math.Sin(t) })
	}
}

// addTotal adds a free variable with a cost, which sums up another and may decay.
func (d *drawer) addTotal(timed int) {
	none := func(side int) datum { return datum{at: func(int) float64 { return math.Inf(side) }} }
	total, kept := len(d.variables), 1.0
	if d.kind == Decay {
		kept = pick(d, 0.5, 0.9, 0.98)
	}
	d.variables = append(d.variables, variable{lower: none(-1), upper: none(1), start: 5})
	d.costs = append(d.costs, term{coef: d.fixed(pick(d, -0.2, 0.1, 0.5)), variable: total})
	d.rows = append(d.rows, row{right: d.datum(0, 2), every: 1, terms: []term{
		{coef: d.fixed(1), variable: total}, {coef: d.fixed(-kept), variable: total, offset: -1}, {coef: d.fixed(-1), variable: d.IntN(timed)},
	}})
}
