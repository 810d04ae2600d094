package shadow

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/model/series"
	"github.com/shadowlp/shadowlp/internal/solve/closure"
	"github.com/shadowlp/shadowlp/internal/testing/randomlp"
)

// disguised is the same LP with a unit of its own for each variable, each row and the money, and with
// its rows shuffled and one of them twice. It also returns the factor by which the value grows.
func disguised(rng *rand.Rand, lp *problem.LP) (*problem.LP, float64) {
	power := func(least, most int) float64 { return math.Pow10(least + rng.IntN(most-least+1)) }
	times := func(data series.Series, x float64) series.Series { return series.Mul.Of(data, series.Const(x)) }
	other, units, amount := *lp, make([]float64, len(lp.Variables)), power(-3, 6)
	other.Variables, other.Constraints = slices.Clone(lp.Variables), slices.Clone(lp.Constraints)
	if closure.Analyze(lp).ClosedForm { // no variable could take up the difference in the twin of an enclosed equation
		other.Constraints = append(other.Constraints, lp.Constraints[0])
	}
	for v := range other.Variables {
		units[v] = amount * power(-3, 3)
		other.Variables[v].Lower, other.Variables[v].Upper = times(lp.Variables[v].Lower, units[v]), times(lp.Variables[v].Upper, units[v])
	}
	scaled := func(terms []problem.Term, x float64) []problem.Term {
		terms = slices.Clone(terms)
		for k := range terms {
			terms[k].Coef = times(terms[k].Coef, x/units[terms[k].Variable])
		}
		return terms
	}
	rng.Shuffle(len(other.Constraints), func(a, b int) {
		other.Constraints[a], other.Constraints[b] = other.Constraints[b], other.Constraints[a]
	})
	for c := range other.Constraints {
		row, unit := &other.Constraints[c], amount*power(-3, 6)
		row.Lower, row.Upper, row.Terms = times(row.Lower, unit), times(row.Upper, unit), scaled(row.Terms, unit)
	}
	money := power(-9, 9)
	other.Objective = problem.Linear{Constant: times(lp.Objective.Constant, money), Terms: scaled(lp.Objective.Terms, money)}
	return &other, money
}

func TestUnitsAndOrderDoNotChangeTheAnswer(t *testing.T) {
	t.Parallel()
	tried, closed := 0, 0
	for seed := range 2 * *models {
		kind := randomlp.Kind(seed) % randomlp.Kinds
		model := randomlp.DrawKind(seed, kind)
		if seed%4 == 0 && kind != randomlp.Growth && kind != randomlp.Enclosed {
			model.Discount = 0.99999
		}
		lp, opts := compiled(t, model.Text()), defaults()
		opts.MaxHorizon = 512
		want := mustSolve(t, lp, opts)
		other, money := disguised(rand.New(rand.NewPCG(seed, 3)), lp)
		opts.Tolerance *= min(1, money*max(1, math.Abs(want.Upper))) // the gap is absolute below a value of 1
		got, err := Solve(t.Context(), other, opts)
		if err != nil {
			t.Errorf("seed %d: %v", seed, err)
			continue
		}
		slack := 2e-9 * max(1, math.Abs(want.Value))
		if got.Status != want.Status && got.Status != result.Stopped && want.Status != result.Stopped ||
			got.Lower/money > want.Upper+slack || got.Upper/money < want.Lower-slack {
			t.Errorf("seed %d: with money %g, %+v; want %+v", seed, money, got.Outcome, want.Outcome)
		}
		if err := check.LP(result.CertifyLP(other, got.Plan, got.Prices), other, got.Outcome); err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
		if want.Status != result.Stopped {
			if tried++; got.Status == want.Status {
				closed++
			} else {
				t.Logf("seed %d (%v, %v): %+v", seed, kind, model.Discount, got.Reason)
			}
		}
	}
	if t.Logf("%d of %d ended alike", closed, tried); closed < tried*95/100 {
		t.Error("too few")
	}
}
