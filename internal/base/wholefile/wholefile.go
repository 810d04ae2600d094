// Package wholefile writes a file that appears whole or not at all.
package wholefile

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/base/limit"
)

// Write calls fill to write a draft beside path, and renames it to path if all went well.
// A file that it replaces keeps its permissions, and a link to it stays a link.
func Write(path string, fill func(io.Writer) error) error {
	return WriteContext(context.Background(), path, func(w io.Writer, _ string) error { return fill(w) })
}

// WriteContext is like Write, and gives fill a scratch folder for any temporary files of its own.
// If the writing outlasts ctx, it leaves no trace of either and returns a [limit.Reached].
func WriteContext(ctx context.Context, path string, fill func(w io.Writer, scratch string) error) error {
	return withDraft(path, func(draft *os.File, target string) error {
		write := func(w io.Writer) error { return fill(w, filepath.Dir(draft.Name())) }
		if err := limit.Do(ctx, func() error { return fillAndClose(draft, write) }); err != nil {
			return err
		}
		return os.Rename(draft.Name(), target)
	})
}

// Check fails if a write to path could not begin. It changes nothing.
func Check(path string) error {
	return withDraft(path, func(*os.File, string) error { return nil })
}

// withDraft calls use with an empty file in a temporary folder, and with the file that it is to replace.
func withDraft(path string, use func(draft *os.File, target string) error) (err error) {
	defer func() {
		if err != nil {
			err = fmt.Errorf("cannot write %s: %w", path, diag.Cause(err)) // the draft's name would only confuse
		}
	}()
	target, err := filepath.EvalSymlinks(path)
	if err != nil {
		target = path
	}
	old, err := os.Stat(target)
	if err == nil && !old.Mode().IsRegular() {
		return errors.New("it is not an ordinary file")
	}
	scratch, err := os.MkdirTemp(filepath.Dir(target), ".shadowlp-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	draft, err := os.Create(filepath.Join(scratch, filepath.Base(target)))
	if err != nil {
		return err
	}
	defer draft.Close()
	if old != nil {
		_ = draft.Chmod(old.Mode().Perm()) // a file system that refuses has no permissions to keep
	}
	return use(draft, target)
}

func fillAndClose(file *os.File, fill func(io.Writer) error) error {
	buffered := bufio.NewWriter(file)
	for _, step := range []func() error{func() error { return fill(buffered) }, buffered.Flush, file.Sync, file.Close} {
		if err := step(); err != nil {
			return err
		}
	}
	return nil
}
