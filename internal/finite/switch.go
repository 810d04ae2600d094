package finite

import (
	"context"
	"math"

	"github.com/shadowlp/shadowlp/internal/finite/barrier"
	"github.com/shadowlp/shadowlp/internal/finite/scaled"
	"github.com/shadowlp/shadowlp/internal/finite/simplex"
)

const (
	// leastWatched is the effort up to which a switch can gain nothing.
	leastWatched = 5e5
	// leastPivots is the fewest from which to judge the effort of one.
	leastPivots = 20
	// mostBarrier keeps the barrier's factor within a few gigabytes.
	mostBarrier = 3e11
)

// simplexOrBarrier runs the simplex until it ends, or the barrier promises to be quicker than the pivots
// to come. It then returns the barrier's point, if that finds one. Effort is counted, not timed, so the
// choice is always the same.
func simplexOrBarrier(ctx context.Context, s *simplex.Solver, opts Options) (*scaled.Point, simplex.Status, error) {
	// The simplex is expected to take some pivots for each infeasibility, and at least a multiple of its effort so far.
	pivotsEach, multiple := 3.5, 2.5
	if opts.WarmStart != nil {
		pivotsEach, multiple = 2, 0.5
	}
	var analysed *barrier.Solver
	exceeded := barrier.LeastEffort(s.Scaled().Variables(), len(s.Scaled().ByRow.Index)) // by the barrier's effort
	due, last, lastPerPivot := max(exceeded/20, leastWatched), simplex.Work{}, math.Inf(1)
	for {
		status, err := s.Solve(ctx, simplex.Limits{Pivots: leastPivots})
		if rest := due - s.Work().Effort; status.IsResumable() && rest > 0 {
			status, err = s.Solve(ctx, opts.limits(s, rest))
		}
		work := s.Work()
		if !status.IsResumable() || work.Restarts > 0 || opts.isSpent(work) {
			return nil, status, err
		}
		perPivot := (work.Effort - last.Effort) / float64(work.Pivots-last.Pivots)
		lasting := min(perPivot, lastPerPivot) // one expensive stretch may only have held a factorization
		expected := max(pivotsEach*float64(s.Infeasibilities())*lasting, multiple*work.Effort)
		due, last, lastPerPivot = 1.3*work.Effort, work, perPivot
		if analysed == nil && expected > exceeded && exceeded < mostBarrier {
			exceeded = min(8*expected, mostBarrier)
			analysed = barrier.New(ctx, s.Scaled(), exceeded)
		}
		if analysed != nil && expected >= analysed.Effort() {
			return analysed.Solve(ctx, opts.Threads), status, nil
		}
	}
}
