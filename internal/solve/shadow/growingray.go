package shadow

import (
	"context"

	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/solve/closure"
)

// proveGrowingRay follows up an unbounded lower closure, and reports whether growth makes the model unbounded.
func (r *run) proveGrowingRay(ctx context.Context, layout closure.Layout) (bool, error) {
	ray, ok := r.model.GrowingRay(layout)
	if !ok {
		return false, nil
	}
	solveUpper := func(m *closure.Model, layout closure.Layout) (solved, error) {
		program, err := m.Upper(layout)
		if err != nil {
			return solved{}, err
		}
		return solve(ctx, program, nil)
	}
	// The gain is limited to 1, and one far below that could be rounding in a part that is far larger.
	const leastGain = 1e-6
	entry, err := solveUpper(ray.Entry())
	if err != nil || !entry.optimal() || entry.Upper > -leastGain {
		return false, err
	}
	exit, err := solveUpper(ray.Exit(entry.plan()))
	if err != nil || !exit.optimal() || exit.Upper > 0 {
		return false, err
	}
	r.result.End(result.Unbounded)
	r.result.Plan, r.result.Prices, r.result.Ray = nil, nil, ray.Moving(entry.plan())
	return true, nil
}
