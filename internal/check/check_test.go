package check_test

import (
	"encoding/json"
	"math"
	"strings"
	"testing"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/model/series"
	"github.com/shadowlp/shadowlp/internal/read/compile"
	"github.com/shadowlp/shadowlp/internal/solve/bellman"
	"github.com/shadowlp/shadowlp/internal/solve/shadow"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
	"github.com/shadowlp/shadowlp/internal/testing/randomlp"
)

var options = stages.Options{Tolerance: 1e-9, Periods: 4, MaxHorizon: 512, Threads: 1}

func compiled(t *testing.T, text string) *problem.Model {
	t.Helper()
	model, err := compile.Source("test.shadow", []byte(text), compile.Options{Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	return model
}

// solved returns a certificate that has been through JSON, and so shares nothing with the result.
func solved(t *testing.T, lp *problem.LP, opts stages.Options) (*result.Certificate, result.Outcome) {
	t.Helper()
	found, err := shadow.Solve(t.Context(), lp, opts)
	if err != nil {
		t.Fatal(err)
	}
	text, err := json.Marshal(result.CertifyLP(lp, found.Plan, found.Prices))
	if err != nil {
		t.Fatal(err)
	}
	var c result.Certificate
	if err := json.Unmarshal(text, &c); err != nil {
		t.Fatal(err)
	}
	if err := check.LP(&c, lp, found.Outcome); err != nil {
		t.Fatal(err)
	}
	return &c, found.Outcome
}

func wantRejected(t *testing.T, err error, what, why string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), why) {
		t.Errorf("%s: want a rejection with %q, got %v", what, why, err)
	}
}

// Every row and reduced cost of this model is tight, so no number of its certificate can change.
const fleet = `discount 0.9; var build{t} >= 0; var fleet{t} >= 0, start 10;
	minimize total{t}: 7 * build[t] + 0.5 * fleet[t];
	subject to wear{t}: fleet[t] = 0.9 * fleet[t-1] + build[t];
	subject to cover{t}: fleet[t] >= 10 * 1.02^t;`

func TestEveryNumberOfACertificateCounts(t *testing.T) {
	lp := compiled(t, fleet).Problem.(*problem.LP)
	c, outcome := solved(t, lp, options)
	for why, s := range map[string]*result.StoredSchedule{"the plan breaks": c.Plan, "the lower bound": c.Prices} {
		var numbers []*float64
		for k := range s.Head * 2 {
			numbers = append(numbers, &s.Values[k])
		}
		for _, curve := range s.Curves {
			for k := range curve {
				numbers = append(numbers, &curve[k].Coef, &curve[k].Ratio)
			}
		}
		if len(numbers) == s.Head*2 {
			t.Fatal("the certificate has no curves")
		}
		for _, number := range numbers {
			for _, change := range []float64{1e-4, -1e-4} {
				kept := *number
				*number += change
				wantRejected(t, check.LP(c, lp, outcome), "a changed number", why)
				*number = kept
			}
		}
	}
	c.Plan.Values = c.Plan.Values[1:]
	wantRejected(t, check.LP(c, lp, outcome), "a missing number", "does not hold together")
}

func tightened(o result.Outcome) []result.Outcome {
	step := 1e-7 * max(1, math.Abs(o.Value))
	return []result.Outcome{
		{Lower: o.Upper + step, Upper: math.Inf(1), Value: math.NaN()},
		{Lower: math.Inf(-1), Upper: o.Lower - step, Value: math.NaN()},
	}
}

