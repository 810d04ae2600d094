package check

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

var inf = math.Inf(1)

// lowerBound is weak duality. With prices y and reduced costs d = c - Aᵀy, any plan x costs
// y·Ax + d·x. Each price is taken at the worse limit of its row, and each d at that of its variable.
func lowerBound(c *result.Certificate, lp *problem.LP, most int) (float64, error) {
	prices, err := opened(c.Prices, lp, len(lp.Constraints))
	if err != nil {
		return 0, err
	}
	return untilSignsHold(lp, prices, most, func(w *scan) (float64, error) {
		d := &dual{scan: w, prices: prices, shared: map[column]band{}}
		if err := w.each(d.addRows); err != nil {
			return 0, err
		}
		if c.LongRun != nil {
			if err := d.addLongRun(c.LongRun); err != nil {
				return 0, err
			}
		}
		if err := w.each(d.addColumns); err != nil {
			return 0, err
		}
		return d.bound, d.checkRemainders()
	})
}

type dual struct {
	*scan
	prices *problem.Schedule
	shared map[column]band // what terms of a fixed period add to a reduced cost, in present value
	bound  float64
}

type column struct{ variable, period int }

// price is that of the objective, as sum 0, or of a constraint, as it enters a reduced cost.
func (d *dual) price(sum, t int) band {
	switch {
	case sum == 0:
		return number(d.Sense.Sign())
	case t > 1 && d.Constraints[sum-1].Once:
		return band{}
	}
	return exactly(d.entry(d.prices, sum-1, t)).scaled(-1)
}

func (d *dual) addRows(t int) error {
	noise := d.noise(d.prices, t)
	for k, terms := range d.sums {
		price := d.price(k, t)
		if price.size == nil {
			continue
		}
		if k == 0 {
			d.bound += d.worth(d.least(price, d.datum(d.Objective.Constant, t)), t)
		} else {
			row := &d.Constraints[k-1]
			least := d.least(price.scaled(-1).plus(noise), between(d.datum(row.Lower, t), d.datum(row.Upper, t)))
			d.bound += d.worth(least, t)
			if !least.IsFinite() {
				return fmt.Errorf("the price of %s has the wrong sign", d.place(row.Name, t))
			}
		}
		for _, term := range terms {
			if at := (column{term.Variable, term.Offset}); term.Fixed {
				part := d.times(d.datum(term.Coef, t), price)
				total := func(p series.Poly) series.Poly { return series.Flat(d.worth(p, t)) }
				d.shared[at] = d.shared[at].plus(band{total(part.low), total(part.high), total(part.size)})
			}
		}
	}
	return nil
}

// reduced is each variable's reduced cost in period s, in current value, from the sums at t that count.
func (d *dual) reduced(s int, counts func(sum, t int) bool) []band {
	reduced := make([]band, len(d.Variables))
	for k, terms := range d.sums {
		for _, term := range terms {
			if t := s - term.Offset; !term.Fixed && t >= 1 && counts(k, t) {
				part := d.times(d.datum(term.Coef, t), d.price(k, t)).scaled(math.Pow(d.Discount, float64(t-s)))
				reduced[term.Variable] = reduced[term.Variable].plus(part)
			}
		}
	}
	return reduced
}

// plainReduced is reduced for a period that reads only prices that are written out, which is far quicker.
func (d *dual) plainReduced(s int) []band {
	sums, sizes := make([]float64, len(d.Variables)), make([]float64, len(d.Variables))
	for k, terms := range d.sums {
		for _, term := range terms {
			t, price := s-term.Offset, d.Sense.Sign()
			if term.Fixed || t < 1 || k > 0 && t > 1 && d.Constraints[k-1].Once {
				continue
			}
			if k > 0 {
				price = -d.plain.Period(t)[k-1]
			}
			part := term.Coef.At(t) * price * math.Pow(d.Discount, float64(t-s))
			sums[term.Variable], sizes[term.Variable] = sums[term.Variable]+part, sizes[term.Variable]+math.Abs(part)
		}
	}
	reduced := make([]band, len(sums))
	for v, sum := range sums {
		value := series.Flat(sum)
		reduced[v] = band{value, value, series.Flat(sizes[v])}
	}
	return reduced
}

