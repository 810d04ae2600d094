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

	maxTerms = 64 // in a Poly
	maxPower = 32 // of t
)

// A Term is Coef·t^Power·Ratio^t, with Ratio > 0.
type Term struct {
	Coef  float64 `json:"coef"`
	Power int     `json:"power"`
	Ratio float64 `json:"ratio"`
}

func (m Term) isConstant() bool { return m.Power == 0 && m.Ratio == 1 }

// A Poly is an exponential polynomial: a sum of nonzero terms, the fastest growing first.
// Only a constant may be NaN or infinite.
type Poly []Term

func constant(c float64) Poly {
	if c == 0 {
		return nil
	}
	return Poly{{c, 0, 1}}
}

// unknown stands for a result that a poly cannot hold. It stays unknown under arithmetic.
func unknown() Poly { return Poly{{math.NaN(), 1, 1}} }

func (p Poly) known() bool {
	if _, ok := p.Constant(); ok {
		return true
	}
	return len(p) <= maxTerms && !slices.ContainsFunc(p, func(m Term) bool {
		return !isFinite(m.Coef) || !isFinite(m.Ratio) || m.Power < 0 || m.Power > maxPower
	})
}

// single is a term that is not 0 in exact arithmetic; if it has underflowed it is unknown,
// unless it is a constant, which is no more than a number.
func single(coef float64, power int, ratio float64) Poly {
	const tiny = 1e-300
	if power == 0 && ratio == 1 && isFinite(coef) {
		return constant(coef)
	}
	if math.Abs(coef) < tiny || ratio < tiny || !isFinite(coef) {
		return unknown()
	}
	return Poly{{coef, power, ratio}}
}

// Constant reports whether p is the same for every t.
func (p Poly) Constant() (float64, bool) {
	switch {
	case len(p) == 0:
		return 0, true
	case len(p) == 1 && p[0].isConstant():
		return p[0].Coef, true
	}
	return 0, false
}

// line reports whether p is slope·t + intercept.
func (p Poly) line() (slope, intercept float64, ok bool) {
	for _, m := range p {
		switch {
		case m.Ratio != 1 || m.Power > 1:
			return 0, 0, false
		case m.Power == 1:
			slope = m.Coef
		default:
			intercept = m.Coef
		}
	}
	return slope, intercept, true
}

func (p Poly) isPolynomial() bool {
	return !slices.ContainsFunc(p, func(m Term) bool { return m.Ratio != 1 })
}

// At is the value at t.
func (p Poly) At(t int) float64 {
	sum := 0.0
	for _, m := range p {
		if m.isConstant() {
			sum += m.Coef
			continue
		}
		sum += m.Coef * math.Pow(float64(t), float64(m.Power)) * math.Pow(m.Ratio, float64(t))
		if math.IsInf(sum, 0) {
			break // the slower terms cannot undo it
		}
	}
	return sum
}

// size bounds the magnitude of a polynomial in periods 1..MaxTable.
func (p Poly) size() float64 {
	sum := 0.0
	for _, m := range p {
		sum += math.Abs(m.Coef) * math.Pow(MaxTable, float64(m.Power))
	}
	return sum
}

// compareGrowth is positive if a outgrows b, and 0 if they are like terms.
func compareGrowth(a, b Term) int {
	if a.Ratio == b.Ratio || a.Ratio != 1 && b.Ratio != 1 && math.Abs(a.Ratio-b.Ratio) <= roundoff*a.Ratio {
		return cmp.Compare(a.Power, b.Power)
	}
	return cmp.Compare(a.Ratio, b.Ratio)
}

// Plus is p + q.
func (p Poly) Plus(q Poly) Poly {
	sum := make(Poly, 0, len(p)+len(q))
	for len(p) > 0 && len(q) > 0 {
		switch order := compareGrowth(p[0], q[0]); {
		case order > 0:
			sum, p = append(sum, p[0]), p[1:]
		case order < 0:
			sum, q = append(sum, q[0]), q[1:]
		default:
			m := p[0]
			m.Coef += q[0].Coef
			cancelled := m.Coef == 0 || !m.isConstant() && math.Abs(m.Coef) < roundoff*math.Abs(q[0].Coef)
			if !cancelled {
				sum = append(sum, m)
			}
			p, q = p[1:], q[1:]
		}
	}
	return append(append(sum, p...), q...)
}

