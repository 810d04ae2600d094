package compile

import (
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

const declarations = `discount 0.9;
set NODE := {"a", "b", "c"};
set ARC := {("a", "b"), ("b", "c")};
param toll{ARC} := [("a", "b"): 3], default 1;
param use{NODE, 1..2} := [("b", 2): 7, "c": [5, 6]], default 0;
param apart{i in 1..3, j in 1..i: i <> j} := [[], [4], [5, 6]];
param month{1..3} := [10, 20, 30];
param rate{t} := [0.1, 0.2] then repeat, start [0.5];
param wage{t} := 2 * t;
param paid{t} := 2 * t, start -t;
param crop{t} := [1, 2, 3] then repeat 2 grow 2;
param late{t} := [2: 8] then t, default 1;
param season{t} := ["wet", "dry"] then repeat;
param load{n in NODE, t} := ["a": [1, 2], "b": [3]] then hold, default 9;
param tenth{x in 0..1 by 0.1} := 10 * x;
`

func mustCompile(t *testing.T, text string, opts Options) *problem.LP {
	t.Helper()
	model, err := Source("test.shadow", []byte(text), opts)
	if err != nil {
		t.Fatal(err)
	}
	return model.Problem.(*problem.LP)
}

func TestExpressions(t *testing.T) {
	checkExpressions(t, map[string]string{
		"-2^2 + 2^-1 + 2**3^2":                               "508.5",
		"-1 mod 12 + -7 div 2":                               "7",
		"round(-2.5) + floor(0.3 / 0.1) + ceil(2.0000001)":   "3",
		"(0.1 + 0.2 = 0.3) + (1 != 1) + (not 2)":             "1",
		"1 or 1 / 0":                                         "1",
		"if t > 2 then 1 + 1 else 5 - 1":                     "4 4 2 2",
		"sum{i in 1..3} i * 2 + 1":                           "13",
		"prod{i in 5..1 by -2} i + card(3..2)":               "15",
		"card(NODE union {'d'} diff {'a'})":                  "3",
		"card({i in NODE, j in NODE: i <> j})":               "6",
		"max{(i, j) in ARC} toll[i,j] + (('b', 'c') in ARC)": "4",
		"use['b',2] + use['c',1] + use['a',1]":               "12",
		"apart[3,1] + tenth[0.3]":                            "8",
		"month[1 + t mod 3]":                                 "20 30 10 20",
		"if t <= 3 then month[t] else 0":                     "10 20 30 0 0",
		"(t in {2, 4}) + 10 * (t not in 1..5 by 2)":          "0 11 0 11 0 10 10",
		"rate[t-1]":               "0.5 0.1 0.2 0.1",
		"wage[t-2] + wage[3 - t]": "2 2 2 2 2",
		"paid[t-2]":               "1 0 2",
		"crop[t]":                 "1 2 3 4 6 8 12",
		"late[t]":                 "1 8 3 4",
		"season[t] = 'dry'":       "0 1 0 1",
		"load['a',t] + load['b',t] + load['c',t]":  "13 14 14",
		"prod{s in 1..t-1} (1 + rate[s])":          "1 1.1 1.32 1.452",
		"sum{s in max(1, t-1)..t} crop[s]":         "1 3 5 7",
		"sum{s in 1..t} (t - s)":                   "0 1 3 6",
		"sum{s in 1..t, n in NODE: s mod 2 = 1} s": "3 3 12 12 27",
		"sum{s in t..2*t by 2} 1":                  "1 2 2 3",
		"reserve(if t mod 3 = 0 then 2 else -1)":   "1 2 0 1",
	})
}

func TestLargeWholeNumbersStayApart(t *testing.T) {
	checkExpressions(t, map[string]string{
		"(2e9 = 2e9 + 1) + (2e9 >= 2e9 + 1) + (9e15 = 9e15 + 1) + (2e9 + 0.5 = 2e9)":                "0",
		"(2e9 < 2e9 + 1) + (2e9 <> 2e9 + 1)":                                                        "2",
		"(0.1 * 3 * 1e10 = 3e9) + (1.1 * 1e13 = 1.1e13) + (1.1 * 1e14 <= 1.1e14)":                   "3",
		"floor(19999999999 / 10)":                                                                   "1999999999",
		"ceil(2e9 + 0.25)":                                                                          "2000000001",
		"(2e9 + 0.5) mod 1e9 + (2e9 - 0.5) div 1e9":                                                 "1.5",
		"(2e9 + 1 in 2e9 - 5..2e9) + (2e9 + 1 in 0..4e9 by 2e9) + (1e12 + 0.5 in {1e12, 1e12 + 1})": "0",
		"card({2e9, 2e9 + 1, 1e12, 1e12 + 0.25})":                                                   "4",
		"card(0..2e9 - 1 by 1e9) + 10 * card(2e9..1 by -1e9)":                                       "22",
		"card({i in 2e9..2e9 + 99: i = 2e9 + 7})":                                                   "1",
		"2e9 + t >= 2e9 + 3":                                                                        "0 0 1 1",
		"1e10 * t + 1 > 1e10 * t":                                                                   "1 1 1",
		"1e10 * 2^t + 1 = 1e10 * 2^t":                                                               "0 0 0",
		"(1e10 + 1) * t = 1e10 * t":                                                                 "0 0 0",
		"floor(2e9 + t / 2) - 2e9":                                                                  "0 1 1 2 2",
		"sum{s in 1..t} (if s mod 2 then 1e15 + 1 else -1e15)":                                      "1000000000000001 1 1000000000000002 2 1000000000000003 3",
	})
}

// checkExpressions compares each expression's values in the first periods with those given.
func checkExpressions(t *testing.T, values map[string]string) {
	t.Helper()
	for text, want := range values {
		lp := mustCompile(t, declarations+"var x{t}; minimize c{t}: x[t]; let y{t} := "+text+";", Options{})
		var got []string
		for period := range strings.Fields(want) {
			got = append(got, numeral(lp.Outputs[0].Constant.At(period+1)))
		}
		if !slices.Equal(got, strings.Fields(want)) {
			t.Errorf("%s is %v, want %s", text, got, want)
		}
	}
}

// rowAt writes a constraint's row in one period, with like terms added up.
func rowAt(lp *problem.LP, c, t int) string {
	row, coefs := lp.Constraints[c], map[string]float64{}
	for _, term := range row.Terms {
		if coef := term.Coef.At(t); coef != 0 {
			coefs[fmt.Sprint(lp.Variables[term.Variable].Name, term.Period(t))] += coef
		}
	}
	return fmt.Sprintf("%v %s %v", row.Lower.At(t)+0, strings.TrimPrefix(fmt.Sprint(coefs), "map"), row.Upper.At(t)+0)
}

func TestRows(t *testing.T) {
	const variables = `var x{t} >= 0, start [7, 8]; var bare{t}; var size; var z{n in NODE, t: n <> "b"}, start ["b": 4];
		let twice{t} := 2 * x[t] + t; minimize c{t}: x[t];`
	for _, c := range []struct {
		row    string
		period int
		want   string
	}{
		{"{t}: x[t] = x[t-2] + 1", 1, "8 [x1:1] 8"},
		{"{t}: x[t] = x[t-2] + 1", 3, "1 [x1:-1 x3:1] 1"},
		{"{t}: 5 >= x[t+1] - x[t] + 1 >= -5", 2, "-6 [x2:-1 x3:1] 4"},
		{"{t: t > 1}: bare[t] <= bare[t-1]", 1, "-Inf [] +Inf"},
		{"{t}: sum{s in t-2..t: s >= 1} bare[s] <= size", 2, "-Inf [bare1:1 bare2:1 size1:-1] 0"},
		{"{t}: sum{s in max(1, t-1)..t} bare[s] >= 1", 5, "1 [bare4:1 bare5:1] +Inf"},
		{"{t}: bare[max(1, t-4)] + bare[min(t, 2)] <= inf", 6, "-Inf [bare2:2] +Inf"},
		{"{t}: bare[t - (t-1) mod 3] >= 0", 6, "0 [bare4:1] +Inf"},
		{"{t}: twice[t-1] <= 20", 1, "-Inf [] 4"},
		{"{t}: twice[t-1] / 4 <= t / 4", 4, "-Inf [x3:0.5] 0.25"},
		{"{t}: z['b',t] + z['b',t-1] + x[t] = 0", 1, "-4 [x1:1] -4"},
		{"{t}: z[if season[t] = 'wet' then 'a' else 'c', t] >= 1", 2, "1 [z[c]2:1] +Inf"},
		{": x[12] + x[0] >= 50", 1, "42 [x12:1] +Inf"},
	} {
		lp := mustCompile(t, declarations+variables+"subject to r"+c.row+";", Options{Horizon: 20})
		if got := rowAt(lp, 0, c.period); got != c.want {
			t.Errorf("%s at %d is %s, want %s", c.row, c.period, got, c.want)
		}
	}
}

func TestSettings(t *testing.T) {
	const text = `discount 0.9; set P := {"red oak", "ash"}; param need; param cost{P} := [1, 2]; param mode := "slow";
		var x{P, t} >= need, start 0; minimize c{t}: sum{p in P} cost[p] * x[p,t-1] + (mode = "fast");`
	lp := mustCompile(t, text, Options{Set: []Assignment{
		{"discount", "1/1.25"}, {"need", "3"}, {`cost["red oak"]`, "5"}, {"x", "10"}, {"x[ash]", "100"}, {"mode", "fast"},
	}})
	if lp.Discount != 0.8 || !lp.Variables[1].Lower.Is(3) || math.Abs(lp.Objective.Constant.At(1)-251) > 0 {
		t.Errorf("got %+v", lp)
	}
	for _, bad := range []Assignment{{"need", "1,5"}, {"cost[elm]", "1"}, {"P", "3"}, {"need", "1/0"}, {"need", "lots"}} {
		if _, err := Source("test.shadow", []byte(text), Options{Set: []Assignment{{"need", "1"}, bad}}); err == nil {
			t.Errorf("%v is accepted", bad)
		}
	}
}

// Each paragraph of the file is a model with one mistake, on the line that ends in "### message".
func TestMistakes(t *testing.T) {
	text, err := os.ReadFile("testdata/mistakes.shadow")
	if err != nil {
		t.Fatal(err)
	}
	for model := range strings.SplitSeq(string(text), "\n\n") {
		if !strings.Contains(model, "imize ") {
			model += "\nvar last{t}; minimize total{t}: last[t];"
		}
		if !strings.Contains(model, "discount rate") {
			model += "\ndiscount 0.9;"
		}
		before, after, _ := strings.Cut(model, "### ")
		want, _, _ := strings.Cut(after, "\n")
		_, err := Source("test.shadow", []byte(model), Options{})
		placed, ok := errors.AsType[*diag.Error](err)
		if !ok || placed.Pos.Line != 1+strings.Count(before, "\n") || !strings.Contains(placed.Msg+"; "+placed.Hint, want) {
			t.Errorf("%s\ngives %v", model, err)
		}
	}
}
