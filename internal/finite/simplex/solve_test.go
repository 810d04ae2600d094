package simplex_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/shadowlp/shadowlp/internal/finite"
	"github.com/shadowlp/shadowlp/internal/finite/barrier"
	"github.com/shadowlp/shadowlp/internal/finite/scaled"
	"github.com/shadowlp/shadowlp/internal/finite/simplex"
	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

func seeded(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 1)) }

// solve returns a solution whose evidence has been checked.
func solve(t testing.TB, name string, p *problem.Finite, opts finite.Options) *finite.Solution {
	t.Helper()
	s, err := finite.Solve(t.Context(), p, opts)
	if err == nil {
		err = check(p, s)
	}
	if err != nil {
		t.Fatalf("%s, method %d, warm %t: %v", name, opts.Method, opts.WarmStart != nil, err)
	}
	return s
}

func near(a, b float64) bool { return math.Abs(a-b) <= 1e-8*(1+math.Abs(b)) }

// solveEveryWay solves p by each method, cold and from junk, and checks that the answers agree.
func solveEveryWay(t *testing.T, name string, r *rand.Rand, p *problem.Finite) *finite.Solution {
	t.Helper()
	cold := solve(t, name, p, finite.Options{})
	for _, opts := range []finite.Options{
		{WarmStart: randomBasis(r, p)},
		{Method: finite.Barrier},
		{Method: finite.Primal},
		{Method: finite.Primal, WarmStart: randomBasis(r, p)},
	} {
		if s := solve(t, name, p, opts); s.Status != cold.Status {
			t.Fatalf("%s: status %d, but %d from a cold start", name, s.Status, cold.Status)
		}
	}
	return cold
}

func TestRandomProblemsEndWithEvidence(t *testing.T) {
	seen := map[simplex.Status]int{}
	for seed := range 3000 {
		r, name := seeded(seed), fmt.Sprint("seed ", seed)
		p := randomProblem(r, 3+seed%60)
		if seed%2 == 1 {
			spoil(r, p)
		}
		s := solveEveryWay(t, name, r, p)
		seen[s.Status]++
		if seed%2 == 0 && s.Status != simplex.Optimal {
			t.Fatalf("%s: status %d for a problem built around an optimum", name, s.Status)
		}
		if s.Status == simplex.Optimal {
			if again := solve(t, name, p, finite.Options{WarmStart: &s.Basis}); again.Pivots > 0 {
				t.Fatalf("%s: %d pivots from the optimal basis", name, again.Pivots)
			}
		}
	}
	if seen[simplex.Infeasible] < 100 || seen[simplex.Unbounded] < 100 {
		t.Errorf("too few problems without an optimum: %v", seen)
	}
}

func TestUnitsDoNotChangeTheAnswer(t *testing.T) {
	for seed := range 2000 {
		r, name := seeded(seed), fmt.Sprint("seed ", seed)
		p := randomProblem(r, 3+seed%40)
		spoil(r, p)
		want := solve(t, name, p, finite.Options{})
		factor := changeUnits(r, p)
		got := solveEveryWay(t, name, r, p)
		if got.Status != want.Status || got.Status == simplex.Optimal && !near(got.Objective/factor, want.Objective) {
			t.Fatalf("%s: status %d and objective %g, want %d and %g", name, got.Status, got.Objective/factor, want.Status, want.Objective)
		}
	}
}

func TestLatePeriodsAreOptimalInTheirCurrentValue(t *testing.T) {
	for seed := range 120 {
		r := seeded(seed)
		c := plant{
			products: 1 + r.IntN(4), periods: 2 + r.IntN(200),
			discount: []float64{0.5, 0.9, 0.99999}[r.IntN(3)], keeps: []float64{1, 0.98, 0.5, 1.3}[r.IntN(4)],
			cyclic: r.IntN(3) == 0, sized: r.IntN(3) == 0,
		}
		solveEveryWay(t, fmt.Sprintf("seed %d, %+v", seed, c), r, c.problem(r))
	}
}

func TestAShorterHorizonsBasisSavesPivots(t *testing.T) {
	c := plant{products: 3, periods: 300, discount: 0.95, keeps: 0.98}
	short := solve(t, "short", c.problem(seeded(1)), finite.Options{})
	c.periods += 10
	p := c.problem(seeded(1))
	cold := solve(t, "cold", p, finite.Options{})
	warm := solve(t, "warm", p, finite.Options{WarmStart: &short.Basis})
	if !near(warm.Objective, cold.Objective) || 10*warm.Pivots > cold.Pivots {
		t.Errorf("warm: %g in %d pivots; cold: %g in %d", warm.Objective, warm.Pivots, cold.Objective, cold.Pivots)
	}
}

