package lpfile

import (
	"os"
	"path/filepath"
	"testing"
)

func dataDir(t testing.TB) string {
	dir := os.Getenv("SHADOWLP_DATA")
	if dir == "" {
		t.Skip("SHADOWLP_DATA does not name a folder of public data")
	}
	return dir
}

func TestPublicFilesSurviveWriting(t *testing.T) {
	for _, pattern := range []string{"netlib/*.mps.gz", "netlib-infeasible/*.mps.gz", "smps/*.cor", "exports/*.mps", "exports/*.lp"} {
		paths, _ := filepath.Glob(filepath.Join(dataDir(t), pattern))
		if len(paths) == 0 {
			t.Errorf("no file matches %s", pattern)
		}
		for _, path := range paths {
			lp, _, err := ReadFile(path, Options{})
			if err != nil {
				t.Error(err)
				continue
			}
			checkSurvivesWriting(t, lp)
		}
	}
}

func BenchmarkReadMPS(b *testing.B) {
	lp, _, err := ReadFile(filepath.Join(dataDir(b), "netlib", "maros-r7.mps.gz"), Options{})
	if err != nil {
		b.Fatal(err)
	}
	text := mpsFormat.written(b, lp)
	b.SetBytes(int64(len(text)))
	for b.Loop() {
		if _, err := readMPS("maros-r7.mps", text, Options{}); err != nil {
			b.Fatal(err)
		}
	}
}
