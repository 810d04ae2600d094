package report

import (
	"errors"
	"fmt"
	"io"
	"iter"
	"math"
	"slices"
	"strconv"

	"github.com/samber/lo"
	"github.com/xuri/excelize/v2"

	"github.com/shadowlp/shadowlp/internal/base/diag"
)

// sheetLimits are the most rows, with the header, and the most columns of a worksheet.
type sheetLimits struct{ rows, columns int }

var excelLimits = sheetLimits{excelize.TotalRows, excelize.MaxColumns}

// A workbook is a file being filled.
type workbook struct {
	*excelize.File
	sheetLimits
	styles cellStyles
}

type cellStyles struct{ leftHeader, rightHeader, text, prose, leftNumber, tied int }

// write writes a workbook. A sheet that is too long or too wide goes on in "name 2", "name 3" and
// so on, each with the header and the key columns. A large one passes through a file in scratch.
func (limits sheetLimits) write(w io.Writer, scratch string, sheets []sheet) (err error) {
	book := &workbook{File: excelize.NewFile(excelize.Options{TmpDir: scratch}), sheetLimits: limits}
	defer func() { err = errors.Join(err, book.Close()) }()
	if err := errors.Join(book.addStyles(), book.SetSheetName(book.GetSheetName(0), sheets[0].name)); err != nil {
		return err
	}
	for _, s := range sheets {
		if err := book.add(s); err != nil {
			return err
		}
	}
	return book.Write(w)
}

func (book *workbook) addStyles() (err error) {
	const asText = 49 // the built-in format "@": even when edited, the cell is no formula
	style := func(s excelize.Style) int {
		id, failure := book.NewStyle(&s)
		err = errors.Join(err, failure)
		return id
	}
	fill := func(colour string) excelize.Fill {
		return excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{colour}}
	}
	header := func(side string) int {
		return style(excelize.Style{NumFmt: asText, Font: &excelize.Font{Bold: true}, Fill: fill("E4E8EE"), Alignment: &excelize.Alignment{Horizontal: side}})
	}
	book.styles = cellStyles{
		leftHeader: header("left"), rightHeader: header("right"),
		text:       style(excelize.Style{NumFmt: asText}),
		prose:      style(excelize.Style{NumFmt: asText, Alignment: &excelize.Alignment{WrapText: true, Vertical: "top"}}),
		leftNumber: style(excelize.Style{Alignment: &excelize.Alignment{Horizontal: "left"}}),
		tied:       style(excelize.Style{Font: &excelize.Font{Italic: true}, Fill: fill("FFF3D6")}),
	}
	return err
}

func (book *workbook) add(s sheet) error {
	all, parts := lo.Range(len(s.header)), 0
	for block := range slices.Chunk(all[s.keys:], book.columns-s.keys) {
		if err := book.addColumns(s, slices.Concat(all[:s.keys], block), &parts); err != nil {
			return err
		}
	}
	return nil
}

// addColumns writes some columns of a sheet, on as many worksheets as its rows need.
func (book *workbook) addColumns(s sheet, columns []int, parts *int) error {
	looks := looksOf(s.header, s.rows)
	begin := func() (*excelize.StreamWriter, error) {
		name := s.name
		*parts++
		if *parts > 1 {
			name = fmt.Sprint(name, " ", *parts)
		}
		return book.begin(name, s, columns, looks)
	}
	out, err := begin()
	if err != nil {
		return err
	}
	cells, done := make([]any, len(columns)), 0
	for row := range s.rows {
		place := done % (book.rows - 1)
		if place == 0 && done > 0 {
			if err := out.Flush(); err != nil {
				return err
			}
			if out, err = begin(); err != nil {
				return err
			}
		}
		for k, column := range columns {
			cells[k] = book.cell(row[column], s.isProse, s.isTied != nil && s.isTied(done, column))
		}
		if err := out.SetRow(fmt.Sprint("A", place+2), cells); err != nil {
			return err
		}
		done++
	}
	return out.Flush()
}

