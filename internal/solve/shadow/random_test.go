package shadow

import (
	"flag"
	"fmt"
	"math"
	"reflect"
	"testing"

	"github.com/shadowlp/shadowlp/internal/base/activity"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/solve/closure"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
	"github.com/shadowlp/shadowlp/internal/testing/randomlp"
)

var models = flag.Uint64("models", 60, "how many random models of each kind to draw")

// long is a horizon by which every random model's money has faded below 1e-14.
const long = 200

// eachModel runs a check on the models of the first seeds, and shows those on which it fails.
func eachModel(t *testing.T, count uint64, check func(*testing.T, *randomlp.Model, *problem.LP)) {
	t.Helper()
	eachOfKind(t, randomlp.Repeating, count, check)
}

func eachOfKind(t *testing.T, kind randomlp.Kind, count uint64, check func(*testing.T, *randomlp.Model, *problem.LP)) {
	t.Helper()
	for seed := range count {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			model := randomlp.DrawKind(seed, kind)
			t.Cleanup(func() {
				if t.Failed() {
					t.Log(model.Text())
				}
			})
			check(t, model, compiled(t, model.Text()))
		})
	}
}

func truncationOf(t *testing.T, model *randomlp.Model, n int) float64 {
	t.Helper()
	optimum, err := model.Truncation(n)
	if err != nil {
		t.Fatal(err)
	}
	return optimum
}

func TestBoundsOfRandomModels(t *testing.T) {
	for kind := range randomlp.Kinds {
		t.Run(kind.String(), func(t *testing.T) {
			t.Parallel()
			ends := map[result.Status]uint64{}
			eachOfKind(t, kind, *models, func(t *testing.T, model *randomlp.Model, lp *problem.LP) { ends[checkSolve(t, model, lp)]++ })
			t.Log(ends)
			if ends[result.Optimal] < *models*6/10 || ends[result.Stopped] > *models/10 || ends[result.Unbounded] > 0 {
				t.Errorf("the models ended as %v", ends)
			}
		})
	}
}

// checkSolve holds a solve against a long truncation.
func checkSolve(t *testing.T, model *randomlp.Model, lp *problem.LP) result.Status {
	t.Helper()
	var history []result.Stage
	opts := defaults()
	opts.MaxHorizon = 2048
	opts.OnStage = func(stage result.Stage) { history = append(history, stage) }
	found := mustSolve(t, lp, opts)
	if found.Status == result.Infeasible {
		checkFirstFailure(t, model, found.Conflict.Period.Number)
		return found.Status
	}
	checkPlan(t, model, found)
	truncation, err := model.Truncation(long)
	if err != nil { // cold and in one money, it defeats the simplex about once in a thousand
		t.Logf("no truncation to compare with: %v", err)
		return found.Status
	}
	for _, stage := range history {
		checkBounds(t, model, truncation, result.Outcome{Lower: stage.Lower, Upper: stage.Upper}.In(lp.Sense))
	}
	checkBounds(t, model, truncation, found.In(lp.Sense))
	return found.Status
}

// checkBounds compares bounds with a long truncation's optimum and its tail sums.
func checkBounds(t *testing.T, model *randomlp.Model, truncation float64, bounds result.Outcome) {
	t.Helper()
	least, most := model.Tail(long)
	slack := 1e-7 * max(1, math.Abs(truncation))
	if bounds.Upper < truncation+least-slack || math.IsInf(truncation, 1) && !math.IsInf(bounds.Upper, 1) {
		t.Errorf("upper bound %v, but no plan costs less than %v", bounds.Upper, truncation+least)
	}
	// A variable decided once may have to suit periods beyond any truncation.
	if bounds.Lower > truncation+most+slack && !model.Shared() {
		t.Errorf("lower bound %v, but a plan costs at most %v", bounds.Lower, truncation+most)
	}
}

func checkPlan(t *testing.T, model *randomlp.Model, found *Result) {
	t.Helper()
	if found.Plan == nil || found.Plan.Cycle == 0 || found.Plan.Enclosed {
		return
	}
	plan := found.Plan
	cost, err := model.Unroll(func(v, t int) float64 { return plan.Period(t)[v] }, long+plan.Head+3*plan.Cycle)
	if err != nil {
		t.Fatal(err)
	}
	if !near(model.Sign*cost, found.Value, 1e-10) {
		t.Errorf("the plan is worth %v, not %v", model.Sign*cost, found.Value)
	}
}

