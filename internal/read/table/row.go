package table

import (
	"iter"
	"slices"
)

// A store holds the cells of some rows. Those of a text take 8 bytes each, since it may have millions.
type store struct {
	fields []field // all the cells or, of a text, each different one that is no plain number
	text   string
	marks  []mark // of a text: all the cells
}

// A mark is a cell of a text.
type mark struct {
	at    int32
	holds int32 // the length of a plain number, which may follow a quote; or else ^k for the store's field k
}

// A row is a line of a grid that holds something. It never changes.
type row struct {
	store        *store
	start, width int32 // among the cells of the store
	setting
}

// The setting of a row stands apart like the looks of a field.
type setting struct {
	above      int32 // in a text, where the line above it begins
	afterBlank bool  // an empty row lies just above it
	inSheet    bool  // the places of its fields are consecutive
}

func rowOf(fields []field) row { return row{}.with(fields) }

// with is a row that stands in the place of r, and has other fields.
func (r row) with(fields []field) row {
	r.store, r.start, r.width = &store{fields: fields}, 0, int32(len(fields))
	return r
}

// size is the number of fields, the empty ones among them.
func (r row) size() int { return int(r.width) }

// cell is the field in a column, which is empty past the row's end.
func (r row) cell(column int) field {
	s := r.store
	switch {
	case column >= r.size() && r.inSheet:
		return field{at: s.fields[0].at + column}
	case column >= r.size():
		return field{at: r.cell(r.size() - 1).at}
	case s.marks == nil:
		return s.fields[column]
	}
	m := s.marks[int(r.start)+column]
	if m.holds < 0 {
		f := &s.fields[^m.holds]
		return field{text: f.text, at: int(m.at), kind: f.kind, looks: f.looks}
	}
	from := m.at
	if s.text[from] == '"' {
		from++
	}
	return field{text: s.text[from : from+m.holds], at: int(m.at), kind: numberKind}
}

// kindOf is that of the field in a column.
func (r row) kindOf(column int) kind {
	if column >= r.size() {
		return emptyKind
	}
	if r.store.marks != nil {
		if column = r.word(column); column < 0 {
			return numberKind
		}
	}
	return r.store.fields[column].kind
}

// word is the place of a text's cell among the fields of its store. It is negative for a plain number.
func (r row) word(column int) int { return int(^r.store.marks[int(r.start)+column].holds) }

// fields is a copy of all the fields.
func (r row) fields() []field {
	fields := make([]field, r.size())
	for j := range fields {
		fields[j] = r.cell(j)
	}
	return fields
}

func (r row) count(is func(field) bool) int {
	n := 0
	for j := range r.size() {
		if is(r.cell(j)) {
			n++
		}
	}
	return n
}

// first is the column of the first field that holds something, or -1.
func (r row) first() int {
	for j := range r.size() {
		if r.kindOf(j) != emptyKind {
			return j
		}
	}
	return -1
}

// lead is the first field that holds something.
func (r row) lead() field { return r.cell(r.first()) }

// extent is the number of columns up to the last field that holds something.
func (r row) extent() int {
	n := r.size()
	for n > 0 && r.kindOf(n-1) == emptyKind {
		n--
	}
	return n
}

// blankAbove is a field of the empty row above r.
func (r row) blankAbove() field {
	if r.inSheet {
		return field{at: cellAbove(r.cell(0).at) + r.first()}
	}
	return field{at: int(r.above)}
}

// cellsOf visits the fields that some rows have in a column.
func cellsOf(rows []row, column int) iter.Seq[field] {
	return func(yield func(field) bool) {
		for _, r := range rows {
			if !yield(r.cell(column)) {
				return
			}
		}
	}
}

// find returns the first field of a sort.
func find(fields iter.Seq[field], is func(field) bool) (field, bool) {
	for f := range fields {
		if is(f) {
			return f, true
		}
	}
	return field{}, false
}

func holds(fields iter.Seq[field], is func(field) bool) bool {
	_, found := find(fields, is)
	return found
}

// dropRows leaves the rows themselves alone, since readers share them.
func dropRows(rows []row, isDropped func(row) bool) []row {
	if !slices.ContainsFunc(rows, isDropped) {
		return rows
	}
	return slices.DeleteFunc(slices.Clone(rows), isDropped)
}
