package charset

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestReadFileKeepsToItsLimit(t *testing.T) {
	const most = 1 << 20
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, make([]byte, most+1), 0o600); err != nil {
		t.Fatal(err)
	}
	if data, err := ReadFile(path, most+1, ""); err != nil || len(data) != most+1 {
		t.Errorf("at the limit: got %d bytes, %v", len(data), err)
	}
	if _, err := ReadFile(path, most, "split it"); err == nil || !strings.Contains(err.Error(), "larger than 1 MiB") {
		t.Errorf("past the limit: got %v", err)
	}
}
