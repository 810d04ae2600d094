package shadowlp_test

import (
	"bytes"
	"errors"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp"
	"github.com/shadowlp/shadowlp/internal/cli"
)

const production = "examples/production.shadow"

func TestFilesAreThoseOfTheCommand(t *testing.T) {
	model := lo.Must(shadowlp.Load(production, shadowlp.LoadOptions{}))
	ruled := lo.Must(shadowlp.Load(production, shadowlp.LoadOptions{With: []string{"stock[t] >= 20"}, Horizon: 12}))
	sweep := shadowlp.SweepOptions{Load: shadowlp.LoadOptions{Set: map[string]string{"capacity": "60,120..140:10"}}, Solve: shadowlp.Options{Periods: 1}}
	for _, c := range []struct {
		file, command string
		save          func(path string) error
	}{
		{"plan.csv", "solve --horizon 12 --with stock[t]>=20 --out", lo.Must(shadowlp.Solve(t.Context(), ruled, shadowlp.Options{})).Save},
		{"short.csv", "compare --horizon 12 --periods 12 --out", lo.Must(shadowlp.Compare(t.Context(), model, shadowlp.Rival{Horizon: 12}, shadowlp.Options{})).Save},
		{"table.csv", "sweep --set capacity=60,120..140:10 --out", lo.Must(shadowlp.Sweep(t.Context(), production, sweep)).Save},
		{"closed.mps", "export --horizon 160 --close upper -o", func(path string) error {
			return shadowlp.Export(t.Context(), model, path, shadowlp.ExportOptions{Horizon: 160, Close: "upper"})
		}},
	} {
		ours, theirs := filepath.Join(t.TempDir(), c.file), filepath.Join(t.TempDir(), c.file)
		var said bytes.Buffer
		if err, exit := c.save(ours), cli.Main(append(strings.Fields(c.command), theirs, production), &said, &said); err != nil || exit != 0 {
			t.Fatalf("%s: %v, %s", c.file, err, &said)
		}
		if a, b := lo.Must(os.ReadFile(ours)), lo.Must(os.ReadFile(theirs)); !bytes.Equal(a, b) {
			t.Errorf("%s is\n%s\nbut the command's is\n%s", c.file, a, b)
		}
	}
}

func TestAnExportedTruncationOpensAndHasItsValue(t *testing.T) {
	path := filepath.Join(t.TempDir(), "year.lp")
	model := lo.Must(shadowlp.Load(production, shadowlp.LoadOptions{Horizon: 12}))
	if err := shadowlp.Export(t.Context(), model, path, shadowlp.ExportOptions{Horizon: 12}); err != nil {
		t.Fatal(err)
	}
	file := lo.Must(shadowlp.Open(t.Context(), path, shadowlp.LoadOptions{}))
	a, b := lo.Must(shadowlp.Solve(t.Context(), model, shadowlp.Options{})), lo.Must(shadowlp.Solve(t.Context(), file, shadowlp.Options{}))
	if !(math.Abs(a.Value-b.Value) < 1e-6) {
		t.Errorf("the model gives %v, and its file %v", a.Value, b.Value)
	}
}

func TestVerifyTellsOneModelFromAnother(t *testing.T) {
	path := filepath.Join(t.TempDir(), "result.json")
	model := lo.Must(shadowlp.Load(production, shadowlp.LoadOptions{}))
	lo.Must0(lo.Must(shadowlp.Solve(t.Context(), model, shadowlp.Options{})).Save(path))
	if _, err := shadowlp.Verify(t.Context(), model, path); err != nil {
		t.Error(err)
	}
	tighter := lo.Must(shadowlp.Load(production, shadowlp.LoadOptions{Set: map[string]string{"capacity": "125"}}))
	if _, err := shadowlp.Verify(t.Context(), tighter, path); !errors.Is(err, shadowlp.ErrNotVerified) {
		t.Errorf("with less capacity: %v", err)
	}
}

func TestDescribeIsCheck(t *testing.T) {
	var ours, theirs bytes.Buffer
	lo.Must0(shadowlp.Describe(&ours, lo.Must(shadowlp.Load(production, shadowlp.LoadOptions{})), 80, "capacity"))
	if cli.Main([]string{"check", production, "--show", "capacity"}, &theirs, &theirs); ours.String() != theirs.String() {
		t.Errorf("got\n%s\nwant\n%s", &ours, &theirs)
	}
}
