package presolve_test

import (
	"math"
	"testing"

	"github.com/shadowlp/shadowlp/internal/finite/refine"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/read/compile"
	"github.com/shadowlp/shadowlp/internal/solve/closure"
	"github.com/shadowlp/shadowlp/internal/solve/presolve"
	"github.com/shadowlp/shadowlp/internal/solve/shadow"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

// Six slices read each fleet. The rows of wear weigh its ages each in their own way, and so share nothing.
const plants = `discount 0.8; param sun{s in 1..6} := s / 7; param need{s in 1..6, t} := (9 - s) * 1.02^t;
	var build{1..2, t} >= 0, start 0.1; var run{1..2, 1..6, t} >= 0; var short{1..6, t} >= 0;
	let fleet{g in 1..2, t} := sum{k in 1..8} (1 - k / 20) * build[g,t-k];
	minimize cost{t}: sum{g in 1..2} 9 * g * build[g,t] + sum{s in 1..6} (4 * run[1,s,t] + 30 * short[s,t]);
	s.t. most{g in 1..2, s in 1..6, t}: run[g,s,t] <= (if g = 2 then sun[s] else 0.9) * fleet[g,t];
	s.t. meet{s in 1..6, t}: run[1,s,t] + run[2,s,t] + short[s,t] >= need[s,t];
	s.t. wear{s in 1..6, t}: sum{k in 1..8} (s + k) * build[1,t-k] <= 30 * 1.02^t;`

func TestSharedWindowsKeepTheOptimum(t *testing.T) {
	model, err := compile.Source("test.shadow", []byte(plants), compile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	lp := model.Problem.(*problem.LP)
	if added := len(presolve.ShareWindows(lp).Variables) - len(lp.Variables); added != 2 {
		t.Errorf("%d windows are shared", added)
	}
	truncation, err := closure.Analyze(lp).Truncation(160)
	if err != nil {
		t.Fatal(err)
	}
	want, err := truncation.Solve(t.Context(), refine.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for _, horizon := range []int{0, 160} {
		got, err := shadow.Solve(t.Context(), lp, stages.Options{Tolerance: 1e-9, Periods: 4, MaxHorizon: 400, Horizon: horizon})
		if err != nil || got.Status != result.Optimal || math.Abs(got.Value-want.Value) > 1e-8*want.Value {
			t.Fatalf("got %+v and %v, want %v", got, err, want.Value)
		}
		if got.Plan.Width != len(lp.Variables) || got.Prices.Rows.Width != len(lp.Constraints) || got.Ties(t.Context()).Plan.Width != len(lp.Variables) {
			t.Error("the result shows what was added")
		}
	}
}
