package table

import (
	"cmp"
	"slices"

	"github.com/shadowlp/shadowlp/internal/base/calendar"
)

// A period may be named by two columns that make no date, such as a year and a season, or a day and an hour.

// orNested adds such a second column to a single one, if there is any. It must show by its header that it divides
// time, since otherwise it may hold the members of a set that the parameter lacks.
func (r *reader) orNested(found periodColumns, free []*Column) periodColumns {
	c := found[0]
	if len(found) > 1 || len(c.labels()) == len(r.body) {
		return found
	}
	other := firstOf(without(free, c), func(o *Column) bool {
		return (isPeriodHeaded(o) || isPartWord(o.header.text)) && o.kind != dateKind && r.crosses(c, o)
	})
	if other == nil {
		return found
	}
	r.nested = periodColumns{other, c}
	if isLonger(c, other) {
		r.nested = periodColumns{c, other}
	}
	return r.nested
}

// isLonger reports whether one column's periods may hold another's: by their units or, failing that, their order.
func isLonger(outer, inner *Column) bool {
	a, _ := periodWord(outer.header.text)
	b, _ := periodWord(inner.header.text)
	switch {
	case outer.kind == dateKind:
		return true
	case a == calendar.Years || b == calendar.Years:
		return b != calendar.Years
	case a != calendar.Counts && b != calendar.Counts:
		return a < b
	}
	return outer.index < inner.index
}

// crosses reports whether two columns tell more rows apart together than either does alone.
func (r *reader) crosses(a, b *Column) bool {
	pairs := map[[2]string]bool{}
	for _, row := range r.body {
		if x, y := row.cell(a.index), row.cell(b.index); isFilled(x) && isFilled(y) {
			pairs[[2]string{x.text, y.text}] = true
		}
	}
	return len(pairs) > max(len(a.labels()), len(b.labels()))
}

// readNested numbers periods that have an outer and an inner label each. The inner labels must run
// the same way within each outer one; only the first and the last may lack some.
func (r *reader) readNested(columns periodColumns, labels []field, rows []*row, stretch *Stretch) *timeline {
	outer, outerOf := r.readColumnOfPeriods(columns[0], rows)
	inner, innerOf := r.readColumnOfPeriods(columns[1], rows)
	if inner.named {
		// Names come in the order of the first row, which may lie in the middle of its outer period.
		missed := 0
		if next := slices.IndexFunc(outerOf, func(t int) bool { return t == outerOf[0]+1 }); next >= 0 {
			missed = (inner.count + 1 - innerOf[next]) % inner.count
		}
		for i := range innerOf {
			innerOf[i] = (innerOf[i]-1+missed)%inner.count + 1
		}
	}
	parts := make([]string, inner.count)
	line := &timeline{grid: r.grid, labels: labels, ticks: make([]int64, len(labels))}
	for i, row := range rows {
		parts[innerOf[i]-1] = cmp.Or(parts[innerOf[i]-1], row.cell(columns[1].index).text)
		line.ticks[i] = int64((outerOf[i]-1)*inner.count + innerOf[i] - 1)
	}
	line.nest = func(first int64, count int) *calendar.Calendar {
		return calendar.Nested(outer.calendar, parts, first, count)
	}
	line.numberPeriods(stretch)
	return line
}

// readColumnOfPeriods reads one column as if it alone held the periods, and gives that of each row.
func (r *reader) readColumnOfPeriods(c *Column, rows []*row) (*timeline, []int) {
	cells := make([]field, len(rows))
	for i, row := range rows {
		if cells[i] = row.cell(c.index); !isFilled(cells[i]) {
			r.failAt(cells[i], "give every row its period, or remove the row", "this row has nothing under %s", c.title())
		}
	}
	labels := distinct(cells)
	line := r.readTimeline(labels, c.header.text, nil)
	periodOf := map[string]int{}
	for i, f := range labels {
		periodOf[f.text] = line.periods[i]
	}
	periods := make([]int, len(rows))
	for i, f := range cells {
		periods[i] = periodOf[f.text]
	}
	return line, periods
}
