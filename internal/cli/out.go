package cli

import (
	"cmp"
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/base/wholefile"
	"github.com/shadowlp/shadowlp/internal/read/load"
	"github.com/shadowlp/shadowlp/internal/report"
)

// checkOut fails, before any time is spent on solving, if a document could not be saved as asked.
func checkOut(outputs []string) error {
	for _, path := range outputs {
		if err := cmp.Or(report.CheckEnding(path), checkWritable("--out", path)); err != nil {
			return err
		}
	}
	return nil
}

func checkWritable(flag, path string) error {
	switch err := wholefile.Check(path); {
	case errors.Is(err, os.ErrNotExist):
		return diag.Usage("cannot write "+path+": there is no folder "+filepath.Dir(path), "create it, or give "+flag+" another place")
	case err != nil:
		return diag.Usage(err.Error(), "give "+flag+" another name, or a folder that you may write to")
	}
	return nil
}

// spare fails if one of a flag's outputs is one of the inputs, by whatever path or link.
func spare(inputs []string, flag string, outputs ...string) error {
	if input := overwritten(inputs, outputs); input != "" {
		return diag.Usage(flag+" would overwrite "+input+", which this run reads", "name another file")
	}
	return nil
}

// overwritten returns an input that is also an output, or "".
func overwritten(inputs, outputs []string) string {
	for _, output := range outputs {
		target, err := os.Stat(output)
		if err != nil {
			continue
		}
		for _, input := range inputs {
			if source, err := os.Stat(input); err == nil && os.SameFile(source, target) {
				return input
			}
		}
	}
	return ""
}

// spareNamed is spare for the files that the command line names. Those that a model names are known
// only once it is read.
func spareNamed(path string, opts load.Options, flag string, outputs ...string) error {
	if past := overwritten(opts.State, outputs); past != "" {
		return diag.Usage(flag+" would overwrite "+past+", the only record of the past that --state reads",
			"save the new plan under another name, and next time give --state once for each, the older first")
	}
	return spare(append(opts.Files(), path), flag, outputs...)
}

// onlyNew leaves out the outputs that exist. Until a model is read, any of them may be its data.
func (s *session) onlyNew(outputs []string) []string {
	return slices.DeleteFunc(slices.Clone(outputs), func(path string) bool {
		_, err := os.Stat(path)
		if err == nil {
			s.warn([]string{path + " is left as it was, since the run stopped before its input was read"})
		}
		return err == nil
	})
}

// save writes a document under a name that checkOut has passed. A CSV file does not say how a run
// ended, so a bare header is never worth more than the file that it would replace.
func (s *session) save(ctx context.Context, doc report.Document, path string) error {
	if _, err := os.Stat(path); err == nil && report.Ending(path) == ".csv" && !doc.HasRows() {
		s.warn([]string{path + " is left as it was, since this run has no plan to put in it"})
		return nil
	}
	return report.Save(ctx, doc, path)
}

// saveAll saves a document under each name. One failure does not stop the rest, but the end of ctx does.
func (s *session) saveAll(ctx context.Context, doc report.Document, outputs []string) error {
	var failures []error
	for _, path := range outputs {
		err := s.save(ctx, doc, path)
		failures = append(failures, err)
		if limit.IsReached(err) {
			break
		}
	}
	return errors.Join(failures...)
}
