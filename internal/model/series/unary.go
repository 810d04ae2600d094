package series

import (
	"math"
	"slices"
)

// Of applies the function in every period.
func (f Func) Of(s Series) Series {
	if s.repeats() {
		return s.Map(f.Apply)
	}
	if s.node.isTime && f.rounds() {
		return s
	}
	d := derive(s)
	d.eachPhase(func(t int) { f.prepare(&d, s.phase(t)) })
	result := d.build(func(t int) float64 { return f.Apply(s.At(t)) }, func(t int) Poly {
		if c, ok := s.phase(t).Constant(); ok {
			return constant(f.Apply(c))
		}
		return f.ofPoly(&d, sample{s.phase(t), t, s.At(t)})
	})
	return result.Explain(s.Fault).madeOf(s).enclosedBy(func(from, step int) Enclosure { return f.Enclose(s.Enclose(from, step)) })
}

// Map applies any function to the numbers of a series. If s does not repeat, the result has no closed form.
func (s Series) Map(f func(float64) float64) Series {
	if s.node == nil {
		return Const(f(s.value))
	}
	eval := func(t int) float64 {
		v := s.At(t)
		if math.IsNaN(v) {
			return v
		}
		return f(v)
	}
	if from, length, ok := s.Repeat(); ok {
		return tabulate(from, length, eval).Explain(s.Fault)
	}
	return Opaque(eval, s.Fault).madeOf(s)
}

func (f Func) rounds() bool { return f == Floor || f == Ceil || f == Round || f == Whole }

// prepare lengthens the cycle until an angle, or a fractional part, is fixed in each phase.
func (f Func) prepare(d *derivation, x Poly) {
	switch {
	case f == Sin || f == Cos:
		d.wrap(x, 2*math.Pi)
	case f.rounds() && x.isPolynomial():
		d.wrap(x, 1)
		if f == Round {
			d.sign(x) // which way halves go
		}
	}
}

func (f Func) ofPoly(d *derivation, x sample) Poly {
	switch f {
	case Abs:
		return x.Scaled(d.sign(x.Poly))
	case Truth:
		d.sign(x.Poly)
		return constant(1)
	case Sqrt:
		return x.raised(0.5)
	case Exp:
		return exponentialBy(math.Exp, x.Poly)
	case Log:
		if m := x.Poly[0]; len(x.Poly) == 1 && m.Power == 0 && m.Coef > 0 {
			return single(math.Log(m.Ratio), 1, 1).Plus(constant(math.Log(m.Coef)))
		}
		return unknown()
	case Sin, Cos:
		return constant(f.Apply(x.value))
	default:
		return f.rounded(d, x)
	}
}

func (f Func) rounded(d *derivation, x sample) Poly {
	switch {
	case !x.isPolynomial():
		return f.roundedLimit(d, x.Poly)
	case f == Round && x.nearlyHalf(), f != Round && x.drifts(1):
		return unknown()
	case math.IsNaN(f.Apply(x.value)):
		return constant(math.NaN())
	}
	return x.movedTo(f.Apply(x.value))
}

// nearlyHalf reports whether rounding errors may decide which way x is rounded, from period to period.
func (x sample) nearlyHalf() bool {
	gap := math.Abs(x.value - math.Floor(x.value) - 0.5)
	return gap > 0 && gap <= roundoff*x.size()
}

// roundedLimit rounds a poly that decays to a limit, once it is too close to the limit to cross a step.
func (f Func) roundedLimit(d *derivation, x Poly) Poly {
	limit := 0.0
	if x[0].isConstant() {
		limit, x = x[0].Coef, x[1:]
	}
	if f == Whole || slices.ContainsFunc(x, func(m Term) bool { return m.Ratio >= 1 }) {
		return unknown()
	}
	x = x.Scaled(d.sign(x))
	for margin := 0.25; margin > 100*roundoff*max(1, math.Abs(limit)); margin /= 2 {
		if f.Apply(limit-margin) == f.Apply(limit+margin) {
			d.sign(constant(margin).Minus(x))
			return constant(f.Apply(limit))
		}
	}
	return unknown()
}