// No certificate may prove a false bound, however it has been changed.
func TestNoChangeProvesAFalseBound(t *testing.T) {
	for seed := range uint64(60) {
		lp := compiled(t, randomlp.DrawKind(seed, randomlp.Kind(seed)%randomlp.Enclosed).Text()).Problem.(*problem.LP)
		c, outcome := solved(t, lp, options)
		if outcome.Status != result.Optimal {
			continue
		}
		for k := range 6 {
			s := []*result.StoredSchedule{c.Plan, c.Prices}[k%2]
			at, change := 7*k%len(s.Values), float64(k-2)/10
			s.Values[at] += change
			for _, claim := range tightened(outcome) {
				wantRejected(t, check.LP(c, lp, claim), "a false bound", "does not follow")
			}
			s.Values[at] -= change
		}
	}
}

func TestFaultsFarInTheFutureAreFound(t *testing.T) {
	const model = "discount 0.9; var x{t} >= 0, <= 5; minimize total{t}: x[t]; subject to cover{t}: x[t] >= NEED;"
	for _, need := range []string{"1 + (if t = 5000 then 1)", "max(1, 1e-30 * 1.01^t)", "max(1, log(log(t + 1)) / 3)"} {
		c, outcome := solved(t, compiled(t, strings.Replace(model, "NEED", "1", 1)).Problem.(*problem.LP), options)
		wantRejected(t, check.LP(c, compiled(t, strings.Replace(model, "NEED", need, 1)).Problem.(*problem.LP), outcome), need, "breaks cover")
	}
}

// These prices have no reduced cost of the wrong sign, and say that no debt is worth running up.
func TestPricesMayNotGrowFasterThanAPlanCan(t *testing.T) {
	lp := compiled(t, `discount 0.9; var spend{t} >= 0, <= 1; var debt{t} >= 0, start 0;
		maximize joy{t}: 1.1^(t-1) * spend[t]; subject to owed{t}: debt[t] = 1.05 * debt[t-1] + spend[t];`).Problem.(*problem.LP)
	c, _ := solved(t, lp, options)
	c.Prices = &result.StoredSchedule{Cycle: 1, Values: []float64{1}, Curves: []series.Poly{{{Coef: 1, Ratio: 1.1}}}}
	wantRejected(t, check.LP(c, lp, result.Outcome{Lower: math.Inf(-1), Upper: 0, Value: math.NaN()}), "growing prices", "grow too fast")
}

func TestThePapersBoundNeedsItsAssumption(t *testing.T) {
	lp := compiled(t, "discount 0.5; var x{t} >= 0, <= 5; minimize total{t}: x[t]; subject to cover{t}: x[t] >= 2 + sin(t);").Problem.(*problem.LP)
	opts := options
	opts.Paper, opts.Extendable = true, true
	c, outcome := solved(t, lp, opts)
	outcome.Extendable = false
	wantRejected(t, check.LP(c, lp, outcome), "a hidden assumption", "does not go on forever")
}

func TestProcesses(t *testing.T) {
	for _, name := range []string{"fishery", "inventory", "lot-sizes", "replacement"} {
		model, err := compile.File("../../examples/"+name+".shadow", compile.Options{Threads: 1})
		if err != nil {
			t.Fatal(err)
		}
		for _, paper := range []bool{false, true} {
			found, err := bellman.Solve(t.Context(), model.Problem.(*problem.Process), stages.Options{Tolerance: 1e-8, Periods: 1, MaxHorizon: 10000, Threads: 1, Paper: paper})
			if err != nil {
				t.Fatal(err)
			}
			c := &result.Certificate{Horizon: found.Horizon, Lower: found.Beyond.Lower, Upper: found.Beyond.Upper}
			if err := check.Process(c, model.Problem.(*problem.Process), found.Outcome); err != nil {
				t.Errorf("%s: %v", name, err)
			}
			for _, shift := range []float64{0, 100, -200} { // moving the values must not help
				for s := range c.Lower {
					c.Lower[s], c.Upper[s] = c.Lower[s]+shift, c.Upper[s]+shift
				}
				for _, claim := range tightened(found.Outcome) {
					wantRejected(t, check.Process(c, model.Problem.(*problem.Process), claim), name, "proves only")
				}
			}
		}
	}
}
