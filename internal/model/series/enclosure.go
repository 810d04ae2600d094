package series

import "math"

// An Enclosure is an interval for a quantity in some first period and in later ones. The quantity lies
// between Low and High, and k periods after the first its magnitude is at most Size·Rate^k, with Rate ≥ 1.
// Periods in which it has no value do not count.
type Enclosure struct {
	Low, High  float64
	Size, Rate float64
}

// Between encloses a quantity that stays within two bounds.
func Between(low, high float64) Enclosure { return Enclosure{low, high, math.Inf(1), 1}.tidied() }

// Exactly encloses one number or, if that is NaN, nothing.
func Exactly(x float64) Enclosure {
	if math.IsNaN(x) {
		return Nothing()
	}
	return Enclosure{x, x, math.Abs(x), 1}
}

// Nothing encloses a quantity that never has a value.
func Nothing() Enclosure { return Enclosure{math.Inf(1), math.Inf(-1), 0, 1} }

// Anything encloses a quantity of which nothing is known.
func Anything() Enclosure { return Between(math.Inf(-1), math.Inf(1)) }

// IsEmpty reports whether the quantity never has a value.
func (e Enclosure) IsEmpty() bool { return e.Low > e.High }

// IsPoint reports whether the quantity is always Low.
func (e Enclosure) IsPoint() bool { return e.Low == e.High }

// IsBounded reports whether both bounds are finite.
func (e Enclosure) IsBounded() bool { return isFinite(e.Low) && isFinite(e.High) }

// MayBe reports whether x lies between the bounds.
func (e Enclosure) MayBe(x float64) bool { return e.Low <= x && x <= e.High }

// tidied takes the magnitude from the bounds where they give one, and widens what overflow has lost.
func (e Enclosure) tidied() Enclosure {
	if math.IsNaN(e.Low) {
		e.Low = math.Inf(-1)
	}
	if math.IsNaN(e.High) {
		e.High = math.Inf(1)
	}
	switch {
	case e.IsEmpty():
		return Nothing()
	case e.IsBounded():
		e.Size, e.Rate = max(-e.Low, e.High), 1
	case !isFinite(e.Size) || !isFinite(e.Rate):
		e.Size, e.Rate = math.Inf(1), 1
	}
	return e
}

// Hull encloses a quantity that is in each period one of two.
func (e Enclosure) Hull(other Enclosure) Enclosure {
	return Enclosure{min(e.Low, other.Low), max(e.High, other.High), max(e.Size, other.Size), max(e.Rate, other.Rate)}
}

func (e Enclosure) negated() Enclosure { return Enclosure{-e.High, -e.Low, e.Size, e.Rate} }

// within narrows the bounds.
func (e Enclosure) within(low, high float64) Enclosure {
	e.Low, e.High = max(e.Low, low), min(e.High, high)
	return e.tidied()
}

// corners bounds a function that is monotone in each argument.
func corners(a, b Enclosure, f func(x, y float64) float64) Enclosure {
	p, q, r, s := f(a.Low, b.Low), f(a.Low, b.High), f(a.High, b.Low), f(a.High, b.High)
	return Enclosure{min(p, q, r, s), max(p, q, r, s), math.Inf(1), 1}
}

// product takes 0 × ∞ as 0, since an infinite bound is never reached.
func product(x, y float64) float64 {
	if x == 0 || y == 0 {
		return 0
	}
	return x * y
}

// Enclose bounds the operation's result.
func (op Op) Enclose(a, b Enclosure) Enclosure {
	switch {
	case a.IsEmpty() || b.IsEmpty():
		return Nothing()
	case a.IsPoint() && b.IsPoint():
		return Exactly(op.Apply(a.Low, b.Low))
	}
	var e Enclosure
	switch op {
	case Add:
		e = Enclosure{a.Low + b.Low, a.High + b.High, a.Size + b.Size, max(a.Rate, b.Rate)}
	case Sub:
		return Add.Enclose(a, b.negated())
	case Mul:
		e = corners(a, b, product)
		e.Size, e.Rate = product(a.Size, b.Size), a.Rate*b.Rate
	case Div:
		return Mul.Enclose(a, b.reciprocal())
	case Quo:
		return encloseQuotient(a, b)
	case Mod:
		return encloseRemainder(a, b)
	case Pow:
		return enclosePower(a, b)
	case Min, Max:
		e = a.Hull(b)
		e.Low, e.High = op.Apply(a.Low, b.Low), op.Apply(a.High, b.High)
	default:
		return op.encloseComparison(a, b)
	}
	return e.tidied()
}

