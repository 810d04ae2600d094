package check

import (
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// Extended is a program with the limit that some prices prove as its last row, so that they are ordinary
// prices for it. Both are unchanged if there are no long-run prices.
type Extended struct {
	*LP
	Rows *problem.Schedule

	from   *problem.Prices
	misses []miss
}

// dearest is the most that a limit's price may be worth. More would magnify what has underflowed in its proof.
const dearest = 1e150

// Extend checks the prices that do not fade, and adds the row that they prove.
func (c *LP) Extend(prices *problem.Prices) (*Extended, error) {
	if prices.LongRun == nil {
		return &Extended{LP: c, Rows: prices.Rows, from: prices}, nil
	}
	l, err := c.limitOf(prices)
	if err != nil {
		return nil, err
	}
	lp := *c.LP
	lp.Constraints = append(slices.Clip(lp.Constraints), l.row)
	e := &Extended{LP: NewLP(&lp, 0).judgingAs(c), Rows: prices.Rows.Resized(len(lp.Constraints)), from: prices, misses: l.misses}

	first, price, worth := 1, one, 1.0
	if !l.row.Once {
		first, price = e.Rows.Head+e.Rows.Cycle, prices.LimitPrice
		worth = price.Magnitude().Sum(c.Discount, e.Rows.Cycle)
	}
	if !(worth < dearest) {
		return nil, errDiverges
	}
	e.Rows.Values[first*e.Rows.Width-1] = price.At(0)
	if phases := first - e.Rows.Head; phases > 0 && e.Rows.Curves != nil {
		e.Rows.Curves[phases*e.Rows.Width-1] = price
	}
	for k := range e.misses {
		m := &e.misses[k]
		m.t = max(1, int32(first)+m.t)
		m.amount *= worth * math.Pow(c.Discount, float64(first-int(m.t)))
	}
	return e, nil
}

// Prices is the inverse of Extend, for rows that may have been changed.
func (e *Extended) Prices(rows *problem.Schedule) *problem.Prices {
	prices := *e.from
	prices.Rows, prices.Reduced = rows, nil
	if prices.LongRun == nil {
		return &prices
	}
	prices.Rows = rows.Resized(rows.Width - 1)
	if prices.Monotone != nil {
		prices.LimitPrice = rows.Curve(rows.Width-1, rows.Head+rows.Cycle)
	} else if factor := rows.Period(1)[rows.Width-1]; factor != 1 {
		prices.LongRun, prices.Edge = scaled(prices.LongRun, factor), scaled(prices.Edge, factor)
	}
	return &prices
}

func scaled(s *problem.Schedule, factor float64) *problem.Schedule {
	if s == nil {
		return nil
	}
	to := s.Resized(s.Width)
	for k := range to.Values {
		to.Values[k] *= factor
	}
	return to
}
