package check

import (
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/model/series"
)

// A band holds a quantity between two functions of time, and the size of the terms that made it.
type band struct{ low, high, size series.Poly }

func exactly(p series.Poly) band { return band{p, p, p.Magnitude()} }

func number(x float64) band { return exactly(series.Flat(x)) }

// between is the band from the least of one limit to the most of another.
func between(lower, upper band) band { return band{low: lower.low, high: upper.high} }

func (b band) plus(c band) band {
	return band{b.low.Plus(c.low), b.high.Plus(c.high), b.size.Plus(c.size)}
}

func (b band) scaled(k float64) band {
	if k < 0 {
		b.low, b.high = b.high, b.low
	}
	return band{b.low.Scaled(k), b.high.Scaled(k), b.size.Scaled(math.Abs(k))}
}

// infinity is +1 or -1 for a poly that is infinite, 0 for a finite one, and NaN for any other.
func infinity(p series.Poly) float64 {
	if p.IsFinite() {
		return 0
	}
	if c, isFlat := p.Constant(); isFlat && math.IsInf(c, 0) {
		return math.Copysign(1, c)
	}
	return math.NaN()
}

func (w *scan) datum(data series.Series, t int) band {
	if w.step == 0 {
		return number(data.At(t))
	}
	low, high, exact := data.Bounds(t, w.step)
	head := w.evidence.Head
	if first := head + 1 + (t-head-1)%w.step; !exact && first > head {
		// A bound that grows may be looser for starting later, so it starts where the certificate's cycle does.
		_, early, _ := data.Bounds(first, w.step)
		if _, isFlat := high.Constant(); !isFlat && early.IsFinite() {
			high = early.Later(t - first)
		}
	}
	if !low.IsFinite() {
		return band{low: low, high: high}
	}
	return band{low, high, low.Magnitude()}
}

// bounds are those of a variable or a row.
func (w *scan) bounds(lowerData, upperData series.Series, t int) (lower, upper band) {
	lower, upper = w.datum(lowerData, t), w.datum(upperData, t)
	if w.isCone && infinity(lower.high) >= 0 {
		lower = band{}
	}
	if w.isCone && infinity(upper.low) <= 0 {
		upper = band{}
	}
	return lower, upper
}

// entry is thing k of the evidence, which is 0 after a head with no cycle.
func (w *scan) entry(k, t int) series.Poly {
	switch s := w.evidence; {
	case t <= s.Head:
		return series.Flat(s.Period(t)[k])
	case w.step == 0:
		return series.Flat(s.Curve(k, t).At(0))
	default:
		return s.Curve(k, t)
	}
}

// limits holds every value that variable v can have in period t.
func (w *scan) limits(v, t int) band {
	variable := &w.Variables[v]
	b := between(w.datum(variable.Lower, t), w.datum(variable.Upper, t))
	if w.ranges != nil && !variable.Once {
		if implied := w.ranges.At(v, t); t >= implied.From {
			b.low, b.high = finiteOr(b.low, implied.Lower), finiteOr(b.high, implied.Upper)
		}
	}
	return b
}

func finiteOr(p series.Poly, other float64) series.Poly {
	if p.IsFinite() {
		return p
	}
	return series.Flat(other)
}

// holds reports whether p ≥ 0 in the end, within the allowance for its size, and notes from when.
func (w *scan) holds(p, size series.Poly) bool {
	if !p.IsFinite() || !size.IsFinite() {
		return infinity(p) > 0
	}
	p = p.Plus(size.Scaled(w.allowance(w.end)))
	sign, _ := p.Sign()
	return sign >= 0 && w.rely(p) >= 0
}

// rely returns the sign that p has in the end, and notes how long it takes to get it.
func (w *scan) rely(p series.Poly) float64 {
	sign, from := p.Sign()
	w.unsure = max(w.unsure, from)
	return sign
}

// least bounds a·x from below, by the least of the four corners. Where x has no bound, a must have
// the sign that makes that harmless.
func (w *scan) least(a, x band) series.Poly {
	if p, q := a.low, x.low; slices.Equal(p, a.high) && slices.Equal(q, x.high) && p.IsFinite() && q.IsFinite() {
		return p.Times(q)
	}
	if c, isFlat := a.low.Constant(); isFlat && c != 0 && slices.Equal(a.low, a.high) {
		active := x.low
		if c < 0 {
			active = x.high
		}
		if active.IsFinite() && a.low.IsFinite() && w.step == 0 {
			return a.low.Times(active)
		}
	}
	var least series.Poly
	found := false
	for _, p := range []series.Poly{a.low, a.high} {
		for _, q := range []series.Poly{x.low, x.high} {
			switch {
			case p.IsFinite() && q.IsFinite():
				corner := p.Times(q)
				gain := least.Minus(corner).Above(w.allowance(w.end), least.Magnitude().Plus(corner.Magnitude()))
				if !found || w.rely(gain) > 0 || len(gain) == 0 && corner.At(0) < least.At(0) {
					least, found = corner, true
				}
			case !q.IsFinite() && w.holds(p.Scaled(infinity(q)), a.size):
			case q.IsFinite() && w.holds(q.Scaled(infinity(p)), x.size):
			default:
				return series.Flat(math.Inf(-1))
			}
		}
	}
	return least
}

func (w *scan) times(a, x band) band {
	return band{w.least(a, x), w.least(a.scaled(-1), x).Scaled(-1), a.size.Times(x.size)}
}

// worth is the sum of an amount over the periods that t stands for, in present value.
func (w *scan) worth(amount series.Poly, t int) float64 {
	sum := amount.At(0)
	if w.step > 0 && amount.IsFinite() {
		sum = amount.Sum(w.Discount, w.step)
	}
	return sum * w.worthOfOne(t)
}

// worthOfOne is the present value of one unit of period t's money, and never 0.
func (w *scan) worthOfOne(t int) float64 {
	return max(math.Pow(w.Discount, float64(max(0, t-w.origin))), math.SmallestNonzeroFloat64)
}
