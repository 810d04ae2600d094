package closure

import (
	"math"

	"github.com/shadowlp/shadowlp/internal/check"
)

// addLongRun adds what must hold on average in the long run. Discounted averages may live off
// their first stock forever; these may not, so they size what is decided once, and expose a model
// that fails only far in the future.
//
// Sum each phase's rows over K cycles of the data and divide by K. The variables give averages Z
// within their bounds, and the columns of fixed periods stay as they are. The lags that reach back
// before the first cycle vanish as K grows. But Z also counts the last periods' variables in rows
// after the K-th cycle, which were not summed: a column D = x/K for each takes those terms out
// again. It tends to 0 from any side on which x is bounded. By Farkas' lemma every inequality that
// these costless rows imply for the fixed columns is such a limit, so no plan is cut off.
func (b *builder) addLongRun() {
	m := b.model
	first := len(b.Cols.Cost)
	b.longRunAt = first
	average := func(v, t int) int {
		phase := ((t-b.Head-1)%m.Cycle + m.Cycle) % m.Cycle
		return first + phase*len(m.timed) + m.slot[v]
	}
	for t := b.Head + 1; t <= b.Head+m.Cycle; t++ {
		for _, v := range m.timed {
			b.addColumn(m.Variables[v].Lower.Enclose(t, m.Cycle).Low, m.Variables[v].Upper.Enclose(t, m.Cycle).High, 1, 0)
		}
	}
	drift := drifts{builder: b, ranges: check.RangesOf(m.LP, b.Head+1, m.Cycle, true), columns: map[[2]int]int{}}
	b.lateRows(m.Cycle, func(c, t, _ int) {
		row := &m.Constraints[c]
		if !row.Steady(t, m.Cycle) {
			return
		}
		for _, term := range row.Terms {
			coef, read := term.Coef.At(t), term.Period(t)
			switch {
			case coef == 0:
			case term.Fixed:
				b.add(b.column(term.Variable, read), coef, coef*m.Weight(1-read))
			default:
				b.add(average(term.Variable, read), coef, coef)
				for ; read <= b.Head; read += m.Cycle {
					drift.add(term.Variable, read, -coef)
				}
			}
		}
		b.endRowWithin(row.Lower.Enclose(t, m.Cycle).Low, row.Upper.Enclose(t, m.Cycle).High, origin{int32(c), int32(t), longRun}, 1, 0)
	})
}

// drifts makes the columns D, each named by the period that has its place at the end of the head.
type drifts struct {
	*builder
	ranges  *check.Ranges
	columns map[[2]int]int
}

func (d *drifts) add(v, t int, coef float64) {
	column, ok := d.columns[[2]int{v, t}]
	if !ok {
		limits := d.ranges.At(v, t)
		lower, upper := recede(limits.Lower), recede(limits.Upper)
		if lower == upper {
			return
		}
		column = d.addColumn(lower, upper, 1, 0)
		d.columns[[2]int{v, t}] = column
	}
	d.builder.add(column, coef, coef)
}

// recede is the limit of bound/K.
func recede(bound float64) float64 {
	if math.IsInf(bound, 0) {
		return bound
	}
	return 0
}

// LongRunBinds reports whether the long-run block has a price among the given ones.
func (p *Program) LongRunBinds(prices []float64) bool {
	for i := len(p.rows) - 1; i >= 0 && p.rows[i].role == longRun; i-- {
		if prices[i] != 0 {
			return true
		}
	}
	return false
}
