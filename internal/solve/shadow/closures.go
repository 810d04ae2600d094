package shadow

import (
	"cmp"
	"context"
	"sync"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/finite"
	"github.com/shadowlp/shadowlp/internal/finite/refine"
	"github.com/shadowlp/shadowlp/internal/finite/simplex"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/solve/closure"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

// closures are the two programs of one stage, with what they prove.
type closures struct {
	lower, upper           solved
	lowerProof, upperProof *check.Proof
	start                  *closure.WarmStart // the lower closure's basis
}

// claimsToMeet reports whether the two optima, as the simplex has them, are within a tolerance.
func (c closures) claimsToMeet(tolerance float64) bool {
	claim := result.Outcome{Lower: c.lower.Value, Upper: c.upper.Value, Value: c.upper.Value}
	return c.lower.optimal() && c.upper.optimal() && !c.lower.program.BoundsNothing && claim.Gap() <= tolerance/2
}

// A handover is what one stage passes on to the next.
type handover struct {
	start *closure.WarmStart // the lower closure's basis
	// method is the one that both closures took. If it needs no warm start, they can be solved side by
	// side to the same result.
	method     finite.Method
	ending     *closure.Ending // of the upper closure's basis, which is unlike the lower's
	isRationed bool            // the closures are a shortcut, which must earn its pivots
}

func (c closures) sharedMethod() finite.Method {
	if c.lower.optimal() && c.upper.optimal() && c.lower.Method == c.upper.Method && !c.upper.program.IsModal() {
		return c.lower.Method
	}
	return finite.Auto
}

// ending is nil unless the upper closure has modes, and was solved.
func (c closures) ending() *closure.Ending {
	if !c.upper.optimal() || !c.upper.program.IsModal() {
		return nil
	}
	return c.upper.program.Ending(c.upper.Basis)
}

// ration limits the pivots of a shortcut.
func (h handover) ration(program *closure.Program, opts refine.Options) refine.Options {
	if h.isRationed {
		opts.Pivots = program.Rows.Len() + 200
	}
	return opts
}

// solveStage solves both closures of a layout, and adds what they prove to a candidate. If the lower one
// shows the model infeasible, there is no upper.
func (r *run) solveStage(ctx context.Context, layout closure.Layout, last handover, c *stages.Candidate) (both closures, err error) {
	beside, cancel := context.WithCancel(ctx)
	var helper sync.WaitGroup
	defer helper.Wait()
	defer cancel()
	method := finite.Auto
	solveUpper := func() (proved, error) { return r.solveUpper(ctx, layout, both, last) }
	if last.method.IgnoresWarmStart() && r.model.IsPlain(layout) {
		method, last.start = last.method, nil
		solveUpper = sync.OnceValues(func() (proved, error) {
			program, err := r.model.Upper(layout)
			if err != nil {
				return proved{}, err
			}
			opts := r.options(program, nil)
			opts.Method = method
			upper, err := solveWith(beside, program, opts)
			return proved{upper, r.provePlan(ctx, upper)}, err
		})
		if r.isWorthTwoThreads(layout) {
			helper.Go(func() { _, _ = solveUpper() }) // the next call returns the same
		}
	}
	program, err := r.model.Lower(layout)
	if err != nil {
		return both, err
	}
	lowerOpts := last.ration(program, r.options(program, last.start))
	lowerOpts.Method = method
	if both.lower, err = solveWith(ctx, program, lowerOpts); err != nil {
		return both, err
	}
	both.start = cmp.Or(both.lower.start(), last.start)
	c.Lower, c.Pivots = r.provePrices(ctx, both.lower, solved.prices), both.lower.Pivots
	if both.lower.Status == simplex.Infeasible {
		if c.Infeasible, err = r.proveInfeasible(ctx, both.lower, c); c.Infeasible != nil || err != nil {
			c.Note = "infeasible"
			return both, err
		}
	}
	upper, err := solveUpper()
	if err == nil {
		both.upper, c.Upper, c.Pivots = upper.solved, upper.proof, c.Pivots+upper.Pivots
	}
	return both, err
}

// A proved program is a solved one with the proof of its plan, or nil.
type proved struct {
	solved
	proof *check.Proof
}

// longStage is the size from which a stage without a warm start takes seconds.
const longStage = 500_000

// isWorthTwoThreads weighs the time that solving side by side saves against the memory, which it doubles.
func (r *run) isWorthTwoThreads(layout closure.Layout) bool {
	return r.Threads > 1 && r.sizeOf(layout) >= r.sharedFrom && 2*(layout.Head+layout.Cycle) <= r.longestHorizon()
}

func (r *run) solveLower(ctx context.Context, layout closure.Layout, opts refine.Options) (solved, error) {
	program, err := r.model.Lower(layout)
	if err != nil {
		return solved{}, err
	}
	return solveWith(ctx, program, opts)
}

// solveUpper solves the upper closure of the same layout as lower. Often lower's solution already
// repeats; if not, its basis is the start.
func (r *run) solveUpper(ctx context.Context, layout closure.Layout, both closures, last handover) (proved, error) {
	lower := both.lower
	switch {
	case !lower.optimal():
	case lower.program.IsModal():
		layout.Sizes = sizesOf(lower.plan())
	default:
		if proof, err := r.prover.Checker.Plan(r.prover.OwnPlan(lower.plan())); err == nil {
			same := *lower.Solution
			same.Pivots, same.Method = 0, finite.Auto
			return proved{solved{program: lower.program, Solution: &same}, proof}, nil
		}
	}
	program, err := r.model.Upper(layout)
	if err != nil {
		return proved{}, err
	}
	opts, pivots := last.ration(program, r.options(program, both.start)), 0
	if opts.WarmStart != nil {
		program.End(opts.WarmStart, last.ending)
	}
	if kept := r.keptPeriods(lower); kept > 0 {
		rest, err := program.SolveRest(ctx, lower.X[:program.PlanColumns(kept)], opts)
		if upper := (solved{program: program, Solution: rest}); err == nil {
			if proof := r.provePlan(ctx, upper); proof != nil {
				return proved{upper, proof}, nil
			}
			pivots = rest.Pivots
		}
	}
	upper, err := solveWith(ctx, program, opts)
	if err == nil {
		upper.Pivots += pivots
	}
	return proved{upper, r.provePlan(ctx, upper)}, err
}

// keptPeriods is how much of a lower closure's head an upper closure may try to keep, or 0. The two differ
// mostly near their ends, and what the rest could gain fades before it reaches the gap.
func (r *run) keptPeriods(lower solved) int {
	if !lower.optimal() || !lower.program.IsModal() {
		return 0
	}
	head := lower.program.Head
	kept := head - max(head/5, 2*r.model.MaxLag+2*lower.program.Cycle, 2*shortestHead)
	if kept < head/2 || lower.program.PlanColumns(kept) == lower.program.PlanColumns(head) {
		return 0
	}
	return kept
}
