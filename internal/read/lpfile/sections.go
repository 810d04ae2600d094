package lpfile

import (
	"math"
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
}

type mpsEntry struct {
	row, column int32
	stated
}

// A setUse tracks the named sets of an RHS, RANGES or BOUNDS section.
type setUse struct{ first, current string }

const (
	relaxHint     = "pass --relax to solve the linear relaxation"
	notLinearHint = "only linear programs can be solved; export the model without this part"
)

func (r *mpsReader) readRow() error {
	words, err := r.split(2, nil)
	if err != nil {
		return err
	}
	if len(words) != 2 {
		return r.malformed("a type and a name")
	}
	kind, name := strings.ToUpper(words[0].text), words[1]
	if len(kind) != 1 || !strings.ContainsAny(kind, "NELG") {
		return r.errorAt(words[0].at, "the types are N, E, L and G", "unknown row type %q", words[0].text)
	}
	if _, ok := r.rowIndex[name.text]; ok {
		return r.errorAt(name.at, "give each row a name of its own", "the row %q is declared twice", name.text)
	}
	r.rowIndex[name.text] = int32(len(r.rows))
	r.rows = append(r.rows, mpsRow{name: name.text, kind: kind[0]})
	return nil
}

func (r *mpsReader) row(name word) (int32, error) {
	i, ok := r.rowIndex[name.text]
	if !ok {
		return 0, r.errorAt(name.at, "correct the name, or declare it under ROWS", "unknown row %q", name.text)
	}
	return i, nil
}

func (r *mpsReader) readColumn() error {
	words, err := r.split(1, r.rowIndex)
	if err != nil {
		return err
	}
	if n := len(words); (n == 2 || n == 3) && strings.EqualFold(words[n-2].text, "'MARKER'") {
		return r.readMarker(words[n-1])
	}
	if len(words) != 3 && len(words) != 5 {
		return r.malformed("a column and one or two pairs of a row and a value")
	}
	column, err := r.declareColumn(words[0])
	if err != nil {
		return err
	}
	for pair := words[1:]; len(pair) > 0; pair = pair[2:] {
		row, err := r.row(pair[0])
		if err != nil {
			return err
		}
		value, err := r.coefficient(pair[1])
		if err != nil {
			return err
		}
		r.entries = append(r.entries, mpsEntry{row, column, stated{value, pair[0].at}})
	}
	return nil
}

func (r *mpsReader) readMarker(w word) error {
	switch strings.ToUpper(w.text) {
	case "'INTORG'":
		r.integers = true
	case "'INTEND'":
		r.integers = false
	default:
		return r.errorAt(w.at, "the markers are 'INTORG' and 'INTEND'", "unknown marker %s", w.text)
	}
	return nil
}

// declareColumn returns the index of a column, which is new unless an earlier line named it.
func (r *mpsReader) declareColumn(name word) (int32, error) {
	if r.integers && !r.opts.Relax {
		return 0, r.notContinuous(name)
	}
	last := int32(len(r.columns) - 1)
	if last >= 0 && r.columns[last].name == name.text {
		return last, nil
	}
	if j, ok := r.columnIndex[name.text]; ok {
		return j, nil
	}
	r.columnIndex[name.text] = last + 1
	r.columns = append(r.columns, mpsColumn{name: name.text, marked: r.integers})
	return last + 1, nil
}

func (s *scanner) notContinuous(name word) error {
	return s.errorAt(name.at, relaxHint, "the column %q is integer, so this is not a linear program", name.text)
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
func (r *mpsReader) readRowValues() error {
	words, err := r.split(1, r.rowIndex)
	if err != nil {
		return err
	}
	if len(words) < 2 || len(words) > 5 {
		return r.malformed("a set's name and one or two pairs of a row and a value")
	}
	var set word
	if len(words)%2 == 1 {
		set, words = words[0], words[1:]
	}
	counts := r.inFirstSet(set)
	for ; len(words) > 0; words = words[2:] {
		i, err := r.row(words[0])
		if err != nil {
			return err
		}
		value, err := r.bound(words[1])
		if err != nil {
			return err
		}
		if !counts {
			continue
		}
		target := &r.rows[i].rhs
		if r.section == "RANGES" {
			target = &r.rows[i].width
		}
		if target.given() {
			return r.errorAt(words[0].at, "keep one of the two", "the row %q has a second value in %s", words[0].text, r.section)
		}
		*target = stated{value, words[1].at}
	}
	return nil
}

// A boundLine is a line of BOUNDS. Its set and its value may be empty.
type boundLine struct {
	kind               string
	set, column, value word
}

func (r *mpsReader) splitBound() (boundLine, error) {
	words, err := r.split(2, r.columnIndex)
	if err != nil {
		return boundLine{}, err
	}
	if len(words) < 2 || len(words) > 4 {
		return boundLine{}, r.malformed("a type, a set's name, a column and a value")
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
			return b, r.errorAt(last.at, "add the value after the column", "the %s bound of %q has no value", b.kind, last.text)
		}
		b.value, words = last, words[:len(words)-1]
	case "SC":
		return b, r.errorAt(words[0].at, "only linear programs can be solved; an UP bound relaxes this one",
			"the SC bound makes %q semi-continuous", words[min(2, len(words)-1)].text)
	default:
		return b, r.errorAt(words[0].at, "the types are LO, UP, FX, FR, MI and PL", "unknown bound type %q", words[0].text)
	}
	b.column = words[len(words)-1]
	if len(words) == 3 {
		b.set = words[1]
	}
	return b, nil
}

func (r *mpsReader) readBound() error {
	b, err := r.splitBound()
	if err != nil {
		return err
	}
	j, ok := r.columnIndex[b.column.text]
	if !ok {
		return r.errorAt(b.column.at, "correct the name, or give the column an entry under COLUMNS", "unknown column %q", b.column.text)
	}
	var value float64
	if b.value.text != "" {
		if value, err = r.bound(b.value); err != nil {
			return err
		}
	}
	if !r.inFirstSet(b.set) {
		return nil
	}
	if (b.kind == "BV" || b.kind == "LI" || b.kind == "UI") && !r.opts.Relax {
		return r.notContinuous(b.column)
	}
	return r.setBounds(&r.columns[j], b, value)
}

func (r *mpsReader) setBounds(c *mpsColumn, b boundLine, value float64) error {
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
		return r.errorAt(b.column.at, "keep one of the two", "the lower bound of %q is set twice", c.name)
	case upper.given() && c.upper.given():
		return r.errorAt(b.column.at, "keep one of the two", "the upper bound of %q is set twice", c.name)
	case math.IsInf(lower.value, 1) || math.IsInf(upper.value, -1):
		return r.errorAt(b.value.at, infiniteHint, "no value of %q meets this infinite bound", c.name)
	}
	if lower.given() {
		c.lower = lower
	}
	if upper.given() {
		c.upper = upper
	}
	return nil
}
