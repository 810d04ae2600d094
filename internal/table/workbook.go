package table

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/shadowlp/shadowlp/internal/diag"
)

// A workbook is an open xlsx file.
type workbook struct {
	*excelize.File
	from1904 bool // its dates count the days from 1904, and not from 1900

	// Programs that write formulas without calculating them leave a stand-in for each result.
	zeroStandsIn, emptyTextStandsIn bool

	formats map[int]numberFormat // by style
}

// readWorkbook fills the grid from one sheet of a zip archive.
func (g *grid) readWorkbook(src Source, data []byte) (err error) {
	if err := g.checkArchive(data); err != nil {
		return err
	}
	defer func() {
		if fault := recover(); fault != nil { // excelize trusts some of the numbers in a file
			err = fmt.Errorf("%v", fault)
		}
		if _, isPlaced := errors.AsType[*diag.Error](err); err != nil && !isPlaced {
			err = g.error(damagedHint, "this workbook is damaged: %v", err)
		}
	}()
	// With equal limits, nothing is unpacked to a temporary file.
	file, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{RawCellValue: true, UnzipSizeLimit: mostUnpacked, UnzipXMLSizeLimit: mostUnpacked})
	if err != nil {
		return err
	}
	defer file.Close()
	book, err := newWorkbook(file)
	if err != nil {
		return err
	}
	name, err := g.chooseSheet(book, src)
	if err != nil {
		return err
	}
	return g.readSheet(book, name)
}

func newWorkbook(file *excelize.File) (*workbook, error) {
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
	return &workbook{
		File: file, formats: map[int]numberFormat{},
		from1904:          props.Date1904 != nil && *props.Date1904,
		zeroStandsIn:      calc.FullCalcOnLoad != nil && *calc.FullCalcOnLoad,
		emptyTextStandsIn: strings.Contains(app.Application, "Excelize"),
	}, nil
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
	for _, spell := range []func(string) string{func(name string) string { return name }, fold, func(name string) string { return bare.Replace(fold(name)) }} {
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
	seen := 0
	err = b.eachRow(sheet, func(cells []string) bool {
		for _, text := range cells {
			stems = append(stems, stem(text))
		}
		seen += min(len(cells), 1)
		return seen < lookAhead
	})
	return stems, err
}

// eachRow visits the raw values of a sheet from its row 1, until visit returns false.
func (b *workbook) eachRow(sheet string, visit func(cells []string) bool) error {
	rows, err := b.Rows(sheet)
	if err != nil {
		return err
	}
	for rows.Next() {
		cells, err := rows.Columns()
		if err != nil || !visit(cells) {
			return errors.Join(err, rows.Close())
		}
	}
	return rows.Close()
}

func quoted(names []string) string {
	texts := make([]string, len(names))
	for i, name := range names {
		texts[i] = strconv.Quote(name)
	}
	return strings.Join(texts, ", ")
}
