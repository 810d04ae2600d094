package compile_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/read/compile"
	"github.com/shadowlp/shadowlp/internal/solve"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

const (
	coin  = "random k ~ geometric(0.5); "
	calls = "random k ~ poisson(3); "
	stays = "next s := s; "
)

// solveWithDraws solves a process with the states and actions 0 and 1, at a discount of 0.5.
func solveWithDraws(t *testing.T, rest string) *result.Result {
	t.Helper()
	model, err := compile.Source("test.shadow", []byte("discount 0.5; state s in 0..1, start 0; action a in 0..1; "+rest), compile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	r, err := solve.Model(t.Context(), model, stages.Options{Tolerance: 1e-9, Periods: 2, MaxHorizon: 400})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestRareAndDearOutcomesCount(t *testing.T) {
	ofCoin := func(z float64) float64 { return 0.5 / (1 - z/2) } // the mean of z^k
	ofCalls := func(z float64) float64 { return math.Exp(3 * (z - 1)) }
	for rest, want := range map[string]float64{
		coin + stays + "minimize c{t}: 1.9^k;":                                                                   2 * ofCoin(1.9),
		coin + stays + "maximize c{t}: 1e-20 * 1.8^k;":                                                           2e-20 * ofCoin(1.8),
		coin + stays + "minimize c{t}: if a then 9.5 else 1.9^k;":                                                19,
		coin + stays + "minimize c{t}: (-1.8)^k + 5;":                                                            2 * (ofCoin(-1.8) + 5),
		coin + stays + "minimize c{t}: k^2 * 1.5^k;":                                                             2 * 0.5 * 0.75 * 1.75 * 64,
		coin + stays + "minimize c{t}: if k >= 100 then 2^100;":                                                  2,
		coin + stays + "minimize c{t}: t * 1.8^k;":                                                               4 * ofCoin(1.8),
		coin + stays + "minimize c{t}: 1.5^t * 1.8^k / 3;":                                                       2 * ofCoin(1.8),
		calls + stays + "minimize c{t}: exp(2 * k);":                                                             2 * ofCalls(math.Exp(2)),
		calls + stays + "minimize c{t}: log(1 + k) * 0 + sqrt(k^2);":                                             6,
		calls + stays + "random j ~ geometric(0.5); minimize c{t}: 2^k * 1.3^j;":                                 2 * ofCalls(2) * ofCoin(1.3),
		coin + stays + "random j ~ binomial(k, 0.5); minimize c{t}: 1.8^j;":                                      2 * ofCoin(1.4),
		coin + stays + "random j ~ poisson(k); minimize c{t}: j^2;":                                              2 * (1 + 3),
		coin + stays + "random j ~ uniform(0..k); minimize c{t}: j;":                                             1,
		coin + stays + "random j ~ discrete{i in 0..1} if k >= 100 then i else 1 - i; minimize c{t}: 2^100 * j;": 2,
		coin + stays + "param fee{i in 0..100} := if i = 100 then 2^100; minimize c{t}: fee[min(k, 100)];":       2,
		coin + stays + "minimize c{t}: sum{i in 1..min(k, 100)} 2^i;":                                            200,
		coin + stays + "minimize c{t}: -(1.8 * a)^k;":                                                            -2 * ofCoin(1.8),
		coin + stays + "minimize c{t}: 0.6^-k;":                                                                  2 * ofCoin(1/0.6),
		stays + "random k ~ poisson(if t mod 2 then 0 else 3); minimize c{t}: 9^k;":                              (1 + ofCalls(9)/2) / 0.75,
		coin + stays + "subject to r: a or k <= 5; minimize c{t}: 3 * a;":                                        6,
		calls + "next s := min(k, 1); subject to r: s + a <= 1; minimize c{t}: s;":                               1 - math.Exp(-3),
		calls + "next s := k mod 2; subject to r: s + a <= 1; minimize c{t}: s;":                                 (1 - ofCalls(-1)) / 2,
		calls + "next s := min(1, max(0, s + a - k + max(k - s - a, 0))); minimize c{t}: 1;":                     2,
	} {
		r := solveWithDraws(t, rest)
		slack := 1e-13 * math.Abs(want) // for the rounding of the probabilities, and of want
		if r.Status != result.Optimal || r.Lower > want+slack || r.Upper < want-slack || len(r.Assumptions())+len(r.Warnings) > 0 {
			t.Errorf("%s gives %+v, want %v outright", rest, r.Outcome, want)
		}
	}
}

func TestARareWayIntoADearStateCounts(t *testing.T) {
	const ruin = coin + "next s := s or k >= 100; minimize c{t}: fine[t] * s;"
	for _, fine := range []string{"1e30", "[0] then unknown -1e30..1e30"} { // the middle of that range is harmless
		r := solveWithDraws(t, "param fine{t} := "+fine+"; "+ruin)
		if got := r.Plan.Numbers()["s"]; r.Cut || len(got) < 2 || math.Abs(got[1]/0x1p-100-1) > 1e-12 {
			t.Errorf("with a fine of %s the chances of ruin are %v, and the outcome is %+v", fine, got, r.Outcome)
		}
	}
}

func TestLostSalesNeedNoAssumption(t *testing.T) {
	for _, sold := range []string{"min(stock, k)", "if k > stock then stock else k", "k - max(k - stock, 0)"} {
		r := solveWithDraws(t, "state stock in 0..300, start 300; "+calls+stays+"let sold := "+sold+"; next stock := stock - sold; maximize c{t}: sold;")
		if math.Abs(r.Value-6) > 1e-9 || r.Cut {
			t.Errorf("selling %s gives %+v, want 6 outright", sold, r.Outcome)
		}
	}
}

func TestAGrowingMeanNeedsNoAssumption(t *testing.T) {
	if r := solveWithDraws(t, stays+"random k ~ poisson(t); minimize c{t}: k^2;"); math.Abs(r.Lower-16) > 1e-9 || r.Cut {
		t.Errorf("got %+v, want a lower bound of 16", r.Outcome)
	}
}

func TestACutThatCouldMatterIsAnAssumption(t *testing.T) {
	for rest, want := range map[string]string{
		coin + stays + "minimize c{t}: 2^k;":                                                 "negligible",
		coin + stays + "minimize c{t}: 1.99^k;":                                              "negligible",
		calls + stays + "minimize c{t}: exp(k^2 / 10);":                                      "negligible",
		calls + stays + "minimize c{t}: (1 + k)^k;":                                          "negligible",
		coin + stays + "subject to r: a or k <= 200; minimize c{t}: a;":                      "decide a constraint",
		coin + stays + "random j ~ binomial(k, 0.5); s.t. r: j <= 200; minimize c{t}: a;":    "decide a constraint",
		coin + "next s := k > 200; subject to r: s = 0; minimize c{t}: a;":                   "dead end",
		coin + "next s := k > 200; subject to r: s * k = 0 or k > 5; minimize c{t}: a;":      "dead end",
		coin + "next s := k > 200; subject to r: s * log(t) < 9; minimize c{t}: a;":          "dead end",
		coin + "next s := if a then k div 200; minimize c{t}: -a;":                           "outside its set",
		coin + stays + "param fee{0..200} := 1; minimize c{t}: fee[k];":                      "outside its set",
		coin + stays + "param fee{0..200} := 1; minimize c{t}: fee[min(k, 201)];":            "outside its set",
		coin + stays + "minimize c{t}: sum{i in 1..k} 1.9^i;":                                "written out",
		coin + stays + "param price{t} := 2 + sin(t), start 2; minimize c{t}: price[t + k];": "written out",
	} {
		r := solveWithDraws(t, rest)
		if !slices.Equal(r.Assumptions(), []string{"cut"}) || len(r.Warnings) != 1 || !strings.Contains(r.Warnings[0], want) {
			t.Errorf("%s gives %+v, want the assumption, and a warning with %q", rest, r.Outcome, want)
		}
	}
}
