package report

import (
	"context"
	"io"
	"path/filepath"
	"strings"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/base/wholefile"
)

// A Document is what can be saved: a result, a comparison or a sweep.
type Document interface {
	HasRows() bool
	WriteJSON(w io.Writer) error
	WriteCSV(w io.Writer) error
	WriteXLSX(w io.Writer, scratch string) error
	WriteHTML(w io.Writer) error
}

// writers write a document in the format that the ending of a file's name asks for.
var writers = map[string]func(doc Document, w io.Writer, scratch string) error{
	".json": writeCertified,
	".csv":  func(doc Document, w io.Writer, _ string) error { return doc.WriteCSV(w) },
	".xlsx": Document.WriteXLSX,
	".html": func(doc Document, w io.Writer, _ string) error { return doc.WriteHTML(w) },
}

func writeCertified(doc Document, w io.Writer, _ string) error {
	if solved, ok := doc.(Result); ok {
		return solved.WriteCertified(w)
	}
	return doc.WriteJSON(w)
}

// Ending is that of a file's name, in lower case.
func Ending(path string) string { return strings.ToLower(filepath.Ext(path)) }

// CheckEnding fails unless a name asks for a format that a document has.
func CheckEnding(path string) error {
	if writers[Ending(path)] == nil {
		return diag.Usage("cannot write a result as "+path, "name a file that ends in .json, .csv, .xlsx or .html")
	}
	return nil
}

// Save writes a whole document, or nothing.
func Save(ctx context.Context, doc Document, path string) error {
	if err := CheckEnding(path); err != nil {
		return err
	}
	return wholefile.WriteContext(ctx, path, func(w io.Writer, scratch string) error { return writers[Ending(path)](doc, w, scratch) })
}
