package cli

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/shadowlp/shadowlp/internal/lpfile"
	"github.com/shadowlp/shadowlp/internal/mdpfile"
	"github.com/shadowlp/shadowlp/internal/report"
	"github.com/shadowlp/shadowlp/internal/sweep"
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
	for _, path := range outputs {
		if writerFor(path) == nil {
			return usageError("cannot write a result as "+path, "name a file that ends in .json, .csv, .xlsx or .html")
		}
		if folder, err := os.Stat(filepath.Dir(path)); err != nil || !folder.IsDir() {
			return usageError("there is no folder "+filepath.Dir(path), "create it, or give --out another place")
		}
		if err := checkReplacing(path, input); err != nil {
			return err
		}
	}
	return nil
}

// checkReplacing fails if path is the input, a data file that it names, or no ordinary file.
func checkReplacing(path, input string) error {
	target, _ := os.Stat(path)
	switch {
	case target == nil:
		return nil
	case !target.Mode().IsRegular():
		return usageError("--out "+path+" is not an ordinary file", "name another file")
	}
	for _, name := range append(dataFilesOf(input), input) {
		if source, err := os.Stat(name); err == nil && os.SameFile(source, target) {
			return usageError("--out would overwrite "+name+", which this run reads", "name another file")
		}
	}
	return nil
}

// dataFilesOf lists the files that a model names. It leaves a pipe unread, and mistakes to the compiler.
func dataFilesOf(input string) []string {
	if file, err := os.Stat(input); err != nil || !file.Mode().IsRegular() || mdpfile.Recognizes(input) || lpfile.Recognizes(input) {
		return nil
	}
	outline, _ := sweep.OutlineOf(input, nil)
	return outline.Data
}

// writeOut saves a document under each name that checkOut has passed. One failure does not stop the rest.
func writeOut(doc document, outputs []string) error {
	var failures []error
	for _, path := range outputs {
		failures = append(failures, wholefile.Write(path, func(w io.Writer) error { return writerFor(path)(doc, w) }))
	}
	return errors.Join(failures...)
}