// Minus is p - q.
func (p Poly) Minus(q Poly) Poly { return p.Plus(q.Scaled(-1)) }

// Scaled is c·p.
func (p Poly) Scaled(c float64) Poly { return p.Times(constant(c)) }

// Times is p·q.
func (p Poly) Times(q Poly) Poly {
	if len(p) == 1 && len(q) == 1 && p[0].isConstant() && q[0].isConstant() {
		return single(p[0].Coef*q[0].Coef, 0, 1)
	}
	var product Poly
	for _, a := range p {
		for _, b := range q {
			product = product.Plus(single(a.Coef*b.Coef, a.Power+b.Power, snap(a.Ratio*b.Ratio, a, b)))
		}
	}
	return product
}

// over divides by a single term.
func (p Poly) over(b Term) Poly {
	var quotient Poly
	for _, a := range p {
		quotient = quotient.Plus(single(a.Coef/b.Coef, a.Power-b.Power, snap(a.Ratio/b.Ratio, a, b)))
	}
	return quotient
}

// snap makes a ratio 1 if it comes from two terms whose growth cancels but for rounding.
func snap(ratio float64, a, b Term) float64 {
	if a.Ratio != 1 && b.Ratio != 1 && math.Abs(ratio-1) <= roundoff {
		return 1
	}
	return ratio
}

// raised is p^y.
func (p Poly) raised(y float64) Poly {
	if len(p) == 1 {
		m := p[0]
		power, ratio := float64(m.Power)*y, math.Pow(m.Ratio, y)
		if !isWhole(power) || math.Abs(power) > maxPower || ratio == 1 && m.Ratio != 1 && y != 0 {
			return unknown()
		}
		return single(math.Pow(m.Coef, y), int(power), ratio)
	}
	if !isWhole(y) || y < 0 || y > maxPower {
		return unknown()
	}
	result := constant(1)
	for i := 0; i < int(y) && result.known(); i++ {
		result = result.Times(p)
	}
	return result
}

// exponential is base^p, for base > 0.
func exponential(base float64, p Poly) Poly {
	if base == 1 {
		return constant(1)
	}
	return exponentialBy(func(x float64) float64 { return math.Pow(base, x) }, p)
}

// exponentialBy is f(p), for an f that turns sums into products and is not constant.
func exponentialBy(f func(float64) float64, p Poly) Poly {
	slope, intercept, ok := p.line()
	if !ok || slope != 0 && f(slope) == 1 {
		return unknown()
	}
	return single(f(intercept), 0, f(slope))
}

// of is p with q in the place of t.
func (p Poly) of(q Poly) Poly {
	var sum Poly
	for _, m := range p {
		sum = sum.Plus(q.raised(float64(m.Power)).Times(exponential(m.Ratio, q)).Scaled(m.Coef))
	}
	return sum
}

// earlier is p(t-k).
func (p Poly) earlier(k int) Poly { return p.of(Poly{{1, 1, 1}}.Plus(constant(float64(-k)))) }

// antidifference is a q with q(t) - q(t-step) = p(t). Each round matches the fastest term of what is left.
func (p Poly) antidifference(step int) Poly {
	var q Poly
	for len(p) > 0 {
		m := p[0]
		var part Poly
		if m.Ratio == 1 {
			part = single(m.Coef/float64(step*(m.Power+1)), m.Power+1, 1)
		} else {
			part = single(-m.Coef/math.Expm1(-float64(step)*math.Log(m.Ratio)), m.Power, m.Ratio)
		}
		q = q.Plus(part)
		p = p.Minus(part.Minus(part.earlier(step)))
		if !p.known() || !q.known() {
			return unknown()
		}
		p = slices.DeleteFunc(p, func(left Term) bool { return compareGrowth(left, m) >= 0 })
	}
	return q
}
