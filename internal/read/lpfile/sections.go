package lpfile

import (
	"math"
	"slices"
	"strings"
)

// A stated is a number that a file may give once.
type stated struct {
	value float64
	at    int // its offset in the file; 0 if it was not given
}

func (s stated) given() bool { return s.at > 0 }

type mpsRow struct {
	name       string
	kind       byte   // N, E, L or G
	rhs, width stated // from RHS and RANGES
}

type mpsColumn struct {
	name         string
	lower, upper stated
	marked       bool // declared between integer markers
	isWhole      bool // by those, or by a bound
}

type mpsEntry struct {
	row, column int32
	stated
}

// A setUse tracks the named sets of an RHS, RANGES or BOUNDS section.
type setUse struct{ first, current string }

const (
	notLinearHint = "only linear programs can be solved; export the model without this part"
)

func (r *mpsReader) readRow() {
	words := r.split(2, nil)
	if len(words) != 2 {
		r.malformed("a type and a name")
	}
	kind, name := strings.ToUpper(words[0].text), words[1]
	if len(kind) != 1 || !strings.ContainsAny(kind, "NELG") {
		r.failAt(words[0].at, "the types are N, E, L and G", "unknown row type %q", words[0].text)
	}
	if _, ok := r.rowIndex[name.text]; ok {
		r.failAt(name.at, "give each row a name of its own", "the row %q is declared twice", name.text)
	}
	r.rowIndex[name.text] = int32(len(r.rows))
	r.rows = append(r.rows, mpsRow{name: name.text, kind: kind[0]})
}

func (r *mpsReader) row(name word) int32 {
	i, ok := r.rowIndex[name.text]
	if !ok {
		r.failAt(name.at, "correct the name, or declare it under ROWS", "unknown row %q", name.text)
	}
	return i
}

func (r *mpsReader) readColumn() {
	words := r.split(1, r.rowIndex)
	if n := len(words); (n == 2 || n == 3) && strings.EqualFold(words[n-2].text, "'MARKER'") {
		r.readMarker(words[n-1])
		return
	}
	const rowField = 14 // where the field after the column's begins
	if last := len(r.columns) - 1; r.fixed && last >= 0 && len(words) > 0 && words[0].at-r.line.at >= rowField {
		words = slices.Insert(words, 0, word{r.columns[last].name, words[0].at}) // a blank name is that of the line before
	}
	if len(words) != 3 && len(words) != 5 {
		r.malformed("a column and one or two pairs of a row and a value")
	}
	column := r.declareColumn(words[0])
	for pair := words[1:]; len(pair) > 0; pair = pair[2:] {
		r.entries = append(r.entries, mpsEntry{r.row(pair[0]), column, stated{r.coefficient(pair[1]), pair[0].at}})
	}
}

func (r *mpsReader) readMarker(w word) {
	switch strings.ToUpper(w.text) {
	case "'INTORG'":
		r.integers = true
	case "'INTEND'":
		r.integers = false
	default:
		r.failAt(w.at, "the markers are 'INTORG' and 'INTEND'", "unknown marker %s", w.text)
	}
}

// declareColumn returns the index of a column, which is new unless an earlier line named it.
func (r *mpsReader) declareColumn(name word) int32 {
	last := int32(len(r.columns) - 1)
	if last >= 0 && r.columns[last].name == name.text {
		return last
	}
	if j, ok := r.columnIndex[name.text]; ok {
		return j
	}
	r.columnIndex[name.text] = last + 1
	r.columns = append(r.columns, mpsColumn{name: name.text, marked: r.integers, isWhole: r.integers})
	return last + 1
}

// inFirstSet reports whether a line counts. One that names no set continues the line before.
func (r *mpsReader) inFirstSet(name word) bool {
	use := r.sets[r.section]
	if name.text != "" {
		use.current = name.text
	}
	if use.first == "" {
		use.first = use.current
	}
	if use.current != use.first && name.text != "" {
		r.warn(r.section+" "+name.text, name.at, "the %s set %q is ignored: only the first, %q, is used", r.section, name.text, use.first)
	}
	return use.current == use.first
}

