package table

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// mostSheetCells bounds the cells of a sheet, with the empty ones to the left of others.
const mostSheetCells = 10_000_000

// A sheet is one sheet of a workbook that is being read. Its rows and columns count from 0.
type sheet struct {
	*workbook
	name     string
	cells    [][]field
	dates    map[int][]dateCell // by style
	formulas []field            // those without a result
}

// A field of a sheet is at row·MaxColumns + column.
func cellAt(row, column int) int { return row*excelize.MaxColumns + column }

func cellAbove(at int) int { return max(at-excelize.MaxColumns, at%excelize.MaxColumns) }

func (s *sheet) cell(at int) *field { return &s.cells[at/excelize.MaxColumns][at%excelize.MaxColumns] }

func cellName(at int) string {
	name, _ := excelize.CoordinatesToCellName(at%excelize.MaxColumns+1, at/excelize.MaxColumns+1)
	return name
}

// readSheet fills the grid from a sheet. Hidden rows and columns count, as they do in its formulas.
func (g *grid) readSheet(book *workbook, name string) {
	s := &sheet{workbook: book, name: name, dates: map[int][]dateCell{}}
	g.sheet = name
	checkSpan := func(cells int) {
		if cells > mostSheetCells {
			g.fail("clear the cells far to the right of the table, or save it as CSV", "the sheet spans more than %d cells", mostSheetCells)
		}
	}
	size := 0
	merges := book.eachCell(name, func(c *storedCell) bool {
		size += s.reach(c.row, c.column)
		checkSpan(size)
		s.cells[c.row][c.column] = s.readCell(c)
		if c.isEmptyText() {
			g.emptyCells = append(g.emptyCells, s.cells[c.row][c.column])
		}
		return true
	})
	checkSpan(merges.span(len(s.cells)))
	s.clearCovered(merges)
	s.spellDates()
	s.fillMerges(merges)
	joined := merges.joinedRows(len(s.cells))
	for i, fields := range s.cells {
		if r := (row{setting: setting{inSheet: true}}).with(fields); r.first() >= 0 {
			r.afterBlank = i > 0 && !slices.ContainsFunc(s.cells[i-1], isFilled) && !joined[i-1]
			g.rows = append(g.rows, r)
		}
	}
	if len(g.rows) == 0 {
		g.fail("the sheets are "+quoted(book.GetSheetList()), "it is empty")
	}
	g.place = placeInSheet(s.cells)
	g.refuseFormulas(s)
}

func placeInSheet(cells [][]field) func(at int) place {
	return func(at int) place {
		var texts []string
		for _, f := range cells[at/excelize.MaxColumns] {
			texts = append(texts, f.text)
		}
		return place{cell: cellName(at), text: strings.Join(texts, " | ")}
	}
}

// refuseFormulas fails at a formula without a result, unless it stands in a row of totals. Nothing
// shows what such a cell holds, and so not even which columns and rows the table has.
func (g *grid) refuseFormulas(s *sheet) {
	for _, f := range s.formulas {
		if *s.cell(f.at) == f && !isTotal(rowOf(s.cells[f.at/excelize.MaxColumns]).lead()) {
			g.failAt(f, "open the workbook in a spreadsheet, let it calculate, and save it; or write values in place of formulas",
				"the formula %s was saved without its result", f.text)
		}
	}
}

// reach adds empty cells until the sheet has the given one, and returns how many.
func (s *sheet) reach(row, column int) int {
	for len(s.cells) <= row {
		s.cells = append(s.cells, nil)
	}
	had := len(s.cells[row])
	for j := had; j <= column; j++ {
		s.cells[row] = append(s.cells[row], field{at: cellAt(row, j)})
	}
	return len(s.cells[row]) - had
}

// readCell reads what a cell holds, and not what its format shows: 7% is 0.07, and nothing is rounded.
func (s *sheet) readCell(c *storedCell) field {
	raw, at := c.Value, cellAt(c.row, c.column)
	if c.Formula != nil && (raw == "" && (c.Type != "str" || s.emptyTextStandsIn) || raw == "0" && s.zeroStandsIn) {
		f := field{text: "=" + cmp.Or(strings.TrimPrefix(c.Formula.Text, "="), "…"), at: at, kind: missingKind}
		s.formulas = append(s.formulas, f)
		return f
	}
	switch c.Type {
	case "e":
		return field{text: cmp.Or(raw, "#N/A"), at: at, kind: missingKind}
	case "b":
		return newField(strings.ToUpper(strconv.FormatBool(raw == "1" || raw == "true")), at)
	case "n", "":
		if v, err := strconv.ParseFloat(strings.TrimSpace(raw), 64); err == nil && !math.IsNaN(v-v) {
			return s.readNumber(v, c.Style, at)
		}
	}
	return newField(raw, at)
}

func (s *sheet) readNumber(v float64, style, at int) field {
	f := field{text: strconv.FormatFloat(v+0, 'f', -1, 64), at: at, kind: numberKind, looks: looks{stored: true}}
	switch format := s.formatOf(style); {
	case format.isDate && v >= 0 && v <= lastSerial:
		s.dates[style] = append(s.dates[style], dateCell{at, v})
	case format.digits > len(f.text) && allDigits(f.text):
		f.text = strings.Repeat("0", format.digits-len(f.text)) + f.text
	}
	return f
}
