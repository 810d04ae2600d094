package table

import (
	"slices"

	"github.com/shadowlp/shadowlp/internal/base/diag"
)

// What the headers of a layout's value columns stand for, if not the members of a slot.
const (
	spreadNothing = -1 // there is one value column
	spreadPeriods = -2
)

// A layout is one way to read a frame as a parameter.
type layout struct {
	spread  int       // a slot, or one of the constants above
	keys    []*Column // for each slot; nil for the one that is spread
	periods periodColumns
	values  []*Column
	strays  []*Column // of numbers, beside the spread columns but not among them

	fit      float64 // the product, over the slots, of the share of the labels that are members
	coverage float64 // likewise, of the share of the members that have a label
}

// A reader reads one parameter from a frame.
type reader struct {
	*frame
	*subscripts
	Request
	unmatched []field       // labels of rows and columns that name no member
	nested    periodColumns // the two that name periods without making a date, if there are such
}

// findLayout picks the layout whose labels fit the indices best.
func (r *reader) findLayout(columns []string) *layout {
	if len(columns) > 1 {
		r.fail("name one column", "the parameter %s cannot be read from %d columns", r.Name, len(columns))
	}
	if r.Timed && len(r.slots) == 0 {
		name := r.Name
		if len(columns) == 1 {
			name = columns[0]
		}
		if r.chooseRow(name) {
			return r.columnPerPeriod()
		}
	}
	if len(columns) == 1 {
		return r.rowPerEntry(r.require(columns[0]))
	}
	value := r.named(r.Name)
	var plain *layout
	err := diag.Try(func() { plain = r.rowPerEntry(value) })
	// The parameter's name may also stand in the corner of a matrix.
	if value != nil && (value != r.columns[0] || (err == nil && plain.fit >= 1 && value.kind != dateKind)) {
		return diag.Must(plain, err)
	}
	var best *layout
	for _, l := range append(r.spreadLayouts(), plain) {
		switch {
		case l == nil:
		case best == nil || l.fit > best.fit:
			best = l
		case l.fit == best.fit && l.spread == spreadPeriods && l.coverage > best.coverage:
			best = l
		case l.fit == best.fit && l.spread == spreadPeriods && l.coverage == best.coverage:
			title := r.slots[best.spread].title
			r.failAt(r.columns[0].header, "head the first column with t if it holds the periods, or else with the name of its set",
				"either the rows or the columns could be the members of %s, and the others the periods", title)
		}
	}
	if best == nil {
		diag.Raise(err)
	}
	return best
}

// spreadLayouts lists the layouts with many value columns, the last slot's first.
func (r *reader) spreadLayouts() []*layout {
	var layouts []*layout
	for k := len(r.slots) - 1; k >= 0 && r.headed; k-- {
		layouts = append(layouts, r.columnPerMember(k))
	}
	if r.Timed && r.headed {
		layouts = append(layouts, r.columnPerPeriod())
	}
	return layouts
}

func without(columns []*Column, taken ...*Column) []*Column {
	return filter(columns, func(c *Column) bool { return !slices.Contains(taken, c) })
}

func holdsNumbers(c *Column) bool { return c.kind == numberKind }

// hasFailed recognizes a column of formulas that all give errors. It may be the one that is meant.
func hasFailed(c *Column) bool {
	return c.kind == missingKind && slices.ContainsFunc(c.labels(), isErrorMark)
}

// rowPerEntry is the layout with one value column, which is nil if it has yet to be found.
func (r *reader) rowPerEntry(value *Column) *layout {
	l := &layout{spread: spreadNothing, fit: 1, coverage: 1}
	free := diag.Must(r.assignKeys(l, without(r.columns, value)))
	if r.Timed {
		l.periods = r.findPeriods(free, value != nil, len(r.slots) > 0)
		free = without(free, l.periods...)
		if len(l.periods) == 0 && len(r.slots) > 0 {
			r.failAt(r.columns[0].header, "add a column of dates or counts, or give each period a column of its own",
				"%s runs over t, but none of the columns %s holds periods", r.Name, titles(r.columns))
		}
	}
	if value == nil {
		value = r.onlyValueColumn(free)
	}
	l.values = []*Column{value}
	return l
}

