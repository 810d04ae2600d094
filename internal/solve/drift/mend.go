package drift

import (
	"context"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/linalg/twofold"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// Data that lie outside a stretch's basis are only interpolated, so what is written out misses its rows a little.
// A mender goes through the periods in turn, and changes each one's unknowns until the sums hold that read no
// period to come. Where that is not enough it reopens ever more of the periods behind it. A plan is mended from
// the start on, and prices from the end back.
//
// It first tries to keep to the program's basis, with the tight sums on their limits and the unknowns at their
// bounds left there. Then an error in the data costs only its square.
type mender struct {
	side     side
	values   *problem.Schedule
	basis    pattern
	isStrict bool // it keeps to the basis
	// due calls visit for the sums that a period completes.
	due func(period int, visit func(sum, t int))

	parts   []part
	sums    []writtenSum
	tableau tableau
}

// A writtenSum is a sum in one period, whose parts end at a position in the mender's list.
type writtenSum struct {
	end          int
	lower, upper float64 // the least and the most by which it may change
	size         float64
}

// mendPlan reports whether it has made a plan keep its rows, by changes to the periods up to last.
func mendPlan(ctx context.Context, rows primal, plan *problem.Schedule, basis pattern, last int) bool {
	spans, reach := rows.spans(), make([]int, len(rows.Constraints))
	for c, row := range rows.Constraints {
		reach[c] = problem.Reach(row.Terms, 1)
	}
	m := &mender{side: rows, values: plan, basis: basis, due: func(period int, visit func(c, t int)) {
		for c, span := range spans {
			switch {
			case rows.Constraints[c].Once && period == reach[c]:
				visit(c, 1)
			case !rows.Constraints[c].Once && period > span.ahead:
				visit(c, period-span.ahead)
			}
		}
	}}
	return m.sweep(ctx, 1, last, 1)
}

// mendPrices reports whether it has given the reduced costs their signs, by changes to the prices up to last.
func mendPrices(ctx context.Context, columns dual, prices *problem.Schedule, basis pattern, last int) bool {
	spans := columns.spans()
	var fixed []place // rows of any period may read these, so they come last
	for v, uses := range columns.uses {
		for _, u := range uses {
			if at := (place{v, u.Offset}); u.Fixed && !slices.Contains(fixed, at) {
				fixed = append(fixed, at)
			}
		}
	}
	m := &mender{side: columns, values: prices, basis: basis, due: func(period int, visit func(v, s int)) {
		for v, span := range spans {
			first := period + span.back
			if period == 1 {
				first = 1
			}
			for s := first; s <= period+span.back; s++ {
				if len(fixed) == 0 || !slices.Contains(fixed, place{v, s}) {
					visit(v, s)
				}
			}
		}
		for k := 0; period == 1 && k < len(fixed); k++ {
			visit(fixed[k].variable, fixed[k].period)
		}
	}}
	return m.sweep(ctx, last, 1, -1)
}

const (
	// largestWindow is the most unknowns that are changed together, unless one period has more.
	largestWindow = 2000
	// passes is how many times a window is mended, each time for the rounding errors of the last.
	passes = 4
	// aim is the share of its terms by which a sum may miss. The checker allows a little more, for the rounding
	// of a discounted coefficient.
	aim = 0.7 * check.Rounding
	// tight is the share of its terms by which a tight sum may miss its offset.
	tight = 1e-9
)

func (m *mender) sweep(ctx context.Context, start, end, step int) bool {
	kept := 0 // how many of the last periods have kept to the basis
	for period, done := start, 1; period != end+step; period, done = period+step, done+1 {
		values := m.values.Period(period)
		for unknown, value := range values {
			lower, upper := m.side.bounds(unknown, period)
			values[unknown] = min(max(value, lower), upper)
		}
		kept++
		if m.isStrict = true; !m.reopen(period, step, min(kept, m.basis.reach)) {
			if m.isStrict, kept = false, 0; !m.reopen(period, step, done) {
				return false
			}
		}
		if done%1024 == 0 && ctx.Err() != nil {
			return false
		}
	}
	return true
}

// reopen mends a period with ever more of those behind it, up to a number, and reports whether that has been enough.
func (m *mender) reopen(period, step, most int) bool {
	most = min(most, max(1, largestWindow/m.values.Width))
	for length := 0; length < most; {
		length = min(max(1, 2*length), most)
		if behind := period - step*(length-1); m.mend(min(period, behind), max(period, behind)) {
			return true
		}
	}
	return false
}

// mend reports whether it has made the sums of a window of periods hold.
func (m *mender) mend(first, last int) bool {
	for range passes {
		if m.measure(first, last) {
			return true
		}
		if !m.change(first, last) {
			return false
		}
	}
	return false
}

// measure lists the sums of a window, and reports whether they hold.
func (m *mender) measure(first, last int) (hold bool) {
	m.parts, m.sums = m.parts[:0], m.sums[:0]
	for period := first; period <= last; period++ {
		m.due(period, m.addSum)
	}
	return !slices.ContainsFunc(m.sums, func(s writtenSum) bool { return s.lower > 0 || s.upper < 0 })
}

func (m *mender) addSum(sum, t int) {
	lower, upper := m.side.limits(sum, t)
	offset, isTight := m.basis.offset(sum, t)
	isTight = isTight && m.isStrict
	if math.IsInf(lower, -1) && math.IsInf(upper, 1) && !isTight {
		return
	}
	start := len(m.parts)
	m.parts = m.side.parts(m.parts, sum, t)
	var total twofold.Number
	var size float64
	for _, part := range m.parts[start:] {
		value := 1.0
		if part.unknown != unit {
			value = m.values.Values[(part.period-1)*m.values.Width+part.unknown]
		}
		if value != 0 {
			total, size = total.AddProduct(part.coef, value), size+math.Abs(part.coef*value)
		}
	}
	room := func(limit float64) float64 {
		if math.IsInf(limit, 0) {
			return limit
		}
		if room := -total.Add(-limit).Float(); math.Abs(room) > aim*(size+math.Abs(limit)) {
			return room
		}
		return 0
	}
	s := writtenSum{len(m.parts), room(lower), room(upper), size}
	if isTight {
		// A reduced cost without limits is tight at 0.
		to := nearerZero(s.lower, s.upper)
		if math.IsInf(to, 0) {
			to = room(0)
		}
		if to = min(max(to+offset, s.lower), s.upper); math.Abs(to) > tight*size {
			s.lower, s.upper = to, to
		} else {
			s.lower, s.upper = max(s.lower, -tight*size), min(s.upper, tight*size)
		}
	}
	m.sums = append(m.sums, s)
}

// change moves the unknowns of a window so that the sums just measured hold, and reports whether it can.
func (m *mender) change(first, last int) bool {
	width, tb := m.values.Width, &m.tableau
	window := m.values.Values[(first-1)*width : last*width]
	tb.reset(len(m.sums), len(window))
	for k, value := range window {
		lower, upper := m.side.bounds(k%width, first+k/width)
		if m.isStrict && (value == lower || value == upper) {
			lower, upper = value, value
		}
		tb.columns[k] = quantity{unknown: k, lower: lower - value, upper: upper - value, size: math.Abs(value)}
	}
	start := 0
	for i, s := range m.sums {
		tb.rows[i] = quantity{unknown: len(window) + i, lower: s.lower, upper: s.upper, size: s.size, slack: aim / 4 * s.size}
		for _, part := range m.parts[start:s.end] {
			if part.unknown != unit && first <= part.period && part.period <= last {
				tb.row(i)[(part.period-first)*width+part.unknown] += part.coef
			}
		}
		start = s.end
	}
	if !tb.solve() {
		return false
	}
	for _, quantities := range [][]quantity{tb.rows, tb.columns} {
		for _, q := range quantities {
			if k := q.unknown; k < len(window) && q.value != 0 {
				lower, upper := m.side.bounds(k%width, first+k/width)
				window[k] = min(max(sumOrZero(window[k], q.value), lower), upper)
			}
		}
	}
	return true
}