// begin opens a worksheet, with its header and key columns frozen.
func (book *workbook) begin(name string, s sheet, columns []int, looks []columnLook) (*excelize.StreamWriter, error) {
	if _, err := book.NewSheet(name); err != nil {
		return nil, err
	}
	const mostFitted = 128 // excelize takes cubic time to set widths, so the later columns share one
	shared := narrowestColumn
	for _, column := range columns[min(len(columns), mostFitted):] {
		shared = max(shared, looks[column].width)
	}
	if err := book.SetSheetProps(name, &excelize.SheetPropsOptions{DefaultColWidth: new(float64(shared))}); err != nil {
		return nil, err
	}
	out, err := book.NewStreamWriter(name)
	if err != nil {
		return nil, err
	}
	corner, err := excelize.CoordinatesToCellName(s.keys+1, 2)
	err = errors.Join(err, out.SetPanes(&excelize.Panes{Freeze: true, XSplit: s.keys, YSplit: 1, TopLeftCell: corner, ActivePane: "bottomRight"}))
	header := make([]any, len(columns))
	for k, column := range columns {
		style := book.styles.rightHeader
		if looks[column].hasText {
			style = book.styles.leftHeader
		}
		header[k] = excelize.Cell{StyleID: style, Value: s.header[column]}
	}
	for k := min(len(columns), mostFitted); k > 0; k-- { // each goes before the last, and a file lists them rising
		err = errors.Join(err, out.SetColWidth(k, k, float64(looks[columns[k-1]].width)))
	}
	return out, errors.Join(err, out.SetRow("A1", header))
}

// cell is what excelize takes for an atom: nil if it is empty.
func (book *workbook) cell(a Atom, isProse, isTied bool) any {
	switch {
	case !isKnown(a) || a.IsText && a.Text == "":
		return nil
	case a.IsText && isProse:
		return excelize.Cell{StyleID: book.styles.prose, Value: a.Text}
	case a.IsText:
		return excelize.Cell{StyleID: book.styles.text, Value: a.Text}
	}
	cell := excelize.Cell{Value: sheetNumber(a.Number)}
	if isProse {
		cell.StyleID = book.styles.leftNumber
	} else if isTied {
		cell.StyleID = book.styles.tied
	}
	return cell
}

// keptDigits are the significant digits that a workbook keeps.
const keptDigits = 15

// sheetNumber rounds a number to those. excelize would drop the rest, and make 2.9999999999999996 less than 3.
func sheetNumber(x float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'e', keptDigits-1, 64), 64) // only an overflow fails
	return max(-math.MaxFloat64, min(rounded, math.MaxFloat64)) + 0                     // never -0
}

// sheetBound rounds a bound away from the optimum, to the digits that a workbook keeps.
func sheetBound(bound float64, direction float64) float64 {
	if !isFinite(bound) {
		return bound
	}
	rounded, _ := strconv.ParseFloat(outward(bound, direction, keptDigits), 64) // a figure always is a number
	return rounded
}

// A columnLook is how a column is set.
type columnLook struct {
	width   int // in letters
	hasText bool
}

const narrowestColumn, widestColumn = 9, 90

// looksOf fits each column to its header and its first rows.
func looksOf(header []string, rows iter.Seq[[]Atom]) []columnLook {
	const margin, rowsRead = 3, 200
	looks := make([]columnLook, len(header))
	fit := func(k int, text string) {
		looks[k].width = min(widestColumn, max(looks[k].width, narrowestColumn, diag.Width(text)+margin))
	}
	for k, name := range header {
		fit(k, name)
	}
	read := 0
	for row := range rows {
		for k, atom := range row {
			fit(k, short(atom, headlineDigits))
			looks[k].hasText = looks[k].hasText || atom.IsText
		}
		read++
		if read == rowsRead {
			break
		}
	}
	return looks
}
