package whole_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/shadowlp/shadowlp"
)

// Each model has the datum D, and costs 3 in every period when that is 3. Its optimum is then 30.
var modelsOfThree = map[string]string{
	"a lower bound":       "var x{t} integer, >= D; minimize c{t}: x[t];",
	"an upper bound":      "var x{t} integer, <= D; maximize c{t}: x[t];",
	"both bounds":         "var x{t} integer, >= D, <= D; minimize c{t}: x[t];",
	"a bound of 0":        "var x{t} integer, >= D - 3, <= D - 3; minimize c{t}: x[t] + 3;",
	"a row from below":    "var x{t} integer, >= 0; minimize c{t}: x[t]; s.t. r{t}: x[t] >= D;",
	"a row from above":    "var x{t} integer, >= 0; maximize c{t}: x[t]; s.t. r{t}: 2 * x[t] <= 2 * D;",
	"a row of tenths":     "var x{t} integer, >= 0; maximize c{t}: x[t]; s.t. r{t}: 0.1 * x[t] <= D / 10;",
	"a row of 0":          "param z := D - 3; var x{t} integer, >= 0, <= 5; minimize c{t}: x[t] + 3; s.t. r{t}: x[t] = z;",
	"an equation":         "var x{t} integer, >= 0; var y{t} integer, >= 0; minimize c{t}: x[t] + 5 * y[t]; s.t. r{t}: x[t] + 2 * y[t] = D;",
	"a row and a bound":   "var x{t} integer, >= 3, <= 3; minimize c{t}: x[t]; s.t. r{t}: x[t] = D;",
	"a fraction's bounds": "var x{t} integer; var y{t} >= D, <= D; minimize c{t}: x[t]; s.t. r{t}: x[t] = y[t];",
	"a whole start":       "var x{t} integer, >= 0, start D; minimize c{t}: x[t]; s.t. r{t}: x[t] >= x[t-1];",
	"a stock's start": `var x{t} integer, >= 0; var s{t} >= 0, <= 3, start D; minimize c{t}: 3 + 7 * x[t] - 7 * (t mod 3 = 1) * (t > 1);
		s.t. r{t}: s[t] = s[t-1] + 3 * x[t] - 1;`,
}

func TestDecimalsThatCancelAdmitTheirWholeNumber(t *testing.T) {
	t.Parallel()
	for name, text := range modelsOfThree {
		for _, datum := range []string{"128.2 - 125.2", "128.3 - 125.3", "1048576.1 - 1048573.1", "3 + 5e-10"} {
			for horizon, want := range map[int]float64{0: 30, 5: 30 * (1 - math.Pow(0.9, 5))} {
				model := fmt.Sprintf("discount 0.9; param d := %s; %s", datum, strings.ReplaceAll(text, "D", "d"))
				r := solved(t, "model", model, horizon, shadowlp.Options{Tolerance: 1e-6, Threads: 1})
				if r.Status != shadowlp.Optimal || r.Lower > want+1e-12 || r.Upper < want-1e-12 {
					t.Errorf("%s of %s, horizon %d: %s in [%v, %v] for %v: %s", name, datum, horizon, r.Status, r.Lower, r.Upper, want, r.Reason)
				}
			}
		}
	}
}

func TestDecimalsCancelInCoefficientsAndInTrends(t *testing.T) {
	for _, text := range []string{
		"var x{t} integer, >= 3, <= 3; minimize c{t}: x[t]; s.t. r{t}: d * x[t] = 9;",
		"var x{t} integer, >= 0; minimize c{t}: x[t]; s.t. r{t}: d * x[t] >= 9;",
		"var x{t} integer, >= d * t, <= 3 * t; minimize c{t}: x[t] - 3 * (t - 1);",
		"var x{t} integer, >= 3 * t, <= d * t; minimize c{t}: x[t] - 3 * (t - 1);",
	} {
		for _, datum := range []string{"128.2 - 125.2", "128.3 - 125.3"} {
			r := solved(t, "model", "discount 0.5; param d := "+datum+";"+text, 3, shadowlp.Options{Threads: 1})
			if r.Status != shadowlp.Optimal || r.Lower > 5.25 || r.Upper < 5.25 {
				t.Errorf("%s with %s: %s in [%v, %v]: %s", text, datum, r.Status, r.Lower, r.Upper, r.Reason)
			}
		}
	}
}

func TestOtherDataAreTakenAsTheyAre(t *testing.T) {
	for text, want := range map[string]float64{
		"var x{t} integer, >= 3.000001; minimize c{t}: x[t];":                                 40,
		"var x{t} integer, >= 0; minimize c{t}: x[t]; s.t. r{t}: x[t] >= 3.00001;":            40,
		"var x{t} integer, >= 0; minimize c{t}: x[t]; s.t. r{t}: 1e-13 * x[t] >= 3.5e-13;":    40,
		"var x{t} binary; var y{t} >= 4e-13; minimize c{t}: x[t] + 1e13 * y[t];":              40,
		"var x{t} integer, >= 1e10 + 0.01; minimize c{t}: x[t]; s.t. r{t}: x[t] <= 1e10 + 5;": 1e11 + 10,
	} {
		r := solved(t, "model", "discount 0.9;"+text, 0, shadowlp.Options{Tolerance: 1e-12, Threads: 1})
		if !(math.Abs(r.Lower-want) < 0.1 && math.Abs(r.Upper-want) < 0.1) {
			t.Errorf("%s is in [%v, %v], not %v: %s", text, r.Lower, r.Upper, want, r.Reason)
		}
	}
}
