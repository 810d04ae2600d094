package cli

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/shadowlp/shadowlp/internal/report"
	"github.com/shadowlp/shadowlp/internal/wholefile"
)

// A document is what a command saves with --out: a result, a comparison or a sweep.
type document interface {
	WriteJSON(w io.Writer) error
	WriteCSV(w io.Writer) error
	WriteXLSX(w io.Writer) error
	WriteHTML(w io.Writer) error
}

// writerFor returns what writes a document in the format that a file's name asks for, or nil.
func writerFor(path string) func(document, io.Writer) error {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".json":
		return writeCertified
	case ".csv":
		return document.WriteCSV
	case ".xlsx":
		return document.WriteXLSX
	case ".html":
		return document.WriteHTML
	}
	return nil
}

func writeCertified(doc document, w io.Writer) error {
	if result, ok := doc.(*report.Result); ok {
		return result.WriteCertified(w)
	}
	return doc.WriteJSON(w)
}

// checkOut fails, before any time is spent on solving, if a document could not be saved as asked.
func checkOut(input string, outputs []string) error {
	source, _ := os.Stat(input) // reading it gives the better message
	for _, path := range outputs {
		if writerFor(path) == nil {
			return usageError("cannot write a result as "+path, "name a file that ends in .json, .csv, .xlsx or .html")
		}
		if folder, err := os.Stat(filepath.Dir(path)); err != nil || !folder.IsDir() {
			return usageError("there is no folder "+filepath.Dir(path), "create it, or give --out another place")
		}
		switch target, err := os.Stat(path); {
		case err != nil:
		case !target.Mode().IsRegular():
			return usageError("--out "+path+" is not an ordinary file", "name another file")
		case source != nil && os.SameFile(source, target):
			return usageError("--out would overwrite "+input, "name another file")
		}
	}
	return nil
}

// writeOut saves a document under each name that checkOut has passed. One failure does not stop the rest.
func writeOut(doc document, outputs []string) error {
	var failures []error
	for _, path := range outputs {
		failures = append(failures, wholefile.Write(path, func(w io.Writer) error { return writerFor(path)(doc, w) }))
	}
	return errors.Join(failures...)
}
