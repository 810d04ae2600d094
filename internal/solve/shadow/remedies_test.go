package shadow

import (
	"math"
	"slices"
	"testing"

	"github.com/shadowlp/shadowlp/internal/finite/refine"
	"github.com/shadowlp/shadowlp/internal/finite/simplex"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/solve/closure"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

// No single row shows the ratio 0.8 × 0.9 by which the stock fades.
func TestAnInfeasibleClosureNamesItsMissingMode(t *testing.T) {
	r := newRun(compiled(t, `discount 0.9; var stock{t} >= 0, start 5; var kept{t} >= 0; minimize total{t}: stock[t];
		subject to a{t}: kept[t] = 0.8 * stock[t-1]; subject to b{t}: stock[t] = 0.9 * kept[t];`), defaults())
	last, err := r.solveStage(t.Context(), closure.Layout{Head: 16, Cycle: 1}, handover{}, &stages.Candidate{})
	if err != nil || last.failed.Status != simplex.Infeasible {
		t.Fatalf("got %+v and %v", last.failed.Solution, err)
	}
	c := strategy{run: r, last: last}
	if c.learn(); !slices.Equal(c.plan.lessons, []float64{0.72}) {
		t.Errorf("it has learnt %v", c.plan.lessons)
	}
}

// Money in a five-year bond grows by its yield, and all the other roots are complex.
func TestTheRootOfABondIsItsYield(t *testing.T) {
	r := newRun(compiled(t, `discount 0.9; var outlay >= 0; var bond{t} >= 0, start 0; var cash{t} >= 0, start 0;
		minimize total{t}: (if t = 1 then outlay); subject to books{t}:
		cash[t] + bond[t] + 10 * 1.01^t = (if t = 1 then outlay) + cash[t-1] + bond[t-5] + 0.04 * sum{s in 1..5} bond[t-s];`), defaults())
	lower, err := r.solveLower(t.Context(), closure.Layout{Head: 120, Cycle: 1}, refine.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if roots := lower.start().Roots(); len(roots) != 1 || math.Abs(roots[0]-1.04) > 1e-13 {
		t.Errorf("the roots are %v", roots)
	}
}

// Each good has rates of its own, so the optimum is a plain sum, and there are far more modes than a ladder holds.
func TestManyRatesGetBothBoundsAtOnce(t *testing.T) {
	lp := compiled(t, `discount 0.9; var make{1..15, t} >= 0;
		minimize total{t}: sum{g in 1..15} (1 + g / 1000)^t * make[g,t];
		subject to need{g in 1..15, t}: (1 + g / 3000)^t * make[g,t] >= (0.98 + g / 400)^t;`)
	optimum := 0.0
	for g := 1.0; g <= 15; g++ {
		ratio := (1 + g/1000) * (0.98 + g/400) / (1 + g/3000)
		optimum += ratio / (1 - 0.9*ratio)
	}
	opts, gap := defaults(), math.Inf(1)
	opts.OnStage = func(stage result.Stage) {
		if !(stage.Gap < gap) || stage.Lower > optimum*(1+1e-13) || stage.Upper < optimum*(1-1e-13) {
			t.Errorf("after a gap of %g, got %+v; the optimum is %v", gap, stage, optimum)
		}
		gap = stage.Gap
	}
	if found := mustSolve(t, lp, opts); found.Status != result.Optimal || found.Stages > 4 {
		t.Errorf("got %+v after %d stages", found.Outcome, found.Stages)
	}
}