func (d *dual) addColumns(t int) error {
	noise, plain := d.noise(d.prices, t), t+d.longest <= d.plain.Head
	var all []band
	if plain {
		all = d.plainReduced(t)
	} else {
		all = d.reduced(t, func(_, _ int) bool { return true })
	}
	for v, reduced := range all {
		if t > 1 && d.Variables[v].Once {
			continue
		}
		if shared, ok := d.shared[column{v, t}]; ok {
			reduced = reduced.plus(shared.scaled(math.Pow(d.Discount, float64(1-t))))
		}
		reduced.low, reduced.high = reduced.low.Above(cancelled, reduced.size), reduced.high.Above(cancelled, reduced.size)
		if d.step == 0 && len(reduced.low)+len(reduced.high) == 0 {
			continue
		}
		least := d.least(reduced.plus(noise), d.limits(v, t))
		d.bound += d.worth(least, t)
		if !least.IsFinite() {
			return fmt.Errorf("the reduced cost of %s has the wrong sign", d.place(d.Variables[v].Name, t))
		}
	}
	return nil
}

// checkRemainders checks that the endless sums may be rearranged. Cut off after any cycle, they leave
// the last variables over, at the prices of the rows beyond the cut. That must vanish or be positive.
// It vanishes for every plan where it grows no faster than 1, or than the variable's own cost.
func (d *dual) checkRemainders() error {
	isBeyond := func(sum, t int) bool { return sum > 0 && t+d.Constraints[sum-1].Lead() > d.end }
	for s := d.end - 2*d.longest + 1; s <= d.end; s++ {
		for v, left := range d.reduced(s, isBeyond) {
			harmless := d.harmlessGrowth(v, s)
			growing := func(p series.Poly) series.Poly {
				return slices.DeleteFunc(p.Above(tolerance, left.size), func(m series.Term) bool { return !(series.Poly{m}).Outgrows(harmless) })
			}
			left = band{growing(left.low), growing(left.high), left.size.Plus(d.noise(d.prices, s).size)}
			if least := d.least(left.scaled(-1), d.limits(v, s)); !(d.worth(least, 1) > -inf) {
				return fmt.Errorf("the prices grow too fast to hold a plan that runs up %s forever", d.Variables[v].Name)
			}
		}
	}
	return nil
}

func (d *dual) harmlessGrowth(v, s int) series.Poly {
	fastest := series.Flat(1)
	for _, term := range d.Objective.Terms {
		if term.Variable == v && !term.Fixed {
			if cost, _, exact := term.Coef.Bounds(s-term.Offset, d.cycle); exact && cost.Outgrows(fastest) {
				fastest = cost
			}
		}
	}
	return fastest
}

// addLongRun adds prices on the rows' undiscounted averages over K cycles, as K grows. The variables
// enter by their averages, less what the last of them leave to rows beyond the K-th cycle. Divided by
// K, that remainder tends to 0 from any side on which the variable is bounded.
func (d *dual) addLongRun(stored *result.StoredSchedule) error {
	prices, err := opened(stored, d.LP, len(d.Constraints))
	if err != nil || prices.Cycle == 0 || prices.Head > 0 {
		return errors.New("the long-run prices do not hold together")
	}
	cycle, noise, averages, remainders := prices.Cycle, d.noise(prices, 1), map[column]band{}, map[column]band{}
	constant := func(lower, upper series.Series, t int) band {
		return band{low: series.Flat(lower.Enclose(t, cycle).Low), high: series.Flat(upper.Enclose(t, cycle).High)}
	}
	for k := range cycle * len(d.Constraints) {
		c := k % len(d.Constraints)
		row := &d.Constraints[c]
		t := d.end + 1 + k/len(d.Constraints) - row.Lead()
		price := prices.Period(t)[c]
		if price == 0 {
			continue
		}
		if row.Once || !row.Steady(t, cycle) {
			return fmt.Errorf("%s has no long-run average", row.Name)
		}
		d.bound += d.least(number(price).plus(noise), constant(row.Lower, row.Upper, t)).At(0)
		for _, term := range row.Terms {
			part, read := number(-price*term.Coef.At(t)), term.Period(t)
			if at := (column{term.Variable, read}); term.Fixed {
				d.shared[at] = d.shared[at].plus(part)
				continue
			}
			phase := column{term.Variable, d.end + 1 + (read+cycle*d.end-d.end-1)%cycle}
			averages[phase] = averages[phase].plus(part)
			for ; read <= d.end; read += cycle {
				remainders[column{term.Variable, read}] = remainders[column{term.Variable, read}].plus(part.scaled(-1))
			}
		}
	}
	ranges := RangesOf(d.LP, d.prices.Head+1, cycle, true)
	for at, reduced := range averages {
		v := &d.Variables[at.variable]
		d.bound += d.least(reduced.plus(noise), constant(v.Lower, v.Upper, at.period)).At(0)
	}
	for at, reduced := range remainders {
		limits := ranges.At(at.variable, at.period)
		if !d.least(reduced.plus(noise), between(number(limits.Lower), number(limits.Upper))).IsFinite() {
			return fmt.Errorf("the long-run prices do not hold a plan in which %s drifts", d.Variables[at.variable].Name)
		}
	}
	return nil
}
