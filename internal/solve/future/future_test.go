package future_test

import (
	"fmt"
	"maps"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/read/compile"
	"github.com/shadowlp/shadowlp/internal/solve"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
	"github.com/shadowlp/shadowlp/internal/testing/randomlp"
)

func solved(t *testing.T, text string, read compile.Options, opts stages.Options) (*result.Result, *problem.Model) {
	t.Helper()
	read.Horizon = opts.Horizon
	m, err := compile.Source("test.shadow", []byte(text), read)
	if err != nil {
		t.Fatal(err)
	}
	if opts, err = opts.Completed(); err != nil {
		t.Fatal(err)
	}
	r, err := solve.Model(t.Context(), m, opts)
	if err != nil {
		t.Fatal(err)
	}
	return r, m
}

func warningsOf(t *testing.T, text string, want result.Status) string {
	t.Helper()
	r, _ := solved(t, text, compile.Options{}, stages.Options{MaxHorizon: 4096})
	if r.Status != want {
		t.Fatalf("it is %v, not %v", r.Status, want)
	}
	return strings.Join(r.Warnings, "\n")
}

// plainSum adds up some periods one by one.
func plainSum(periods int, discount float64, spent func(t int) float64) map[int]int {
	through := make([]float64, periods+1)
	for t := 1; t <= periods; t++ {
		through[t] = through[t-1] + math.Pow(discount, float64(t-1))*spent(t)
	}
	by := map[int]int{}
	for t := periods; t >= 1 && through[periods] > 0; t-- {
		for _, percent := range []int{50, 90, 99} {
			if through[t] >= (float64(percent)/100-1e-8)*through[periods] {
				by[percent] = t
			}
		}
	}
	return by
}

func TestValueByIsThatOfAPlainSum(t *testing.T) {
	for name, c := range map[string]struct {
		discount    float64
		need, price string
		spent       func(t float64) float64
	}{
		"constant":          {0.5, "1", "3", func(float64) float64 { return 3 }},
		"a slight discount": {0.9999, "1 + t mod 24", "2", func(t float64) float64 { return 2 + 2*math.Mod(t, 24) }},
		"two growth rates":  {0.95, "1.02^t", "1.025^t", func(t float64) float64 { return math.Pow(1.02*1.025, t) }},
		"a trend":           {0.99, "t", "1", math.Abs},
		"a change of sign":  {0.97, "2", "60 - t", func(t float64) float64 { return 2 * math.Abs(60-t) }},
		"no closed form":    {0.98, "1", "2 + sin(t)", func(t float64) float64 { return 2 + math.Sin(t) }},
		"a cost that ends":  {0.9, "1", "if t <= 30 then t", func(t float64) float64 { return t * min(1, max(0, 31-t)) }},
	} {
		t.Run(name, func(t *testing.T) {
			text := fmt.Sprintf("discount %v; var x{t} >= 0; maximize v{t}: -(%s) * x[t]; s.t. meet{t}: x[t] = %s;", c.discount, c.price, c.need)
			for _, from := range []int{1, 8} {
				r, _ := solved(t, text, compile.Options{From: fmt.Sprint(from)}, stages.Options{})
				want := plainSum(int(max(8000, 30/(1-c.discount))), c.discount, func(t int) float64 { return c.spent(float64(t + from - 1)) })
				for percent := range want {
					want[percent] += from - 1
				}
				if got := r.ValueBy.Numbers(); !maps.Equal(got, want) {
					t.Errorf("from %d: got %v, want %v", from, got, want)
				}
			}
		})
	}
}

// The certificate's plan is unrolled, with none of the closed forms.
func TestValueByOfRandomModels(t *testing.T) {
	for kind := range randomlp.Kinds {
		compared := 0
		for seed := range uint64(12) {
			r, m := solved(t, randomlp.DrawKind(seed, kind).Text(), compile.Options{}, stages.Options{MaxHorizon: 512})
			if r.Status != result.Optimal {
				continue
			}
			lp, stored := m.Problem.(*problem.LP), r.Certificate.Plan
			plan := &problem.Schedule{Width: len(lp.Variables), Head: stored.Head, Cycle: stored.Cycle, Values: stored.Values, Curves: stored.Curves}
			want := plainSum(400, lp.Discount, func(t int) float64 {
				_, size := problem.Sum(lp.Objective.Terms, t, plan)
				return size + math.Abs(lp.Objective.Constant.At(t))
			})
			if got := r.ValueBy.Numbers(); !maps.Equal(got, want) {
				t.Errorf("%v %d: got %v, want %v", kind, seed, got, want)
			}
			if warnings := fmt.Sprint(r.Warnings); strings.Contains(warnings, "converge") {
				t.Errorf("%v %d cannot outgrow the discount, but: %s", kind, seed, warnings)
			}
			compared++
		}
		if compared < 6 {
			t.Errorf("%v: only %d were compared", kind, compared)
		}
	}
}

