// Package examples holds the models that the command "shadowlp example" writes.
package examples

import (
	"embed"
	"io/fs"
)

//go:embed *.shadow *.csv
var files embed.FS

// Files returns the models and their data. A model's first line is a comment that describes it.
func Files() fs.FS { return files }
