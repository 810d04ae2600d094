package table

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/shadowlp/shadowlp/internal/charset"
	"github.com/shadowlp/shadowlp/internal/diag"
)

// A kind is what a cell looks like on its own. Its column decides what it means.
type kind uint8

const (
	emptyKind   kind = iota
	textKind         // none of the others
	missingKind      // a mark such as "n/a" or "#DIV/0!"
	numberKind
	dateKind // a date that does not also spell a number
)

func (k kind) isValue() bool { return k == numberKind || k == dateKind }

// A field is a cell as the file spells it, without the spaces around it.
type field struct {
	text string
	at   int // where it is, in terms that its grid's place understands
	kind kind
}

func newField(text string, at int) field {
	f := field{at: at, text: strings.TrimFunc(text, func(r rune) bool {
		return unicode.IsSpace(r) || r == 0 || r == '\u200b' || r == '\ufeff'
	})}
	switch {
	case f.text == "":
	case isNumber(f.text):
		f.kind = numberKind
	case isMissingMark(f.text):
		f.kind = missingKind
	case isDate(f.text):
		f.kind = dateKind
	default:
		f.kind = textKind
	}
	return f
}

// A row is a line of a grid that holds something.
type row struct {
	fields     []field
	afterBlank bool // an empty row lies just above it
}

// cell is the field in a column, which is empty past the row's end.
func (r row) cell(column int) field {
	if column < len(r.fields) {
		return r.fields[column]
	}
	return field{at: r.fields[len(r.fields)-1].at}
}

func (r row) count(is func(field) bool) int {
	n := 0
	for _, f := range r.fields {
		if is(f) {
			n++
		}
	}
	return n
}

func isFilled(f field) bool  { return f.kind != emptyKind }
func isNumeric(f field) bool { return f.kind == numberKind }

// first is the column of the first field that holds something.
func (r row) first() int { return slices.IndexFunc(r.fields, isFilled) }

// lead is the first field that holds something.
func (r row) lead() field { return r.fields[r.first()] }

// extent is the number of columns up to the last field that holds something.
func (r row) extent() int {
	n := len(r.fields)
	for !isFilled(r.fields[n-1]) {
		n--
	}
	return n
}

// A grid is the cells of a file, whatever its format, and the warnings that reading them drew.
type grid struct {
	path string
	rows []row
	// place gives the position of a field, and the text to show for it.
	place func(at int) (diag.Pos, string)
	// pointUsual says that the format makes a decimal point far likelier than a decimal comma.
	pointUsual bool
	warnings   []string
}

func openGrid(src Source) (*grid, error) {
	data, err := os.ReadFile(src.Path)
	if err != nil {
		return nil, err
	}
	return readGrid(src, data)
}

func readGrid(src Source, data []byte) (*grid, error) {
	g := &grid{path: src.Path}
	text := charset.Decode(data)
	switch {
	case isWorkbook(src.Path, data):
		return nil, g.error("save the sheet as CSV, and name that file", "workbooks and other packed files cannot be read")
	case strings.ContainsAny(text[:min(len(text), 1024)], "\x01\x02\x03\x04\x05\x06\x07\x08"):
		return nil, g.error("save the table as CSV", "this is not a text file")
	case src.Sheet != "":
		g.warnings = append(g.warnings, diag.Printable(fmt.Sprintf("%s: a text file has no sheets, so sheet %q is ignored", src.Path, src.Sheet)))
	}
	g.place = func(at int) (diag.Pos, string) {
		start := strings.LastIndexByte(text[:at], '\n') + 1
		line, _, _ := strings.Cut(text[start:], "\n")
		return diag.Pos{File: src.Path, Line: strings.Count(text[:start], "\n") + 1, Col: utf8.RuneCountInString(text[start:at]) + 1}, line
	}
	return g, g.readSeparated(text)
}

func isWorkbook(path string, data []byte) bool {
	return bytes.HasPrefix(data, []byte("PK\x03\x04")) || bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")) ||
		strings.EqualFold(filepath.Ext(path), ".xlsx")
}

// error reports a fault of the file as a whole.
func (g *grid) error(hint, format string, args ...any) error {
	return &diag.Error{Pos: diag.Pos{File: g.path}, Msg: fmt.Sprintf(format, args...), Hint: hint}
}

func (g *grid) errorAt(f field, hint, format string, args ...any) error {
	pos, line := g.place(f.at)
	return &diag.Error{Pos: pos, Source: line, Msg: fmt.Sprintf(format, args...), Hint: hint}
}

func (g *grid) line(f field) int {
	pos, _ := g.place(f.at)
	return pos.Line
}

func (g *grid) warnAt(f field, format string, args ...any) {
	pos := diag.Pos{File: g.path, Line: g.line(f)}
	g.warnings = append(g.warnings, pos.String()+": "+diag.Printable(fmt.Sprintf(format, args...)))
}

// warnOf gives one warning for many fields, whose texts take the place of the format's first verb.
func (g *grid) warnOf(fields []field, format string, args ...any) {
	if len(fields) > 0 {
		g.warnAt(fields[0], format, append([]any{list(fields)}, args...)...)
	}
}

// list quotes the first few distinct texts of some fields.
func list(fields []field) string {
	const most = 8
	texts := distinct(fields)
	quoted := make([]string, min(len(texts), most))
	for i := range quoted {
		quoted[i] = strconv.Quote(texts[i].text)
	}
	if len(texts) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(quoted, ", "), len(texts)-most)
	}
	return strings.Join(quoted, ", ")
}

// distinct keeps the first field with each text.
func distinct(fields []field) []field {
	var kept []field
	seen := map[string]bool{}
	for _, f := range fields {
		if !seen[f.text] {
			seen[f.text] = true
			kept = append(kept, f)
		}
	}
	return kept
}

func filter[T any](items []T, keep func(T) bool) []T {
	var kept []T
	for _, item := range items {
		if keep(item) {
			kept = append(kept, item)
		}
	}
	return kept
}
