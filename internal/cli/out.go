package cli

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/shadowlp/shadowlp/internal/report"
	"github.com/shadowlp/shadowlp/internal/wholefile"
)

// A document is what a command saves with --out: a result, a comparison or a sweep.
type document interface {
	WriteJSON(w io.Writer) error
}

// outExtensions name the formats of --out.
var outExtensions = []string{".json", ".csv"}

func outExtension(path string) string { return strings.ToLower(filepath.Ext(path)) }

// checkOut fails, before any time is spent on solving, if a document could not be saved as asked.
func checkOut(input string, outputs []string) error {
	source, _ := os.Stat(input) // reading it gives the better message
	for _, path := range outputs {
		if !slices.Contains(outExtensions, outExtension(path)) {
			return usageError("cannot write a result as "+path, "name a file that ends in .json or .csv")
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
		failures = append(failures, wholefile.Write(path, func(w io.Writer) error { return writeAs(w, doc, outExtension(path)) }))
	}
	return errors.Join(failures...)
}

func writeAs(w io.Writer, doc document, extension string) error {
	if extension == ".csv" {
		if table, ok := doc.(interface{ WriteCSV(io.Writer) error }); ok {
			return table.WriteCSV(w)
		}
		return errors.New("this command has no table to write")
	}
	if result, ok := doc.(*report.Result); ok {
		return result.WriteCertified(w)
	}
	return doc.WriteJSON(w)
}