func checkFirstFailure(t *testing.T, model *randomlp.Model, period int) {
	t.Helper()
	if period == 0 {
		t.Fatal("no period fails")
	}
	if !math.IsInf(truncationOf(t, model, period), 1) || math.IsInf(truncationOf(t, model, period-1), 1) {
		t.Errorf("period %d is not the first that fails", period)
	}
}

func TestALongTruncationIsAsIfSolvedCold(t *testing.T) {
	eachModel(t, *models, func(t *testing.T, model *randomlp.Model, lp *problem.LP) {
		opts := defaults()
		opts.Horizon = long + 1
		want, err := model.Truncation(opts.Horizon)
		if err != nil {
			t.Skipf("no truncation to compare with: %v", err)
		}
		found := mustSolve(t, lp, opts)
		if math.IsInf(want, 1) && found.Status == result.Infeasible {
			return
		}
		if found.Status != result.Optimal || !near(model.Sign*found.Value, want, 1e-8) {
			t.Errorf("got %+v, want %v", found.Outcome, model.Sign*want)
		}
	})
}

func TestARepeatingPlanTakesNoMorePivotsInALongerTruncation(t *testing.T) {
	lp := compiled(t, `discount 0.99; param demand{t} := [2, 4, 9, 5] then repeat;
		var make{t} >= 0, <= 6; var stock{t} >= 0, start 1;
		minimize total{t}: make[t] + 0.1 * stock[t];
		subject to balance{t}: stock[t] = stock[t-1] + make[t] - demand[t];`)
	opts := defaults()
	opts.Horizon = 1000
	if found := mustSolve(t, lp, opts); found.Status != result.Optimal || found.Pivots > 50 {
		t.Errorf("got %+v after %d pivots", found.Outcome, found.Pivots)
	}
}

// Stands of trees with an even flow of timber tie every period to every other, so that their closures
// go through the interior.
const woods = `discount 0.9; set AGE := 1..12;
	var area{s in 1..6, a in AGE, t} >= 0, start 5 + (7 * s + 3 * a) mod 11; var cut{1..6, AGE, t} >= 0;
	let timber{t} := sum{s in 1..6, a in AGE} (1 - exp(-(0.2 + 0.01 * s) * a))^3 * cut[s,a,t];
	maximize gain{t}: 10 * timber[t] - sum{s in 1..6, a in AGE} cut[s,a,t];
	subject to plant{s in 1..6, t}: area[s,1,t] = sum{a in AGE} cut[s,a,t];
	subject to stands{s in 1..6, a in AGE, t}: cut[s,a,t] <= area[s,a,t-1];
	subject to age{s in 1..6, a in AGE, t: a > 1}: area[s,a,t] = area[s,a-1,t-1] - cut[s,a-1,t] + (if a = 12 then area[s,a,t-1] - cut[s,a,t]);
	subject to even{t: t > 1}: -1 <= timber[t] - timber[t-1] <= 1;`

func TestThreadsChangeNothing(t *testing.T) {
	lp, opts := compiled(t, woods), defaults()
	opts.MaxHorizon = 32
	r := newRun(lp, opts)
	if stage, err := r.solveStage(t.Context(), closure.Layout{Head: 16, Cycle: 1}, handover{}, &stages.Candidate{}); err != nil || !stage.sharedMethod().IgnoresWarmStart() {
		t.Fatalf("the closures would not go through the interior (%v)", err)
	}
	alone := mustSolve(t, lp, opts)
	opts.Threads = 4
	r = newRun(lp, opts)
	best, err := stages.Run(t.Context(), r.method(), lp.Sense, opts)
	if err != nil {
		t.Fatal(err)
	}
	if shared := r.resultOf(best); !reflect.DeepEqual(alone.Plan, shared.Plan) || alone.Pivots != shared.Pivots || alone.Lower != shared.Lower {
		t.Errorf("one thread gives %+v, four give %+v", alone.Outcome, shared.Outcome)
	}
}

func TestAStageSaysWhatItIsDoing(t *testing.T) {
	ctx, board := activity.Follow(t.Context())
	opts := defaults()
	opts.MaxHorizon = 16
	opts.OnStage = func(stage result.Stage) {
		if now := board.State(); now.Horizon != stage.Horizon || now.Task != activity.Checking {
			t.Errorf("the stage of %d periods ends on %+v", stage.Horizon, now)
		}
	}
	if found, err := Solve(ctx, compiled(t, woods), opts); err != nil || found.Stages < 2 {
		t.Fatalf("got %+v and the error %v", found, err)
	}
}
