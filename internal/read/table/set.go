package table

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/shadowlp/shadowlp/internal/base/charset"
	"github.com/shadowlp/shadowlp/internal/base/diag"
)

// ReadSet reads the distinct tuples of some columns. Its errors are those of ReadParameter.
func (fs *Files) ReadSet(src Source) (_ *Set, err error) {
	defer diag.Catch(&err)
	return fs.open(src).readSet(src), nil
}

func (g *grid) readSet(src Source) *Set {
	if src.Rows != nil {
		g.fail("remove rows", "rows keeps a stretch of periods, but a set has none")
	}
	var expected vocabulary
	expected.expect(setHeaders(src)...)
	if len(src.Columns) > 0 && !slices.ContainsFunc(g.rows, func(r row) bool { return expected.isHeaderWord(r.lead()) }) {
		g.splitAtSpaces(false) // otherwise a member such as "Plant 1" stays whole
	}
	f := g.findFrame(expected)
	columns := f.setColumns(src)
	rows := f.memberRows(columns)
	set := &Set{Members: make([][]Cell, len(rows))}
	for _, c := range columns {
		fields := make([]field, len(rows))
		for i, r := range rows {
			fields[i] = r.cell(c.index)
		}
		members, places := f.members(fields)
		for i, k := range places {
			set.Members[i] = append(set.Members[i], members[k])
		}
		set.Columns = append(set.Columns, strings.Clone(c.header.text))
	}
	set.Members = dropRepeats(set.Members, func(member []Cell) string { return fmt.Sprintf("%q", member) })
	set.Origin, set.Warnings = Origin{g.sheet, "the members " + under(columns...)}, g.warnings
	return set
}

// setHeaders lists the headers under which a set is to be expected, the likeliest first.
func setHeaders(src Source) []string {
	if len(src.Columns) > 0 {
		return src.Columns
	}
	file := strings.TrimSuffix(filepath.Base(src.Path), filepath.Ext(src.Path))
	return []string{src.Name, strings.TrimSuffix(charset.Fold(src.Name), "s"), src.Name + "s", file, strings.TrimSuffix(charset.Fold(file), "s"), "name"}
}

func (f *frame) setColumns(src Source) []*Column {
	var columns []*Column
	for _, name := range src.Columns {
		columns = append(columns, f.require(name))
	}
	if len(columns) > 0 {
		return columns
	}
	for _, name := range setHeaders(src) {
		if c := f.named(name); c != nil {
			return []*Column{c}
		}
	}
	columns = f.columns
	if len(columns) > 1 {
		columns = filter(columns, func(c *Column) bool { return c.kind == textKind })
	}
	if len(columns) != 1 {
		f.failAt(f.columns[0].header, `choose with column "…"`, "the set could be in any of %s", titles(f.columns))
	}
	if c := columns[0]; len(f.columns) == 1 && c.kind == textKind && f.headed && !f.expected.isHeaderWord(c.header) {
		f.warnAt(c.header, "%s is taken as a header, not as a member; name it with column, or add a header above it", c.title())
	}
	return columns
}

// memberRows drops the totals and notes of a table, and refuses a row that lacks part of its tuple.
func (f *frame) memberRows(columns []*Column) []row {
	var rows []row
	var skipped []field
	detached := false
	for i, r := range f.body {
		empty := filter(columns, func(c *Column) bool { return !isFilled(r.cell(c.index)) })
		isLone := len(f.columns) > 1 && r.count(isFilled) == 1
		detached = isLone && (detached || r.afterBlank)
		switch {
		case len(empty) == len(columns) && (isLone || slices.ContainsFunc(r.fields(), isTotal)), isLone && len(empty) > 0 && detached:
		case detached, i > 0 && i == len(f.body)-1 && isTotal(r.lead()) && r.count(isNumeric) > 0:
			skipped = append(skipped, r.lead())
		case len(empty) > 0:
			f.failAt(r.cell(empty[0].index), "fill it in, or remove the row", "the cell under %s is empty", empty[0].title())
		default:
			rows = append(rows, r)
		}
	}
	f.warnOf(skipped, "the row %s looks like a total or a note, and is skipped")
	if len(rows) == 0 {
		f.failAt(columns[0].header, "list the members below the header", "%s holds no members", columns[0].title())
	}
	return rows
}

// members reads a column as numbers if all of it is plain numbers, and else as texts: 007 is a
// code. Texts that differ only in case or spacing take the first one's spelling. It returns the
// different members, and the place of each field among them.
func (f *frame) members(fields []field) (members []Cell, places []int32) {
	members, places = make([]Cell, 0, len(fields)), make([]int32, len(fields))
	if !slices.ContainsFunc(fields, isCode) {
		known := make(map[float64]int32, len(fields))
		for i, v := range f.numbers(slices.Values(fields), len(fields), nil) {
			v = nominal(v)
			place, isKnown := known[v]
			if !isKnown {
				place = int32(len(members))
				known[v], members = place, append(members, Cell{Number: v, IsNumber: true})
			}
			places[i] = place
		}
		return members, places
	}
	var respelled []field
	known := make(map[string]int32, len(fields))
	for i, cell := range fields {
		name, text := charset.Fold(cell.text), norm.NFC.String(cell.text)
		place, isKnown := known[name]
		if !isKnown {
			place = int32(len(members))
			known[name], members = place, append(members, Cell{Text: strings.Clone(text)})
		} else if members[place].Text != text {
			respelled = append(respelled, cell)
		}
		places[i] = place
	}
	f.warnOf(respelled, "%s differs from an earlier member only in case or spacing, and is taken as that member")
	return members, places
}

// isCode reports whether a member would lose something on being read as a number.
func isCode(f field) bool {
	const exactDigits = 15
	digits := strings.TrimPrefix(f.text, "-")
	return !isNumeric(f) || strings.Trim(digits, "0123456789.,") != "" || strings.ContainsAny(digits, "eE ") ||
		(len(digits) > exactDigits && !f.stored) || (len(digits) > 1 && digits[0] == '0' && isDigit(digits[1]))
}
