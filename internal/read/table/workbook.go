package table

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/shadowlp/shadowlp/internal/base/charset"
	"github.com/shadowlp/shadowlp/internal/base/diag"
)

// A workbook is an open xlsx file.
type workbook struct {
	*excelize.File
	from1904 bool // its dates count the days from 1904, and not from 1900

	// Programs that write formulas without calculating them leave a stand-in for each result.
	zeroStandsIn, emptyTextStandsIn bool

	formats map[int]numberFormat // by style
	parts   map[string]string    // of the archive, by sheet
	shared  []string             // the texts to which cells refer by number
}

// readWorkbook fills the grid from one sheet of its workbook or, if it has none yet, of a zip archive.
func (g *grid) readWorkbook(src Source, data []byte) {
	var err error
	defer func() {
		if fault := recover(); fault != nil { // excelize trusts some of the numbers in a file
			err = fmt.Errorf("%v", fault)
		}
		if _, isPlaced := errors.AsType[*diag.Error](err); err != nil && !isPlaced {
			g.fail(damagedHint, "this workbook is damaged: %v", err)
		}
		diag.Raise(err)
	}()
	defer diag.Catch(&err)
	if g.book == nil {
		g.checkArchive(data)
		g.book = openWorkbook(data)
	}
	g.readSheet(g.book, g.chooseSheet(g.book, src))
}

func openWorkbook(data []byte) *workbook {
	// With equal limits, nothing is unpacked to a temporary file, and so nothing needs closing.
	file := diag.Must(excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: mostUnpacked, UnzipXMLSizeLimit: mostUnpacked}))
	props, calc, app := diag.Must(file.GetWorkbookProps()), diag.Must(file.GetCalcProps()), diag.Must(file.GetAppProps())
	book := &workbook{
		File: file, parts: map[string]string{}, formats: map[int]numberFormat{},
		from1904:          props.Date1904 != nil && *props.Date1904,
		zeroStandsIn:      calc.FullCalcOnLoad != nil && *calc.FullCalcOnLoad,
		emptyTextStandsIn: strings.Contains(app.Application, "Excelize"),
	}
	book.findParts()
	return book
}

// chooseSheet finds the sheet that the source names. Without a name it is the first visible one
// that has the expected headers or, failing that, any cells.
func (g *grid) chooseSheet(book *workbook, src Source) string {
	if src.Sheet != "" {
		return g.sheetNamed(book.GetSheetList(), src.Sheet)
	}
	var filled []string
	for _, name := range book.GetSheetList() {
		if visible, err := book.GetSheetVisible(name); err != nil || !visible {
			continue
		}
		g.sheet = name // for a fault in it
		opening := book.opening(name)
		g.sheet = ""
		if len(opening) > 0 {
			filled = append(filled, name)
		}
		if len(filter(src.expected, func(header string) bool { return slices.Contains(opening, header) })) > 1 {
			return name
		}
	}
	if len(filled) == 0 {
		g.fail("its sheets are "+quoted(book.GetSheetList())+"; a hidden one is read only if sheet names it", "every visible sheet of this workbook is empty")
	}
	if src.expected == nil {
		g.otherSheets = filled[1:]
	}
	return filled[0]
}

// sheetNamed matches a name exactly, else in any case, else without its spaces and dashes.
func (g *grid) sheetNamed(names []string, wanted string) string {
	bare := strings.NewReplacer(" ", "", "_", "", "-", "", "–", "")
	for _, spell := range []func(string) string{func(name string) string { return name }, charset.Fold, func(name string) string { return bare.Replace(charset.Fold(name)) }} {
		switch found := filter(names, func(name string) bool { return spell(name) == spell(wanted) }); len(found) {
		case 0:
		case 1:
			return found[0]
		default:
			g.fail("spell it as the workbook does", "sheet %q could be any of %s", wanted, quoted(found))
		}
	}
	g.fail("the sheets are "+quoted(names), "there is no sheet %q", wanted)
	return ""
}

// opening lists the stems of the cells in the first rows of a sheet that hold anything.
func (b *workbook) opening(sheet string) (stems []string) {
	seen, last := 0, -1
	b.eachCell(sheet, func(c *storedCell) bool {
		if c.isEmptyText() {
			return true
		}
		if c.row != last {
			seen, last = seen+1, c.row
		}
		if seen <= lookAhead {
			stems = append(stems, stem(c.Value))
		}
		return seen <= lookAhead && len(stems) <= lookAhead*excelize.MaxColumns
	})
	return stems
}

func quoted(names []string) string { return diag.Quoted(names, len(names)) }
