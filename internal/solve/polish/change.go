package polish

import (
	"context"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/finite/simplex"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// aim is the share of its allowance that a sum may use. The rest is for the rounding of the changed numbers.
const aim = 0.6

// leastChange minimizes Σ|ε| by the dual simplex, whose pivots follow each miss only as far as it spreads.
// Each ε is a rise less a fall, in units of the checker's tolerance. It is nil if no change will do.
func (s *system) leastChange(ctx context.Context) []float64 {
	n, unit := s.numbers, s.checker.Tolerance
	lp := &problem.Finite{
		Cols: problem.Axis{Lower: make([]float64, 2*n), Upper: slices.Repeat([]float64{math.Inf(1)}, 2*n), Cost: slices.Repeat([]float64{1}, 2*n)},
		Rows: problem.Axis{Upper: slices.Repeat([]float64{math.Inf(1)}, len(s.slack))},
	}
	for i, slack := range s.slack {
		index, value := s.sums.Vector(i)
		for e, k := range index {
			lp.Matrix.Add(2*k, value[e])
			lp.Matrix.Add(2*k+1, -value[e])
		}
		lp.Matrix.End()
		lp.Rows.Lower = append(lp.Rows.Lower, -(slack+aim*s.allowance[i])/unit)
	}
	solver := simplex.New(lp)
	if status, _ := solver.Solve(ctx, simplex.Limits{Pivots: 2*len(s.slack) + 10}); status != simplex.Optimal {
		return nil
	}
	change := make([]float64, n)
	for k := range change {
		change[k] = (solver.Value(2*k) - solver.Value(2*k+1)) * unit
	}
	return change
}
