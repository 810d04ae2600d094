package table

import (
	"slices"

	"github.com/shadowlp/shadowlp/internal/base/charset"
)

// A pivot is a table whose header has several rows, each a level that groups the columns further:
//
//	     ,cost,cost,demand,demand
//	site ,a   ,b   ,a     ,b
//	month,    ,    ,      ,
//
// pandas writes the name of a level to its left, and those of the index columns in a row below.
type pivot struct {
	*survey
	levels []level
	index  []field // the headers of the columns that label the rows
	values []int   // the other columns
	body   []row
	named  bool // a row names the index columns
}

type level struct {
	row
	name field
}

// unpivot rewrites a pivot with a header of one row, keeping the columns under a name if a level has
// it. It reports whether one does. Any other table stays as it is.
func (g *grid) unpivot(expected vocabulary, name string) (isChosen bool) {
	p := findPivot(&survey{vocabulary: expected, rows: g.rows})
	if p == nil {
		return false
	}
	last := p.levels[len(p.levels)-1]
	isChosen = p.choose(name)
	p.dropIdleLevels()
	isDated := len(p.levels) == 2 && most(p.labels(p.levels[0]), isYearNumber) && most(p.labels(p.levels[1]), isPartOfYear)
	stray := slices.IndexFunc(p.levels, func(l level) bool { return !p.isSubscript(l) })
	isPlain := isDated || (len(p.levels) == 1 && p.levels[0].lead() == last.lead())
	switch {
	case !p.named && (stray >= 0 || (isPlain && !isChosen)):
		return false // any header may have titles or years above it, and units below
	case isDated:
		g.rows = p.narrowed(p.line(make([]field, len(p.index)), p.levels[0].row), p.line(p.index, p.levels[1].row))
	case len(p.levels) == 1:
		g.rows = p.narrowed(p.line(p.index, p.levels[0].row))
	case stray >= 0:
		labels := p.labels(p.levels[stray])
		g.failAt(labels[0], `choose one with column "…"`, "the values of %s could be under any of %s", name, list(labels))
	default:
		g.rows = p.melted(name)
	}
	return isChosen
}

// findPivot returns nil unless the first row with several cells groups the columns, and the rows below
// it go on to tell them apart before any data begin.
func findPivot(s *survey) *pivot {
	const mostLevels = 5
	top := slices.IndexFunc(s.rows[:min(len(s.rows), lookAhead)], func(r row) bool {
		return (r.count(isFilled) > 1 || r.first() > 0) && !s.isComment(r)
	})
	var found *pivot
	for end := top + 2; top >= 0 && end <= min(top+mostLevels, len(s.rows)-1) && !s.rows[end-1].afterBlank; end++ {
		switch p := newPivot(s, s.rows[top:end], s.rows[end:]); {
		case p == nil:
		case p.named:
			return p
		case found == nil:
			found = p
		}
	}
	return found
}

func newPivot(s *survey, header, body []row) *pivot {
	p := &pivot{survey: s, body: body}
	isData := func(f field) bool { return isFilled(f) && (f.kind != textKind || s.isMember(f)) }
	width := 0
	for _, r := range header {
		width = max(width, r.extent())
	}
	if names := body[0]; len(body) > 1 && names.extent() < width && names.count(isData) == 0 {
		p.named, p.index, p.body = true, names.fields()[:names.extent()], body[1:]
	} else {
		p.index = unnamedIndex(header, width)
	}
	for j := len(p.index); j < width; j++ {
		p.values = append(p.values, j)
	}
	for _, r := range header {
		var l level
		fields := make([]field, width)
		for j := range width {
			fields[j] = r.cell(j)
			switch {
			case j < len(p.index) && isData(fields[j]):
				return nil
			case j < len(p.index) && isFilled(fields[j]):
				l.name = fields[j]
			case j > len(p.index) && !isFilled(fields[j]) && len(p.levels) < len(header)-1:
				fields[j] = fields[j-1] // a group is named once, or in merged cells
			}
		}
		if l.row = r.with(fields); !p.isLevel(l) {
			return nil
		}
		p.levels = append(p.levels, l)
	}
	if len(distinct(p.labels(p.levels[0]))) == len(p.values) || !p.tellApart(p.levels) || p.body[0].count(isNumeric) == 0 {
		return nil
	}
	return p
}

