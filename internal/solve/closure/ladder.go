package closure

import (
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/model/series"
)

// A ladder is ratios g₀ ≤ g₁ ≤ …, each once more for each power of t that may go with it. It spans
// the sums of terms t^j·g^t with the rungs ψ₀ = g₀^t and ψ_m(t+1) = g_m·ψ_m(t) + ψ_{m-1}(t), ψ_m(0) = 0.
//
// The coefficient of ψ_m in s is (E-g_{m-1})…(E-g₀)s at 0, where E shifts by one period. No rung is
// ever below 0, so a sum with no coefficient below 0 never is: that turns "forever" into one bound a rung.
type ladder []float64

// sameRatio reports whether two ratios differ only by rounding.
func sameRatio(a, b float64) bool { return math.Abs(a-b) <= 1e-14*a }

// count is the number of rungs with a ratio.
func (l ladder) count(ratio float64) (n int) {
	for _, g := range l {
		if sameRatio(g, ratio) {
			n++
		}
	}
	return n
}

// with returns a ladder that spans t^power·ratio^t too.
func (l ladder) with(ratio float64, power int) ladder {
	if k := slices.IndexFunc(l, func(g float64) bool { return sameRatio(g, ratio) }); k >= 0 {
		ratio = l[k]
	}
	for l.count(ratio) <= power {
		at, _ := slices.BinarySearch(l, ratio)
		l = slices.Insert(slices.Clip(l), at, ratio)
	}
	return l
}

// withPoly returns a ladder that spans a poly too.
func (l ladder) withPoly(p series.Poly) ladder {
	for _, term := range p {
		l = l.with(term.Ratio, term.Power)
	}
	return l
}

// withProducts returns a ladder that also spans the products of what two others span.
func (l ladder) withProducts(a, b ladder) ladder {
	for _, g := range a {
		for _, h := range b {
			l = l.with(g*h, a.count(g)+b.count(h)-2)
		}
	}
	return l
}

// longestLadder is the most rungs that rounding allows: each is a difference of those before it.
const longestLadder = 12

// withMore returns a ladder with one more rung for each ratio, as far as there is room.
func (l ladder) withMore(ratios []float64) ladder {
	for _, g := range ratios[:max(0, min(len(ratios), longestLadder-len(l)))] {
		l = l.with(g, l.count(g))
	}
	return l
}

func (l ladder) inverted() ladder {
	var inverse ladder
	for _, g := range l {
		inverse = inverse.with(1/g, 0)
	}
	return inverse
}

// term is how fast rung m grows.
func (l ladder) term(m int) series.Poly {
	return series.Poly{{Coef: 1, Power: l[:m].count(l[m]), Ratio: l[m]}}
}

// A matrix is square or not, by rows.
type matrix [][]float64

func newMatrix(rows, columns int) matrix {
	m := make(matrix, rows)
	for r := range m {
		m[r] = make([]float64, columns)
	}
	return m
}

func (a matrix) times(b matrix) matrix {
	product := newMatrix(len(a), len(b[0]))
	for r := range a {
		for k, x := range a[r] {
			for c := 0; x != 0 && c < len(b[k]); c++ {
				product[r][c] += x * b[k][c]
			}
		}
	}
	return product
}

// shift returns S with discount^n·ψ_m(t+n) = Σ_r S[r][m]·ψ_r(t). Its first row is the rungs' values at n.
func (l ladder) shift(n int, discount float64) matrix {
	result, step := newMatrix(len(l), len(l)), newMatrix(len(l), len(l))
	for m, g := range l {
		result[m][m], step[m][m] = 1, discount*g
		if m > 0 {
			step[m-1][m] = discount
		}
	}
	for ; n > 0; n /= 2 {
		if n%2 == 1 {
			result = result.times(step)
		}
		if n > 1 {
			step = step.times(step)
		}
	}
	return result
}

// expand returns D with t^power·ratio^t·ψ_m(t) = Σ_r D[r][m]·χ_r(t), for the rungs χ of a ladder that
// spans those products. Many entries are 0 only by cancellation, and rounding must not leave anything there.
func (l ladder) expand(ratio float64, power int, onto ladder) matrix {
	d := newMatrix(len(onto), len(l))
	if power == 0 && slices.EqualFunc(l, onto, func(g, h float64) bool { return sameRatio(ratio*g, h) }) {
		for m := range l {
			d[m][m] = math.Pow(ratio, float64(m))
		}
		return d
	}
	d = l.differences(ratio, power, onto, func(x float64) float64 { return x })
	for r, sizes := range l.differences(ratio, power, onto, math.Abs) {
		for m, size := range sizes {
			if math.Abs(d[r][m]) <= cancelledTerm*size {
				d[r][m] = 0
			}
		}
	}
	return d
}

// differences follows the coordinates of each product on t^a·ratio^t·ψ_b through each E - h. With
// absolute values for the signed ones, it gives the size of the terms that make up each entry.
func (l ladder) differences(ratio float64, power int, onto ladder, signed func(float64) float64) matrix {
	d := newMatrix(len(onto), len(l))
	for m := range l {
		state := newMatrix(power+1, len(l))
		state[power][m] = 1
		for r, h := range onto {
			d[r][m] = state[0][0]
			next := newMatrix(power+1, len(l))
			for a := range state {
				for b, x := range state[a] {
					for i, choose := a, x*ratio; i >= 0 && x != 0; i, choose = i-1, choose*float64(i)/float64(a-i+1) {
						if b > 0 {
							next[i][b-1] += choose
						}
						if i < a {
							next[i][b] += choose * l[b]
						} else if !sameRatio(h, ratio*l[b]) {
							next[i][b] += x * signed(ratio*l[b]-h)
						}
					}
				}
			}
			state = next
		}
	}
	return d
}