func (r *reader) onlyValueColumn(free []*Column) *Column {
	candidates := filter(free, func(c *Column) bool { return slices.ContainsFunc(c.labels(), isNumeric) || hasFailed(c) })
	if numeric := filter(candidates, func(c *Column) bool { return holdsNumbers(c) || hasFailed(c) }); len(numeric) > 0 {
		candidates = numeric
	}
	if len(candidates) > 1 {
		candidates = filter(candidates, func(c *Column) bool { return !r.isRowNumber(c) && (!r.Timed || !isPeriodHeaded(c)) })
	}
	if len(candidates) == 0 {
		candidates = filter(free, func(c *Column) bool { return c.kind != emptyKind })
	}
	if len(candidates) == 0 {
		hint := "add one; the cells of a row are separated by commas, semicolons or tabs, or by spaces if every row then has equally many"
		if r.sheet != "" {
			hint = "add one; if each row stands in a single cell, split it with Text to Columns"
		}
		r.failAt(r.body[0].lead(), hint, "no column is left to hold the values of %s", r.Name)
	}
	if len(candidates) > 1 {
		r.failAt(candidates[1].header, `choose one with column "…", or head it `+r.Name,
			"the values of %s could be in any of %s", r.Name, titles(candidates))
	}
	return candidates[0]
}

// columnPerMember is the layout that spreads a slot over the columns, or nil if that cannot be.
func (r *reader) columnPerMember(k int) *layout {
	l := &layout{spread: k, values: filter(r.columns, func(c *Column) bool { return r.slots[k].has(c.header) })}
	if len(l.values) == 0 {
		return nil
	}
	l.fit, l.coverage = 1, float64(len(l.values))/float64(r.slots[k].size)
	free, err := r.assignKeys(l, without(r.columns, l.values...))
	if err != nil {
		return nil
	}
	if r.Timed {
		l.periods = r.findPeriods(free, true, len(r.slots) > 1)
		free = without(free, l.periods...)
		if len(l.periods) == 0 && len(r.slots) > 1 {
			return nil
		}
	}
	l.strays = filter(free, func(c *Column) bool { return holdsNumbers(c) && !r.isRowNumber(c) })
	unexplained := filter(l.strays, func(c *Column) bool { return !isTotal(c.header) })
	l.fit *= float64(len(l.values)) / float64(len(l.values)+len(unexplained))
	return l
}

// columnPerPeriod is the layout that spreads the periods over the columns, or nil if that cannot be.
// The rows may add a part of the date, as when there is a row a year and a column a month.
func (r *reader) columnPerPeriod() *layout {
	l := &layout{spread: spreadPeriods, fit: 1, coverage: 1, values: periodHeaded(r.columns)}
	free, err := r.assignKeys(l, without(r.columns, l.values...))
	if err != nil {
		return nil
	}
	if len(l.values) == 0 {
		// Any headers will do as labels, if nothing else can be meant.
		l.values = filter(free, func(c *Column) bool { return holdsNumbers(c) && isFilled(c.header) && !isTotal(c.header) })
		if len(r.slots) == 0 || len(l.values) < 2 || len(r.findPeriods(free, false, true)) > 0 {
			return nil
		}
		l.fit, free = l.fit/2, without(free, l.values...)
	}
	l.periods = complementOfHeaders(free, l.values)
	if len(l.periods) == 0 && len(r.slots) == 0 && len(r.body) > 1 {
		return nil
	}
	l.strays = filter(without(free, l.periods...), func(c *Column) bool { return holdsNumbers(c) && !r.isRowNumber(c) })
	return l
}
