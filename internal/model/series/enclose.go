package series

import (
	"errors"
	"math"
)

// An encloser bounds a series in the periods from, from+step, from+2·step, …
type encloser func(from, step int) Enclosure

// enclosedBy gives a series that is no table a way to be bounded where it has no closed form.
func (s Series) enclosedBy(enclose encloser) Series {
	if s.repeats() {
		return s
	}
	enclosed := *s.node
	enclosed.enclose = enclose
	return of(&enclosed)
}

// Enclose bounds the series in the periods from, from+step, from+2·step, …
func (s Series) Enclose(from, step int) Enclosure {
	n := s.node
	switch {
	case n == nil:
		return Exactly(s.value)
	case n.cycle != nil:
		e, t := Nothing(), from
		for ; t <= len(n.head); t += step {
			e = e.Hull(Exactly(n.head[t-1]))
		}
		for k := range len(n.cycle) / gcd(len(n.cycle), step) {
			e = e.Hull(Exactly(n.at(t + k*step)))
		}
		return e
	case n.form != nil && from >= n.form.from:
		e := Nothing()
		for k := range len(n.form.phases) / gcd(len(n.form.phases), step) {
			e = e.Hull(n.form.phase(from + k*step).enclose(from + k*step))
		}
		return e
	case n.enclose != nil:
		return n.enclose(from, step)
	}
	return Anything()
}

// enclose bounds a poly in every period from one on.
func (p Poly) enclose(from int) Enclosure {
	e := Exactly(0)
	for _, m := range p {
		e = Add.Enclose(e, m.enclose(from))
	}
	if len(p) < 2 {
		return e
	}
	// Terms of opposite signs leave the sum open, but one that only rises starts at its least.
	d := derivation{from: from + 1, length: 1}
	sign := d.sign(p.Minus(p.earlier(1)))
	switch {
	case d.lost || d.from > from+1 || !e.MayBe(p.At(from)):
		return e
	case sign > 0:
		return e.within(p.At(from), math.Inf(1))
	default:
		return e.within(math.Inf(-1), p.At(from))
	}
}

func (m Term) enclose(from int) Enclosure {
	size := func(t float64) float64 {
		return math.Abs(m.Coef) * math.Pow(t, float64(m.Power)) * math.Pow(m.Ratio, t)
	}
	var e Enclosure
	switch first := float64(from); {
	case m.isConstant():
		return Exactly(m.Coef)
	case m.Ratio < 1:
		e = Between(0, size(max(first, -float64(m.Power)/math.Log(m.Ratio))))
	default:
		e = Enclosure{min(size(first), math.MaxFloat64), math.Inf(1), size(first), m.Ratio * math.Pow(1+1/first, float64(m.Power))}.tidied()
	}
	if m.Coef < 0 {
		return e.negated()
	}
	return e
}

// enclosePick bounds the choices that which may make.
func enclosePick(which Series, choices []Series) encloser {
	return func(from, step int) Enclosure {
		e, chosen := Nothing(), which.Enclose(from, step).within(0, float64(len(choices)-1))
		for k := math.Ceil(chosen.Low); k <= chosen.High; k++ {
			e = e.Hull(choices[int(k)].Enclose(from, step))
		}
		return e
	}
}

// encloseIn bounds s in the periods that when gives.
func (s Series) encloseIn(when Series) encloser {
	return func(from, step int) Enclosure {
		periods := when.Enclose(from, step).within(1, maxFrom)
		if periods.IsEmpty() {
			return periods
		}
		offset, isOffset := when.lateOffset(from)
		switch {
		case isOffset && from+offset >= 1:
			return s.Enclose(from+offset, step)
		case isOffset:
			return s.Enclose(1, 1) // it is read later than that, which a Rate ≥ 1 allows for
		}
		e := s.Enclose(int(periods.Low), 1)
		return Between(e.Low, e.High)
	}
}

// lateOffset reports whether the series is t+offset in every period from one on.
func (s Series) lateOffset(from int) (int, bool) {
	start, length, ok := Sub.Of(s, Time(0)).Repeat()
	if !ok || length > 1 || start > from || math.IsNaN(s.At(from)) {
		return 0, false
	}
	return int(s.At(from)) - from, true
}

// encloseRunning bounds a running total by its value so far and by what may be added to it.
func (op Op) encloseRunning(s Series, totals *prefixes) encloser {
	return func(from, _ int) Enclosure {
		ahead := s.Enclose(from, 1)
		first := ahead
		if from > 1 {
			if math.IsNaN(totals.at(from - 1)) {
				return Anything()
			}
			first = op.Enclose(Exactly(totals.at(from-1)), ahead)
		}
		switch op {
		case Add: // k more terms, where k ≤ from·(1+1/from)^k
			count := Enclosure{0, math.Inf(1), float64(from), 1 + 1/float64(from)}
			return Add.Enclose(first, Mul.Enclose(count, ahead))
		case Mul:
			factors := Pow.Enclose(ahead, Between(0, math.Inf(1)))
			if ahead.IsBounded() {
				factors.Size, factors.Rate = 1, max(1, ahead.Size)
			}
			return Mul.Enclose(first, factors.tidied())
		default:
			return first
		}
	}
}

// ErrUnknown is the fault of a period whose value is only known to lie in a range.
var ErrUnknown = errors.New("the value is not known")

// hasUnknown reports whether a table stands for values that are not known. It must not stay a
// table, in which NaN is a period that does not count.
func (s Series) hasUnknown() bool {
	from, length, _ := s.Repeat()
	for t := 1; t < from+length; t++ {
		if errors.Is(s.Fault(t), ErrUnknown) {
			return true
		}
	}
	return false
}

// Unknown has the known values from period 1, and then any between low and high. Its enclosures
// take in all the known values that are left, in whatever phase, so that they hold for other data too.
func Unknown(known []float64, low, high Series) Series {
	return Opaque(func(t int) float64 {
		if t <= len(known) {
			return known[t-1]
		}
		return math.NaN()
	}, func(int) error { return ErrUnknown }).enclosedBy(func(from, step int) Enclosure {
		e := low.Enclose(from, step).Hull(high.Enclose(from, step))
		for _, x := range known[min(from-1, len(known)):] {
			e = e.Hull(Exactly(x))
		}
		return e
	})
}
