package solve_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/shadowlp/shadowlp/internal/base/wholefile"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/read/compile"
	"github.com/shadowlp/shadowlp/internal/report"
	"github.com/shadowlp/shadowlp/internal/solve"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
	"github.com/shadowlp/shadowlp/internal/testing/randomlp"
)

func solved(t *testing.T, text string, shape compile.Options, periods int) (*problem.Model, *result.Result) {
	t.Helper()
	model, err := compile.Source("test.shadow", []byte(text), shape)
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	r, err := solve.Model(t.Context(), model, stages.Options{Tolerance: 1e-9, Periods: periods, Horizon: shape.Horizon, MaxHorizon: 1024, Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	return model, r
}

func near(got float64, want float64) bool {
	return math.Abs(got-want) <= 1e-6*max(1, math.Abs(want))
}

// What is left of a best plan is best from wherever it has led.
func TestPlanningAgainFromThePlanChangesNothing(t *testing.T) {
	t.Parallel()
	tried, saved := 0, filepath.Join(t.TempDir(), "plan.csv")
	for seed := range uint64(90) {
		text, from := randomlp.DrawKind(seed, randomlp.Kind(seed)%randomlp.Kinds).Text(), 2+int(seed%7)
		model, whole := solved(t, text, compile.Options{}, 12)
		if whole.Status != result.Optimal {
			continue
		}
		if err := wholefile.Write(saved, report.Result{Result: whole}.WriteCSV); err != nil {
			t.Fatal(err)
		}
		lp, rest := model.Problem.(*problem.LP), whole.Value
		plan := problem.NewSchedule(len(lp.Variables), from, 0)
		for k := range plan.Values {
			values := whole.Plan[k%plan.Width].Values
			plan.Values[k] = values[min(k/plan.Width, len(values)-1)]
		}
		for period := 1; period < from; period++ {
			rest = (rest - lp.Objective.At(period, plan)) / lp.Discount
		}
		_, again := solved(t, text, compile.Options{From: strconv.Itoa(from), State: []string{saved}}, 1)
		if tried++; again.Status == result.Optimal && !near(again.Value, rest) || again.Status != result.Optimal && again.Status != result.Stopped {
			t.Errorf("seed %d from %d: %s at %v, want %v\n%s", seed, from, again.Status, again.Value, rest, text)
		}
	}
	if tried < 60 {
		t.Errorf("only %d models had a plan", tried)
	}
}

func TestAProcessPlannedAgainKeepsItsCalendar(t *testing.T) {
	text, err := os.ReadFile("../../examples/inventory.shadow")
	if err != nil {
		t.Fatal(err)
	}
	_, later := solved(t, string(text), compile.Options{From: "3", Threads: 1}, 1)
	_, turned := solved(t, strings.ReplaceAll(string(text), "mean[t]", "mean[t+2]"), compile.Options{Threads: 1}, 1)
	_, first := solved(t, string(text), compile.Options{Threads: 1}, 1)
	if !near(later.Value, turned.Value) || near(later.Value, first.Value) {
		t.Errorf("from period 3 the value is %v, want %v and not %v", later.Value, turned.Value, first.Value)
	}
}

func TestTotalsHaveTheirClosedForms(t *testing.T) {
	const model = `discount 0.9; var size >= 2; var x{t} >= NEED, start 5; let sum_me{t} := AMOUNT; minimize c{t}: x[t] + size;`
	for _, test := range []struct {
		need, amount string
		total        float64
	}{
		{"3", "x[t] + size", 50},
		{"3", "x[t-1]", 5 + 0.9*30},
		{"1.05^(t-1)", "x[t]", 1 / (1 - 0.9*1.05)},
		{"t", "x[t]", 100},
		{"3", "if t mod 2 = 1 then x[t]", 3 / (1 - 0.81)},
		{"3", "x[t] / t", 3 * -math.Log(0.1) / 0.9},
		{"3", "1.2^t * x[t]", math.Inf(1)},
	} {
		_, r := solved(t, strings.NewReplacer("NEED", test.need, "AMOUNT", test.amount).Replace(model), compile.Options{}, 1)
		if got := r.Totals[0].Values[0]; !near(got, test.total) && got != test.total {
			t.Errorf("%+v: got %v", test, got)
		}
	}
}

// drawTies returns a model with small whole numbers, in which ties and kinks are common. Its
// parameters cost, need and room nudge the first period.
func drawTies(seed uint64) string {
	rng := rand.New(rand.NewPCG(seed, 2))
	n := func() int { return 1 + rng.IntN(3) }
	return fmt.Sprintf(`discount 0.5; param cost := 0; param need := 0; param room := 0;
		var own{t} >= 0, <= %d + (if t = 1 then room); var buy{t} >= 0; var stock{t} >= 0, <= %d, start 0;
		minimize c{t}: (%d + (if t = 1 then cost)) * own[t] + (if t mod 2 = 0 then %d else %d) * buy[t];
		subject to balance{t}: stock[t-1] + own[t] + buy[t] - stock[t] = (if t mod 2 = 0 then %d else %d) + (if t = 1 then need);`,
		n(), n(), n(), 2*n(), n(), 2*n(), n())
}

// A decision is the slope of the optimum in its cost, and a price its slope in a right side or a bound.
// Each is unique just where the two slopes agree.
func TestWhatIsNotMarkedIsUnique(t *testing.T) {
	t.Parallel()
	const step = 1.0 / 1024
	kinks, needless := 0, 0
	for seed := range uint64(80) {
		text := drawTies(seed)
		_, r := solved(t, text, compile.Options{}, 2)
		for name, line := range map[string]result.Line{"cost": r.Plan[0], "need": r.Prices[0], "room": r.BoundPrices[0]} {
			if name == "room" && r.Plan[0].Values[0] == 0 {
				continue // it sits at its other bound
			}
			slope := func(step float64) float64 {
				_, nudged := solved(t, text, compile.Options{Set: []compile.Assignment{{Name: name, Value: fmt.Sprint(step)}}}, 2)
				return (nudged.Value - r.Value) / step
			}
			left, right, value := slope(-step), slope(step), line.Values[0]
			isKink, isMarked := math.Abs(left-right) > 1e-4, line.Tied != nil && line.Tied[0]
			switch {
			case value < min(left, right)-1e-4 || value > max(left, right)+1e-4, isKink && !isMarked:
				t.Errorf("seed %d: %s has slopes %v and %v, but the line is %+v\n%s", seed, name, left, right, line, text)
			case isKink:
				kinks++
			case isMarked:
				needless++
			}
		}
	}
	if t.Logf("%d kinks, and %d marks without one", kinks, needless); kinks < 20 || needless > kinks {
		t.Error("the marks say too little")
	}
}
