package series

import (
	"cmp"
	"math"
	"slices"
)

const (
	// roundoff is the relative error that a few floating-point operations leave. Ratios and
	// frequencies that agree this closely are the same, and terms that cancel this well are gone.
	roundoff = 1e-15

	maxTerms = 64 // in a poly
	maxPower = 32 // of t
)

// A term is coef·t^power·ratio^t, with ratio > 0.
type term struct {
	coef  float64
	power int
	ratio float64
}

func (m term) isConstant() bool { return m.power == 0 && m.ratio == 1 }

// A poly is a sum of nonzero terms, the fastest growing first. Only a constant may be NaN or infinite.
type poly []term

func constant(c float64) poly {
	if c == 0 {
		return nil
	}
	return poly{{c, 0, 1}}
}

// unknown stands for a result that a poly cannot hold. It stays unknown under arithmetic.
func unknown() poly { return poly{{math.NaN(), 1, 1}} }

func (p poly) known() bool {
	if _, ok := p.constant(); ok {
		return true
	}
	return len(p) <= maxTerms && !slices.ContainsFunc(p, func(m term) bool {
		return !isFinite(m.coef) || !isFinite(m.ratio) || m.power < 0 || m.power > maxPower
	})
}

// single is a term that is not 0 in exact arithmetic; if it has underflowed it is unknown.
func single(coef float64, power int, ratio float64) poly {
	const tiny = 1e-300
	if math.Abs(coef) < tiny || ratio < tiny || !isFinite(coef) {
		return unknown()
	}
	return poly{{coef, power, ratio}}
}

func (p poly) constant() (float64, bool) {
	switch {
	case len(p) == 0:
		return 0, true
	case len(p) == 1 && p[0].isConstant():
		return p[0].coef, true
	}
	return 0, false
}

// line reports whether p is slope·t + intercept.
func (p poly) line() (slope, intercept float64, ok bool) {
	for _, m := range p {
		switch {
		case m.ratio != 1 || m.power > 1:
			return 0, 0, false
		case m.power == 1:
			slope = m.coef
		default:
			intercept = m.coef
		}
	}
	return slope, intercept, true
}

func (p poly) isPolynomial() bool {
	return !slices.ContainsFunc(p, func(m term) bool { return m.ratio != 1 })
}

func (p poly) at(t int) float64 {
	sum := 0.0
	for _, m := range p {
		sum += m.coef * math.Pow(float64(t), float64(m.power)) * math.Pow(m.ratio, float64(t))
		if math.IsInf(sum, 0) {
			break // the slower terms cannot undo it
		}
	}
	return sum
}

// size bounds the magnitude of a polynomial in periods 1..MaxTable.
func (p poly) size() float64 {
	sum := 0.0
	for _, m := range p {
		sum += math.Abs(m.coef) * math.Pow(MaxTable, float64(m.power))
	}
	return sum
}

// compareGrowth is positive if a outgrows b, and 0 if they are like terms.
func compareGrowth(a, b term) int {
	if a.ratio == b.ratio || a.ratio != 1 && b.ratio != 1 && math.Abs(a.ratio-b.ratio) <= roundoff*a.ratio {
		return cmp.Compare(a.power, b.power)
	}
	return cmp.Compare(a.ratio, b.ratio)
}

func (p poly) plus(q poly) poly {
	sum := make(poly, 0, len(p)+len(q))
	for len(p) > 0 && len(q) > 0 {
		switch order := compareGrowth(p[0], q[0]); {
		case order > 0:
			sum, p = append(sum, p[0]), p[1:]
		case order < 0:
			sum, q = append(sum, q[0]), q[1:]
		default:
			m := p[0]
			m.coef += q[0].coef
			cancelled := m.coef == 0 || !m.isConstant() && math.Abs(m.coef) < roundoff*math.Abs(q[0].coef)
			if !cancelled {
				sum = append(sum, m)
			}
			p, q = p[1:], q[1:]
		}
	}
	return append(append(sum, p...), q...)
}

func (p poly) minus(q poly) poly { return p.plus(q.scaled(-1)) }

func (p poly) scaled(c float64) poly { return p.times(constant(c)) }

func (p poly) times(q poly) poly {
	var product poly
	for _, a := range p {
		for _, b := range q {
			product = product.plus(single(a.coef*b.coef, a.power+b.power, snap(a.ratio*b.ratio, a, b)))
		}
	}
	return product
}

// over divides by a single term.
func (p poly) over(b term) poly {
	var quotient poly
	for _, a := range p {
		quotient = quotient.plus(single(a.coef/b.coef, a.power-b.power, snap(a.ratio/b.ratio, a, b)))
	}
	return quotient
}

// snap makes a ratio 1 if it comes from two terms whose growth cancels but for rounding.
func snap(ratio float64, a, b term) float64 {
	if a.ratio != 1 && b.ratio != 1 && math.Abs(ratio-1) <= roundoff {
		return 1
	}
	return ratio
}

// raised is p^y.
func (p poly) raised(y float64) poly {
	if len(p) == 1 {
		m := p[0]
		power, ratio := float64(m.power)*y, math.Pow(m.ratio, y)
		if !isWhole(power) || math.Abs(power) > maxPower || ratio == 1 && m.ratio != 1 && y != 0 {
			return unknown()
		}
		return single(math.Pow(m.coef, y), int(power), ratio)
	}
	if !isWhole(y) || y < 0 || y > maxPower {
		return unknown()
	}
	result := constant(1)
	for i := 0; i < int(y) && result.known(); i++ {
		result = result.times(p)
	}
	return result
}

// exponential is base^p, for base > 0.
func exponential(base float64, p poly) poly {
	if base == 1 {
		return constant(1)
	}
	return exponentialBy(func(x float64) float64 { return math.Pow(base, x) }, p)
}

// exponentialBy is f(p), for an f that turns sums into products and is not constant.
func exponentialBy(f func(float64) float64, p poly) poly {
	slope, intercept, ok := p.line()
	if !ok || slope != 0 && f(slope) == 1 {
		return unknown()
	}
	return single(f(intercept), 0, f(slope))
}

// of is p with q in the place of t.
func (p poly) of(q poly) poly {
	var sum poly
	for _, m := range p {
		sum = sum.plus(q.raised(float64(m.power)).times(exponential(m.ratio, q)).scaled(m.coef))
	}
	return sum
}

// earlier is p(t-k).
func (p poly) earlier(k int) poly { return p.of(poly{{1, 1, 1}}.plus(constant(float64(-k)))) }

// antidifference is a q with q(t) - q(t-step) = p(t). Each round matches the fastest term of what is left.
func (p poly) antidifference(step int) poly {
	var q poly
	for len(p) > 0 {
		m := p[0]
		var part poly
		if m.ratio == 1 {
			part = single(m.coef/float64(step*(m.power+1)), m.power+1, 1)
		} else {
			part = single(-m.coef/math.Expm1(-float64(step)*math.Log(m.ratio)), m.power, m.ratio)
		}
		q = q.plus(part)
		p = p.minus(part.minus(part.earlier(step)))
		if !p.known() || !q.known() {
			return unknown()
		}
		p = slices.DeleteFunc(p, func(left term) bool { return compareGrowth(left, m) >= 0 })
	}
	return q
}
