package compile_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/solve/bellman"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

// unstored solves a process within so much memory, and fails the test if that builds a period.
func unstored(t *testing.T, text string, opts stages.Options) (*problem.Process, *bellman.Result) {
	t.Helper()
	process := processOf(t, text, opts.Threads)
	process.Period = func(int) (*problem.Period, error) {
		return nil, &limit.Reached{Cause: limit.OutOfMemory("a period is built")}
	}
	found, err := bellman.Solve(t.Context(), process, opts)
	if err != nil || found.Status == result.Stopped {
		t.Fatalf("the solve ends with %v and %v\n%s", err, found, text)
	}
	return process, found
}

func near(a, b float64) bool {
	return a == b || math.Abs(a-b) < 1e-7*max(1, math.Abs(b)) && !math.IsInf(b, 0)
}

func TestUnstoredPartsAgreeWithTheirJointOutcomes(t *testing.T) {
	t.Parallel()
	for seed := range uint64(16) {
		p := randomPlant(rand.New(rand.NewPCG(seed, 7)))
		text := strings.Replace(p.text(), "action", "action idle in 1..24; action", 1)
		_, found := unstored(t, text, stages.Options{Tolerance: 1e-9, Periods: 1, MaxHorizon: 400, MaxMemory: 200 * limit.KiB})
		switch want := p.values(); {
		case math.IsInf(want[0], 1):
			if found.Status != result.Infeasible {
				t.Errorf("seed %d: the start is a dead end, but the status is %v", seed, found.Status)
			}
		case !near(found.Lower, want[0]) || !near(found.Upper, want[0]) || !slices.EqualFunc(found.Steps[0].Value, want, near):
			t.Errorf("seed %d: the bounds are %v and %v and the values %v, want %v", seed, found.Lower, found.Upper, found.Steps[0].Value, want)
		}
	}
}

// lotSizing has two items, a head, and states that are dead ends only several periods on.
func lotSizing(r *rand.Rand) string {
	demand := func() string {
		return fmt.Sprintf("[%d, %d, %d, %d, %d] then repeat 3", r.IntN(3), r.IntN(4), r.IntN(4), 2+r.IntN(6), 1+r.IntN(6))
	}
	return fmt.Sprintf(`discount 0.9; param a{t} := %s; param b{t} := %s;
		state x in 0..8, start %d; state y in 0..8, start 4;
		action u in 0..7; action v in 0..7 - u;
		%s
		let left := x + u - a[t] - rush;
		subject to first: 0 <= left <= 8; subject to second: 0 <= y + v - b[t] <= 8;
		next x := left; next y := y + v - b[t];
		minimize cost{t}: %v * (u > 0) + %v * (v > 0) + left + 0.7 * y + 0.01 * sqrt(u + 2.1 * v);`,
		demand(), demand(), r.IntN(9), []string{"param rush := 0;", "random rush ~ bernoulli(0.3);"}[r.IntN(2)], 20*r.Float64(), 20*r.Float64())
}

