package cuts

import (
	"cmp"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// A roundingCut is the mixed-integer rounding of a base. With columns and slacks measured from their bounds, that is Σ a·x = b.
// Divided by δ, and with f the fraction of b, each whole x gets min(φ·(1-f), (1-φ)·f), where φ is the fraction of its a, and
// each other x gets max(a·(1-f), -a·f). Those add up to at least f·(1-f).
type roundingCut struct {
	base
	entries  []entry
	b, delta float64
	efficacy float64
}

// An entry is a column or a slack of a base, measured from a bound.
type entry struct {
	column int32 // -1 for a slack
	shift
	coef    float64
	length  float64 // of what it stands for
	isWhole bool
}

// leastFraction keeps a right side away from whole numbers, near which the cut is all rounding.
const leastFraction = 0.005

// round replaces the best cut so far, if a rounding of a base is deeper.
func (w *worker) round(b base, best *roundingCut) {
	c := roundingCut{base: b}
	if !w.measure(&c) {
		return
	}
	try := func(delta float64) (isDeeper bool) {
		w.visits += len(c.entries)
		efficacy := c.efficacyOf(delta)
		if isDeeper = efficacy > c.efficacy*(1+1e-9); isDeeper {
			c.delta, c.efficacy = delta, efficacy
		}
		return isDeeper
	}
	var tried []float64
	var inside []*entry
	for k := range c.entries {
		if e := &c.entries[k]; e.isWhole && e.distance > slight && len(inside) < 8 {
			if inside = append(inside, e); !slices.Contains(tried, math.Abs(e.coef)) {
				tried = append(tried, math.Abs(e.coef))
				try(math.Abs(e.coef))
			}
		}
	}
	if c.delta == 0 {
		return
	}
	for _, delta := range []float64{c.delta / 2, c.delta / 4, c.delta / 8} {
		try(delta)
	}
	for _, e := range inside {
		if width := w.Program.Upper[e.column] - w.Program.Lower[e.column]; width < math.Inf(1) {
			if c.flip(e, width); !try(c.delta) {
				c.flip(e, width)
			}
		}
	}
	if c.efficacy > max(best.efficacy, leastEfficacy) {
		*best = c
		best.entries = slices.Clone(c.entries)
	}
}

// measure fills in the entries, and reports whether each has a bound.
func (w *worker) measure(c *roundingCut) bool {
	c.entries = w.entries[:0]
	defer func() { w.entries = c.entries }()
	for e, i := range c.weights.Index {
		row, y := &w.rows[i], c.weights.Value[e]
		if c.b += y * row.bound; !row.isEquation {
			c.entries = append(c.entries, entry{column: -1, shift: row.shift, coef: -y * row.side, length: row.length})
		}
	}
	for e, j := range c.terms.Index {
		column, a := &w.columns[j], c.terms.Value[e]
		if c.b -= a * column.bound; !column.isFixed {
			c.entries = append(c.entries, entry{j, column.shift, a * column.side, 1, w.Program.Whole[j]})
		}
	}
	return math.Abs(c.b) < math.Inf(1)
}

// flip measures an entry from its other bound.
func (c *roundingCut) flip(e *entry, width float64) {
	c.b -= e.coef * width
	e.shift, e.coef = shift{-e.side, e.bound + e.side*width, width - e.distance}, -e.coef
}

func fraction(x float64) float64 { return x - math.Floor(x) }

func (c *roundingCut) efficacyOf(delta float64) float64 {
	f := fraction(c.b / delta)
	if f < leastFraction || f > 1-leastFraction || math.Abs(c.b) > 1e9*delta {
		return 0
	}
	violation, squares := f*(1-f), 1e-12
	for k := range c.entries {
		e := &c.entries[k]
		a := e.coef / delta
		coef := max(a*(1-f), -a*f)
		if e.isWhole {
			coef = min(fraction(a)*(1-f), (1-fraction(a))*f)
		}
		violation, squares = violation-coef*e.distance, squares+coef*coef*e.length*e.length
	}
	if violation < 1e-3*f*(1-f) {
		return 0
	}
	return violation / math.Sqrt(squares)
}

// offerRounding derives the cut, if there is one, by a split on the sum of the whole entries with their coefficients rounded.
func (w *worker) offerRounding(c *roundingCut) {
	if c.efficacy == 0 {
		return
	}
	f, sides := fraction(c.b/c.delta), map[int32]float64{}
	split := &problem.Case{IsSplit: true, Sum: &problem.Vector{}, At: math.Floor(c.b / c.delta)}
	for _, e := range c.entries {
		if e.column >= 0 && e.side != w.columns[e.column].side {
			sides[e.column] = e.side
		}
		if rounded := math.Floor(e.coef/c.delta + 1 - f); e.isWhole && rounded != 0 {
			split.Sum.Add(e.column, e.side*rounded)
			split.At += e.side * rounded * e.bound
		}
	}
	priced := func(share float64) *problem.Case { // the split has this price, and the base the opposite
		prices := &problem.CasePrices{}
		prices.Add(-1, share)
		for e, i := range c.weights.Index {
			switch y, row := c.weights.Value[e]/c.delta, &w.rows[i]; {
			case row.isEquation:
				prices.Add(i, -share*y)
			case share*y*row.side < 0:
				prices.Add(i, row.side*math.Abs(y))
			}
		}
		return &problem.Case{Prices: prices}
	}
	split.Below, split.Above = priced(f-1), priced(f)
	w.offer(split, func(j int32) float64 { return cmp.Or(sides[j], w.columns[j].side) }, c.efficacy)
}
