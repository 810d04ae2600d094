package shadow

import (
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
	method finite.Method
}

func (c closures) keep() handover {
	last := handover{start: c.lower.start()}
	if c.lower.Method == c.upper.Method && !c.upper.program.IsModal() {
		last.method = c.lower.Method
	}
	return last
}

// solveStage solves both closures of a layout, and adds what they prove to a candidate. If the lower one
// shows the model infeasible, there is no upper.
func (r *run) solveStage(ctx context.Context, layout closure.Layout, last handover, c *stages.Candidate) (both closures, err error) {
	beside, cancel := context.WithCancel(ctx)
	var helper sync.WaitGroup
	defer helper.Wait()
	defer cancel()
	opts := refine.Options{}
	solveUpper := func() (proved, error) { return r.solveUpper(ctx, layout, both.lower) }
	if last.method.IgnoresWarmStart() && r.model.IsPlain(layout) {
		opts.Method, last.start = last.method, nil
		solveUpper = sync.OnceValues(func() (proved, error) {
			program, err := r.model.Upper(layout)
			if err != nil {
				return proved{}, err
			}
			upper, err := solveWith(beside, program, opts)
			return proved{upper, r.provePlan(ctx, upper)}, err
		})
		if r.isWorthTwoThreads(layout) {
			helper.Go(func() { _, _ = solveUpper() }) // the next call returns the same
		}
	}
	if both.lower, err = r.solveLower(ctx, layout, last.start, opts); err != nil {
		return both, err
	}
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

func (r *run) solveLower(ctx context.Context, layout closure.Layout, from *closure.WarmStart, opts refine.Options) (solved, error) {
	program, err := r.model.Lower(layout)
	if err != nil {
		return solved{}, err
	}
	opts.WarmStart = program.StartingBasis(from)
	return solveWith(ctx, program, opts)
}

// solveUpper solves the upper closure of the same layout as lower. Often lower's solution already
// repeats; if not, its basis is the start.
func (r *run) solveUpper(ctx context.Context, layout closure.Layout, lower solved) (proved, error) {
	switch {
	case !lower.optimal():
	case lower.program.IsModal():
		layout.Sizes = sizesOf(lower.plan())
	default:
		if proof, err := r.prover.Checker.Plan(lower.plan()); err == nil {
			same := *lower.Solution
			same.Pivots, same.Method = 0, finite.Auto
			return proved{solved{program: lower.program, Solution: &same}, proof}, nil
		}
	}
	program, err := r.model.Upper(layout)
	if err != nil {
		return proved{}, err
	}
	upper, err := solve(ctx, program, lower.start())
	return proved{upper, r.provePlan(ctx, upper)}, err
}
