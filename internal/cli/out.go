package cli

import (
	"os"
	"path/filepath"
	"strings"

	"github.com/shadowlp/shadowlp/internal/report"
	"github.com/shadowlp/shadowlp/internal/wholefile"
)

// checkOut fails, before any time is spent on solving, if a result could not be saved as asked.
func checkOut(input string, outputs []string) error {
	source, _ := os.Stat(input) // reading it gives the better message
	for _, path := range outputs {
		if !strings.EqualFold(filepath.Ext(path), ".json") {
			return usageError("cannot write a result as "+path, "name a file that ends in .json")
		}
		if folder, err := os.Stat(filepath.Dir(path)); err != nil || !folder.IsDir() {
			return usageError("there is no folder "+filepath.Dir(path), "create it, or give --out another place")
		}
		if target, err := os.Stat(path); err == nil && source != nil && os.SameFile(source, target) {
			return usageError("--out would overwrite "+input, "name another file")
		}
	}
	return nil
}

func writeOut(result *report.Result, outputs []string) error {
	for _, path := range outputs {
		if err := wholefile.Write(path, result.WriteCertified); err != nil {
			return err
		}
	}
	return nil
}
