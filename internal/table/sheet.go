package table

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// mostCells bounds the cells of a sheet, with the empty ones to the left of others.
const mostCells = 10_000_000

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

func (s *sheet) cell(at int) *field { return &s.cells[at/excelize.MaxColumns][at%excelize.MaxColumns] }

func cellName(at int) string {
	name, _ := excelize.CoordinatesToCellName(at%excelize.MaxColumns+1, at/excelize.MaxColumns+1)
	return name
}

// readSheet fills the grid from a sheet. Hidden rows and columns count, as they do in its formulas.
func (g *grid) readSheet(book *workbook, name string) error {
	s := &sheet{workbook: book, name: name, dates: map[int][]dateCell{}}
	g.sheet = name
	var raw [][]string
	size := 0
	err := book.eachRow(name, func(cells []string) bool {
		raw, size = append(raw, cells), size+len(cells)
		return size <= mostCells
	})
	if err != nil {
		return err
	}
	if size > mostCells {
		return g.error("clear the cells far to the right of the table, or save it as CSV", "the sheet spans more than %d cells", mostCells)
	}
	// This also parses the sheet strictly, while eachRow takes a fault in it for its end.
	merges, err := s.merges()
	if err != nil {
		return err
	}
	if err := s.readCells(raw, merges); err != nil {
		return err
	}
	s.spellDates()
	s.fillMerges(merges)
	for i, fields := range s.cells {
		if r := (row{fields: fields, inSheet: true}); r.first() >= 0 {
			r.afterBlank = i > 0 && !slices.ContainsFunc(s.cells[i-1], isFilled) && !merges.joinsRowAbove(i-1)
			g.rows = append(g.rows, r)
		}
	}
	if len(g.rows) == 0 {
		return g.error("the sheets are "+quoted(book.GetSheetList()), "it is empty")
	}
	g.place = placeInSheet(s.cells)
	return g.refuseFormulas(s)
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
func (g *grid) refuseFormulas(s *sheet) error {
	for _, f := range s.formulas {
		if !isTotal(row{fields: s.cells[f.at/excelize.MaxColumns]}.lead()) {
			return g.errorAt(f, "open the workbook in a spreadsheet, let it calculate, and save it; or write values in place of formulas",
				"the formula %s was saved without its result", f.text)
		}
	}
	return nil
}

func (s *sheet) readCells(raw [][]string, merges merges) error {
	s.cells = make([][]field, len(raw))
	for i, texts := range raw {
		s.cells[i] = make([]field, len(texts))
		for j := range texts {
			s.cells[i][j].at = cellAt(i, j)
		}
	}
	merges.eachCovered(s.cells, func(_ merge, i, j int) {
		if j < len(s.cells[i]) {
			s.cells[i][j].merged = true // whatever it still holds cannot be seen
		}
	})
	for i, texts := range raw {
		for j, text := range texts {
			if f := &s.cells[i][j]; !f.merged {
				var err error
				if *f, err = s.readCell(text, f.at); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// readCell reads what a cell holds, and not what its format shows: 7% is 0.07, and nothing is rounded.
func (s *sheet) readCell(raw string, at int) (field, error) {
	name := cellName(at)
	holds, err := s.GetCellType(s.name, name)
	if err != nil {
		return field{}, err
	}
	if raw == "" && (holds != excelize.CellTypeFormula || s.emptyTextStandsIn) || raw == "0" && s.zeroStandsIn {
		if formula, err := s.GetCellFormula(s.name, name); formula != "" || err != nil {
			f := field{text: "=" + strings.TrimPrefix(formula, "="), at: at, kind: missingKind}
			s.formulas = append(s.formulas, f)
			return f, err
		}
	}
	switch holds {
	case excelize.CellTypeError:
		return field{text: cmp.Or(raw, "#N/A"), at: at, kind: missingKind}, nil
	case excelize.CellTypeBool:
		return newField(strings.ToUpper(strconv.FormatBool(raw == "1" || raw == "true")), at), nil
	case excelize.CellTypeNumber, excelize.CellTypeUnset:
		if v, err := strconv.ParseFloat(strings.TrimSpace(raw), 64); err == nil && !math.IsNaN(v-v) {
			return s.readNumber(v, name, at)
		}
	default:
	}
	return newField(raw, at), nil
}

func (s *sheet) readNumber(v float64, name string, at int) (field, error) {
	style, err := s.GetCellStyle(s.name, name)
	if err != nil {
		return field{}, err
	}
	f := field{text: strconv.FormatFloat(v+0, 'f', -1, 64), at: at, kind: numberKind, stored: true}
	switch format := s.formatOf(style); {
	case format.isDate && v >= 0 && v <= lastSerial:
		s.dates[style] = append(s.dates[style], dateCell{at, v})
	case format.digits > len(f.text) && allDigits(f.text):
		f.text = strings.Repeat("0", format.digits-len(f.text)) + f.text
	}
	return f, nil
}
