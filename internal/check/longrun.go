package check

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

// addLongRun adds prices on the rows' undiscounted averages over K cycles, as K grows. The variables
// enter by their averages, less what the last of them leave to rows beyond the K-th cycle. Divided by
// K, that remainder tends to 0 from any side on which the variable is bounded.
func (d *dual) addLongRun(prices *problem.Schedule) error {
	if prices.Cycle == 0 || prices.Head > 0 {
		return errors.New("the long-run prices do not hold together")
	}
	d.step = 0
	cycle, cut, averages, remainders := prices.Cycle, d.cut(d.end+d.reach), map[column]band{}, map[column]band{}
	constant := func(lower, upper series.Series, t int) band {
		return band{low: series.Flat(lower.Enclose(t, cycle).Low), high: series.Flat(upper.Enclose(t, cycle).High)}
	}
	for k := range cycle * len(d.Constraints) {
		c := k % len(d.Constraints)
		row := &d.Constraints[c]
		t := cut + 1 + k/len(d.Constraints) - row.Lead()
		price := prices.Period(t)[c]
		if price == 0 {
			continue
		}
		if row.Once || !row.Steady(t, cycle) || !d.countLeast(number(price), constant(row.Lower, row.Upper, t), 1) {
			return fmt.Errorf("%s has no long-run average to bear its price", row.Name)
		}
		for _, term := range row.Terms {
			part, read := number(-price*term.Coef.At(t)), term.Period(t)
			if at := (column{term.Variable, read}); term.Fixed {
				d.shared[at] = d.shared[at].plus(part)
				continue
			}
			phase := column{term.Variable, cut + 1 + (read+cycle*cut-cut-1)%cycle}
			averages[phase] = averages[phase].plus(part)
			for ; read <= cut; read += cycle {
				remainders[column{term.Variable, read}] = remainders[column{term.Variable, read}].plus(part.scaled(-1))
			}
		}
	}
	ranges := RangesOf(d.LP.LP, d.evidence.Head+1, cycle, true)
	for _, at := range slices.SortedFunc(maps.Keys(averages), column.compare) { // so that the sum is always the same
		v, reduced := &d.Variables[at.variable], averages[at]
		reduced.low, reduced.high = reduced.low.Above(d.Tolerance, reduced.size), reduced.high.Above(d.Tolerance, reduced.size)
		if !d.countLeast(reduced, constant(v.Lower, v.Upper, at.period), 1) {
			return fmt.Errorf("the long-run reduced cost of %s has the wrong sign", v.Name)
		}
		d.excuse(miss{amount: Rounding * reduced.size.At(0), exactLoss: inf}, at.variable, 1)
	}
	for at, reduced := range remainders {
		limits := ranges.At(at.variable, at.period)
		if !d.least(reduced, between(number(limits.Lower), number(limits.Upper))).IsFinite() {
			return fmt.Errorf("the long-run prices do not hold a plan in which %s drifts", d.Variables[at.variable].Name)
		}
	}
	return nil
}

func (a column) compare(b column) int { return cmp.Or(a.variable-b.variable, a.period-b.period) }
