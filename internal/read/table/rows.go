package table

import "slices"

// dataRows drops the rows of a frame that are not data in a layout: totals, notes, and rows without
// a period. It leaves rows that name no member to be judged with their values.
func (r *reader) dataRows(l *layout) []row {
	if !r.Timed || (l.spread == spreadPeriods && len(l.periods) == 0) {
		return r.body
	}
	if len(l.periods) == 0 {
		r.refuseEmptyEnds()
	}
	rows := make([]row, 0, len(r.body))
	var totals, trailing []field
	last := len(r.body) - 1
	for last > 0 && !r.hasPeriod(l, r.body[last]) {
		last--
	}
	detached := false // an empty row has come after the last period
	for i, row := range r.body {
		detached = i > last && (detached || row.afterBlank)
		switch total, isTotalRow := r.totalOf(l, i); {
		case isTotalRow:
			totals = append(totals, total)
		case r.hasPeriod(l, row):
			if len(l.periods) == 0 && row.afterBlank && len(rows) > 0 {
				r.failAt(row.blankAbove(), emptyRowHint, emptyRow)
			}
			rows = append(rows, row)
		case len(l.periods) > 0 && isErrorMark(row.cell(l.periods[0].index)):
			label := row.cell(l.periods[0].index)
			r.failAt(label, "mend the formula that gives this error, or remove the row", "%q is not a period", label.text)
		case !hasNumberIn(row, l.values) && (len(l.periods) > 0 || detached):
			if i > last && !detached && len(l.periods) > 0 && l.periods[0].kind == textKind {
				trailing = append(trailing, row.lead())
			}
		case detached:
			trailing = append(trailing, row.lead())
		case len(l.periods) > 0 && !isFilled(row.cell(l.periods[0].index)):
			r.failAt(row.cell(l.periods[0].index), "give every row its period, or remove the row", "this row has a value but no period")
		default:
			rows = append(rows, row) // its fault is named when its label or its value is read
		}
	}
	r.warnOf(totals, "the row %s sums up others, and is skipped")
	r.warnOf(trailing, "the row %s below the table is skipped")
	return rows
}

const (
	emptyRow     = "this row is empty, and may be a period without a value"
	emptyRowHint = "remove the empty row or fill it, or add a column of periods"
)

// refuseEmptyEnds is for periods that only the order of the rows gives, where a missing first or last
// value looks like an empty row around the table. One below a lone text may only set off a title.
func (r *reader) refuseEmptyEnds() {
	first := r.columns[0].header
	for _, cell := range r.emptyCells {
		if len(r.columns) == 1 && (!r.headed || cell.at > first.at) {
			r.failAt(cell, emptyRowHint, emptyRow)
		}
	}
	switch blank := r.body[0].blankAbove(); {
	case !r.headed || !r.body[0].afterBlank:
	case len(r.columns) > 1 || r.expected.isHeaderWord(first):
		r.failAt(blank, emptyRowHint, emptyRow)
	default:
		r.warnAt(blank, "this row is empty and is skipped; if it is a period without a value, the others are now one too early")
	}
}

func hasNumberIn(r row, columns []*Column) bool {
	return slices.ContainsFunc(columns, func(c *Column) bool { return isNumeric(r.cell(c.index)) })
}

// hasPeriod reports whether a row looks like a period's: it has a label like the others or, where
// labels are mere names or absent, something for a value.
func (r *reader) hasPeriod(l *layout, row row) bool {
	if len(l.periods) > 0 {
		c := l.periods[0]
		label := row.cell(c.index)
		if c.kind.isValue() {
			// A mistyped date must not pass for a note.
			return label.kind.isValue() || (isFilled(label) && isDigit(label.text[0]) && row.count(isFilled) > 1 && !isTotal(label))
		}
		if !isFilled(label) {
			return false
		}
		if row.first() == c.index && row.count(isFilled) == 1 && !row.afterBlank && row.lead().at < r.body[len(r.body)-1].lead().at {
			return true
		}
	}
	return slices.ContainsFunc(l.values, func(c *Column) bool {
		f := row.cell(c.index)
		return isFilled(f) && (f.kind != textKind || c.kind == textKind || (len(l.periods) > 0 && !row.afterBlank))
	})
}

// pandasMargin labels the totals of a pivot table. Among names it could as well be one of them.
const pandasMargin = "All"

// totalOf finds the word that makes row i a total of others.
func (r *reader) totalOf(l *layout, i int) (field, bool) {
	row := r.body[i]
	if len(l.periods) > 0 {
		for _, c := range l.periods {
			if label := row.cell(c.index); isTotal(label) || (c.kind.isValue() && label.text == pandasMargin) {
				return label, true
			}
		}
		if isFilled(row.cell(l.periods[0].index)) {
			return field{}, false
		}
	} else if i == 0 || i < len(r.body)-1 || slices.ContainsFunc(r.body[i-1].fields(), isTotal) {
		return field{}, false
	}
	if j := slices.IndexFunc(row.fields(), isTotal); j >= 0 && !r.expected.isMember(row.fields()[j]) {
		return row.fields()[j], true
	}
	return field{}, false
}
