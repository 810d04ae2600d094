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
func (g *grid) readWorkbook(src Source, data []byte) (err error) {
	defer func() {
		if fault := recover(); fault != nil { // excelize trusts some of the numbers in a file
			err = fmt.Errorf("%v", fault)
		}
		if _, isPlaced := errors.AsType[*diag.Error](err); err != nil && !isPlaced {
			err = g.error(damagedHint, "this workbook is damaged: %v", err)
		}
	}()
	if g.book == nil {
		if err := g.checkArchive(data); err != nil {
			return err
		}
		if g.book, err = openWorkbook(data); err != nil {
			return err
		}
	}
	name, err := g.chooseSheet(g.book, src)
	if err != nil {
		return err
	}
	return g.readSheet(g.book, name)
}

func openWorkbook(data []byte) (*workbook, error) {
	// With equal limits, nothing is unpacked to a temporary file, and so nothing needs closing.
	file, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: mostUnpacked, UnzipXMLSizeLimit: mostUnpacked})
	if err != nil {
		return nil, err
	}
	props, err := file.GetWorkbookProps()
	if err != nil {
		return nil, err
	}
	calc, err := file.GetCalcProps()
	if err != nil {
		return nil, err
	}
	app, err := file.GetAppProps()
	if err != nil {
		return nil, err
	}
	book := &workbook{
		File: file, parts: map[string]string{}, formats: map[int]numberFormat{},
		from1904:          props.Date1904 != nil && *props.Date1904,
		zeroStandsIn:      calc.FullCalcOnLoad != nil && *calc.FullCalcOnLoad,
		emptyTextStandsIn: strings.Contains(app.Application, "Excelize"),
	}
	return book, book.findParts()
}

// chooseSheet finds the sheet that the source names. Without a name it is the first visible one
// that has the expected headers or, failing that, any cells.
func (g *grid) chooseSheet(book *workbook, src Source) (string, error) {
	if src.Sheet != "" {
		return g.sheetNamed(book.GetSheetList(), src.Sheet)
	}
	var filled []string
	for _, name := range book.GetSheetList() {
		if visible, err := book.GetSheetVisible(name); err != nil || !visible {
			continue
		}
		opening, err := book.opening(name)
		if err != nil {
			g.sheet = name
			return "", err
		}
		if len(opening) > 0 {
			filled = append(filled, name)
		}
		if len(filter(src.expected, func(header string) bool { return slices.Contains(opening, header) })) > 1 {
			return name, nil
		}
	}
	if len(filled) == 0 {
		return "", g.error("its sheets are "+quoted(book.GetSheetList())+"; a hidden one is read only if sheet names it", "every visible sheet of this workbook is empty")
	}
	if src.expected == nil {
		g.otherSheets = filled[1:]
	}
	return filled[0], nil
}

// sheetNamed matches a name exactly, else in any case, else without its spaces and dashes.
func (g *grid) sheetNamed(names []string, wanted string) (string, error) {
	bare := strings.NewReplacer(" ", "", "_", "", "-", "", "–", "")
	for _, spell := range []func(string) string{func(name string) string { return name }, charset.Fold, func(name string) string { return bare.Replace(charset.Fold(name)) }} {
		switch found := filter(names, func(name string) bool { return spell(name) == spell(wanted) }); len(found) {
		case 0:
		case 1:
			return found[0], nil
		default:
			return "", g.error("spell it as the workbook does", "sheet %q could be any of %s", wanted, quoted(found))
		}
	}
	return "", g.error("the sheets are "+quoted(names), "there is no sheet %q", wanted)
}

// opening lists the stems of the cells in the first rows of a sheet that hold anything.
func (b *workbook) opening(sheet string) (stems []string, err error) {
	seen, last := 0, -1
	_, err = b.eachCell(sheet, func(c *storedCell) error {
		if c.row != last {
			seen, last = seen+1, c.row
		}
		if seen > lookAhead || len(stems) > lookAhead*excelize.MaxColumns {
			return errEnough
		}
		stems = append(stems, stem(c.Value))
		return nil
	})
	return stems, err
}

func quoted(names []string) string { return diag.Quoted(names, len(names)) }
