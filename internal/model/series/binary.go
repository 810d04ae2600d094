package series

import "math"

// Of applies the operation in every period.
func (op Op) Of(a, b Series) Series {
	if a.node == nil && b.node == nil {
		return Const(op.Apply(a.value, b.value))
	}
	if s, ok := op.simplify(a, b); ok {
		return s
	}
	return op.derive(a, b).blaming(a, b).madeOf(a, b).trending(op.trend(a, b)).enclosedBy(func(from, step int) Enclosure {
		return op.Enclose(a.Enclose(from, step), b.Enclose(from, step))
	})
}

// blaming traces each NaN to the first operand that has one in the same period.
func (s Series) blaming(a, b Series) Series {
	if s.Finite() || a.Finite() && b.Finite() {
		return s
	}
	return s.Explain(func(t int) error {
		if math.IsNaN(a.At(t)) {
			return a.Fault(t)
		}
		return b.Fault(t)
	})
}

// simplify applies the identities that most of a model consists of.
func (op Op) simplify(a, b Series) (Series, bool) {
	switch {
	case b.Is(0) && (op == Add || op == Sub), b.Is(1) && (op == Mul || op == Div):
		return a, true
	case a.Is(0) && op == Add, a.Is(1) && op == Mul:
		return b, true
	case op == Mul && (a.Is(0) && b.Finite() || b.Is(0) && a.Finite()):
		return Series{}, true
	case op == Add && a.node == nil:
		a, b = b, a
	}
	offset, isTime := a.Offset()
	if !isTime || op != Add && op != Sub {
		return Series{}, false
	}
	if other, ok := b.Offset(); ok && op == Sub {
		return Const(float64(offset - other)), true
	}
	if moved := op.Apply(float64(offset), b.value); b.node == nil && isWhole(moved) && math.Abs(moved) < maxFrom {
		return Time(int(moved)), true
	}
	return Series{}, false
}

func (op Op) derive(a, b Series) Series {
	eval := func(t int) float64 { return op.Apply(a.At(t), b.At(t)) }
	d := derive(a, b)
	if a.repeats() && b.repeats() && d.fits() {
		return tabulate(d.from, d.length, eval)
	}
	if op == Mod || op == Quo || op == Pow {
		d.eachPhase(func(t int) { op.prepare(&d, a.phase(t), b.phase(t)) })
	}
	return d.build(eval, func(t int) Poly {
		x, y := a.phase(t), b.phase(t)
		if p, ok := op.ofConstants(x, y); ok {
			return p
		}
		return op.ofPolys(&d, sample{x, t, a.At(t)}, sample{y, t, b.At(t)})
	})
}

func (s Series) repeats() bool { return s.node == nil || s.node.cycle != nil }

// A sample is a phase of an operand, with its value in one period of that phase.
type sample struct {
	Poly
	t     int
	value float64
}

// prepare lengthens the cycle until a remainder, or the sign of a power, is fixed in each phase.
func (op Op) prepare(d *derivation, x, y Poly) {
	if base, ok := x.Constant(); op == Pow && ok && base < 0 {
		d.wrap(y, 2)
	}
	if divisor, ok := y.Constant(); op != Pow && ok && divisor != 0 && isFinite(divisor) {
		d.wrap(x, divisor)
	}
}

// ofConstants covers the phases whose result the constant operands decide alone.
func (op Op) ofConstants(x, y Poly) (Poly, bool) {
	a, aConstant := x.Constant()
	b, bConstant := y.Constant()
	switch {
	case aConstant && bConstant, math.IsNaN(a), math.IsNaN(b):
		return constant(op.Apply(a, b)), true
	case bConstant && b == 0 && (op == Div || op == Mod || op == Quo):
		return constant(math.NaN()), true
	case isFinite(a) && isFinite(b):
		return nil, false
	case op == Add || op == Sub || op >= Equal:
		return constant(op.Apply(a, b)), true
	case op != Min && op != Max:
		return unknown(), true
	case op.Apply(a, b) == a:
		return x, true
	}
	return y, true
}

func (op Op) ofPolys(d *derivation, x, y sample) Poly {
	switch op {
	case Add:
		return x.Plus(y.Poly)
	case Sub:
		return x.Minus(y.Poly)
	case Mul:
		return x.Times(y.Poly)
	case Div:
		return d.quotient(x.Poly, y.Poly)
	case Mod, Quo:
		return op.wholeDivision(x, y)
	case Pow:
		return d.power(x.Poly, y)
	case Min, Max:
		if (d.sign(x.Minus(y.Poly)) > 0) == (op == Max) {
			return x.Poly
		}
		return y.Poly
	default:
		return constant(op.verdict(d.compare(x.Poly, y.Poly)))
	}
}

func (d *derivation) quotient(x, y Poly) Poly {
	if len(y) == 1 {
		return x.over(y[0])
	}
	if len(x) == 0 {
		d.sign(y) // 0/y is 0 once y can no longer be 0
		return nil
	}
	return unknown()
}

// wholeDivision is x mod y or x div y, in a phase over which x grows by whole multiples of y.
func (op Op) wholeDivision(x, y sample) Poly {
	divisor, ok := y.Constant()
	if !ok {
		return unknown()
	}
	ratio := sample{x.over(y.Poly[0]), x.t, x.value / divisor}
	exact := isWhole(x.value) && isWhole(divisor)
	if math.Abs(x.value) > 1<<53 || !exact && (ratio.drifts(1) || x.drifts(divisor)) {
		return unknown()
	}
	if op == Mod {
		return constant(op.Apply(x.value, divisor))
	}
	return ratio.movedTo(op.Apply(x.value, divisor))
}

// movedTo adds the constant that gives the poly this value in the sample's period.
func (x sample) movedTo(value float64) Poly { return x.Plus(constant(value - x.value)) }

func (d *derivation) power(x Poly, y sample) Poly {
	if exponent, ok := y.Constant(); ok {
		return x.raised(exponent)
	}
	base, ok := x.Constant()
	switch {
	case !ok:
		return unknown()
	case base == 0:
		return constant(Pow.Apply(0, d.sign(y.Poly)))
	case base > 0:
		return exponential(base, y.Poly)
	case !isWhole(y.value):
		return unknown()
	}
	return exponential(-base, y.Poly).Scaled(math.Pow(-1, y.value))
}