// The need passes 100 in period 43. With one site, what is unserved then carries 98% of the sum.
func TestLatecomers(t *testing.T) {
	const plant = `discount 0.95; set SITE := 1..%d; var make{SITE, t} >= 0, <= 100; var unserved{SITE, t} >= 0;
		minimize total{t}: sum{s in SITE} (make[s,t] + %v * unserved[s,t]); s.t. meet{s in SITE, t}: make[s,t] + unserved[s,t] >= 20 * %v^(t-1);`
	for want, text := range map[string]string{
		"unserved[1] is 0 in every period shown, but from period 43 on it carries 98%": fmt.Sprintf(plant, 1, 50, 1.04),
		"are 0 in every period shown, but from period 43 on together they carry 98%":   fmt.Sprintf(plant, 20, 50, 1.04),
		"": fmt.Sprintf(plant, 1, 2, 1.01),
	} {
		if got := warningsOf(t, text, result.Optimal); !strings.Contains(got, want) || strings.Count(got, "shown") != min(len(want), 1) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	if r, _ := solved(t, fmt.Sprintf(plant, 1, 50, 1.04), compile.Options{}, stages.Options{Periods: 43}); len(r.Warnings) > 0 {
		t.Errorf("the periods shown have it, but: %q", r.Warnings)
	}
}

func TestFailureByGrowth(t *testing.T) {
	const plant = "discount 0.9; param need{t} := %s; var make{t} >= 0, <= %s; minimize c{t}: make[t]; s.t. meet{t}: make[t] >= need[t];"
	const mine = "discount 0.9; var ore{t} >= 0, start 50; minimize c{t}: 1.01^t * ore[t]; s.t. dig{t}: ore[t] = ore[t-1] - 1;"
	const queue = "discount 0.9; param need{t} := %s; state s in 0..%d, start 0; action a in 0..30; s.t. meet: a >= need[t]; next s := s + %d; minimize c{t}: a;"
	for text, isGrowth := range map[string]bool{
		fmt.Sprintf(plant, "1.02^t", "3"):                  true,
		fmt.Sprintf(plant, "min(t, 80)", "50"):             true,
		fmt.Sprintf(plant, "1", "9 * 0.95^t"):              true,
		fmt.Sprintf(plant, "t", "5"):                       false, // in plain sight
		fmt.Sprintf(plant, "if t = 40 then 9 else 1", "5"): false,
		mine:                          false,
		fmt.Sprintf(queue, "t", 0, 0): true,
		"discount 0.9; state s in 0..40, start 0; action a in 0..1; s.t. young: s < 40; next s := s + 1; minimize c{t}: a;": false,
	} {
		if got := warningsOf(t, text, result.Infeasible); strings.Contains(got, "--hold-after") != isGrowth {
			t.Errorf("%s\ngives %q", text, got)
		}
	}
}

// The rule shapes an optimum just if long truncations, which know no such rule, stay below it.
func TestRuleOfConvergence(t *testing.T) {
	const fund = `discount 0.9; param yield{t} := %s; var fund{t} >= 0 %s, start 100; var draw{t} >= 0; var tax{t} >= 0;
		minimize paid{t}: tax[t] + %v * fund[t]; s.t. roll{t}: fund[t] %s yield[t] * fund[t-1] - draw[t];
		s.t. live{t}: draw[t] >= 2; s.t. due{t}: tax[t] >= 0.1 * draw[t];`
	const loan = `discount 0.9; var debt{t} %s, start 0; var interest{t}; var work{t} >= 0;
		minimize toil{t}: work[t]; s.t. charge{t}: interest[t] = %v * debt[t-1]; s.t. books{t}: debt[t] = debt[t-1] + interest[t] + 5 - work[t];`
	const bonds = `discount 0.9; var issue{t} >= 0 %s, start 0; var tax{t} >= 0;
		minimize burden{t}: tax[t]; s.t. books{t}: issue[t] + tax[t] = 5 + issue[t-3] + 0.15 * sum{k in 1..3} issue[t-k];`
	for name, c := range map[string]struct{ text, names string }{
		"a fund that must be spent":     {fmt.Sprintf(fund, "1.15", "", 0, "="), `"fund"`},
		"with seasons":                  {fmt.Sprintf(fund, "[1, 1.4, 1.1] then repeat", "", 0, "="), `"fund"`},
		"that is quick":                 {fmt.Sprintf(fund, "1.3", "", 0, "="), `"fund"`},
		"that may be thrown away":       {fmt.Sprintf(fund, "1.15", "", 0, "<="), ""},
		"that has a cap":                {fmt.Sprintf(fund, "1.15", "<= 500", 0, "="), ""},
		"that has a cost":               {fmt.Sprintf(fund, "1.15", "", 0.01, "="), ""},
		"that is slower than discount":  {fmt.Sprintf(fund, "1.1", "", 0, "="), ""},
		"a debt that could be rolled":   {fmt.Sprintf(loan, ">= 0", 0.17), `"debt"`},
		"at just the discount's rate":   {fmt.Sprintf(loan, ">= 0", "(1/0.9 - 1)"), `"debt"`},
		"with a limit":                  {fmt.Sprintf(loan, ">= 0, <= 40", 0.17), ""},
		"with a limit that outruns it":  {fmt.Sprintf(loan, ">= 0, <= 40 * 1.2^t", 0.17), `"debt"`},
		"with a limit that it outruns":  {fmt.Sprintf(loan, ">= 0, <= 1.12^t", 0.3), ""},
		"at a low rate":                 {fmt.Sprintf(loan, ">= 0", 0.05), ""},
		"bonds that repay bonds":        {fmt.Sprintf(bonds, ""), `"issue"`},
		"for which the market is small": {fmt.Sprintf(bonds, "<= 30"), ""},
	} {
		t.Run(name, func(t *testing.T) {
			endless, _ := solved(t, c.text, compile.Options{}, stages.Options{MaxHorizon: 4096})
			long, _ := solved(t, c.text, compile.Options{}, stages.Options{Horizon: 60})
			if isBelow := long.Value < 0.5*endless.Value; endless.Status != result.Optimal || isBelow != (c.names != "") {
				t.Fatalf("%v at %v, and a truncation at %v", endless.Status, endless.Value, long.Value)
			}
			got := fmt.Sprint(endless.Warnings)
			if strings.Contains(got, "must converge") != (c.names != "") || !strings.Contains(got, c.names) {
				t.Errorf("got %s", got)
			}
		})
	}
}

// A plant that is paid for once seems worth its price, until a stage sees that the dear periods end at 60.
func TestStoppedRunSaysSinceWhenItsDecisionsStand(t *testing.T) {
	const text = `discount 0.99; param price{t} := 2 + sin(t) + (if t >= 30 and t <= 60 then 90);
		var own{t} >= 0, <= 1, start 0; var buy{t} >= 0, <= 1;
		minimize cost{t}: price[t] * buy[t] + sin(t) * own[t] + (if t = 1 then 2500 * own[t]);
		s.t. keep{t: t > 1}: own[t] = own[t-1]; s.t. meet{t}: own[t] + buy[t] = 1;`
	var outcomes [2]int
	var since *result.Stage
	var before *result.Result
	longest, _ := solved(t, text, compile.Options{}, stages.Options{MaxHorizon: 1500})
	for _, stage := range longest.History {
		horizon := stage.Horizon
		r, _ := solved(t, text, compile.Options{}, stages.Options{MaxHorizon: horizon})
		if r.Status != result.Stopped {
			t.Fatalf("at %d it is %v", horizon, r.Status)
		}
		// Each run repeats the stages of the one before, and adds one.
		var want *result.Stage
		if before != nil && reflect.DeepEqual(r.Plan.Numbers(), before.Plan.Numbers()) {
			want = since
		} else {
			since = &result.Stage{Number: r.Stages, Horizon: horizon}
		}
		if !reflect.DeepEqual(r.Unmoved, want) {
			t.Errorf("at %d: got %+v, want %+v", horizon, r.Unmoved, want)
		}
		if before = r; want == nil {
			outcomes[0]++
		} else {
			outcomes[1]++
		}
	}
	if min(outcomes[0], outcomes[1]) < 2 {
		t.Errorf("the decisions moved and stood %v times", outcomes)
	}
}
