package refine

import (
	"math"
	"testing"

	"github.com/shadowlp/shadowlp/internal/finite/simplex"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// The least of 2x + 3y with x + y ≥ 1 has the price 2. A round pins y and the row, and a crossover may then
// leave either in the basis.
func TestAPinnedVariableInTheBasisKeepsItsPrice(t *testing.T) {
	inf := math.Inf(1)
	lp := &problem.Finite{
		Cols: problem.Axis{Lower: []float64{0, 0}, Upper: []float64{inf, inf}, Cost: []float64{2, 3}},
		Rows: problem.Axis{Lower: []float64{1}, Upper: []float64{inf}},
	}
	lp.Matrix.Append([]int32{0, 1}, []float64{1, 1})
	lp.Matrix.End()
	p := Undiscounted(lp)
	at := p.pointAt([]float64{1, 0})
	v := p.value([]float64{2}, &at, []simplex.Place{simplex.AtLower})
	round, x := p.nextRound(&v, &at, math.Log(1e-12)), []float64{1, 1e-17}
	round.pin(x)
	at = p.pointAt(x)
	v = p.value(v.prices, &at, round.rowPlaces(simplex.Basis{Rows: []simplex.Place{simplex.Basic}}))
	if v.prices[0] != 2 || v.worst != -inf {
		t.Errorf("the price is %v, and the logarithm of the worst error %v", v.prices[0], v.worst)
	}
}
