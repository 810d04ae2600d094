package shadow

import (
	"context"

	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/solve/closure"
)

// proveBoom follows up an unbounded lower closure, and reports whether growth makes the model unbounded.
func (r *run) proveBoom(ctx context.Context, shape closure.Shape) (bool, error) {
	boom, ok := r.model.Boom(shape)
	if !ok {
		return false, nil
	}
	solveUpper := func(m *closure.Model, shape closure.Shape) (solved, error) {
		program, err := m.Upper(shape)
		if err != nil {
			return solved{}, err
		}
		return solve(ctx, program, nil)
	}
	// The gain is limited to 1, and one far below that could be rounding in a part that is far larger.
	const leastGain = 1e-6
	entry, err := solveUpper(boom.Entry())
	if err != nil || !entry.optimal() || entry.Upper > -leastGain {
		return false, err
	}
	exit, err := solveUpper(boom.Exit(entry.plan()))
	if err != nil || !exit.optimal() || exit.Upper > 0 {
		return false, err
	}
	r.result.End(result.Unbounded)
	r.result.Plan, r.result.Prices, r.result.Ray = nil, nil, boom.Moving(entry.plan())
	return true, nil
}
