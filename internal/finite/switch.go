package finite

import (
	"context"
	"math"
	"sync"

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
// to come. It then returns the barrier. Effort is counted, not timed, so the choice is always the same.
func simplexOrBarrier(ctx context.Context, s *simplex.Solver, opts Options) (*barrier.Solver, simplex.Status, error) {
	// The simplex is expected to take some pivots for each infeasibility, and at least a multiple of its effort so far.
	pivotsEach, multiple := 7.0, 4.0
	if opts.WarmStart != nil {
		pivotsEach, multiple = 2, 0.5
	}
	other := newRival(ctx, s.Scaled(), opts.Threads)
	defer other.dismiss()
	due, last, lastPerPivot := max(other.least/20, leastWatched), simplex.Work{}, math.Inf(1)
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
		if other.beats(expected) {
			return other.Solver, status, nil
		}
	}
}

// A rival is the barrier, while the simplex is at work. It is analysed only as far as it might win.
type rival struct {
	*barrier.Solver
	analyze        func(mostEffort float64)
	dismiss        func()
	early          sync.WaitGroup
	isAnalysed     bool
	least, exceeds float64 // its effort without fill, and one that an analysis has found too little
}

// worthEarly is the least effort of a barrier whose analysis a spare thread begins at once.
const worthEarly = 5e6

func newRival(ctx context.Context, m *scaled.LP, threads int) *rival {
	ctx, cancel := context.WithCancel(ctx)
	least := barrier.LeastEffort(m.Variables(), len(m.ByRow.Index))
	r := &rival{Solver: barrier.New(m), dismiss: cancel, least: least}
	r.analyze = func(mostEffort float64) { r.isAnalysed, r.exceeds = r.Analyze(ctx, mostEffort), mostEffort }
	if threads > 1 && least > worthEarly {
		r.early.Go(func() { r.analyze(min(16*least, mostBarrier)) })
	}
	return r
}

// beats reports whether it is expected to take less than some effort. An early analysis does not change the answer.
func (r *rival) beats(effort float64) bool {
	if effort <= r.least {
		return false
	}
	r.early.Wait()
	if !r.isAnalysed && min(effort, mostBarrier) > r.exceeds {
		r.analyze(min(8*effort, mostBarrier))
	}
	return r.isAnalysed && effort >= r.Effort()
}
