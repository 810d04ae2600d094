package table

import (
	"strconv"
	"strings"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/base/charset"
)

// A frame is the table that a grid holds, without the titles above it and the notes below.
type frame struct {
	*grid
	expected vocabulary
	headed   bool
	body     []row
	columns  []*Column // those that hold anything
}

// A Column is one column of a table.
type Column struct {
	index  int   // among the fields of a row
	header field // empty if there is none
	kind   kind  // of most of its cells
	isFull bool  // none of its cells is empty
	rows   []row
	known  []field // its labels, once they have been asked for
}

// labels lists its distinct cells that are not empty.
func (c *Column) labels() []field {
	if c.known == nil {
		seen := map[string]bool{"": true}
		for f := range cellsOf(c.rows, c.index) {
			if !seen[f.text] {
				seen[f.text], c.known = true, append(c.known, f)
			}
		}
	}
	return c.known
}

func (c *Column) title() string {
	if isFilled(c.header) {
		return strconv.Quote(c.header.text)
	}
	return "column " + strconv.Itoa(c.index+1)
}

func titles(columns []*Column) string {
	const most = 12
	var names []string
	for _, c := range columns[:min(len(columns), most)] {
		names = append(names, c.title())
	}
	if len(columns) > most {
		names = append(names, "…")
	}
	return strings.Join(names, ", ")
}

// findFrame finds the table in a grid.
func (g *grid) findFrame(expected vocabulary) *frame {
	s := survey{vocabulary: expected}
	s.rows = dropRows(g.rows, s.isComment)
	if len(s.rows) == 0 {
		g.fail("check that it was saved or exported in full", "the file is empty")
	}
	top := s.top()
	header, first := s.header(top)
	f := &frame{grid: g, expected: expected, headed: header >= 0, body: s.rows[first:]}
	for len(f.body) > 0 && s.isNote(f.body[len(f.body)-1]) {
		f.body = f.body[:len(f.body)-1]
	}
	model := s.rows[max(header, top)]
	if f.headed {
		// Files that were joined, or printed page by page, repeat their header.
		f.body = dropRows(f.body, func(r row) bool { return sameTexts(r, model) && r.count(isNumeric) != r.count(isFilled) })
	}
	if len(f.body) == 0 || (len(s.rows) == 1 && model.count(isNumeric) == 0 && model.count(s.isHeaderWord) > 0) {
		g.failAt(model.lead(), "check that it was saved or exported in full", "the table has no rows of data")
	}
	if above := filter(s.rows[:top], func(r row) bool { return r.count(isNumeric) > 0 && sameKinds(r, f.body[0]) }); len(above) > 1 {
		g.warnAt(above[0].lead(), "these lines look like data, but are skipped: the table is taken to start %s", g.where(model.lead()))
	}
	f.checkWidths(model)
	if header > 0 && !model.afterBlank {
		model = withYears(model, s.rows[header-1])
	}
	f.findColumns(model)
	if len(f.body)*len(f.columns) > mostCells {
		g.fail(smallerHint, "the table has %d rows and %d columns, which is more than %d cells", len(f.body), len(f.columns), mostCells)
	}
	return f
}

func sameTexts(a, b row) bool {
	return sameCells(a, b, func(x, y field) bool { return x.text == y.text })
}

func sameKinds(a, b row) bool {
	return sameCells(a, b, func(x, y field) bool { return x.kind == y.kind })
}

func sameCells(a, b row, areAlike func(x, y field) bool) bool {
	for j := range max(a.size(), b.size()) {
		if !areAlike(a.cell(j), b.cell(j)) {
			return false
		}
	}
	return true
}

// checkWidths refuses a row with more cells than the header or, if there is none, the shortest full
// row: a separator inside a cell has pushed the others aside.
func (f *frame) checkWidths(model row) {
	if model.inSheet {
		return
	}
	for _, r := range f.body {
		if !f.headed && r.size() < model.size() && r.count(isNumeric) > 0 && r.size() > 1 {
			model = r
		}
	}
	isRemark := func(r row) bool { return r.count(isNumeric) == 0 && r.lead().kind == textKind && model.extent() > 1 }
	for _, r := range f.body {
		if r.size() > model.size() && r.extent() > model.extent() && !isRemark(r) {
			f.failAt(r.cell(r.extent()-1), "put quotes around a cell that holds the separator, such as \"1,250.5\", and give every column a header",
				"this row has %d cells, but the one %s has %d", r.size(), f.where(model.lead()), model.size())
		}
	}
}

func (f *frame) findColumns(header row) {
	kinds := make([]kindCounts, header.extent())
	for _, r := range f.body {
		for j := range r.extent() {
			if j == len(kinds) {
				kinds = append(kinds, kindCounts{})
			}
			kinds[j][r.kindOf(j)]++
		}
	}
	for j := range kinds {
		c := &Column{index: j, header: field{at: header.cell(j).at}, kind: kinds[j].common(), rows: f.body}
		c.isFull = lo.Sum(kinds[j][textKind:]) == len(f.body)
		if f.headed {
			c.header = header.cell(j)
		}
		if isFilled(c.header) || c.kind != emptyKind {
			f.columns = append(f.columns, c)
		}
	}
}

// kindCounts says how many cells are of each kind.
type kindCounts [dateKind + 1]int

// common is the kind of at least half the cells that are neither empty nor marked as missing.
func (n kindCounts) common() kind {
	switch total := n[textKind] + n[numberKind] + n[dateKind]; {
	case total == 0 && n[missingKind] > 0:
		return missingKind
	case total == 0:
		return emptyKind
	case 2*n[dateKind] >= total:
		return dateKind
	case 2*n[numberKind] >= total:
		return numberKind
	}
	return textKind
}

// named finds the column under a header, or else under that header and a unit. It returns nil if
// there is none.
func (f *frame) named(name string) *Column {
	for _, matches := range []func(header string) bool{
		func(header string) bool { return charset.Fold(header) == charset.Fold(name) },
		func(header string) bool { return stem(header) == charset.Fold(strings.ReplaceAll(name, "_", " ")) },
	} {
		found := filter(f.columns, func(c *Column) bool { return isFilled(c.header) && matches(c.header.text) })
		if len(found) > 1 {
			f.failAt(found[1].header, "rename one of them, or name it in full with column", "two columns could be %q: %s", name, titles(found))
		}
		if len(found) == 1 {
			return found[0]
		}
	}
	return nil
}

// require is like named, but the column has to be there.
func (f *frame) require(name string) *Column {
	c := f.named(name)
	switch {
	case c == nil && f.headed:
		f.failAt(f.columns[0].header, "the columns are "+titles(f.columns), "there is no column %q", name)
	case c == nil:
		f.failAt(f.body[0].lead(), "add a header above the data", "there is no column %q: the table has no header", name)
	}
	return c
}
