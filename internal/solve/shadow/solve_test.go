package shadow

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/read/compile"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

func defaults() stages.Options {
	return stages.Options{Tolerance: 1e-9, Periods: 12, MaxHorizon: 1_000_000, Threads: 1}
}

func compiled(t *testing.T, text string) *problem.LP {
	t.Helper()
	model, err := compile.Source("test.shadow", []byte(text), compile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return model.Problem.(*problem.LP)
}

func mustSolve(t *testing.T, lp *problem.LP, opts stages.Options) *Result {
	t.Helper()
	found, err := Solve(t.Context(), lp, opts)
	if err != nil {
		t.Fatal(err)
	}
	return found
}

func near(got, want, tolerance float64) bool {
	return math.Abs(got-want) <= tolerance*max(1, math.Abs(want))
}

func TestClosedForms(t *testing.T) {
	for name, test := range map[string]struct {
		model   string
		optimum float64
		cycle   int
	}{
		"no variable over t": {`discount 0.5; var size >= 3; minimize c{t}: size + 1;`, 8, 1},
		"no constraint":      {`discount 0.75; var x{t} >= -1, <= 2; maximize c{t}: (if t mod 2 = 1 then 1 else -1) * x[t];`, 2.75 / (1 - 0.75*0.75), 2},
		"a forced swing": {`discount 0.999; var x{t}, start 0.25; minimize c{t}: x[t];
			subject to swing{t}: x[t] + x[t-1] = 1;`, (0.75 + 0.25*0.999) / (1 - 0.999*0.999), 2},
		"two lifetimes": {`discount 0.9999; var a{t} >= 0, start 0; var b{t} >= 0, start 0; minimize c{t}: a[t] + b[t];
			subject to five{t}: sum{s in t-4..t} a[s] >= 1; subject to eight{t}: sum{s in t-7..t} b[s] >= 1;`,
			1/(1-math.Pow(0.9999, 5)) + 1/(1-math.Pow(0.9999, 8)), 40},
		"sized once, with a stock that has no ceiling": {`discount 0.9; var size >= 0; var make{t} >= 0; var stock{t} >= 0, start 100;
			minimize c{t}: if t = 1 then size; subject to limit{t}: make[t] <= size;
			subject to balance{t}: stock[t] = stock[t-1] + make[t-(if t > 1 then 1)] - 1;`, 1, 0},
		"sized by its first period": {`discount 0.9; var make{t} >= 0; var stock{t} >= 0, <= 200, start 100;
			minimize c{t}: if t = 1 then make[t]; subject to limit{t}: make[t] <= 2 * make[1];
			subject to balance{t}: stock[t] = stock[t-1] + make[t] - 1;`, 0.5, 0},
		"a cycle whose discount underflows": {`discount 0.5; var x{t} >= 0; var s{t} >= 0, start 0; minimize c{t}: x[t] + s[t];
			subject to balance{t}: s[t] = s[t-1] + x[t] - (if t mod 1200 = 0 then 5 else 1);`, 2, 1200},
	} {
		t.Run(name, func(t *testing.T) {
			lp := compiled(t, test.model)
			found := mustSolve(t, lp, defaults())
			if found.Status != result.Optimal || !near(found.Value, test.optimum, 1e-9) || len(found.Warnings) > 0 {
				t.Fatalf("got %+v, want %v", found.Outcome, test.optimum)
			}
			if slack := 1e-12 * test.optimum; found.Lower > test.optimum+slack || found.Upper < test.optimum-slack {
				t.Errorf("[%v, %v] misses %v", found.Lower, found.Upper, test.optimum)
			}
			_, cycle := ShortestCycle(lp, found.Plan)
			if test.cycle > 0 && cycle != test.cycle {
				t.Errorf("the cycle is %d, want %d", cycle, test.cycle)
			}
		})
	}
}

// The plan stocks up in period 899 for a expensive period 900, when money is worth 1e-270.
func TestLatePeriodsAreRightInTheirOwnMoney(t *testing.T) {
	lp := compiled(t, `discount 0.5; var buy{t} >= 0; var stock{t} >= 0, start 0;
		minimize c{t}: (if t = 900 then 3 else 1) * buy[t] + 0.1 * stock[t];
		subject to balance{t}: stock[t] = stock[t-1] + buy[t] - 1;`)
	for _, horizon := range []int{0, 905} {
		opts := defaults()
		opts.Periods, opts.Horizon = 905, horizon
		found := mustSolve(t, lp, opts)
		for period := 1; period <= 905; period++ {
			buy, price := 1.0, -1.0
			switch period {
			case 899:
				buy = 2
			case 900:
				buy, price = 0, -2.2
			}
			if got := found.Plan.Period(period)[0]; !near(got, buy, 1e-9) {
				t.Fatalf("horizon %d: buy[%d] = %v, want %v", horizon, period, got, buy)
			}
			if got := found.Prices.Rows.Period(period)[0]; !near(got, price, 1e-9) {
				t.Fatalf("horizon %d: the price in %d is %v, want %v", horizon, period, got, price)
			}
		}
	}
}

func TestARayInWorthlessMoneyIsStillARay(t *testing.T) {
	found := mustSolve(t, compiled(t, `discount 0.5; var x{t} >= 0; var y{t} >= 1;
		minimize c{t}: y[t] + (if t = 1200 then -1 else 1) * x[t];`), defaults())
	if found.Status != result.Unbounded || !slices.Equal(found.Ray, []string{"x"}) {
		t.Errorf("got %+v with the ray %v", found.Outcome, found.Ray)
	}
}

func TestInfeasibleThoughEveryTruncationIsFeasible(t *testing.T) {
	opts := defaults()
	opts.MaxHorizon = 2000
	found := mustSolve(t, compiled(t, `discount 0.9; var left{t} >= 0; minimize c{t}: left[t];
		subject to burn{t}: left[t+1] = left[t] - 1;`), opts)
	if found.Status != result.Infeasible || found.Conflict.Period.Number != 0 || !slices.Equal(found.Conflict.Rows, []string{"burn"}) {
		t.Errorf("got %+v with the conflict %+v", found.Outcome, found.Conflict)
	}
}

const slow = `discount 0.999; var x{t} >= 0, start 100; var y{t} >= 0; minimize c{t}: x[t] + y[t];
	subject to drain{t}: x[t] >= x[t-1] - 0.125; subject to need{t}: y[t] >= if t = 50 then 2;`

func slowOptimum() float64 {
	optimum := 2 * math.Pow(0.999, 49)
	for t := 1.0; t <= 800; t++ {
		optimum += math.Pow(0.999, t-1) * (100 - t/8)
	}
	return optimum
}

func TestLimitsLeaveTrueBounds(t *testing.T) {
	for _, limit := range []int{10, 100} {
		opts := defaults()
		opts.MaxHorizon = limit
		found := mustSolve(t, compiled(t, slow), opts)
		if found.Status != result.Stopped || found.Reason.Cause != result.HorizonLimit || found.Horizon > limit {
			t.Errorf("limit %d: got %+v at horizon %d", limit, found.Outcome, found.Horizon)
		}
		if !(0 < found.Lower && found.Lower <= slowOptimum() && slowOptimum() <= found.Upper) {
			t.Errorf("limit %d: [%v, %v] misses %v", limit, found.Lower, found.Upper, slowOptimum())
		}
	}
}

func TestAnEndedContextLeavesTrueBounds(t *testing.T) {
	ctx, cancel := context.WithCancelCause(t.Context())
	defer cancel(nil)
	opts := defaults()
	opts.OnStage = func(result.Stage) { cancel(errors.New("enough")) }
	found, err := Solve(ctx, compiled(t, slow), opts)
	if err != nil || found.Status != result.Stopped || found.Reason.Err.Error() != "enough" || found.Stages != 1 {
		t.Fatalf("got %+v, %v", found, err)
	}
	if !(found.Lower <= slowOptimum() && slowOptimum() <= found.Upper) || math.IsInf(found.Gap(), 0) {
		t.Errorf("[%v, %v] should enclose %v", found.Lower, found.Upper, slowOptimum())
	}
}

// The first stage closes the gap with a plan that throws the stock away. Only the check of each period goes on.
func TestEachReportedPeriodIsOptimalInItsOwnMoney(t *testing.T) {
	opts := defaults()
	opts.Periods = 60
	found := mustSolve(t, compiled(t, `discount 0.5; var stock{t} >= 0, start 50; var buy{t} >= 0; var waste{t} >= 0;
		minimize total{t}: buy[t] + 0.01 * waste[t] + (if t = 1 then 1e9);
		subject to use{t}: stock[t] = stock[t-1] + buy[t] - waste[t] - 1;`), opts)
	for period := 1; period <= opts.Periods; period++ {
		if got, want := found.Plan.Period(period)[0], max(0, 50-float64(period)); math.Abs(got-want) > 1e-9 {
			t.Fatalf("the stock in period %d is %v, not %v", period, got, want)
		}
	}
}
