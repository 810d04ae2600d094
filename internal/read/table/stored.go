package table

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"iter"
	"path"
	"regexp"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/shadowlp/shadowlp/internal/base/diag"
)

// The cells of a sheet are decoded here, in one pass. Package excelize gives their types and
// formulas only from a second pass, which also makes room for every cell that the sheet leaves out.

// A storedCell is a cell as the XML of a sheet has it.
type storedCell struct {
	Name    string    `xml:"r,attr"`
	Type    string    `xml:"t,attr"`
	Style   int       `xml:"s,attr"`
	Value   string    `xml:"v"`
	Inline  *richText `xml:"is"`
	Formula *struct {
		Text string `xml:",chardata"` // "" if it is shared with an earlier cell
	} `xml:"f"`

	row, column int // from 0
}

// isEmptyText recognizes the cell that pandas saves for a missing value.
func (c *storedCell) isEmptyText() bool {
	return c.Type == "inlineStr" && c.Value == "" && c.Formula == nil
}

// A richText is a text in one piece, or in runs that each have a style.
type richText struct {
	Whole string   `xml:"t"`
	Runs  []string `xml:"r>t"`
}

var escapedRune = regexp.MustCompile(`_x[0-9a-fA-F]{4}_`)

func (t *richText) String() string {
	return escapedRune.ReplaceAllStringFunc(t.Whole+strings.Join(t.Runs, ""), func(escape string) string {
		code, _ := strconv.ParseUint(escape[2:6], 16, 16)
		return string(rune(code))
	})
}

// elements yields the opening tags of one part of the archive, which may be missing.
func (b *workbook) elements(part string) iter.Seq2[*xml.Decoder, *xml.StartElement] {
	stored, _ := b.Pkg.Load(part)
	data, _ := stored.([]byte)
	decoder := xml.NewDecoder(bytes.NewReader(data))
	decoder.CharsetReader = b.CharsetReader
	return func(yield func(*xml.Decoder, *xml.StartElement) bool) {
		for {
			token, err := decoder.Token()
			if errors.Is(err, io.EOF) {
				return
			}
			if tag, ok := diag.Must(token, err).(xml.StartElement); ok && !yield(decoder, &tag) {
				return
			}
		}
	}
}

func attribute(tag *xml.StartElement, name string) string {
	for _, a := range tag.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// related gives the parts to which a part, or the archive for "", refers: by the last word of one of their attributes.
func (b *workbook) related(part, by string) map[string]string {
	folder, name := path.Split(part)
	targets := map[string]string{}
	for _, tag := range b.elements(folder + "_rels/" + name + ".rels") {
		target, isAbsolute := strings.CutPrefix(strings.ReplaceAll(attribute(tag, "Target"), `\`, "/"), "/")
		if !isAbsolute {
			target = folder + target
		}
		targets[path.Base(attribute(tag, by))] = path.Clean(target)
	}
	return targets
}

// findParts finds the part of each sheet, and reads the texts that the sheets share.
func (b *workbook) findParts() {
	byID := b.related(b.related("", "Type")["officeDocument"], "Id")
	for _, sheet := range b.WorkBook.Sheets.Sheet {
		b.parts[sheet.Name] = byID[sheet.ID]
	}
	for decoder, tag := range b.elements("xl/sharedStrings.xml") {
		if tag.Name.Local == "si" {
			var text richText
			diag.Raise(decoder.DecodeElement(&text, tag))
			b.shared = append(b.shared, text.String())
		}
	}
}

// eachCell visits the cells of a sheet that hold a value, a formula or an empty text, while visit asks for more,
// and returns its merged blocks.
func (b *workbook) eachCell(sheet string, visit func(*storedCell) bool) (blocks merges) {
	if _, ok := b.Pkg.Load(b.parts[sheet]); !ok {
		diag.Raise(fmt.Errorf("the sheet %q is missing", sheet))
	}
	row, column := -1, -1
	for decoder, tag := range b.elements(b.parts[sheet]) {
		switch tag.Name.Local {
		case "row":
			row, column = row+1, -1
			if attribute(tag, "r") != "" {
				row = diag.Must(strconv.Atoi(attribute(tag, "r"))) - 1
			}
		case "c":
			c := &storedCell{row: row, column: column + 1}
			diag.Raise(decoder.DecodeElement(c, tag))
			diag.Raise(b.completeCell(c))
			if (c.Value != "" || c.Formula != nil || c.isEmptyText()) && !visit(c) {
				return blocks
			}
			column = c.column
		case "mergeCell":
			blocks = append(blocks, diag.Must(mergeOf(attribute(tag, "ref"))))
		case "extLst", "AlternateContent": // they have elements of the same names
			diag.Raise(decoder.Skip())
		}
	}
	return blocks
}

// completeCell moves a cell to the place that it names, if any, and puts a text in its Value.
func (b *workbook) completeCell(c *storedCell) error {
	if c.Name != "" {
		column, row, err := excelize.CellNameToCoordinates(c.Name)
		if err != nil {
			return err
		}
		c.row, c.column = row-1, column-1
	}
	switch {
	case c.row < 0 || c.row >= excelize.TotalRows || c.column < 0 || c.column >= excelize.MaxColumns:
		return errors.New("a cell lies outside the sheet")
	case c.Type == "inlineStr" && c.Inline != nil:
		c.Value = c.Inline.String()
	case c.Type == "s" && c.Value != "":
		k, err := strconv.Atoi(strings.TrimSpace(c.Value))
		if err != nil || k < 0 || k >= len(b.shared) {
			return fmt.Errorf("the text of cell %s is missing", cellName(cellAt(c.row, c.column)))
		}
		c.Value = b.shared[k]
	}
	return nil
}
