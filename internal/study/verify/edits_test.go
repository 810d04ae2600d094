package verify_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/model/series"
	"github.com/shadowlp/shadowlp/internal/read/saved"
	"github.com/shadowlp/shadowlp/internal/solve"
	"github.com/shadowlp/shadowlp/internal/study/verify"
	"github.com/shadowlp/shadowlp/internal/testing/randomlp"
)

// edited is a number after a slip or a forgery.
func edited(rng *rand.Rand, x float64) float64 {
	size := float64(2*rng.IntN(2)-1) * math.Pow10(rng.IntN(31)-15)
	return []float64{0, -x, x + size, x * (1 + size), size * 1e15, x + rng.NormFloat64()}[rng.IntN(6)]
}

// editNumbers changes one number, or every so many of them by one amount, as a forger who wants them to cancel would.
func editNumbers(rng *rand.Rand, numbers []float64, stride int) {
	if len(numbers) == 0 {
		return
	}
	at := rng.IntN(len(numbers))
	change := edited(rng, numbers[at]) - numbers[at]
	switch rng.IntN(4) {
	case 0:
		for ; at < len(numbers); at += stride {
			numbers[at] += change
		}
	case 1:
		factor := edited(rng, 1)
		for k := range numbers {
			numbers[k] *= factor
		}
	default:
		numbers[at] += change
	}
}

func editSchedule(rng *rand.Rand, s *result.StoredSchedule) *result.StoredSchedule {
	c := *s
	c.Values, c.Curves = slices.Clone(s.Values), slices.Clone(s.Curves)
	if c.Widths != nil && rng.IntN(2) == 0 {
		c.Widths = editSchedule(rng, c.Widths)
		return &c
	}
	width := len(c.Values) / (c.Head + c.Cycle)
	switch at := rng.IntN(max(1, len(c.Curves))); rng.IntN(8) {
	case 0: // the head ends a cycle sooner
		c.Head = max(0, c.Head-c.Cycle)
		c.Values = slices.Delete(c.Values, c.Head*width, s.Head*width)
	case 1:
		c.Curves, c.Absorbers = nil, nil
	case 2, 3:
		if c.Curves == nil {
			for _, x := range c.Values[c.Head*width:] {
				c.Curves = append(c.Curves, series.Flat(x))
			}
		}
		if len(c.Curves) > 0 {
			c.Curves[at] = c.Curves[at].Plus(series.Poly{{Coef: edited(rng, 1), Power: rng.IntN(2), Ratio: 0.5 + rng.Float64()}})
		}
	default:
		editNumbers(rng, c.Values, max(1, width))
	}
	return &c
}

// editPrices changes one of the parts that a certificate's prices have.
func editPrices(rng *rand.Rand, c *result.Certificate) {
	parts := slices.DeleteFunc([]**result.StoredSchedule{&c.Prices, &c.LongRun, &c.Monotone, &c.Edge}, func(s **result.StoredSchedule) bool { return *s == nil })
	if len(c.LimitPrice) > 0 && rng.IntN(5) == 0 {
		c.LimitPrice[0].Coef = edited(rng, c.LimitPrice[0].Coef)
		return
	}
	part := parts[rng.IntN(len(parts))]
	*part = editSchedule(rng, *part)
}

// boundsOf asks the checker for the most that an edited certificate proves, which no stated bound may pass.
func boundsOf(t *testing.T, rng *rand.Rand, m *problem.Model, c *result.Certificate) (least, most float64, isAccepted bool) {
	t.Helper()
	if process, ok := m.Problem.(*problem.Process); ok {
		guess := problem.Box{Lower: slices.Clone(c.Lower), Upper: slices.Clone(c.Upper)}
		editNumbers(rng, guess.Lower, 1)
		if editNumbers(rng, guess.Upper, 1); rng.IntN(2) == 0 {
			guess.Lower = guess.Upper
		}
		swept, err := check.Process{Process: process, Threads: 1}.Sweep(t.Context(), max(0, c.Horizon-rng.IntN(2)), guess, 0)
		if err != nil {
			return math.Inf(-1), math.Inf(1), false
		}
		least, most = check.Bounds(swept.Lower, swept.Upper)
		return least, most, true
	}
	lp := solve.ProgramOf(m)
	checker, plan, side := check.NewLP(lp, 0), c.Plan, rng.IntN(3)
	checker.Longest = 2000
	if side != 0 {
		plan = editSchedule(rng, plan)
	}
	if side != 1 {
		editPrices(rng, c)
	}
	var lower, upper *check.Proof
	if open, err := check.Open(plan, lp, len(lp.Variables)); err == nil {
		upper, _ = checker.Plan(open)
	}
	if prices, err := check.OpenPrices(c, lp); err == nil {
		lower, _ = checker.Prices(prices)
	}
	least, most = check.Bounds(lower, upper)
	return least, most, lower != nil && upper != nil
}