// sums returns Σ α^t·ψ_m(t) over t = 0, step, 2·step, … for each rung, or +Inf where that diverges.
func (l ladder) sums(discount float64, step int) []float64 {
	s, sums := l.shift(step, discount), make([]float64, len(l))
	for m, g := range l {
		sums[m] = math.Inf(1)
		if g*discount >= 1 {
			continue
		}
		total := 0.0
		if m == 0 {
			total = 1
		}
		for r := range m {
			total += sums[r] * s[r][m]
		}
		sums[m] = total / -math.Expm1(float64(step)*(math.Log(discount)+math.Log(g)))
	}
	return sums
}

// polys writes each rung as a sum of terms.
func (l ladder) polys() []series.Poly {
	polys := make([]series.Poly, len(l))
	for m, g := range l {
		if m == 0 {
			polys[m] = series.Poly{{Coef: 1, Ratio: g}}
			continue
		}
		// Solve (E-g)ψ = the rung before, from its fastest term down.
		var rung series.Poly
		for rest := polys[m-1]; len(rest) > 0; {
			lead := rest[0]
			if lead.Ratio == g {
				lead.Power++
				lead.Coef /= g * float64(lead.Power)
			} else {
				lead.Coef /= lead.Ratio - g
			}
			part, matched := series.Poly{lead}, rest[:1]
			rung, rest = rung.Plus(part), rest.Minus(part.Later(1).Minus(part.Scaled(g)))
			rest = slices.DeleteFunc(rest, func(left series.Term) bool { return !matched.Outgrows(series.Poly{left}) })
		}
		polys[m] = rung.Minus(series.Poly{{Coef: 1, Ratio: g}}.Scaled(rung.At(0)))
	}
	return polys
}

// A calculus writes products of data and the rungs of one ladder on those of another. It remembers
// what it has worked out.
type calculus struct {
	base, onto ladder
	discount   float64
	cycle      int

	shifts     map[int]matrix
	expansions map[series.Term]matrix
	totals     map[series.Term][]float64
	products   map[product]matrix
}

// A product is a term times the rungs so many periods later.
type product struct {
	series.Term
	later int
}

func (b *builder) calculus(base, onto ladder) *calculus {
	return &calculus{
		base: base, onto: onto, discount: b.model.Discount, cycle: b.Cycle,
		shifts: map[int]matrix{}, expansions: map[series.Term]matrix{}, totals: map[series.Term][]float64{}, products: map[product]matrix{},
	}
}

func (c *calculus) shift(n int) matrix {
	if c.shifts[n] == nil {
		c.shifts[n] = c.base.shift(n, 1)
	}
	return c.shifts[n]
}

// expand returns D with p(t)·ψ_m(t+n) = Σ_r D[r][m]·χ_r(t). The caller must not change it.
func (c *calculus) expand(p series.Poly, n int) matrix {
	if len(p) != 1 {
		return c.expandAfresh(p, n)
	}
	d, isKnown := c.products[product{p[0], n}]
	if !isKnown {
		d = c.expandAfresh(p, n)
		c.products[product{p[0], n}] = d
	}
	return d
}

func (c *calculus) expandAfresh(p series.Poly, n int) matrix {
	d := newMatrix(len(c.onto), len(c.base))
	for _, term := range p {
		unit := series.Term{Power: term.Power, Ratio: term.Ratio}
		if c.expansions[unit] == nil {
			c.expansions[unit] = c.base.expand(term.Ratio, term.Power, c.onto)
		}
		for r, row := range c.expansions[unit] {
			for m, x := range row {
				d[r][m] += term.Coef * x
			}
		}
	}
	if n == 0 {
		return d
	}
	return d.times(c.shift(n))
}

// total returns Σ α^t·p(t)·ψ_m(t+n) over t = 0, P, 2P, … for each rung. Where that diverges it is
// infinite, with the sign that p has in the end.
func (c *calculus) total(p series.Poly, n int) []float64 {
	unshifted := make([]float64, len(c.base))
	for _, term := range slices.Backward(p) {
		for m, x := range c.unitTotal(series.Term{Power: term.Power, Ratio: term.Ratio}) {
			unshifted[m] += term.Coef * x
			if math.IsInf(x, 0) || math.IsInf(term.Coef, 0) {
				unshifted[m] = math.Copysign(math.Inf(1), term.Coef)
			}
		}
	}
	totals := slices.Clone(unshifted)
	for m := 0; n > 0 && m < len(totals) && !math.IsInf(totals[m], 0); m++ {
		totals[m] = 0
		for r := range m + 1 {
			totals[m] += unshifted[r] * c.shift(n)[r][m]
		}
	}
	return totals
}

func (c *calculus) unitTotal(unit series.Term) []float64 {
	if c.totals[unit] == nil {
		products := ladder{}.withProducts(c.base, ladder{}.with(unit.Ratio, unit.Power))
		d, sums := c.base.expand(unit.Ratio, unit.Power, products), products.sums(c.discount, c.cycle)
		totals := make([]float64, len(c.base))
		for m, g := range c.base {
			if g*unit.Ratio*c.discount >= 1 {
				totals[m] = math.Inf(1)
				continue
			}
			for r, sum := range sums {
				if !math.IsInf(sum, 0) {
					totals[m] += d[r][m] * sum
				}
			}
		}
		c.totals[unit] = totals
	}
	return c.totals[unit]
}
