package closure_test

import (
	"math"
	"testing"

	"github.com/shadowlp/shadowlp/internal/finite/refine"
	"github.com/shadowlp/shadowlp/internal/finite/simplex"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/read/compile"
	"github.com/shadowlp/shadowlp/internal/solve/closure"
	"github.com/shadowlp/shadowlp/internal/testing/randomlp"
)

func analyze(t *testing.T, text string) *closure.Model {
	t.Helper()
	model, err := compile.Source("test.shadow", []byte(text), compile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return closure.Analyze(model.Problem.(*problem.LP))
}

// solver returns a function that solves what a builder returns.
func solver(t *testing.T) func(*closure.Program, error) (*closure.Program, *refine.Solution) {
	return func(program *closure.Program, err error) (*closure.Program, *refine.Solution) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		sol, err := program.Solve(t.Context(), refine.Options{})
		if err != nil {
			t.Fatal(err)
		}
		return program, sol
	}
}

// No lower bound, of any shape, may lie above the cost of a plan that has been checked row by row.
func TestLowerBoundsLieBelowCheckedPlans(t *testing.T) {
	solve, compared := solver(t), 0
	for seed := range uint64(200) {
		random := randomlp.Draw(seed)
		m := analyze(t, random.Text())
		program, upper := solve(m.Upper(closure.Layout{Head: m.MinHead + 60, Cycle: 2 * m.Cycle}))
		if upper.Status != simplex.Optimal {
			continue
		}
		plan := program.Plan(upper.X)
		cost, err := random.Unroll(func(v, t int) float64 { return plan.Period(t)[v] }, 250)
		slack := 1e-9 * max(1, math.Abs(cost))
		if err != nil || math.Abs(cost-upper.Value) > slack {
			t.Fatalf("seed %d: the plan costs %v, not %v (%v)", seed, cost, upper.Value, err)
		}
		for k, extra := range []int{0, 1, 2, 7} {
			head := m.MinHead + extra
			_, lower := solve(m.Lower(closure.Layout{Head: head, Cycle: m.Cycle * (1 + k/2), LongRun: k%2 == 0, PriceModes: []float64{0.7, 1, 1.1}[:k]}))
			if lower.Status != simplex.Optimal || lower.Value > cost+slack {
				t.Errorf("seed %d, head %d: status %v and bound %v for a plan of %v", seed, head, lower.Status, lower.Value, cost)
			}
			_, truncation := solve(m.Truncation(1 + extra))
			if bound := truncation.Value + m.Weight(1+extra)*m.TailSum(1+extra).Least; bound > cost+slack {
				t.Errorf("seed %d: tail sum %v for a plan of %v", seed, bound, cost)
			}
			compared++
		}
	}
	if compared < 400 {
		t.Errorf("only %d bounds were compared", compared)
	}
}

func TestTailSumsUseImpliedBounds(t *testing.T) {
	m := analyze(t, `discount 0.5; var sell{t} >= 0; var make{t} >= 0, <= 3, start 0;
		maximize income{t}: 2 * sell[t]; subject to made{t}: sell[t] <= make[t-1] + 1;`)
	if got, want := m.TailSum(10).Least, -2*4/(1-0.5); math.Abs(got-want) > 1e-12 {
		t.Errorf("the tail costs at least %v, want %v", got, want)
	}
}

func TestAnalyzeFindsWhereTheModelTurnsRegular(t *testing.T) {
	m := analyze(t, `discount 0.9; param a{t} := [9, 9, 9, 9, 9, 1, 2] then repeat 2; var x{t} >= t mod 3, start 0;
		minimize c{t}: x[t]; subject to r{t}: x[t+2] + x[t-1] + x[4] >= a[t];`)
	// The right side repeats from t = 6, and that row belongs to period 8.
	if m.Cycle != 6 || m.MinHead != 7 || m.MaxLag != 3 || m.LastShared != 4 {
		t.Errorf("cycle %d, head %d, lag %d, shared %d; want 6, 7, 3 and 4", m.Cycle, m.MinHead, m.MaxLag, m.LastShared)
	}
}