// randomProcess has costs that repeat, and some actions that are not allowed.
func randomProcess(rng *rand.Rand) string {
	list := func(n int) string {
		return strings.ReplaceAll(fmt.Sprint(rng.Perm(20)[:n]), " ", ",")
	}
	return fmt.Sprintf(`discount %g; param price{t} := %s then repeat 2; param fee{0..5} := %s;
		state s in 0..5, start 2; action a in 0..2; random d ~ binomial(2, %g);
		subject to room{t}: s + a <= 5; next s := max(0, s + a - d); minimize total{t}: %g * (price[t] * a + fee[s] - 9);`,
		[]float64{0.5, 0.9, 0.999}[rng.IntN(3)], list(3), list(6), rng.Float64(), math.Pow10(rng.IntN(7)-2))
}

func TestNoEditOfACertificateProvesAFalseBound(t *testing.T) {
	t.Parallel()
	const each = 25 // edits of one certificate
	tried, accepted := uint64(0), 0
	for seed := *firstSeed; tried < *edits; seed++ {
		rng := rand.New(rand.NewPCG(seed, 0))
		m, want := reference(t, seed)
		switch seed % 5 {
		case 0:
			m = compiled(t, randomProcess(rng))
			want = solved(t, m, options)
		case 1:
			m = compiled(t, randomlp.Ratchet(seed))
			want = solved(t, m, options)
		}
		if want.Status != result.Optimal {
			continue
		}
		truth := want.In(m.Goal())
		for k := range each {
			least, most, isAccepted := boundsOf(t, rng, m, stored(t, want).Certificate)
			if slack := 1e-13 * max(1, math.Abs(truth.Value)); least > truth.Upper+slack || most < truth.Lower-slack {
				t.Errorf("seed %d, edit %d: it proves [%v, %v], and the optimum is in [%v, %v]", seed, k, least, most, truth.Lower, truth.Upper)
			}
			if tried++; isAccepted {
				accepted++
			}
		}
	}
	t.Logf("%d edits, of which %d still prove two true bounds", tried, accepted)
	if accepted == 0 || uint64(accepted) == tried {
		t.Error("the edits tell nothing")
	}
}

const (
	fleet = `discount 0.9; var build{t} >= 0; var fleet{t} >= 0, start 10;
		minimize total{t}: 7 * build[t] + 0.5 * fleet[t];
		subject to wear{t}: fleet[t] = 0.9 * fleet[t-1] + build[t];
		subject to cover{t}: fleet[t] >= 10 * 1.02^t;`
	shortOfFuel = `discount 0.9; var left{t} >= 0, start 3; minimize total{t}: left[t]; subject to burn{t}: left[t] = left[t-1] - 1;`
	freeMoney   = `discount 0.9; var x{t} >= 0; var y{t} >= 0, <= 1; maximize total{t}: x[t] + y[t]; subject to rise{t}: x[t] >= y[t];`
	well        = `discount 0.9; var water{t} >= 0, start 100; var draw{t} >= 0; maximize use{t}: draw[t];
		subject to level{t}: water[t] = water[t-1] + 2 - draw[t]; subject to even{t: t > 1}: draw[t] >= draw[t-1];`
	machine = `discount 0.9; state age in 0..3, start 1; action renew in 0..1; next age := if renew = 1 then 0 else min(3, age + 1);
		minimize total{t}: 5 * renew + age * age;`
)