// readRowValues reads a line of RHS or RANGES.
func (r *mpsReader) readRowValues() {
	words := r.split(1, r.rowIndex)
	if len(words) < 2 || len(words) > 5 {
		r.malformed("a set's name and one or two pairs of a row and a value")
	}
	var set word
	if len(words)%2 == 1 {
		set, words = words[0], words[1:]
	}
	counts := r.inFirstSet(set)
	for ; len(words) > 0; words = words[2:] {
		i := r.row(words[0])
		value := r.bound(words[1])
		if !counts {
			continue
		}
		target := &r.rows[i].rhs
		if r.section == "RANGES" {
			target = &r.rows[i].width
		}
		if target.given() {
			r.failAt(words[0].at, "keep one of the two", "the row %q has a second value in %s", words[0].text, r.section)
		}
		*target = stated{value, words[1].at}
	}
}

// A boundLine is a line of BOUNDS. Its set and its value may be empty.
type boundLine struct {
	kind               string
	set, column, value word
}

func (r *mpsReader) splitBound() boundLine {
	words := r.split(2, r.columnIndex)
	if len(words) < 2 || len(words) > 4 {
		r.malformed("a type, a set's name, a column and a value")
	}
	b := boundLine{kind: strings.ToUpper(words[0].text)}
	last := words[len(words)-1]
	_, endsInColumn := r.columnIndex[last.text]
	_, endsInNumber := parseNumber(last.text)
	switch b.kind {
	case "FR", "MI", "PL", "BV":
		if len(words) == 4 || (len(words) == 3 && endsInNumber && !endsInColumn) {
			words = words[:len(words)-1]
		}
	case "LO", "UP", "FX", "LI", "UI":
		if len(words) == 2 || (endsInColumn && !endsInNumber) {
			r.failAt(last.at, "add the value after the column", "the %s bound of %q has no value", b.kind, last.text)
		}
		b.value, words = last, words[:len(words)-1]
	case "SC":
		r.failAt(words[0].at, "only linear programs can be solved; an UP bound relaxes this one",
			"the SC bound makes %q semi-continuous", words[min(2, len(words)-1)].text)
	default:
		r.failAt(words[0].at, "the types are LO, UP, FX, FR, MI and PL", "unknown bound type %q", words[0].text)
	}
	b.column = words[len(words)-1]
	if len(words) == 3 {
		b.set = words[1]
	}
	return b
}

func (r *mpsReader) readBound() {
	b := r.splitBound()
	j, ok := r.columnIndex[b.column.text]
	if !ok {
		r.failAt(b.column.at, "correct the name, or give the column an entry under COLUMNS", "unknown column %q", b.column.text)
	}
	var value float64
	if b.value.text != "" {
		value = r.bound(b.value)
	}
	if !r.inFirstSet(b.set) {
		return
	}
	if b.kind == "BV" || b.kind == "LI" || b.kind == "UI" {
		r.columns[j].isWhole = true
	}
	r.setBounds(&r.columns[j], b, value)
}

func (r *mpsReader) setBounds(c *mpsColumn, b boundLine, value float64) {
	lower, upper := stated{value, b.column.at}, stated{value, b.column.at}
	switch b.kind {
	case "LO", "LI":
		upper = stated{}
	case "UP", "UI":
		lower = stated{}
	case "MI":
		lower.value, upper = math.Inf(-1), stated{}
	case "PL":
		lower, upper.value = stated{}, math.Inf(1)
	case "FR":
		lower.value, upper.value = math.Inf(-1), math.Inf(1)
	case "BV":
		lower.value, upper.value = 0, 1
	}
	switch {
	case lower.given() && c.lower.given():
		r.failAt(b.column.at, "keep one of the two", "the lower bound of %q is set twice", c.name)
	case upper.given() && c.upper.given():
		r.failAt(b.column.at, "keep one of the two", "the upper bound of %q is set twice", c.name)
	case math.IsInf(lower.value, 1) || math.IsInf(upper.value, -1):
		r.failAt(b.value.at, infiniteHint, "no value of %q meets this infinite bound", c.name)
	}
	if lower.given() {
		c.lower = lower
	}
	if upper.given() {
		c.upper = upper
	}
}
