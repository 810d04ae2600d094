package drift

import (
	"math"
	"slices"
	"testing"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/finite/refine"
	"github.com/shadowlp/shadowlp/internal/finite/simplex"
	"github.com/shadowlp/shadowlp/internal/solve/closure"
	"github.com/shadowlp/shadowlp/internal/testing/randomlp"
)

// closureOptimum is NaN if there is none.
func closureOptimum(t *testing.T, build func(closure.Layout) (*closure.Program, error), layout closure.Layout) float64 {
	t.Helper()
	program, err := build(layout)
	if err != nil {
		t.Fatal(err)
	}
	if sol, err := program.Solve(t.Context(), refine.Options{}); err == nil && sol.Status == simplex.Optimal && !program.BoundsNothing {
		return sol.Value
	}
	return math.NaN()
}

// With a discount near 1, the first chain of a random model should be confirmed, and agree with its ordinary closures.
func TestRandomModelsAgreeWithTheirClosures(t *testing.T) {
	var tried, confirmed int
	for _, kind := range []randomlp.Kind{randomlp.Repeating, randomlp.Trend, randomlp.Total, randomlp.Decay, randomlp.Enclosed} {
		for seed := range uint64(12) {
			lp := analyzed(t, randomlp.DrawKind(seed, kind).Text()).LP
			lp.Discount = 0.998
			m := closure.Analyze(lp)
			layout := closure.Layout{Head: m.MinHead + 24, Cycle: m.Cycle}
			layout.PlanModes = slices.DeleteFunc(m.OwnRatios(layout.Head), func(g float64) bool { return g > 1 })
			least, most := closureOptimum(t, m.Lower, layout), closureOptimum(t, m.Upper, layout)
			s := New(m, Options{Written: 12, Head: 4000, Longest: 4000, Tail: layout})
			if s == nil || math.IsNaN(least+most) {
				continue
			}
			if _, err := s.Solve(t.Context()); err != nil {
				t.Fatal(err)
			}
			lower, upper := check.Bounds(s.Prove(t.Context()))
			if slack := 1e-7 * max(1, math.Abs(most)); lower > most+slack || upper < least-slack {
				t.Errorf("%v, seed %d: the stretches give %v to %v, and the closures %v to %v", kind, seed, lower, upper, least, most)
			}
			if tried++; !math.IsInf(upper-lower, 0) {
				confirmed++
			}
		}
	}
	if tried < 20 || confirmed < tried*9/10 {
		t.Errorf("%d of %d models have both bounds", confirmed, tried)
	}
}