func TestEachClaimOfAResultIsChecked(t *testing.T) {
	t.Parallel()
	narrow := func(r *saved.Result, value float64) { *r.Value, *r.Lower, *r.Upper, r.Gap = value, value, value, nil }
	for _, test := range []struct {
		model, want string
		edit        func(r *saved.Result)
	}{
		{fleet, "no status", func(r *saved.Result) { r.Status = "fine" }},
		{fleet, "not to maximize", func(r *saved.Result) { r.Sense = "maximize" }},
		{fleet, "has no bounds", func(r *saved.Result) { r.Status = "infeasible" }},
		{fleet, "above the upper", func(r *saved.Result) { *r.Lower++ }},
		{fleet, "not between", func(r *saved.Result) { *r.Value++ }},
		{fleet, "have a gap of", func(r *saved.Result) { *r.Lower-- }},
		{fleet, "not optimal to the tolerance", func(r *saved.Result) { *r.Lower, r.Gap = *r.Lower-1, nil }},
		{fleet, "the lower bound", func(r *saved.Result) { narrow(r, *r.Value*(1+1e-11)) }},
		{fleet, "the upper bound", func(r *saved.Result) { narrow(r, *r.Value*(1-1e-11)) }},
		{fleet, "the plan is worth", func(r *saved.Result) { r.Status, r.Gap, *r.Lower, *r.Value = "stopped", nil, 0, 1 }},
		{fleet, "other variables", func(r *saved.Result) { r.Certificate.Variables[0] = "buy" }},
		{fleet, "hold together", func(r *saved.Result) { r.Certificate.Plan.Head++ }},
		{fleet, "build", func(r *saved.Result) { r.Plan["build"][1].Number += 0.01 }},
		{fleet, "cover", func(r *saved.Result) { r.Prices["cover"][1].Number += 0.01 }},
		{well, "does not follow", func(r *saved.Result) { r.Certificate.Monotone = nil }},
		{well, "hold together", func(r *saved.Result) { r.Certificate.LimitPrice[0].Ratio = -1 }},
		{shortOfFuel, "does not follow", func(r *saved.Result) { clear(r.Certificate.Prices.Values) }},
		{shortOfFuel, "does not end in period", func(r *saved.Result) { *r.Infeasible.Period-- }},
		{shortOfFuel, "not those of the conflict", func(r *saved.Result) { r.Infeasible.Rows = nil }},
		{freeMoney, "gains nothing", func(r *saved.Result) { clear(r.Certificate.Ray.Values) }},
		{freeMoney, "as a growing ray needs", func(r *saved.Result) { r.Certificate.Growth = &result.StoredGrowth{} }},
		{freeMoney, "not those of the ray", func(r *saved.Result) { r.Unbounded.Variables = []string{"y"} }},
		{machine, "the lower bound", func(r *saved.Result) { narrow(r, *r.Value+1e-6) }},
		{machine, "the policy", func(r *saved.Result) { r.Policy.Rows[0][2].Number = 1 - r.Policy.Rows[0][2].Number }},
		{machine, "the policy", func(r *saved.Result) { r.Policy.Rows[0][3].Number++ }},
		{machine, "first decision", func(r *saved.Result) { r.Decision.Action["renew"][0].Number = 1 - r.Decision.Action["renew"][0].Number }},
	} {
		m := compiled(t, test.model)
		r := stored(t, solved(t, m, options))
		if _, err := verify.Result(t.Context(), m, r); err != nil {
			t.Fatalf("%s: %v", test.model, err)
		}
		test.edit(r)
		_, err := verify.Result(t.Context(), m, r)
		if _, isWrong := errors.AsType[verify.Wrong](err); !isWrong || !strings.Contains(err.Error(), test.want) {
			t.Errorf("want a rejection with %q, got %v", test.want, err)
		}
	}
}

func TestThePapersBoundNeedsItsAssumption(t *testing.T) {
	m, opts := compiled(t, "discount 0.5; var x{t} >= 0, <= 5; minimize total{t}: x[t]; subject to cover{t}: x[t] >= 2 + sin(t);"), options
	opts.Paper, opts.Extendable = true, true
	r := stored(t, solved(t, m, opts))
	if _, err := verify.Result(t.Context(), m, r); err != nil {
		t.Fatal(err)
	}
	r.Assumptions = nil
	if _, err := verify.Result(t.Context(), m, r); err == nil || !strings.Contains(err.Error(), "does not go on forever") {
		t.Errorf("got %v", err)
	}
}
