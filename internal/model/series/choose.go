package series

import (
	"math"
	"slices"
)

// If has the value of yes where cond is not 0, and of no where it is.
// A NaN of the series that is not chosen does no harm.
func If(cond, yes, no Series) Series {
	if c, ok := cond.Constant(); ok {
		if c != 0 {
			return yes
		}
		return no
	}
	return Pick(Truth.Of(cond), []Series{no, yes})
}

// Pick has in each period the value of choices[which]. Where which is NaN, so is the result.
func Pick(which Series, choices []Series) Series {
	if k, ok := which.Constant(); ok {
		return choices[int(k)]
	}
	chosen := func(t int) Series {
		if k := which.At(t); !math.IsNaN(k) {
			return choices[int(k)]
		}
		return which
	}
	eval := func(t int) float64 { // it asks which only once, or nested picks would take exponential time
		k := which.At(t)
		if math.IsNaN(k) {
			return k
		}
		return choices[int(k)].At(t)
	}
	why := func(t int) error { return chosen(t).Fault(t) }

	d := derive(which)
	if from, length, ok := which.Repeat(); ok {
		repeats := true
		for t := from; t < from+length; t++ {
			d.include(chosen(t))
			repeats = repeats && chosen(t).repeats()
		}
		if repeats && d.fits() {
			return tabulate(d.from, d.length, eval).Explain(why).enclosedBy(enclosePick(which, choices))
		}
	} else {
		d.eachPhase(func(t int) {
			_, fixed := which.phase(t).Constant()
			d.lost = !fixed
			d.include(chosen(t))
		})
	}
	picked := d.build(eval, func(t int) Poly { return chosen(t).phase(t) }).Explain(why)
	return picked.madeOf(append([]Series{which}, choices...)...).trending(trendOfPick(which, choices)).enclosedBy(enclosePick(which, choices))
}

// In has in period t the value that s has in period when(t). That must be a whole number or NaN;
// the result is NaN where it is below 1, or too large to count.
func (s Series) In(when Series) Series {
	if offset, ok := when.Offset(); ok && offset == 0 {
		return s
	}
	eval := func(t int) float64 {
		if period := when.At(t); isPeriod(period) {
			return s.At(int(period))
		}
		return math.NaN()
	}
	why := func(t int) error {
		if period := when.At(t); isPeriod(period) {
			return s.Fault(int(period))
		}
		return when.Fault(t)
	}
	if from, length, ok := when.Repeat(); ok {
		return tabulate(from, length, eval).Explain(why).enclosedBy(s.encloseIn(when))
	}
	from, length, ok := s.extent()
	d := derive(when)
	d.lost = d.lost || !ok
	if offset, isTime := when.Offset(); isTime && s.repeats() && from-offset+length <= MaxTable {
		return tabulate(max(1, from-offset), length, eval).Explain(why)
	}
	d.eachPhase(func(t int) {
		if p := when.phase(t); len(p) > 0 && !p[0].isConstant() {
			d.wrap(p, float64(length))
			d.sign(p.Minus(constant(float64(from) - 0.5)))
			d.sign(p.Minus(constant(0.5)))
		}
	})
	return d.build(eval, func(t int) Poly {
		if _, fixed := when.phase(t).Constant(); fixed || when.At(t) < 1 {
			return constant(eval(t))
		}
		if !isPeriod(when.At(t)) {
			return unknown()
		}
		p := s.phase(int(when.At(t)))
		if _, fixed := p.Constant(); fixed {
			return p
		}
		return p.of(when.phase(t))
	}).Explain(why).madeOf(s, when).trending(s.trendIn(when)).enclosedBy(s.encloseIn(when))
}

func isPeriod(x float64) bool { return x >= 1 && x < 1<<62 }

// Growing has the known values from period 1. Each later period has factor times the value of the
// period length before it, where 1 ≤ length ≤ len(known).
func Growing(known []float64, length int, factor float64) Series {
	start := len(known) - length
	switch factor {
	case 0:
		return Repeating(known, nil)
	case 1:
		return Repeating(known[:start], known[start:])
	}
	phase := Repeating(known[:start], known[start:])
	cycles := Max.Of(Quo.Of(Time(-start-1), Const(float64(length))), Const(0))
	return Mul.Of(phase, Pow.Of(Const(factor), cycles))
}

// Combine applies any function to the numbers that several series have in the same period. The
// result is NaN where one of them is, and has a closed form only if they all repeat.
func Combine(operands []Series, f func([]float64) float64) Series {
	eval := func(t int) float64 {
		values := make([]float64, len(operands))
		for k, s := range operands {
			values[k] = s.At(t)
			if math.IsNaN(values[k]) {
				return values[k]
			}
		}
		return f(values)
	}
	why := func(t int) error {
		for _, s := range operands {
			if math.IsNaN(s.At(t)) {
				return s.Fault(t)
			}
		}
		return nil
	}
	if d := derive(operands...); d.fits() && !slices.ContainsFunc(operands, func(s Series) bool { return !s.repeats() }) {
		return tabulate(d.from, d.length, eval).Explain(why)
	}
	return Opaque(eval, why).madeOf(operands...)
}
