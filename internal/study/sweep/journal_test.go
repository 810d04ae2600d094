package sweep

import (
	"bytes"
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/report"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// finish runs a sweep whose value is its setting, and counts the solves that this takes.
func finish(t *testing.T, path string, d *Design, shard Shard) (table string, solves int) {
	t.Helper()
	header := Header{Names: d.Names(), Combinations: d.Len(), Shard: shard}
	journal := must(OpenJournal(path, header, false))
	job := Job{Design: d, Shard: shard, Done: journal.Rows(), Threads: 1, Keep: journal.Add}
	job.Solve = func(_ context.Context, c Combination, _ int) (*result.Result, error) {
		solves++
		return &result.Result{Outcome: result.Outcome{Status: result.Optimal, Value: c.Settings[0].Value.Shown.Number / 3}}, nil
	}
	rows, err := job.Run(t.Context())
	if err := errors.Join(err, journal.Close()); err != nil {
		t.Fatal(err)
	}
	return asJSON(t, header.Sweep(rows)), solves
}

func asJSON(t *testing.T, s *report.Sweep) string {
	t.Helper()
	var text strings.Builder
	if err := s.WriteJSON(&text); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func TestJournalCutAtAnyByteResumes(t *testing.T) {
	path, d := filepath.Join(t.TempDir(), "j"), designOf(t, Scenarios{}, "x", "1..3")
	want, _ := finish(t, path, d, Whole())
	whole := must(os.ReadFile(path))
	for size := range len(whole) + 1 {
		if err := os.WriteFile(path, whole[:size], 0o600); err != nil {
			t.Fatal(err)
		}
		kept := max(0, bytes.Count(whole[:size], []byte("\n"))-1)
		if got, solves := finish(t, path, d, Whole()); got != want || solves != 3-kept || !bytes.Equal(must(os.ReadFile(path)), whole) {
			t.Fatalf("cut at %d: %d solves give\n%swant %d and\n%s", size, solves, got, 3-kept, want)
		}
	}
}

func TestDamagedRowIsSolvedAgain(t *testing.T) {
	path, d := filepath.Join(t.TempDir(), "j"), designOf(t, Scenarios{}, "x", "1..3")
	want, _ := finish(t, path, d, Whole())
	damaged := strings.NewReplacer(`{"row":1`, "\x00\x00", `"row":2`, `"row":9`).Replace(string(must(os.ReadFile(path))))
	if err := os.WriteFile(path, []byte(damaged), 0o600); err != nil {
		t.Fatal(err)
	}
	if got, solves := finish(t, path, d, Whole()); got != want || solves != 2 {
		t.Errorf("%d solves give\n%swant 2 and\n%s", solves, got, want)
	}
}

func TestAnyNumberOfShardsMergeToTheWhole(t *testing.T) {
	d := designOf(t, Scenarios{}, "x", "1..7")
	want, _ := finish(t, filepath.Join(t.TempDir(), "j"), d, Whole())
	for n := 1; n <= 9; n++ {
		var paths []string
		total := 0
		for k := n; k >= 1; k-- {
			path := filepath.Join(t.TempDir(), "j")
			_, solves := finish(t, path, d, Shard{k, n})
			paths, total = append(paths, path), total+solves
		}
		if got := asJSON(t, must(Merge(paths, false))); got != want || total != 7 {
			t.Errorf("%d shards: %d solves give\n%swant 7 and\n%s", n, total, got, want)
		}
	}
}

func TestSolveThatIsCutShortIsNoRow(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	kept := 0
	job := Job{Design: designOf(t, Scenarios{}, "x", "1..5"), Shard: Whole(), Threads: 1}
	job.Keep = func(report.SweepRow) error { kept++; return nil }
	job.Solve = func(context.Context, Combination, int) (*result.Result, error) {
		if kept == 2 {
			interrupt()
		}
		return &result.Result{Outcome: result.Unsolved()}, nil
	}
	if rows := must(job.Run(ctx)); len(rows) != 2 || kept != 2 {
		t.Errorf("%d rows, of which %d were kept; want 2", len(rows), kept)
	}
}

func TestAJournalWithoutConditionsHasThoseOfItsFlags(t *testing.T) {
	path := filepath.Join(t.TempDir(), "old"+JournalSuffix)
	header := `{"shadowlp_sweep":1,"combinations":1,"shard":{"k":1,"n":1},"fingerprint":{"flags":["--horizon=6","--with=[x[t]<=2]"]}}`
	if err := os.WriteFile(path, []byte(header+"\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	merged, err := Merge([]string{path}, true)
	if err != nil {
		t.Fatal(err)
	}
	if got := merged.Conditions; got.Horizon != 6 || !slices.Equal(got.Rules, []string{"x[t]<=2"}) {
		t.Errorf("the conditions are %+v, want a horizon of 6 and the rule x[t]<=2", got)
	}
}