func (e Enclosure) reciprocal() Enclosure {
	switch {
	case e.Low == 0 && e.High == 0:
		return Nothing()
	case e.Low >= 0:
		return Between(1/e.High, 1/math.Abs(e.Low))
	case e.High <= 0:
		return e.negated().reciprocal().negated()
	}
	return Anything()
}

// encloseQuotient takes in the corners, since Floor rounds a ratio such as 1.999999999 up and Quo may not.
func encloseQuotient(a, b Enclosure) Enclosure {
	e := Floor.Enclose(Div.Enclose(a, b))
	for _, x := range [...]float64{a.Low, a.High} {
		e = e.Hull(Exactly(Quo.Apply(x, b.Low))).Hull(Exactly(Quo.Apply(x, b.High)))
	}
	return e
}

func encloseRemainder(a, b Enclosure) Enclosure {
	if whole := Quo.Enclose(a, b); whole.IsPoint() {
		return Sub.Enclose(a, Mul.Enclose(whole, b)).Hull(Exactly(Mod.Apply(a.Low, b.Low)))
	}
	return b.Hull(Exactly(0)).tidied()
}

func enclosePower(base, exponent Enclosure) Enclosure {
	if base.Low < 0 && (!exponent.IsPoint() || isWhole(exponent.Low)) {
		magnitude := enclosePower(Abs.Enclose(base), exponent)
		if exponent.IsPoint() && math.Mod(exponent.Low, 2) == 0 {
			return magnitude
		}
		return magnitude.Hull(magnitude.negated())
	}
	base = base.within(0, math.Inf(1))
	if base.IsEmpty() {
		return base
	}
	e := corners(base, exponent, math.Pow)
	if exponent.Low >= 0 && exponent.IsBounded() {
		e.Size, e.Rate = math.Pow(max(1, base.Size), exponent.High), math.Pow(base.Rate, exponent.High)
	}
	return e.tidied()
}

func (op Op) encloseComparison(a, b Enclosure) Enclosure {
	e := Nothing()
	above, below := a.High > b.Low && !Near(a.High, b.Low), a.Low < b.High && !Near(a.Low, b.High)
	apart := a.Low > b.High && !Near(a.Low, b.High) || a.High < b.Low && !Near(a.High, b.Low)
	for gap, possible := range [...]bool{below, !apart, above} {
		if possible {
			e = e.Hull(Exactly(op.verdict(float64(gap - 1))))
		}
	}
	return e
}

// Enclose bounds the function's result.
func (f Func) Enclose(x Enclosure) Enclosure {
	switch {
	case x.IsEmpty():
		return x
	case x.IsPoint():
		return Exactly(f.Apply(x.Low))
	}
	switch f {
	case Abs:
		return x.Hull(x.negated()).within(max(0, x.Low, -x.High), math.Inf(1))
	case Floor, Ceil, Round:
		return Enclosure{f.Apply(x.Low), f.Apply(x.High), x.Size + 1, x.Rate}.tidied()
	case Whole:
		return Enclosure{Ceil.Apply(x.Low), Floor.Apply(x.High), x.Size + 1, x.Rate}.tidied()
	case Truth:
		return Between(truth(!x.MayBe(0)), 1)
	case Sqrt:
		return enclosePower(x, Exactly(0.5))
	case Exp:
		return Between(math.Exp(x.Low), math.Exp(x.High))
	case Log:
		if x.High <= 0 {
			return Nothing()
		}
		// log(Size·Rate^k) = log Size + k·log Rate, and k·log Rate ≤ Rate^k.
		low := math.Log(max(x.Low, 0))
		return Enclosure{low, math.Log(x.High), math.Abs(low) + math.Abs(math.Log(x.Size)) + 1, x.Rate}.tidied()
	case Sin:
		return encloseCosine(x.Low-math.Pi/2, x.High-math.Pi/2)
	default:
		return encloseCosine(x.Low, x.High)
	}
}

func encloseCosine(from, to float64) Enclosure {
	if !(to-from < 2*math.Pi) {
		return Between(-1, 1)
	}
	e := Exactly(math.Cos(from)).Hull(Exactly(math.Cos(to)))
	for turn := range 3 {
		if peak := math.Ceil(from/math.Pi) + float64(turn); peak*math.Pi <= to {
			e = e.Hull(Exactly(1 - 2*math.Abs(math.Mod(peak, 2))))
		}
	}
	return e
}
