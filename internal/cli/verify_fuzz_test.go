package cli_test

import (
	"bytes"
	"encoding/json"
	"io"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/shadowlp/shadowlp/internal/cli"
)

// fuzzedModels have certificates of each kind: with curves, with a cycle, and of both kinds of process.
var fuzzedModels = []string{
	`discount 0.9; var build{t} >= 0; var fleet{t} >= 0, start 10; minimize total{t}: 7 * build[t] + 0.5 * fleet[t];
		subject to wear{t}: fleet[t] = 0.9 * fleet[t-1] + build[t]; subject to cover{t}: fleet[t] >= 10 * 1.02^t;`,
	`discount 0.8; param need{t} := [3, 1, 8] then repeat 2; var size >= 0; var make{t} >= 0; var stock{t} >= 0, <= 9, start 0;
		maximize total{t}: -size - 2 * make[t] - stock[t];
		subject to flow{t}: stock[t] = stock[t-1] + make[t] - need[t]; subject to room{t}: make[t] <= size;`,
	`discount 0.5; param price{t} := [2, 5] then repeat; state age in 0..2, start 0; action swap in {0, 1}; random worse ~ bernoulli(0.5);
		next age := if swap then 0 else min(age + worse, 2); minimize total{t}: age^2 + price[t] * swap;`,
	`discount 0.5; state on in {0, 1}, start 0; action flip in {0, 1}; next on := (on + flip) mod 2; maximize total{t}: on * sin(t) - flip / 4;`,
}

type statedBounds struct {
	Lower, Upper *float64
	Assumptions  []string
	Certificate  struct{ Flags []string }
}

var jsonNumber = regexp.MustCompile(`-?[0-9][0-9.e+-]*`)

// withNumber replaces a number, counted from the last, since most other changes only break the JSON.
func withNumber(text []byte, fromLast int, number float64) []byte {
	places := jsonNumber.FindAllIndex(text, -1)
	if fromLast == 0 || fromLast > len(places) {
		return text
	}
	at := places[len(places)-fromLast]
	return slices.Concat(text[:at[0]], strconv.AppendFloat(nil, number, 'f', -1, 64), text[at[1]:])
}

// FuzzVerify checks that no saved result breaks the checker, or has it accept a false bound.
func FuzzVerify(f *testing.F) {
	folder := f.TempDir()
	result := filepath.Join(folder, "result.json")
	var models []string
	var truths []statedBounds
	for k, text := range fuzzedModels {
		model := filepath.Join(folder, string(rune('a'+k))+".shadow")
		if err := os.WriteFile(model, []byte(text), 0o600); err != nil {
			f.Fatal(err)
		}
		var out, compact bytes.Buffer
		if cli.Main([]string{"solve", model, "--periods", "2", "--out", result}, io.Discard, &out) != 0 {
			f.Fatal(out.String())
		}
		saved, err := os.ReadFile(result)
		var truth statedBounds
		if err != nil || json.Unmarshal(saved, &truth) != nil || json.Compact(&compact, saved) != nil {
			f.Fatal("no result was saved")
		}
		models, truths = append(models, model), append(truths, truth)
		f.Add(compact.Bytes(), uint8(k), uint8(0), 0.0)
		f.Add(compact.Bytes(), uint8(k), uint8(1), 1e18)
	}
	f.Fuzz(func(t *testing.T, saved []byte, k, fromLast uint8, number float64) {
		saved = withNumber(saved, int(fromLast), number)
		var stated statedBounds
		if _ = json.Unmarshal(saved, &stated); strings.Contains(strings.Join(stated.Certificate.Flags, ""), "/") {
			t.Skip("it may name any file")
		}
		if err := os.WriteFile(result, saved, 0o600); err != nil {
			t.Fatal(err)
		}
		truth := truths[int(k)%len(models)]
		exit := cli.Main([]string{"verify", models[int(k)%len(models)], result}, io.Discard, io.Discard)
		if exit != 0 || len(stated.Certificate.Flags)+len(stated.Assumptions) > 0 {
			return
		}
		slack := 1e-6 * max(1, math.Abs(*truth.Lower))
		if stated.Lower != nil && *stated.Lower > *truth.Upper+slack || stated.Upper != nil && *stated.Upper < *truth.Lower-slack {
			t.Fatalf("a false bound was verified: the optimum is %v", *truth.Lower)
		}
	})
}
