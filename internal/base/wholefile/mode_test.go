//go:build unix

package wholefile

import (
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

func TestAReplacedFileKeepsItsModeWhateverTheUmask(t *testing.T) {
	defer syscall.Umask(syscall.Umask(0o027))
	path := filepath.Join(t.TempDir(), "plan.csv")
	modeAfterWriting := func() fs.FileMode {
		if err := Write(path, func(io.Writer) error { return nil }); err != nil {
			t.Fatal(err)
		}
		file, err := os.Stat(path)
		if err != nil {
			t.Fatal(err)
		}
		return file.Mode()
	}
	if got := modeAfterWriting(); got != 0o640 {
		t.Errorf("a new file is %v", got)
	}
	for _, want := range []fs.FileMode{0o664, 0o600, 0o444} {
		if err := os.Chmod(path, want); err != nil {
			t.Fatal(err)
		}
		if got := modeAfterWriting(); got != want {
			t.Errorf("%v became %v", want, got)
		}
	}
}
