package promises

import (
	"bytes"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/shadowlp/shadowlp/internal/cli"
)

// storedResults gives the file that was solved for each stored result.
var storedResults = map[string]string{
	"repeating.json":       "production.shadow",
	"sets.json":            "resources.shadow",
	"modes.json":           "growth.shadow",
	"enclosed.json":        "absorbers.shadow",
	"extendable.json":      "never-repeats.shadow",
	"stopped.json":         "never-repeats.shadow",
	"long-run.json":        "sized-once.shadow",
	"again.json":           "production.shadow", // with --from, --state, --set and --with
	"workbook.json":        "production.shadow", // with --data
	"continued.json":       "finite.lp",
	"continued-time.json":  "core.cor",
	"process.json":         "inventory.shadow",
	"process-growing.json": "replacement.shadow",
	"dead-ends.json":       "dead-ends.shadow",
	"forecast.json":        "forecast.shadow",
	"table.json":           "machine.csv",
	"arrays.json":          "machine.npz",
}

type result struct {
	Lower, Upper float64
	Periods      []string
	Certificate  struct{ Flags []string }
}

// enterCopy moves the test into a copy of some folders of testdata, so that nothing can change them.
func enterCopy(t *testing.T, folders ...string) {
	t.Helper()
	dir := t.TempDir()
	for _, folder := range folders {
		must(t, os.CopyFS(dir, os.DirFS(filepath.Join("testdata", folder))))
	}
	t.Chdir(dir)
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func read(t *testing.T, path string) []byte {
	t.Helper()
	text, err := os.ReadFile(path)
	must(t, err)
	return text
}

func decode[T any](t *testing.T, text []byte) (value T) {
	t.Helper()
	must(t, json.Unmarshal(text, &value))
	return value
}

// run returns what the command prints, and fails unless it exits with the given status.
func run(t *testing.T, status int, args ...string) []byte {
	t.Helper()
	var stdout, stderr bytes.Buffer
	if got := cli.Main(args, &stdout, &stderr); got != status {
		t.Fatalf("shadowlp %q exits with %d, not %d:\n%s%s", args, got, status, &stdout, &stderr)
	}
	return stdout.Bytes()
}

func TestStoredResultsVerify(t *testing.T) {
	enterCopy(t, "stored/1")
	if found, _ := filepath.Glob("*.json"); len(found) != len(storedResults) {
		t.Errorf("%d results are stored, and %d listed", len(found), len(storedResults))
	}
	for name, model := range storedResults {
		t.Run(name, func(t *testing.T) {
			run(t, 0, "verify", model, name)

			// Each bound must still be checked, not passed over.
			stored := decode[result](t, read(t, name))
			for _, wrong := range []float64{stored.Lower - 0.01*math.Abs(stored.Lower), stored.Upper + 0.01*math.Abs(stored.Upper)} {
				fields := decode[map[string]json.RawMessage](t, read(t, name))
				claim, err := json.Marshal(wrong)
				must(t, err)
				fields["lower"], fields["value"], fields["upper"] = claim, claim, claim
				text, err := json.Marshal(fields)
				must(t, err)
				must(t, os.WriteFile("wrong", text, 0o600))
				run(t, 6, "verify", model, "wrong")
			}
		})
	}
}

func TestStoredModelsKeepTheirMeaning(t *testing.T) {
	enterCopy(t, "stored/1")
	for name, model := range storedResults {
		t.Run(name, func(t *testing.T) {
			then := decode[result](t, read(t, name))
			now := decode[result](t, run(t, 0, append([]string{"solve", model, "--periods=3", "--json"}, then.Certificate.Flags...)...))
			slack := 1e-9 * math.Abs(then.Upper)
			if now.Lower > then.Upper+slack || now.Upper < then.Lower-slack || !slices.Equal(now.Periods, then.Periods) {
				t.Errorf("it gave %+v, and now gives %+v", then, now)
			}
		})
	}
}

func TestStoredShardsMerge(t *testing.T) {
	enterCopy(t, "stored/1")
	run(t, 0, "merge", "shards", "--out", "merged.csv")
	if got, want := read(t, "merged.csv"), append([]byte("\uFEFF"), read(t, "sweep.csv")...); !bytes.Equal(got, want) {
		t.Errorf("the shards merge to\n%s\nand not to\n%s", got, want)
	}
}

func TestStoredJournalResumes(t *testing.T) {
	enterCopy(t, "stored/1")
	const journal = "shards/1.csv.journal"
	lines := bytes.SplitAfter(read(t, journal), []byte("\n"))
	must(t, os.WriteFile(journal, slices.Concat(lines[:3]...), 0o600)) // as if stopped after two rows of three
	run(t, 5, "merge", "shards", "--partial")
	run(t, 0, strings.Fields("sweep production.shadow --cases scenarios.csv --set discount=0.9,0.99 --shard 1/2 --out shards/1.csv")...)
	run(t, 0, "merge", "shards")
}
