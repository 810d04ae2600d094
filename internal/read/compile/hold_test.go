package compile

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/shadowlp/shadowlp/internal/model/problem"
)

func TestHeldParametersRepeatTheirLastCycle(t *testing.T) {
	logistic := func(t float64) float64 { return 1 / (1 + math.Exp(-t/5)) }
	for name, c := range map[string]struct {
		params string
		opts   Options
		cycle  int
		unheld func(t float64) float64
	}{
		"growth":                    {"param p{t} := 1.02^t;", Options{}, 1, func(t float64) float64 { return math.Pow(1.02, t) }},
		"faster than the discount":  {"param p{t} := 2^t;", Options{}, 1, math.Exp2},
		"a cycle that grows":        {"param p{t} := [1, 2] then repeat 2 grow 3;", Options{}, 2, func(t float64) float64 { return (2 - math.Mod(t, 2)) * math.Pow(3, math.Floor((t-1)/2)) }},
		"the cycles of others":      {"param p{t} := t; param q{t} := t mod 2; param r{t} := [1, 2, 3] then repeat;", Options{}, 6, math.Abs},
		"a cycle within a formula":  {"param p{t} := (t mod 4) / (1 + exp(-t/5));", Options{}, 4, func(t float64) float64 { return math.Mod(t, 4) * logistic(t) }},
		"a given cycle":             {"param p{t} := t mod 4;", Options{Cycle: 3}, 3, func(t float64) float64 { return math.Mod(t, 4) }},
		"a change after the hold":   {"param p{t} := if t > 20 then 5 else 1;", Options{}, 1, func(float64) float64 { return 1 }},
		"no value after the hold":   {"param p{t} := sqrt(15 - t);", Options{}, 1, func(t float64) float64 { return math.Sqrt(15 - t) }},
		"a lead on held data":       {"param q{t} := t; param p{t} := q[t+2];", Options{}, 1, func(t float64) float64 { return min(t+2, 13) }},
		"a cycle in a row is apart": {"param p{t} := t; var y{t: t mod 5 = 0}; param q{t} := 1;", Options{}, 1, math.Abs},
	} {
		t.Run(name, func(t *testing.T) {
			c.opts.HoldAfter = "13"
			lp := mustCompile(t, "discount 0.9;"+c.params+"var x{t} >= p[t]; minimize cost{t}: x[t];", c.opts)
			for period := 1; period <= 40; period++ {
				like := period
				for like > 13 {
					like -= c.cycle
				}
				if got, want := lp.Variables[len(lp.Variables)-1].Lower.At(period), c.unheld(float64(like)); !(math.Abs(got-want) <= 1e-12*want) {
					t.Fatalf("period %d has %v, want %v", period, got, want)
				}
			}
		})
	}
}

func TestHoldCountsTheModelsPeriodsWhereverThePlanBegins(t *testing.T) {
	lp := mustCompile(t, "discount 0.9; param p{t} := t; var x{t} >= p[t]; minimize cost{t}: x[t];", Options{HoldAfter: "6", From: "5"})
	if lower := lp.Variables[0].Lower; lower.At(1) != 5 || lower.At(2) != 6 || lower.At(3) != 6 {
		t.Errorf("the bounds begin %v, %v, %v", lower.At(1), lower.At(2), lower.At(3))
	}
}

const heldProcess = "state s in 0..1, start 0; action a in 0..1; next s := a;"

func TestHeldProcessRepeats(t *testing.T) {
	m, err := Source("test.shadow", []byte("discount 0.9; param p{t} := 1.2^t * (1 + t mod 2);"+heldProcess+"minimize cost{t}: p[t] * a;"), Options{HoldAfter: "7"})
	if err != nil {
		t.Fatal(err)
	}
	if p := m.Problem.(*problem.Process); p.Head != 5 || p.Cycle != 2 {
		t.Errorf("a head of %d and a cycle of %d", p.Head, p.Cycle)
	}
}

// Each model has a ¶ where its mistake is to be shown.
func TestHoldMistakes(t *testing.T) {
	const x, loose = "var x{t} >= 0, start 0;", "this formula in t does not repeat"
	for text, want := range map[string]string{
		x + "minimize c{t}: x[t]; s.t. r{t}: x[t] >= x[t-1] + 1.01¶^t * x[t-2];":              loose,
		x + "minimize c{t}: x[t]; s.t. r{t}: x[t] - ¶t >= x[t-1];":                            loose,
		x + "minimize c{t}: ¶sqrt(t) * x[t];":                                                 loose,
		x + "let y{t} := t * x[t]; minimize c{t}: 2 * x[t] + ¶y[t];":                          loose,
		"var x{t} >= ¶log(t); minimize c{t}: x[t];":                                           loose,
		heldProcess + "minimize c{t}: a * ¶sqrt(t) + s;":                                      loose,
		"param p{t} := [1, 2] then ¶unknown 1..2;" + heldProcess + "minimize c{t}: p[t] * a;": "p is unknown in period 4",
		"param p{t} := t mod 5;" + x + "minimize c{t}: x[t];":                                 "less than the data's cycle of 5 periods",
	} {
		before, after, isPlaced := strings.Cut("discount 0.9;"+text, "¶")
		_, err := Source("test.shadow", []byte(before+after), Options{HoldAfter: "4"})
		if err == nil || !strings.Contains(err.Error(), want) || isPlaced && !strings.HasPrefix(err.Error(), fmt.Sprintf("test.shadow:1:%d:", len(before)+1)) {
			t.Errorf("%s\ngives %v", text, err)
		}
	}
}