// unnamedIndex finds the index columns where no row names them: those at the left that some row of the
// header leaves empty, or where it names its level.
func unnamedIndex(header []row, width int) (index []field) {
	for j := range width {
		var cells []field
		for _, r := range header {
			cells = append(cells, r.cell(j))
		}
		filled := filter(cells, isFilled)
		switch isGrouped := cells[0].text == header[0].cell(j+1).text || !isFilled(header[0].cell(j+1)); {
		case len(filled) == len(cells) && (j > 0 || isGrouped):
			return index
		case len(filled) == 1:
			index = append(index, filled[0])
		default:
			index = append(index, field{at: cells[0].at})
		}
	}
	return index
}

// isLevel tells a level from a row of data. Its labels are all of one kind and, unless a row of names
// lies below, numbers only beside a known name.
func (p *pivot) isLevel(l level) bool {
	labels := p.labels(l)
	if slices.ContainsFunc(labels, func(f field) bool { return !isFilled(f) || isNumeric(f) != isNumeric(labels[0]) }) {
		return false
	}
	return p.named || p.isHeaderWord(l.name) || (!isFilled(l.name) && !most(labels, func(f field) bool { return isNumeric(f) && !isYearNumber(f) }))
}

func (p *pivot) labels(l level) []field { return p.line(nil, l.row).fields() }

// line is a row of some first cells, and then those that a row has in the value columns.
func (p *pivot) line(first []field, r row) row {
	fields := slices.Grow(slices.Clone(first), len(p.values))
	for _, j := range p.values {
		fields = append(fields, r.cell(j))
	}
	return row{setting: setting{afterBlank: r.afterBlank}}.with(fields)
}

func (p *pivot) tellApart(levels []level) bool {
	return len(dropRepeats(slices.Clone(p.values), func(j int) (path string) {
		for _, l := range levels {
			path += l.cell(j).text + "\n"
		}
		return path
	})) == len(p.values)
}

// choose keeps the columns of the group with a name, and reports whether there is one.
func (p *pivot) choose(name string) bool {
	for _, spell := range []func(string) string{charset.Fold, stem} {
		for _, l := range p.levels {
			if chosen := filter(p.values, func(j int) bool { return spell(l.cell(j).text) == spell(name) }); len(chosen) > 1 || (p.named && len(chosen) == 1) {
				p.values = chosen
				return true
			}
		}
	}
	return false
}

// isSubscript reports whether a level holds members or periods.
func (p *pivot) isSubscript(l level) bool {
	_, isPeriod := periodWord(l.name.text)
	return isPeriod || isPartWord(l.name.text) || most(p.labels(l), func(f field) bool { return p.isMember(f) || f.kind.isValue() || isPartOfYear(f) })
}

// dropIdleLevels drops those that neither hold subscripts nor are needed to tell the columns apart.
func (p *pivot) dropIdleLevels() {
	for k := 0; k < len(p.levels) && len(p.levels) > 1; k++ {
		if others := slices.Delete(slices.Clone(p.levels), k, k+1); !p.isSubscript(p.levels[k]) && p.tellApart(others) {
			p.levels, k = others, k-1
		}
	}
}

func (p *pivot) indexOf(r row) []field {
	cells := make([]field, len(p.index))
	for j := range cells {
		cells[j] = r.cell(j)
	}
	return cells
}

// narrowed is the table under another header, with only the value columns that are kept.
func (p *pivot) narrowed(header ...row) []row {
	for _, r := range p.body {
		if line := p.line(p.indexOf(r), r); line.first() >= 0 {
			header = append(header, line)
		}
	}
	return header
}

// melted is the table with a row for each value, and a column for each level.
func (p *pivot) melted(name string) []row {
	header := slices.Clone(p.index)
	for _, l := range p.levels {
		header = append(header, field{text: l.name.text, kind: l.name.kind, at: l.lead().at})
	}
	rows := []row{rowOf(append(header, newField(name, p.levels[0].lead().at)))}
	for _, r := range filter(p.body, func(r row) bool { return !p.isNote(r) }) {
		for _, j := range p.values {
			fields := p.indexOf(r)
			for _, l := range p.levels {
				fields = append(fields, l.cell(j))
			}
			rows = append(rows, rowOf(append(fields, r.cell(j))))
		}
	}
	return rows
}
