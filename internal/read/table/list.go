package table

import (
	"math"
	"slices"
	"strings"

	"github.com/shadowlp/shadowlp/internal/base/charset"
)

// A List is a table with a row for each record, whose columns are known by their headers.
type List struct{ frame *frame }

// ReadList reads a list in which some of the given headers are expected. It and the list's methods
// raise the errors of ReadParameter; see [diag.Raise].
func ReadList(path string, headers []string) *List {
	g := openGrid(Source{Path: path, expected: headers})
	g.splitAtSpaces(false)
	return &List{g.findFrame(vocabulary{headers: headers})}
}

// Len is the number of records.
func (l *List) Len() int { return len(l.frame.body) }

// Warnings lists what reading the list has drawn so far.
func (l *List) Warnings() []string { return l.frame.warnings }

// Find returns the column under one of some headers, or nil if there is none.
func (l *List) Find(headers ...string) *Column {
	for _, header := range headers {
		if c := l.frame.named(header); c != nil {
			return c
		}
	}
	return nil
}

// Require is like Find, but the column has to be there.
func (l *List) Require(headers ...string) *Column {
	if c := l.Find(headers...); c != nil {
		return c
	}
	return l.frame.require(headers[0])
}

// WarnOfOthers warns of each column of numbers or truth values that is not among those used, which may be nil.
func (l *List) WarnOfOthers(used ...*Column) {
	for _, c := range l.frame.columns {
		switch {
		case !isFilled(c.header) || slices.Contains(used, c):
		case c.kind == numberKind:
			l.frame.warnAt(c.header, "the numbers under %s are not used", c.title())
		case most(c.labels, func(f field) bool { _, ok := truthOf(f); return ok }):
			l.frame.warnAt(c.header, "the truth values under %s are not used", c.title())
		}
	}
}

// SkipTotal drops a last record that sums up the others: it says so, and leaves a needed column empty.
func (l *List) SkipTotal(needed ...*Column) {
	body := l.frame.body
	last := body[len(body)-1]
	if len(body) > 1 && isTotal(last.lead()) && slices.ContainsFunc(needed, func(c *Column) bool { return !isFilled(last.cell(c.index)) }) {
		l.frame.warnAt(last.lead(), "the row %q sums up others, and is skipped", last.lead().text)
		l.frame.body = body[:len(body)-1]
	}
}

// fields lists the cells of some columns, one column after the other. None may be empty.
func (l *List) fields(columns ...*Column) []field {
	var fields []field
	for _, c := range columns {
		for _, r := range l.frame.body {
			cell := r.cell(c.index)
			if !isFilled(cell) {
				l.frame.failAt(cell, "fill it in, or remove the row", "the cell under %s is empty", c.title())
			}
			fields = append(fields, cell)
		}
	}
	return fields
}

// Numbers reads a column of finite amounts.
func (l *List) Numbers(c *Column) []float64 {
	numbers := l.frame.numbers(l.fields(c), l.frame.columns)
	if i := slices.IndexFunc(numbers, func(v float64) bool { return math.IsInf(v, 0) }); i >= 0 {
		l.Fail(i, c, "put a finite number there, or remove the row", "the number under %s is infinite", c.title())
	}
	return numbers
}

// Shares reads a column of numbers that may also be written as fractions, such as 1/3.
func (l *List) Shares(c *Column) []float64 {
	divisors := make([]float64, l.Len())
	for i, r := range l.frame.body {
		cell := r.cell(c.index)
		above, below, _ := strings.Cut(cell.text, "/")
		divisor, isWhole := wholeNumber(newField(below, cell.at))
		divisors[i] = 1
		if isWhole && divisor > 0 {
			r.fields[c.index], divisors[i] = newField(above, cell.at), float64(divisor)
		}
	}
	shares := l.Numbers(c)
	for i := range shares {
		shares[i] /= divisors[i]
	}
	return shares
}

// Truths reads a column that marks some records. An empty cell is no mark.
func (l *List) Truths(c *Column) []bool {
	truths := make([]bool, l.Len())
	for i, r := range l.frame.body {
		cell := r.cell(c.index)
		truth, ok := truthOf(cell)
		if !ok && isFilled(cell) {
			l.frame.failAt(cell, "write true or false, or 1 or 0", "%q under %s is neither true nor false", cell.text, c.title())
		}
		truths[i] = truth
	}
	return truths
}

// Labels reads columns that name the same kind of thing, one column after the other.
func (l *List) Labels(columns ...*Column) []Cell {
	fields := l.fields(columns...)
	spelled := map[string]string{}
	l.frame.warnOf(filter(distinct(fields), func(f field) bool {
		bare := strings.TrimRight(charset.Fold(f.text), ".,;:!?* ")
		if _, seen := spelled[bare]; !seen {
			spelled[bare] = charset.Fold(f.text)
		}
		return spelled[bare] != charset.Fold(f.text) && !isNumeric(f)
	}), "%s differs from an earlier label only in punctuation, but is taken as another")
	if most(fields, func(f field) bool { return !isCode(f) }) {
		l.frame.warnOf(filter(fields, func(f field) bool { return isCode(f) && (f.kind != textKind || isMistyped(f)) }),
			"%s stands among plain numbers, and is taken as a label of its own")
	}
	return l.frame.memberCells(fields)
}

// Fail raises a fault in one cell.
func (l *List) Fail(record int, c *Column, hint, format string, args ...any) {
	l.frame.failAt(l.frame.body[record].cell(c.index), hint, format, args...)
}

// Where says where a record begins: "on line 7" or "in cell A7".
func (l *List) Where(record int) string { return l.frame.where(l.frame.body[record].lead()) }
