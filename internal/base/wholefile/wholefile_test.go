package wholefile

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestAFailedWriteLeavesTheOldFile(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "plan.mps")
	write := func(text string, fault error) error {
		return Write(path, func(w io.Writer) error {
			_, err := io.WriteString(w, text)
			return errors.Join(err, fault)
		})
	}
	if err := write("old", nil); err != nil {
		t.Fatal(err)
	}
	full := errors.New("no space left")
	if err := write(strings.Repeat("new", 10_000), full); !errors.Is(err, full) {
		t.Errorf("got %v, want %v", err, full)
	}
	text, err := os.ReadFile(path)
	if entries, _ := os.ReadDir(dir); err != nil || string(text) != "old" || len(entries) != 1 {
		t.Errorf("the folder holds %v, and the file %q (%v)", entries, text, err)
	}
}

func TestAnInterruptedWriteLeavesNothing(t *testing.T) {
	dir := t.TempDir()
	ctx, cancel := context.WithCancel(t.Context())
	err := WriteContext(ctx, filepath.Join(dir, "plan.csv"), func(w io.Writer, scratch string) error {
		_, err := w.Write(make([]byte, 100_000))
		if err := os.WriteFile(filepath.Join(scratch, "sheet"), nil, 0o600); err != nil {
			t.Error(err)
		}
		cancel()
		<-t.Context().Done()
		return err
	})
	if entries, _ := os.ReadDir(dir); !errors.Is(err, context.Canceled) || len(entries) > 0 {
		t.Errorf("got %v, and the folder holds %v", err, entries)
	}
}

func TestACheckTriesTheFolderAndChangesNothing(t *testing.T) {
	dir := t.TempDir()
	if err := Check(filepath.Join(dir, "none", "plan.csv")); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("a missing folder gives %v", err)
	}
	err := Check(filepath.Join(dir, "plan.csv"))
	if entries, _ := os.ReadDir(dir); err != nil || len(entries) > 0 {
		t.Errorf("got %v, and the folder holds %v", err, entries)
	}
}
