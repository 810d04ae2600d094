package refine

import (
	"math"
	"testing"

	"github.com/shadowlp/shadowlp/internal/model/problem"
)

func TestOneSweepFollowsADecayToItsEnd(t *testing.T) {
	const periods = 1000
	lp, x := &problem.Finite{}, make([]float64, periods)
	for j := range int32(periods) {
		if lp.Cols.Add(problem.Entry{Cost: 1, Upper: math.Inf(1)}); j > 0 {
			lp.Matrix.Append([]int32{j - 1, j}, []float64{-0.75, 1})
			lp.Matrix.End()
			lp.Rows.Add(problem.Entry{Upper: math.Inf(1)})
		}
	}
	x[0] = 1e-20
	p := Undiscounted(lp)
	at := p.pointAt(x)
	p.sweep(&at)
	if last, want := at.x[periods-1], 1e-20*math.Pow(0.75, periods-1); !p.isFeasible(&at) || math.Abs(last/want-1) > 1e-12 {
		t.Errorf("the last value is %v, want %v", last, want)
	}
}
