package table

import (
	"math"
	"regexp"
	"slices"
	"strconv"
)

// pandas and R save the numbers of a table's rows in a first column without a header. The numbers stay
// with their rows when these are sorted or filtered, and then say nothing of time.

// savedAgain matches the header that pandas and R give such a column when they read it back.
var savedAgain = regexp.MustCompile(`^(Unnamed: \d+(\.\d+)?|\.\.\.1)$`)

// isRowNumber recognizes such a column. Where it has been moved from the front, it must begin as they do.
func (f *frame) isRowNumber(c *Column) bool {
	if !f.headed || !holdsNumbers(c) || (isFilled(c.header) && !savedAgain.MatchString(c.header.text)) || areDates(c.labels(), "") {
		return false
	}
	least := math.MaxInt
	for _, label := range filter(c.labels(), isNumeric) {
		n, ok := wholeNumber(label)
		if !ok || n < 0 {
			return false
		}
		least = min(least, n)
	}
	return c == f.columns[0] || isFilled(c.header) || (least <= 1 && len(c.labels()) == len(f.body))
}

// firstLeap is the place of the first cell that is not one more than the cell before, or -1.
func firstLeap(cells []field) int {
	start, _ := wholeNumber(cells[0])
	for i, f := range cells {
		if n, ok := wholeNumber(f); !ok || n != start+i {
			return i
		}
	}
	return -1
}

func countsRows(cells []field) bool { return firstLeap(cells) < 0 }

// warnOfRowNumbers speaks up where the rows are taken in file order, though their numbers tell of another.
func (r *reader) warnOfRowNumbers(l *layout) {
	c := firstOf(without(r.columns, slices.Concat(l.keys, l.values)...), r.isRowNumber)
	if c == nil || !r.Timed || l.spread == spreadPeriods ||
		slices.ContainsFunc(l.periods, func(c *Column) bool { return c.kind != textKind }) {
		return
	}
	numbers := filter(c.labels(), isNumeric)
	if i := firstLeap(numbers); i > 0 {
		r.warnAt(numbers[i], "the row number %s follows %s, as after sorting or filtering, so the periods are taken in file order, "+
			"where earlier releases could go by these numbers; if they count the periods, head their column with t", numbers[i].text, numbers[i-1].text)
	}
}

// warnOfNumberedMembers speaks up where row numbers are taken for members, though another column holds them as well.
func (r *reader) warnOfNumberedMembers(l *layout) {
	c := r.columns[0]
	k := slices.Index(l.keys, c)
	if k < 0 || !r.isRowNumber(c) {
		return
	}
	rival := firstOf(without(r.columns, slices.Concat(l.keys, l.periods, l.values)...), func(o *Column) bool {
		return r.matchOf(r.slots[k], o) == r.matchOf(r.slots[k], c) &&
			slices.ContainsFunc(r.body, func(row row) bool { return row.cell(o.index).text != row.cell(c.index).text })
	})
	if rival != nil {
		r.warnAt(rival.header, "the members of %s are taken from the row numbers, not from %s; head a column with the set's name to choose it", r.slots[k].title, rival.title())
	}
}

// warnOfNumberedHeader speaks up where a table without a header opens with 0, 1, 2, …, which is how
// pandas heads columns that have no names.
func (r *reader) warnOfNumberedHeader() {
	first := r.body[0]
	for j, f := range first.fields() {
		if r.headed || f.text != strconv.Itoa(j) {
			return
		}
	}
	r.warnAt(first.lead(), "this row is read as data, but may be the header that pandas gives to columns without names; add a header, or replace this one")
}
