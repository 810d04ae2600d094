package table

import (
	"cmp"
	"iter"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/samber/lo"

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
		case most(c.labels(), func(f field) bool { _, ok := truthOf(f); return ok }):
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

// needFilled fails at an empty cell of a column.
func (l *List) needFilled(c *Column) {
	if c.isFull {
		return
	}
	if i := slices.IndexFunc(l.frame.body, func(r row) bool { return r.kindOf(c.index) == emptyKind }); i >= 0 {
		l.Fail(i, c, "fill it in, or remove the row", "the cell under %s is empty", c.title())
	}
}

// Numbers reads a column of finite amounts.
func (l *List) Numbers(c *Column) []float64 { return l.finite(c, cellsOf(l.frame.body, c.index)) }

func (l *List) finite(c *Column, fields iter.Seq[field]) []float64 {
	l.needFilled(c)
	numbers := l.frame.numbers(fields, l.Len(), l.frame.columns)
	if i := slices.IndexFunc(numbers, func(v float64) bool { return math.IsInf(v, 0) }); i >= 0 {
		l.Fail(i, c, "put a finite number there, or remove the row", "the number under %s is infinite", c.title())
	}
	return numbers
}

// Shares reads a column of numbers that may also be written as fractions, such as 1/3.
func (l *List) Shares(c *Column) []float64 {
	shares := l.finite(c, func(yield func(field) bool) {
		for _, r := range l.frame.body {
			if above, _ := splitFraction(r.cell(c.index)); !yield(above) {
				return
			}
		}
	})
	for i, r := range l.frame.body {
		if r.kindOf(c.index) != numberKind {
			_, divisor := splitFraction(r.cell(c.index))
			shares[i] /= divisor
		}
	}
	return shares
}

// splitFraction takes a field that is no fraction as divided by 1.
func splitFraction(f field) (above field, divisor float64) {
	if isNumeric(f) {
		return f, 1
	}
	top, bottom, _ := strings.Cut(f.text, "/")
	if n, isWhole := wholeNumber(newField(bottom, f.at)); isWhole && n > 0 && top != "" {
		return newField(top, f.at), float64(n)
	}
	return f, 1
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

// Labels reads columns that name the same kind of thing. It returns the different labels and, for
// one column after the other, the place of each record's label among them.
func (l *List) Labels(columns ...*Column) (labels []Cell, places []int32) {
	spellings, places := l.spellings(columns)
	l.warnOfPunctuation(spellings)
	if codes := lo.Map(spellings, func(f field, _ int) bool { return isCode(f) }); 2*lo.CountBy(places, func(k int32) bool { return codes[k] }) <= len(places) {
		l.frame.warnOf(filter(spellings, func(f field) bool { return isCode(f) && (f.kind != textKind || isMistyped(f)) }),
			"%s stands among plain numbers, and is taken as a label of its own")
	}
	labels, spelled := l.frame.members(spellings)
	for i, k := range places {
		places[i] = spelled[k]
	}
	return labels, places
}

// spellings lists the different fields of some columns, and the place of each cell among them.
func (l *List) spellings(columns []*Column) (spellings []field, places []int32) {
	// Each of these holds 1 more than a place, or 0. Most labels need no hashing: they are
	// small counts, or words of a text that its splitter has already told apart.
	source := l.frame.body[0].store
	words, counts, others := make([]int32, len(source.fields)), make([]int32, l.Len()+1), map[field]*int32{}
	slotOf := func(r row, column int) *int32 {
		if r.store == source && source.marks != nil && r.word(column) >= 0 {
			return &words[r.word(column)]
		}
		f := r.cell(column)
		if n, isCount := countIn(f.text); isCount && n < len(counts) {
			return &counts[n]
		}
		f.at = 0
		slot := others[f]
		if slot == nil {
			slot = new(int32)
			others[f] = slot
		}
		return slot
	}
	spellings, places = make([]field, 0, len(words)), make([]int32, 0, len(columns)*l.Len())
	for _, c := range columns {
		l.needFilled(c)
		for _, r := range l.frame.body {
			slot := slotOf(r, c.index)
			if *slot == 0 {
				spellings = append(spellings, r.cell(c.index))
				*slot = int32(len(spellings))
			}
			places = append(places, *slot-1)
		}
	}
	return spellings, places
}

// countIn reads a whole number that has neither a sign nor a leading zero.
func countIn(text string) (n int, isCount bool) {
	if text[0] == '0' || !allDigits(text) {
		return 0, text == "0"
	}
	n, err := strconv.Atoi(text)
	return n, err == nil
}

func (l *List) warnOfPunctuation(spellings []field) {
	bare := func(name string) string { return strings.TrimRight(name, ".,;:!?* ") }
	if !slices.ContainsFunc(spellings, func(f field) bool { name := charset.Fold(f.text); return bare(name) != name }) {
		return
	}
	first := map[string]string{}
	l.frame.warnOf(filter(spellings, func(f field) bool {
		name := charset.Fold(f.text)
		first[bare(name)] = cmp.Or(first[bare(name)], name)
		return first[bare(name)] != name && !isNumeric(f)
	}), "%s differs from an earlier label only in punctuation, but is taken as another")
}

// Fail raises a fault in one cell.
func (l *List) Fail(record int, c *Column, hint, format string, args ...any) {
	l.frame.failAt(l.frame.body[record].cell(c.index), hint, format, args...)
}

// Where says where a record begins: "on line 7" or "in cell A7".
func (l *List) Where(record int) string { return l.frame.where(l.frame.body[record].lead()) }
