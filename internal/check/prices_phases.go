package check

import (
	"fmt"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

// price is that of the objective or of a constraint, as it enters a reduced cost.
func (d *dual) price(row, t int) band {
	switch {
	case row == objective:
		return number(d.sign)
	case !d.counts(row, t):
		return band{}
	}
	return exactly(d.entry(row, t).Scaled(-1))
}

// countLeast counts the least that a·x can be, and reports whether it has a limit.
func (d *dual) countLeast(a, x band, t int) bool {
	if d.step > 0 && d.countBoxed(a, x, t) {
		return true
	}
	least := d.least(a, x)
	if worth := d.worth(least, t); worth == inf {
		d.isEndless = true
	} else if least.IsFinite() {
		d.countCurve(least, t)
	}
	return least.IsFinite()
}

// countBoxed is countLeast where x lies between two curves that do not cross, and both are at least 0 unless a
// is known exactly. Then a·x ≥ a·low - max(0, -a)·(high - low), whose sum needs no sign to settle.
func (d *dual) countBoxed(a, x band, t int) bool {
	if !a.low.IsFinite() || !x.low.IsFinite() || !x.high.IsFinite() {
		return false
	}
	isNeverNegative := func(p series.Poly) bool {
		sign, from := p.Sign()
		return sign >= 0 && from == 0
	}
	width := x.high.Minus(x.low)
	atLow, loss := a.low.Times(x.low), a.low.Times(width).Scaled(-1)
	size := d.worth(loss.Magnitude(), t)
	if !(size+d.worth(atLow.Magnitude(), t) < inf) || !isNeverNegative(width) || !slices.Equal(a.low, a.high) && !isNeverNegative(x.low) {
		return false
	}
	d.countCurve(atLow, t)
	if lost := loss.PositiveSum(d.Discount, d.step); lost > 0 {
		d.total.once = d.total.once.Add(-lost * d.worthOfOne(t))
		d.noteCurve(size, t)
	}
	return true
}

// crossesInTheEnd reports whether a lower bound ends up above its upper, by more than rounding.
func (d *dual) crossesInTheEnd(lowerData, upperData series.Series, t int) bool {
	if d.sign != 0 {
		return false
	}
	lower, upper := d.datum(lowerData, t).low, d.datum(upperData, t).high
	if !lower.IsFinite() || !upper.IsFinite() {
		return false
	}
	sign, _ := lower.Minus(upper).Minus(lower.Magnitude().Plus(upper.Magnitude()).Scaled(d.allowance(t))).Sign()
	return sign > 0
}

func (d *dual) countRowPhases(t int) error {
	if !d.countLeast(number(d.sign), d.datum(d.Objective.Constant, t), t) {
		return errDiverges
	}
	d.share(objective, d.Objective.Terms, t)
	for c, row := range d.Constraints {
		price := d.price(c, t)
		switch {
		case !row.Once && d.crossesInTheEnd(row.Lower, row.Upper, t):
			return crossedRow(&row)
		case price.size == nil:
			continue
		case !d.countLeast(price.scaled(-1), between(d.datum(row.Lower, t), d.datum(row.Upper, t)), t):
			return fmt.Errorf("the price of %s has the wrong sign", d.place(row.Name, t))
		}
		d.share(c, row.Terms, t)
	}
	return nil
}

// share adds up what a phase of a sum adds to the reduced costs of the fixed periods that it reads.
func (d *dual) share(row int, terms []problem.Term, t int) {
	total := func(p series.Poly) series.Poly { return series.Flat(d.worth(p, t)) }
	for _, term := range terms {
		if at := (column{term.Variable, term.Offset}); term.Fixed {
			part := d.times(d.datum(term.Coef, t), d.price(row, t))
			d.shared[at] = d.shared[at].plus(band{total(part.low), total(part.high), total(part.size)})
		}
	}
}

// reducedBand is variable v's reduced cost in period s, in current value, from the sums at t that count.
func (d *dual) reducedBand(v, s int, counts func(row, t int) bool) (reduced band) {
	for _, u := range d.uses[v] {
		if t := s - u.Offset; !u.Fixed && t >= 1 && counts(u.row, t) {
			if price := d.price(u.row, t); price.size != nil {
				reduced = reduced.plus(d.times(d.datum(u.Coef, t).scaled(u.factor.Float()), price))
			}
		}
	}
	return reduced
}

func (d *dual) countColumnPhases(t int) error {
	for v, variable := range d.Variables {
		if variable.Once {
			continue
		}
		if d.crossesInTheEnd(variable.Lower, variable.Upper, t) {
			return crossedBounds(&variable)
		}
		reduced := d.reducedBand(v, t, d.counts)
		reduced.low, reduced.high = reduced.low.Above(d.allowance(t), reduced.size), reduced.high.Above(d.allowance(t), reduced.size)
		if !d.countLeast(reduced, d.limits(v, t), t) {
			return fmt.Errorf("the reduced cost of %s has the wrong sign", d.place(variable.Name, t))
		}
		d.excuseCurve(reduced.size, v, t)
	}
	return nil
}

// checkRemainders checks that the endless sums may be rearranged. Cut off after any cycle, they leave
// the last variables over, at the prices of the rows beyond the cut. That must vanish or be positive.
// It vanishes for every plan where it grows no faster than 1, or than the variable's own cost.
func (d *dual) checkRemainders() error {
	lastWithin := make([]int, len(d.Constraints))
	for c := range lastWithin {
		lastWithin[c] = math.MaxInt
		if d.mayGrow(c) {
			lastWithin[c] = d.end - d.Constraints[c].Lead()
		}
	}
	isBeyond := func(row, t int) bool { return row != objective && t > lastWithin[row] }
	for s := d.end - 2*d.reach + 1; s <= d.end; s++ {
		for v := range d.Variables {
			left, harmless := d.reducedBand(v, s, isBeyond), d.harmlessGrowth(v, s)
			growing := func(p series.Poly) series.Poly {
				return slices.DeleteFunc(p.Above(d.allowance(s), left.size), func(m series.Term) bool { return !(series.Poly{m}).Outgrows(harmless) })
			}
			left.low, left.high = growing(left.low), growing(left.high)
			if least := d.least(left.scaled(-1), d.limits(v, s)); !(d.worth(least, 1) > -inf) {
				return fmt.Errorf("the prices grow too fast to hold a plan that runs up %s forever", d.Variables[v].Name)
			}
		}
	}
	return nil
}

// mayGrow reports whether a constraint's price, times one of its coefficients, may grow faster than 1.
func (d *dual) mayGrow(c int) bool {
	for phase := range d.evidence.Cycle {
		if d.evidence.Curve(c, d.evidence.Head+1+phase).Outgrows(one) {
			return true
		}
	}
	return slices.ContainsFunc(d.Constraints[c].Terms, func(term problem.Term) bool {
		_, _, repeats := term.Coef.Repeat()
		return !repeats
	})
}

func (d *dual) harmlessGrowth(v, s int) series.Poly {
	fastest := one
	for _, u := range d.uses[v] {
		if u.row == objective && !u.Fixed {
			if cost, _, exact := u.Coef.Bounds(s-u.Offset, d.cycle); exact && cost.Outgrows(fastest) {
				fastest = cost
			}
		}
	}
	return fastest
}