func TestTheBarrierLeavesFewPivots(t *testing.T) {
	p := plant{products: 3, periods: 300, discount: 0.95, keeps: 0.98}.problem(seeded(1))
	pivoted, crossed := solve(t, "pivoted", p, finite.Options{Method: finite.Primal}), solve(t, "crossed", p, finite.Options{Method: finite.Barrier})
	if crossed.Method != finite.Barrier || !near(crossed.Objective, pivoted.Objective) || 5*crossed.Pivots > pivoted.Pivots {
		t.Errorf("by the barrier: %g in %d pivots; else %g in %d", crossed.Objective, crossed.Pivots, pivoted.Objective, pivoted.Pivots)
	}
}

// slicesOfCapacity has plants whose capacities each limit their output in every time slice.
func slicesOfCapacity(r *rand.Rand, plants, timeSlices int) *problem.Finite {
	p, inf := &problem.Finite{}, math.Inf(1)
	for g := range plants {
		push(&p.Cols, 0, inf, float64(timeSlices*(g+1)))
	}
	for range timeSlices {
		first := int32(p.Cols.Len())
		for g := range int32(plants) {
			p.Matrix.Append([]int32{g, push(&p.Cols, 0, inf, 30/float64(g+1))}, []float64{-0.5 - r.Float64()/2, 1})
			p.Matrix.End()
			push(&p.Rows, -inf, 0, 0)
		}
		for g := range int32(plants) {
			p.Matrix.Add(first+g, 1)
		}
		p.Matrix.End()
		push(&p.Rows, 1+r.Float64(), inf, 0)
	}
	return p
}

func TestCapacitiesCostTheBarrierLittleAndThreadsChangeNothing(t *testing.T) {
	effort := func(timeSlices int) float64 {
		b := barrier.New(scaled.New(slicesOfCapacity(seeded(1), 4, timeSlices)))
		b.Analyze(t.Context(), math.Inf(1))
		return b.Effort()
	}
	if ratio := effort(2000) / effort(200); ratio > 12 {
		t.Errorf("ten times the slices take %v times the effort", ratio)
	}
	p := slicesOfCapacity(seeded(1), 4, 3000)
	one, three := solve(t, "one thread", p, finite.Options{Method: finite.Barrier}), solve(t, "three", p, finite.Options{Method: finite.Barrier, Threads: 3})
	if one.Method != finite.Barrier || one.Pivots > 300 || one.Pivots != three.Pivots || !slices.Equal(one.X, three.X) {
		t.Errorf("one thread gives %v in %d pivots, and three %v in %d", one.Objective, one.Pivots, three.Objective, three.Pivots)
	}
}

func TestASolveEndsAtItsLimitOfEffort(t *testing.T) {
	p := plant{products: 3, periods: 300, discount: 0.95, keeps: 0.98}.problem(seeded(1))
	for _, method := range []finite.Method{finite.Auto, finite.Primal} {
		s, err := finite.Solve(t.Context(), p, finite.Options{Method: method, Effort: 1e5})
		if err != nil || s.Status != simplex.EffortLimit || s.Effort > 1e6 {
			t.Errorf("method %d ends with the status %d after an effort of %v; the error is %v", method, s.Status, s.Effort, err)
		}
	}
}

func TestAWarmStartThatMagnifiesWithoutLimitIsMended(t *testing.T) {
	for _, keeps := range []float64{0.5, 3} {
		p := plant{products: 1, periods: 3000, discount: 0.999, keeps: keeps, cyclic: keeps < 1}.problem(seeded(1))
		start := &simplex.Basis{Rows: slices.Repeat([]simplex.Place{simplex.AtLower, simplex.Basic}, 3000)}
		start.Cols = slices.Repeat([]simplex.Place{simplex.AtLower, simplex.Basic, simplex.AtLower}, 3000)
		solve(t, fmt.Sprint("keeps ", keeps), p, finite.Options{WarmStart: start})
	}
}

