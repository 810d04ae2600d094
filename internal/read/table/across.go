package table

import (
	"strconv"

	"github.com/shadowlp/shadowlp/internal/base/calendar"
	"github.com/shadowlp/shadowlp/internal/base/charset"
)

// Planners' sheets often have the periods across the top.

func isYearNumber(f field) bool {
	n, ok := wholeNumber(f)
	return ok && calendar.IsYear(n)
}

func looksLikePeriod(f field) bool { return f.kind == dateKind || isYearNumber(f) || isPartOfYear(f) }

// withYears completes a header of months or quarters by the years above it, each of which stands
// over the first of its columns. It leaves the header alone unless the dates then run forward.
func withYears(header, above row) row {
	joined := header.fields()
	var year int
	var last calendar.Date
	for j, f := range header.fields() {
		if isYearNumber(above.cell(j)) {
			year, _ = wholeNumber(above.cell(j))
		}
		if !isFilled(f) && year == 0 {
			joined[j] = above.cell(j)
		}
		if !isPartOfYear(f) {
			continue
		}
		joined[j] = newField(strconv.Itoa(year)+" "+f.text, f.at)
		d, ok := calendar.Parse(joined[j].text, calendar.DayFirst)
		if !ok || !d.Wall.After(last.Wall) {
			return header
		}
		last = d
	}
	if last.Wall.IsZero() {
		return header
	}
	return header.with(joined)
}

// chooseRow narrows a table with the periods across and a quantity in each row to the row with a
// name. It reports whether the table is of that kind.
func (f *frame) chooseRow(name string) bool {
	periods := periodHeaded(f.columns)
	others := without(f.columns, periods...)
	if len(periods) < 2 || len(others) == 0 || others[0].kind != textKind || isPeriodLabelled(others[0]) || complementOfHeaders(others, periods) != nil {
		return false
	}
	if c := f.named(name); c != nil && c != others[0] {
		return false
	}
	rows := filter(f.body, func(r row) bool { return hasNumberIn(r, periods) })
	label := func(r row) field { return r.cell(others[0].index) }
	named := filter(f.body, func(r row) bool { return charset.Fold(label(r).text) == charset.Fold(name) })
	if len(named) == 0 {
		named = filter(f.body, func(r row) bool { return stem(label(r).text) == stem(name) })
	}
	switch {
	case len(named) == 1:
		f.body = named
		return true
	case len(named) > 1:
		f.failAt(label(named[1]), "rename one of them, or name it in full with column", "two rows could be %q", name)
	case len(rows) > 1:
		f.failAt(label(rows[0]), `choose one with column "…", which also names a row`,
			"no row is called %q, and the values could be in any of the rows %s", name, list(others[0].labels()))
	}
	return false
}

func isPeriodLabelled(c *Column) bool { return most(c.labels(), looksLikePeriod) }
