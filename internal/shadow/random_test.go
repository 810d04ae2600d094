package shadow

import (
	"flag"
	"fmt"
	"math"
	"reflect"
	"testing"

	"github.com/shadowlp/shadowlp/internal/problem"
	"github.com/shadowlp/shadowlp/internal/randomlp"
	"github.com/shadowlp/shadowlp/internal/verify"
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
			ends := map[problem.Status]uint64{}
			eachOfKind(t, kind, *models, func(t *testing.T, model *randomlp.Model, lp *problem.LP) { ends[checkSolve(t, model, lp)]++ })
			t.Log(ends)
			if ends[problem.Optimal] < *models*6/10 || ends[problem.Stopped] > *models/10 || ends[problem.Unbounded] > 0 {
				t.Errorf("the models ended as %v", ends)
			}
		})
	}
}

// checkSolve holds a solve against a long truncation, and against the checker of certificates.
func checkSolve(t *testing.T, model *randomlp.Model, lp *problem.LP) problem.Status {
	t.Helper()
	var stages []problem.Stage
	opts := defaults()
	opts.MaxHorizon = 2048
	opts.OnStage = func(stage problem.Stage) { stages = append(stages, stage) }
	result := mustSolve(t, lp, opts)
	if result.Status == problem.Infeasible {
		checkFirstFailure(t, model, result.Conflict.Period)
		return result.Status
	}
	checkPlan(t, model, result)
	if err := verify.OfLP(lp, result.Plan, result.Prices).LP(lp, result.Outcome); err != nil {
		t.Error(err)
	}
	truncation, err := model.Truncation(long)
	if err != nil { // cold and in one money, it defeats the simplex about once in a thousand
		t.Logf("no truncation to compare with: %v", err)
		return result.Status
	}
	for _, stage := range stages {
		checkBounds(t, model, truncation, problem.Outcome{Lower: stage.Lower, Upper: stage.Upper}.In(lp.Sense))
	}
	checkBounds(t, model, truncation, result.In(lp.Sense))
	return result.Status
}

// checkBounds compares bounds with a long truncation's optimum and its tail sums.
func checkBounds(t *testing.T, model *randomlp.Model, truncation float64, bounds problem.Outcome) {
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

func checkPlan(t *testing.T, model *randomlp.Model, result *Result) {
	t.Helper()
	if result.Plan == nil || result.Plan.Cycle == 0 || result.Plan.Enclosed {
		return
	}
	plan := result.Plan
	cost, err := model.Unroll(func(v, t int) float64 { return plan.Period(t)[v] }, long+plan.Head+3*plan.Cycle)
	if err != nil {
		t.Fatal(err)
	}
	if !near(model.Sign*cost, result.Value, 1e-10) {
		t.Errorf("the plan is worth %v, not %v", model.Sign*cost, result.Value)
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

func TestThreadsChangeNothing(t *testing.T) {
	eachModel(t, 40, func(t *testing.T, _ *randomlp.Model, lp *problem.LP) {
		opts := defaults()
		opts.Periods, opts.MaxHorizon = 300, 1024 // long enough for a second thread to be used
		alone := mustSolve(t, lp, opts)
		opts.Threads = 4
		shared := mustSolve(t, lp, opts)
		if !reflect.DeepEqual(alone.Plan, shared.Plan) || alone.Pivots != shared.Pivots || alone.Lower != shared.Lower {
			t.Errorf("one thread gives %+v, four give %+v", alone, shared)
		}
	})
}
