package table

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"regexp"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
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

// errEnough ends the reading of a part early.
var errEnough = errors.New("enough has been read")

// eachElement visits the opening tags of one part of the archive, which may be missing.
func (b *workbook) eachElement(part string, visit func(*xml.Decoder, *xml.StartElement) error) error {
	stored, _ := b.Pkg.Load(part)
	data, _ := stored.([]byte)
	decoder := xml.NewDecoder(bytes.NewReader(data))
	decoder.CharsetReader = b.CharsetReader
	for {
		token, err := decoder.Token()
		if tag, ok := token.(xml.StartElement); ok {
			err = visit(decoder, &tag)
		}
		if errors.Is(err, io.EOF) || errors.Is(err, errEnough) {
			return nil
		} else if err != nil {
			return err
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

// eachRelated visits the parts to which a part, or the archive for "", refers.
func (b *workbook) eachRelated(part string, visit func(id, kind, target string)) error {
	folder, name := path.Split(part)
	return b.eachElement(folder+"_rels/"+name+".rels", func(_ *xml.Decoder, tag *xml.StartElement) error {
		target, isAbsolute := strings.CutPrefix(strings.ReplaceAll(attribute(tag, "Target"), `\`, "/"), "/")
		if !isAbsolute {
			target = folder + target
		}
		visit(attribute(tag, "Id"), path.Base(attribute(tag, "Type")), path.Clean(target))
		return nil
	})
}

// findParts finds the part of each sheet, and reads the texts that the sheets share.
func (b *workbook) findParts() error {
	var main string
	byID := map[string]string{}
	rootErr := b.eachRelated("", func(_, kind, target string) {
		if kind == "officeDocument" {
			main = target
		}
	})
	if err := cmp.Or(rootErr, b.eachRelated(main, func(id, _, target string) { byID[id] = target })); err != nil {
		return err
	}
	for _, sheet := range b.WorkBook.Sheets.Sheet {
		b.parts[sheet.Name] = byID[sheet.ID]
	}
	return b.eachElement("xl/sharedStrings.xml", func(decoder *xml.Decoder, tag *xml.StartElement) error {
		if tag.Name.Local != "si" {
			return nil
		}
		var text richText
		err := decoder.DecodeElement(&text, tag)
		b.shared = append(b.shared, text.String())
		return err
	})
}

// eachCell visits the cells of a sheet that hold a value or a formula, and returns its merged blocks.
func (b *workbook) eachCell(sheet string, visit func(*storedCell) error) (blocks merges, err error) {
	if _, ok := b.Pkg.Load(b.parts[sheet]); !ok {
		return nil, fmt.Errorf("the sheet %q is missing", sheet)
	}
	row, column := -1, -1
	err = b.eachElement(b.parts[sheet], func(decoder *xml.Decoder, tag *xml.StartElement) (err error) {
		switch tag.Name.Local {
		case "row":
			row, column = row+1, -1
			if attribute(tag, "r") != "" {
				row, err = strconv.Atoi(attribute(tag, "r"))
				row--
			}
		case "c":
			c := &storedCell{row: row, column: column + 1}
			if err = b.decodeCell(c, decoder, tag); err == nil && (c.Value != "" || c.Formula != nil) {
				err = visit(c)
			}
			column = c.column
		case "mergeCell":
			var block merge
			block, err = mergeOf(attribute(tag, "ref"))
			blocks = append(blocks, block)
		case "extLst", "AlternateContent": // they have elements of the same names
			err = decoder.Skip()
		}
		return err
	})
	return blocks, err
}

// decodeCell fills in a cell, whose place is the given one unless it names another. A text is put in its Value.
func (b *workbook) decodeCell(c *storedCell, decoder *xml.Decoder, tag *xml.StartElement) error {
	if err := decoder.DecodeElement(c, tag); err != nil {
		return err
	}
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
