package table

import (
	"math"
	"slices"
	"strings"

	"github.com/shadowlp/shadowlp/internal/base/charset"
	"github.com/shadowlp/shadowlp/internal/base/diag"
)

// Scenarios are a table with a column for each thing that is set, and a row for each case.
type Scenarios struct {
	Headers  []string // with each name as the model spells it
	Names    []string // of the rows; nil if no column names them
	Cells    [][]Cell // by row; an empty one is the zero Cell
	Warnings []string
}

var (
	nameHeaders   = []string{"scenario", "case", "name", "label", "id"}
	remarkHeaders = []string{"note", "notes", "comment", "comments", "description", "remark", "remarks"}
)

// ReadScenarios reads a table whose columns are headed by some of the given names, or by their
// entries. Its errors are those of ReadParameter.
func ReadScenarios(path string, settable []string) (_ *Scenarios, err error) {
	defer diag.Catch(&err)
	var expected vocabulary
	expected.expect(slices.Concat(nameHeaders, settable)...)
	g := openGrid(Source{Path: path})
	g.splitAtSpaces(false)
	f := g.findFrame(expected)
	if !f.headed {
		f.failAt(f.body[0].lead(), "add one, such as scenario,discount", "the table has no header")
	}
	s := &Scenarios{Cells: make([][]Cell, len(f.body))}
	naming := s.readColumns(f, settable)
	if naming != nil {
		s.Names = f.scenarioNames(naming)
	}
	s.Warnings = f.warnings
	return s, nil
}

// readColumns reads those that set something, and returns the one that names the rows, if any.
func (s *Scenarios) readColumns(f *frame, settable []string) (naming *Column) {
	for k, c := range f.columns {
		switch header, sets := settingUnder(c.header.text, settable); {
		case sets:
			s.readColumn(f, c, header)
		case slices.Contains(remarkHeaders, stem(c.header.text)):
		case slices.Contains(nameHeaders, stem(c.header.text)):
			if naming == nil || !slices.Contains(nameHeaders[:3], stem(naming.header.text)) {
				naming = c
			}
		case k == 0 && (c.kind != numberKind || !isFilled(c.header)):
			naming = c
			if isFilled(c.header) {
				f.warnAt(c.header, "%s is taken to name the scenarios; head it \"scenario\" if so", c.title())
			}
		case !isFilled(c.header):
			f.failAt(c.labels()[0], "head it with the name that it sets, or with \"note\"", "%s has no header", c.title())
		default:
			f.failAt(c.header, "a column can be headed scenario, note, "+strings.Join(settable, ", "), "the model has no %s to set", c.title())
		}
	}
	if len(s.Headers) == 0 {
		f.failAt(f.columns[0].header, "add a column for one of "+strings.Join(settable, ", "), "no column sets anything")
	}
	return naming
}

// settingUnder spells a header with the name that it stands for, whatever its case or unit.
func settingUnder(header string, settable []string) (string, bool) {
	name, _, _ := strings.Cut(header, "[")
	subscripts := header[len(name):]
	name = strings.TrimSpace(name)
	if slices.Contains(settable, name) {
		return name + subscripts, true
	}
	if alike := filter(settable, func(known string) bool { return stem(known) == stem(name) }); len(alike) == 1 {
		return alike[0] + subscripts, true
	}
	return "", false
}

func (s *Scenarios) readColumn(f *frame, c *Column, header string) {
	switch {
	case strings.Count(header, "[") != strings.Count(header, "]"):
		f.failAt(c.header, `put quotes around a header that holds the separator, as in "cost[a,b]"`, "%s has no closing bracket", c.title())
	case slices.Contains(s.Headers, header):
		f.failAt(c.header, "keep one of them", "two columns set %s", header)
	}
	s.Headers = append(s.Headers, header)
	f.warnOfLookalikes(c)
	var amounts []field
	var rows []int
	for i, r := range f.body {
		cell := r.cell(c.index)
		isQuotient := strings.Count(cell.text, "/") == 1 && strings.Trim(cell.text, "0123456789./ ") == ""
		if isNumeric(cell) || c.kind == numberKind && isFilled(cell) && !isQuotient {
			amounts, rows = append(amounts, cell), append(rows, i)
		}
		s.Cells[i] = append(s.Cells[i], Cell{Text: cell.text})
	}
	numbers := f.numbers(slices.Values(amounts), len(amounts), filter(f.columns, func(other *Column) bool {
		_, isNamed := settingUnder(other.header.text, nameHeaders)
		return !isNamed
	}))
	for k, number := range numbers {
		cell := Cell{Number: number, IsNumber: true}
		if math.IsInf(number, 0) {
			cell = Cell{Text: strings.ToLower(strings.TrimPrefix(cell.String(), "+"))} // as a model spells it
		}
		s.Cells[rows[k]][len(s.Headers)-1] = cell
	}
}

// warnOfLookalikes warns of texts that a person would read as one, but a model does not.
func (f *frame) warnOfLookalikes(c *Column) {
	first := map[string]field{}
	for _, cell := range filter(c.labels(), func(cell field) bool { return cell.kind == textKind }) {
		bare := strings.TrimRight(charset.Fold(cell.text), ".,;:!?* ")
		if earlier, seen := first[bare]; seen && len(f.warnings) <= mostWarnings {
			f.warnAt(cell, "%q looks like %q %s, but the model takes it as another text", cell.text, earlier.text, f.where(earlier))
		} else {
			first[bare] = cell
		}
	}
}

func (f *frame) scenarioNames(c *Column) []string {
	var names []string
	seen := map[string]field{}
	for _, r := range f.body {
		cell := r.cell(c.index)
		if !isFilled(cell) {
			f.failAt(cell, "give it one, or remove the row", "this scenario has no name")
		}
		if first, twice := seen[cell.text]; twice {
			f.failAt(cell, "rename or remove one of them", "there is a scenario %q %s too", cell.text, f.where(first))
		}
		seen[cell.text], names = cell, append(names, cell.text)
	}
	if last := f.body[len(f.body)-1].cell(c.index); isTotal(last) {
		f.warnAt(last, "%q is taken as a scenario; remove the row if it sums up the others", last.text)
	}
	return names
}
