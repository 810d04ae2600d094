package prove_test

import (
	"math"
	"testing"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/read/compile"
	"github.com/shadowlp/shadowlp/internal/solve/prove"
)

func TestANearMissIsPolishedAndAFarOneIsNot(t *testing.T) {
	model, err := compile.Source("test.shadow", []byte(`discount 0.5; var x{t} >= 0, start 1; var y{t} >= 0;
		minimize total{t}: 3 * y[t]; subject to keep{t}: x[t] = 0.5 * x[t-1] + y[t]; subject to cover{t}: x[t] >= 1;`), compile.Options{Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	p := prove.Prover{Checker: check.NewLP(model.Problem.(*problem.LP), 0)}
	for miss, isMended := range map[float64]bool{1e-12: true, 1e-6: false} {
		plan := &problem.Schedule{Width: 2, Head: 1, Cycle: 1, Values: []float64{1, 0.5, 1, 0.5 - miss}}
		prices := &problem.Prices{Rows: &problem.Schedule{Width: 2, Cycle: 1, Values: []float64{-3, 2.25 + miss}}}
		_, planErr := p.Checker.Plan(plan)
		_, pricesErr := p.Checker.Prices(prices)
		if planErr == nil || pricesErr == nil {
			t.Fatal("there is nothing to mend")
		}
		least, most := check.Bounds(p.Prices(t.Context(), prices), p.Plan(t.Context(), plan))
		if isMended && math.Abs(least-3)+math.Abs(most-3) > 1e-10 || !isMended && !(math.IsInf(least, 0) && math.IsInf(most, 0)) {
			t.Errorf("a miss of %g gives [%v, %v]", miss, least, most)
		}
	}
}
