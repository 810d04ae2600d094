package shadow

import (
	"context"
	"sync"

	"github.com/shadowlp/shadowlp/internal/finite"
	"github.com/shadowlp/shadowlp/internal/finite/refine"
	"github.com/shadowlp/shadowlp/internal/finite/simplex"
	"github.com/shadowlp/shadowlp/internal/solve/closure"
)

// closures are the two programs of one stage.
type closures struct{ lower, upper solved }

// A handover is what one stage passes on to the next.
type handover struct {
	start *closure.WarmStart // the lower closure's basis
	// method is the one that both closures took. If it needs no warm start, they can be solved side by
	// side to the same result.
	method finite.Method
}

func (c closures) keep() handover {
	last := handover{start: c.lower.start()}
	if c.lower.Method == c.upper.Method && !c.upper.program.IsModal() {
		last.method = c.lower.Method
	}
	return last
}

// solveStage solves both closures of a layout, and reports whether the lower one has ended the run.
func (r *run) solveStage(ctx context.Context, layout closure.Layout, last handover) (c closures, over bool, err error) {
	beside, cancel := context.WithCancel(ctx)
	var helper sync.WaitGroup
	defer helper.Wait()
	defer cancel()
	opts := refine.Options{}
	upper := func() (solved, error) { return r.solveUpper(ctx, layout, c.lower) }
	if last.method.IgnoresWarmStart() && r.model.IsPlain(layout) {
		opts.Method, last.start = last.method, nil
		upper = sync.OnceValues(func() (solved, error) {
			program, err := r.model.Upper(layout)
			if err != nil {
				return solved{}, err
			}
			return r.audited(solveWith(beside, program, opts))
		})
		if r.isWorthTwoThreads(layout) {
			helper.Go(func() { _, _ = upper() }) // the next call returns the same
		}
	}
	if c.lower, err = r.solveLower(ctx, layout, last.start, opts); err != nil {
		return c, false, err
	}
	if c.lower.Status == simplex.Infeasible && !r.isDoubtful(c.lower) {
		if proved, err := r.proveInfeasible(ctx, c.lower); proved || err != nil {
			return c, proved, err
		}
	}
	r.raiseLower(c.lower)
	c.upper, err = upper()
	return c, false, err
}

// longStage is the size from which a stage without a warm start takes seconds.
const longStage = 500_000

// isWorthTwoThreads weighs the time that solving side by side saves against the memory, which it doubles.
func (r *run) isWorthTwoThreads(layout closure.Layout) bool {
	return r.Threads > 1 && r.sizeOf(layout) >= r.sharedFrom && 2*(layout.Head+layout.Cycle) <= r.longestHorizon()
}

func (r *run) solveLower(ctx context.Context, layout closure.Layout, from *closure.WarmStart, opts refine.Options) (solved, error) {
	program, err := r.model.Lower(layout)
	if err != nil {
		return solved{}, err
	}
	opts.WarmStart = program.StartingBasis(from)
	lower, err := solveWith(ctx, program, opts)
	if err == nil && lower.optimal() && r.needsAudit(lower) {
		lower.Lower = r.auditedLower(lower, program.Prices(lower.Solution), lower.Lower)
	}
	return lower, err
}

// solveUpper solves the upper closure of the same layout as lower. Often lower's solution already
// repeats; if not, its basis is the start.
func (r *run) solveUpper(ctx context.Context, layout closure.Layout, lower solved) (solved, error) {
	if lower.optimal() && lower.program.IsModal() {
		layout.Sizes = sizesOf(lower.plan())
	}
	program, err := r.model.Upper(layout)
	if err != nil {
		return solved{}, err
	}
	if lower.optimal() && !program.IsModal() {
		if sol, ok := program.Try(lower.X[:program.Cols.Len()]); ok {
			return solved{program, sol}, nil
		}
	}
	return r.audited(solve(ctx, program, lower.start()))
}

// audited has the plan of a solved upper closure checked, if need be.
func (r *run) audited(upper solved, err error) (solved, error) {
	if err == nil && upper.optimal() && r.needsAudit(upper) {
		upper.Upper = r.auditedUpper(upper, upper.plan(), upper.Upper)
	}
	return upper, err
}