func TestUnstoredPairsGiveTheSamePlan(t *testing.T) {
	t.Parallel()
	infeasible, withDeadEnds := 0, 0
	for seed := range uint64(24) {
		r := rand.New(rand.NewPCG(seed, 11))
		text, opts := lotSizing(r), stages.Options{Tolerance: 1e-9, Periods: 6, MaxHorizon: 400, Horizon: 7 * r.IntN(2), Threads: 1 + r.IntN(3)}
		stored := processOf(t, text, 1)
		want, err := bellman.Solve(t.Context(), stored, opts)
		if err != nil {
			t.Fatal(err)
		}
		opts.MaxMemory, opts.OnStage = 80*limit.KiB, func(stage result.Stage) {
			if want.Status == result.Optimal && (stage.Lower > want.Upper || stage.Upper < want.Lower) {
				t.Errorf("seed %d: stage %d has the bounds %v and %v, but the value is %v", seed, stage.Number, stage.Lower, stage.Upper, want.Value)
			}
		}
		process, found := unstored(t, text, opts)
		if found.Status != want.Status || !near(found.Lower, want.Lower) || !near(found.Upper, want.Upper) || len(found.Steps) != len(want.Steps) {
			t.Fatalf("seed %d: the outcome is %+v, want %+v", seed, found.Outcome, want.Outcome)
		}
		if want.Status == result.Infeasible {
			infeasible++
			continue
		}
		if slices.Contains(want.Steps[2].Choice, result.DeadEnd) {
			withDeadEnds++
		}
		if found.Decision.Proved != want.Decision.Proved || fmt.Sprint(found.Decision.Action) != fmt.Sprint(want.Decision.Action) {
			t.Errorf("seed %d: the decision is %+v, want %+v", seed, found.Decision, want.Decision)
		}
		if total, wanted := found.Totals[0].Values[0], want.Totals[0].Values[0]; !near(total, wanted) {
			t.Errorf("seed %d: in all %v is left, want %v", seed, total, wanted)
		}
		visits, wanted := bellman.Follow(found.Steps, process.Start), bellman.Follow(want.Steps, process.Start)
		for k, step := range found.Steps {
			left, wantLeft := process.Trace(k+1, step.Labels, visits[k])[0].Typical(), stored.Trace(k+1, want.Steps[k].Labels, wanted[k])[0].Typical()
			if !slices.EqualFunc(step.Value, want.Steps[k].Value, near) || !near(left.Number, wantLeft.Number) {
				t.Fatalf("seed %d, period %d: %v is left and the values are %v, want %v and %v", seed, k+1, left, step.Value, wantLeft, want.Steps[k].Value)
			}
		}
	}
	if infeasible < 2 || withDeadEnds < 5 {
		t.Errorf("only %d of the processes are infeasible, and %d have other dead ends", infeasible, withDeadEnds)
	}
}

const crowded = `discount 0.9; state x in 0..2999, start 0; action u in 0..x mod 100; random w ~ bernoulli(0.5);
	next x := (7 * x + u + w) mod 3000; minimize cost{t}: (x mod 13) + sqrt(u);`

func TestThreadsChangeNoUnstoredValue(t *testing.T) {
	t.Parallel()
	var values [][]float64
	for _, threads := range []int{1, 3} {
		_, found := unstored(t, crowded, stages.Options{Tolerance: 1e-9, Periods: 1, MaxHorizon: 400, MaxMemory: 4 * limit.MiB, Threads: threads})
		values = append(values, append(found.Steps[0].Value, found.Lower, found.Upper))
	}
	if !slices.Equal(values[0], values[1]) {
		t.Error("one thread and three give different values")
	}
}

func TestMistakeInUnstoredPairsIsPlaced(t *testing.T) {
	t.Parallel()
	text := strings.Replace(crowded, "mod 3000", "mod 3000 + 5000 * (x >= 2040) * (u = 3) * w", 1)
	_, want := processOf(t, text, 1).Period(1)
	_, err := bellman.Solve(t.Context(), processOf(t, text, 2), stages.Options{Tolerance: 1e-9, Periods: 1, MaxHorizon: 400, MaxMemory: 4 * limit.MiB})
	if err == nil || err.Error() != want.Error() || !strings.Contains(err.Error(), "x = 2040, u = 3, w = 1") {
		t.Errorf("the error is %v, want %v", err, want)
	}
}

func TestCensus(t *testing.T) {
	t.Parallel()
	exact, err := processOf(t, crowded, 1).Formulas.Census(1)
	if want := (problem.Census{States: 3000, Pairs: 30 * 5050}); err != nil || exact != want {
		t.Errorf("the census is %+v and %v, want %+v", exact, err, want)
	}
	huge := strings.ReplaceAll(workshop, "..7", "..12")
	sampled, err := processOf(t, strings.Replace(huge, "in 0..12", "in 0..(if wear[12] = 3 then 12 else 0)", 1), 1).Formulas.Census(3)
	if share := float64(sampled.Pairs) / (4 << 24); err != nil || sampled.States != 1<<24 || !sampled.IsEstimated || !sampled.IsPartial || math.Abs(share-1) > 0.03 {
		t.Errorf("the census is %+v and %v, want about %d pairs", sampled, err, 4<<24)
	}
	_, err = processOf(t, strings.Replace(huge, "min(3,", "min(3 + (m = 6) * (t mod 3 = 0),", 1), 1).Formulas.Census(3)
	if err == nil || !strings.Contains(err.Error(), "the next wear[6] would be 4, which is not in its set, in period 3") {
		t.Errorf("the census of a process with a mistake ends with %v", err)
	}
}
