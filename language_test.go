package shadowlp_test

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp"
)

// written saves some texts by name, and returns their folder.
func written(t *testing.T, files map[string]string) string {
	folder := t.TempDir()
	for name, text := range files {
		lo.Must0(os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600))
	}
	return folder
}

func solved(t *testing.T, path string, opts shadowlp.LoadOptions) *shadowlp.Result {
	t.Helper()
	model, err := shadowlp.Load(path, opts)
	if err != nil {
		t.Fatal(err)
	}
	r, saved := lo.Must(shadowlp.Solve(t.Context(), model, shadowlp.Options{})), filepath.Join(t.TempDir(), "result.json")
	lo.Must0(r.Save(saved))
	if _, err := shadowlp.Verify(t.Context(), model, saved); err != nil || r.Status != shadowlp.Optimal {
		t.Fatalf("%s is %s: %v", path, r.Status, err)
	}
	return r
}

func TestConveniencesEqualWhatTheyStandFor(t *testing.T) {
	const (
		sure   = "discount 0.8; param d{t} := [6, 9, 14, 7] then repeat;"
		chance = "discount 0.6; random d{t} ~ uniform({6, 9, 14});"
		store  = "var x{t} >= 0, <= 20, start 8; var s{t} >= 0, <= 30, start 4; s.t. b{t}: s[t] = s[t-1] + x[t] - d[t];"
		goods  = `discount 0.8; set G := {"a", "b"}; var x{G, t} >= 0; minimize c{t}: sum{g in G} x[g,t];`
		needs  = "var x{t} >= need[t]; minimize c{t}: x[t];"
	)
	files := map[string]string{"starts.csv": "t,a,b\n-1,1,2\n0,3,4\n", "years.csv": "year,need\n2020,1\n2022,5\n2026,3\n"}
	type pair struct{ name, short, long string }
	pairs := []pair{
		{"starts with periods", goods + `var y{G, t} >= 0, <= 0, start from "starts.csv"; s.t. r{g in G, t}: x[g,t] >= y[g,t-1] + 7 * y[g,t-2];`,
			goods + `var y{G, t} >= 0, <= 0, start [[1, 3], [2, 4]]; s.t. r{g in G, t}: x[g,t] >= y[g,t-1] + 7 * y[g,t-2];`},
		{"years in a list", "discount 0.8; param need{t} := [2020: 1, 2022: 5, 2026: 3] between linear then hold;" + needs,
			"discount 0.8; param need{t} := [1, 3, 5, 4.5, 4, 3.5, 3] then hold;" + needs},
		{"years in a file", `discount 0.8; param need{t} from "years.csv" between hold then repeat;` + needs,
			"discount 0.8; param need{t} := [1, 1, 5, 5, 5, 5, 3] then repeat;" + needs},
		{"a slice in a process", `discount 0.8; set E := {(1, 2), (1, 3), (2, 3)}; state i in 1..2, start 1; action a in 1..2; next i := a;
			minimize c{t}: a + sum{k in 1..2} (k = i) * sum{(k, j) in E} j;`,
			"discount 0.8; state i in 1..2, start 1; action a in 1..2; next i := a; minimize c{t}: a + (if i = 1 then 5 else 3);"},
	}
	for _, kink := range []pair{
		{"abs", "minimize c{t}: x[t] + s[t] + 2 * abs(x[t] - x[t-1]);",
			"var k{t}; s.t. up{t}: k[t] >= x[t] - x[t-1]; s.t. down{t}: k[t] >= x[t-1] - x[t]; minimize c{t}: x[t] + s[t] + 2 * k[t];"},
		{"min in a reward", "maximize c{t}: min(3 * s[t], 6 + s[t] / 4) - x[t] - s[t];",
			"var k{t}; s.t. p{t}: k[t] <= 3 * s[t]; s.t. q{t}: k[t] <= 6 + s[t] / 4; maximize c{t}: k[t] - x[t] - s[t];"},
		{"a lead", "s.t. r{t}: abs(x[t+1] - x[t]) <= 3; minimize c{t}: x[t] + s[t];", "s.t. r{t}: -3 <= x[t+1] - x[t] <= 3; minimize c{t}: x[t] + s[t];"},
		{"a single row", "s.t. r: max(x[2], x[3]) <= 11; minimize c{t}: x[t] + s[t];", "s.t. p: x[2] <= 11; s.t. q: x[3] <= 11; minimize c{t}: x[t] + s[t];"},
		{"an iterated max in a let", "let k{t} := max{j in 1..3} (j * x[t] - 4 * j * (j - 1)); minimize c{t}: k[t] + s[t];",
			"var k{t}; s.t. p{j in 1..3, t}: k[t] >= j * x[t] - 4 * j * (j - 1); minimize c{t}: k[t] + s[t];"},
		{"nested, in some periods", "minimize c{t}: x[t] + s[t] + (t mod 2) * max(0, abs(x[t] - d[t] / 2) - 2);",
			"var k{t} >= 0; s.t. p{t}: k[t] >= x[t] - d[t] / 2 - 2; s.t. q{t}: k[t] >= d[t] / 2 - x[t] - 2; minimize c{t}: x[t] + s[t] + (t mod 2) * k[t];"},
	} {
		pairs = append(pairs, pair{kink.name, sure + store + kink.short, sure + store + kink.long},
			pair{kink.name + " under chance", chance + store + kink.short, chance + store + kink.long})
	}
	for _, p := range pairs {
		t.Run(p.name, func(t *testing.T) {
			t.Parallel()
			folder := written(t, lo.Assign(files, map[string]string{"short": p.short, "long": p.long}))
			for _, horizon := range []int{0, 5} {
				short := solved(t, filepath.Join(folder, "short"), shadowlp.LoadOptions{Horizon: horizon})
				long := solved(t, filepath.Join(folder, "long"), shadowlp.LoadOptions{Horizon: horizon})
				if short.Lower > long.Upper+1e-7 || long.Lower > short.Upper+1e-7 {
					t.Errorf("horizon %d: [%v, %v], but written out [%v, %v]", horizon, short.Lower, short.Upper, long.Lower, long.Upper)
				}
				if names := slices.Concat(lo.Keys(short.Plan), lo.Keys(short.Prices), lo.Keys(short.BoundPrices)); strings.Contains(strings.Join(names, ""), ":") {
					t.Errorf("what was added is reported: %v", names)
				}
			}
		})
	}
}

// Each plan is made from the one before it alone, though the lag reaches past that.
func TestASavedPlanCarriesItsPast(t *testing.T) {
	folder := written(t, map[string]string{"model": `discount 0.8; param need{t} := [9, 12, 20, 13, 17] then repeat; var buy{t} >= 0, start [1, 2, 3];
		minimize c{t}: (1 + t mod 3) * buy[t]; s.t. r{t}: sum{a in 0..3} buy[t-a] >= need[t];`})
	model, plan := filepath.Join(folder, "model"), filepath.Join(folder, "plan.csv")
	first := solved(t, model, shadowlp.LoadOptions{})
	last, want := first, first.Value
	for k, from := range []string{"2", "3", "4", "5", "6"} {
		lo.Must0(last.Save(plan))
		want = (want - float64(1+(k+1)%3)*last.Plan["buy"][0]) / 0.8
		if last = solved(t, model, shadowlp.LoadOptions{From: from, State: []string{plan}}); math.Abs(last.Value-want) > 1e-6 {
			t.Fatalf("from %s the value is %v, not %v", from, last.Value, want)
		}
	}
}
