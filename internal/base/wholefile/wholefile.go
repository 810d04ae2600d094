// Package wholefile writes a file that appears whole or not at all.
package wholefile

import (
	"bufio"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/base/limit"
)

// Write calls fill to write a temporary file beside path, and renames it to path if all went well.
// A file that it replaces keeps its permissions, and a link to it stays a link.
func Write(path string, fill func(io.Writer) error) error {
	return WriteContext(context.Background(), path, fill)
}

// WriteContext is like Write. If the writing outlasts ctx, it leaves no trace and returns a [limit.Reached].
func WriteContext(ctx context.Context, path string, fill func(io.Writer) error) error {
	if err := write(ctx, path, fill); err != nil {
		return fmt.Errorf("cannot write %s: %w", path, diag.Cause(err)) // the temporary file's name would only confuse
	}
	return nil
}

func write(ctx context.Context, path string, fill func(io.Writer) error) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	mode := fs.FileMode(0o666)
	if old, err := os.Stat(path); err == nil {
		if !old.Mode().IsRegular() {
			return errors.New("it is not an ordinary file")
		}
		mode = old.Mode().Perm()
	}
	temporary := filepath.Join(filepath.Dir(path), ".shadowlp-"+rand.Text())
	file, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return err
	}
	defer os.Remove(temporary)
	defer file.Close()

	if err := limit.Do(ctx, func() error { return fillAndClose(file, fill) }); err != nil {
		return err
	}
	return os.Rename(temporary, path)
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
