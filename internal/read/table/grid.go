package table

import (
	"bytes"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/shadowlp/shadowlp/internal/base/calendar"
	"github.com/shadowlp/shadowlp/internal/base/charset"
	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/read/foreign"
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
	looks
}

// The looks of a field stand apart, since Go keeps in registers only structs of at most four parts.
type looks struct {
	stored bool // a sheet holds it as a number, so its text has a decimal point and no other mark
	padded bool // spaces follow it in its cell
	merged bool // it lies in a merged block, and is not that block's first cell
}

func newField(text string, at int) field {
	f := field{at: at, text: strings.TrimFunc(text, func(r rune) bool {
		return unicode.IsSpace(r) || r == 0 || r == '\u200b' || r == '\ufeff'
	})}
	f.padded = strings.HasSuffix(text, " ")
	switch {
	case f.text == "":
	case isNumber(f.text):
		f.kind = numberKind
	case isMissingMark(f.text), isDash(f):
		f.kind = missingKind
	case calendar.IsDate(f.text):
		f.kind = dateKind
	default:
		f.kind = textKind
	}
	return f
}

func isFilled(f field) bool  { return f.kind != emptyKind }
func isNumeric(f field) bool { return f.kind == numberKind }

// A grid is the cells of a file, whatever its format, and the warnings that reading them drew.
type grid struct {
	hasGaps     bool // as in the request that it is read for
	path        string
	book        *workbook // nil for a text file
	sheet       string    // "" in a text file
	otherSheets []string  // that might have been meant, if none was named
	rows        []row
	emptyCells  []field // those that a program has written for a missing value: an empty text in a sheet, or a line ""
	unsplit     string  // the text, if it has no separator unless that is the space
	place       func(at int) place
	// pointUsual says that the format makes a decimal point far likelier than a decimal comma.
	pointUsual bool
	warnings   []string
}

func openGrid(src Source) *grid {
	return readGrid(src, diag.Must(charset.ReadFile(src.Path, mostBytes, smallerHint)))
}

// readGrid goes by what a file holds, and not by its name.
func readGrid(src Source, data []byte) *grid {
	g := &grid{path: src.Path}
	if bytes.HasPrefix(data, []byte(zipMark)) {
		if slices.Contains([]string{".csv", ".tsv", ".txt"}, strings.ToLower(filepath.Ext(src.Path))) {
			g.warn(place{}, "despite its name this is an xlsx workbook, and is read as one")
		}
		g.readWorkbook(src, data)
		return g
	}
	diag.Raise(foreign.Check(src.Path, data))
	text, warnings := charset.Decode(src.Path, data)
	g.warnings = warnings
	g.refuseNonTable(text)
	if IsSpreadsheetName(src.Path) {
		g.warn(place{}, "despite its name this is a text file, and is read as CSV")
	}
	if src.Sheet != "" {
		g.warn(place{}, "a text file has no sheets, so sheet %q is ignored", src.Sheet)
	}
	g.place = func(at int) place {
		pos, line := diag.Locate(g.path, text, at)
		return place{Pos: pos, text: line}
	}
	g.readSeparated(text)
	return g
}

// list quotes the first few distinct texts of some fields.
func list(fields []field) string {
	var texts []string
	for _, f := range distinct(fields) {
		texts = append(texts, f.text)
	}
	return diag.Quoted(texts, 8)
}

// distinct keeps the first field with each text.
func distinct(fields []field) []field { return dropRepeats(slices.Clone(fields), textOf) }

func textOf(f field) string { return f.text }

// dropRepeats keeps the first item with each key, in place.
func dropRepeats[T any](items []T, key func(T) string) []T {
	seen, kept := map[string]bool{}, items[:0]
	for _, item := range items {
		if k := key(item); !seen[k] {
			seen[k], kept = true, append(kept, item)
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