func TestPrimalReportsAFallingObjective(t *testing.T) {
	for seed := range 500 {
		p := randomProblem(seeded(seed), 30)
		var steps []simplex.Pivot
		s := solve(t, fmt.Sprint("seed ", seed), p, finite.Options{
			Method: finite.Primal, OnPivot: func(step simplex.Pivot) { steps = append(steps, step) },
		})
		if len(steps) != s.Pivots {
			t.Fatalf("seed %d: %d of %d pivots reported", seed, len(steps), s.Pivots)
		}
		for k, step := range steps {
			if k == len(steps)-1 && step.Feasible && !near(step.Objective, s.Objective) {
				t.Fatalf("seed %d: ends at %g, not %g", seed, step.Objective, s.Objective)
			}
			if k > 0 && steps[k-1].Feasible && (!step.Feasible || step.Objective > steps[k-1].Objective) {
				t.Fatalf("seed %d: %+v follows %+v", seed, step, steps[k-1])
			}
		}
	}
}

func dense(rows ...[]float64) (m sparse.Matrix) {
	for _, row := range rows {
		for j, x := range row {
			m.Add(int32(j), x)
		}
		m.End()
	}
	return m
}

func TestKnownProblems(t *testing.T) {
	type list = []float64
	inf := math.Inf(1)
	for name, c := range map[string]struct {
		lp        problem.Finite
		status    simplex.Status
		objective float64
	}{
		"nothing at all": {},
		"no rows":        {lp: problem.Finite{Cols: problem.Axis{Lower: list{1, -inf}, Upper: list{2, 3}, Cost: list{1, -1}}}, objective: -2},
		"crossed bounds": {lp: problem.Finite{Cols: problem.Axis{Lower: list{2}, Upper: list{1}}}, status: simplex.Infeasible},
		"an empty row that excludes zero": {
			lp:     problem.Finite{Matrix: dense(nil), Rows: problem.Axis{Lower: list{1}, Upper: list{2}}},
			status: simplex.Infeasible,
		},
		"feasible but for the rounding of its data": {
			lp: problem.Finite{
				Matrix: dense(list{1, 1}),
				Cols:   problem.Axis{Lower: list{0.1, 0.2}, Upper: list{1, 1}, Cost: list{1, 1}},
				Rows:   problem.Axis{Lower: list{-inf}, Upper: list{0.3}},
			},
			objective: 0.3,
		},
		"Beale's cycle": {
			lp: problem.Finite{
				Matrix: dense(list{0.25, -60, -0.04, 9}, list{0.5, -90, -0.02, 3}, list{0, 0, 1, 0}),
				Cols:   problem.Axis{Lower: list{0, 0, 0, 0}, Upper: list{inf, inf, inf, inf}, Cost: list{-0.75, 150, -0.02, 6}},
				Rows:   problem.Axis{Lower: list{-inf, -inf, -inf}, Upper: list{0, 0, 1}},
			},
			objective: -0.05,
		},
	} {
		if s := solveEveryWay(t, name, seeded(1), &c.lp); s.Status != c.status || !near(s.Objective, c.objective) {
			t.Errorf("%s: status %d and objective %g, want %d and %g", name, s.Status, s.Objective, c.status, c.objective)
		}
	}
}

func TestAStoppedSolveCanBeResumed(t *testing.T) {
	p := plant{products: 3, periods: 50, discount: 0.9, keeps: 1}.problem(seeded(1))
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	s, err := finite.Solve(ctx, p, finite.Options{Method: finite.Primal, OnPivot: func(simplex.Pivot) { cancel() }})
	if err != nil || s.Status != simplex.Stopped || s.Pivots != 1 {
		t.Fatalf("got %+v, %v; want a stop after one pivot", s, err)
	}
	solve(t, "resumed", p, finite.Options{WarmStart: &s.Basis})
}

func BenchmarkPlant(b *testing.B) {
	for _, periods := range []int{12, 1000, 10_000, 100_000} {
		p := plant{products: 3, periods: periods, discount: 0.9999, keeps: 0.98}.problem(seeded(1))
		optimum := solve(b, "plant", p, finite.Options{})
		for _, start := range []struct {
			name string
			opts finite.Options
		}{{"cold", finite.Options{}}, {"primal", finite.Options{Method: finite.Primal}}, {"optimal", finite.Options{WarmStart: &optimum.Basis}}} {
			b.Run(fmt.Sprint(start.name, "/", periods), func(b *testing.B) { benchmark(b, p, start.opts) })
		}
	}
}

func benchmark(b *testing.B, p *problem.Finite, opts finite.Options) {
	b.ReportAllocs()
	for b.Loop() {
		s, err := finite.Solve(b.Context(), p, opts)
		if err != nil {
			b.Fatal(err)
		}
		b.ReportMetric(float64(s.Pivots), "pivots")
	}
}
