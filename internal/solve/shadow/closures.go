package shadow

import (
	"cmp"
	"context"
	"sync"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/finite"
	"github.com/shadowlp/shadowlp/internal/finite/refine"
	"github.com/shadowlp/shadowlp/internal/finite/simplex"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/solve/closure"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

// closures are the two programs of one stage, with what they prove.
type closures struct {
	lower, upper           solved
	lowerProof, upperProof *check.Proof
	start                  *closure.WarmStart // the lower closure's basis
	// isTube says that the upper one is a tube. It may stand in for one that has failed.
	isTube bool
	failed solved
}

// claimsToMeet reports whether the two optima, as the simplex has them, are within a tolerance.
func (c closures) claimsToMeet(tolerance float64) bool {
	claim := result.Outcome{Lower: c.lower.Value, Upper: c.upper.Value, Value: c.upper.Value}
	return c.lower.optimal() && c.upper.optimal() && !c.lower.program.BoundsNothing && claim.Gap() <= tolerance/2
}

// A handover is what one stage passes on to the next.
type handover struct {
	start      *closure.WarmStart // the lower closure's basis
	method     finite.Method      // the one that both closures took
	ending     *closure.Ending    // of the upper closure's basis, which is unlike the lower's
	needsTube  bool               // no other upper closure is worth a try, if a tube will do
	isRationed bool               // the closures are a shortcut, which must earn its pivots
}

func (c closures) sharedMethod() finite.Method {
	if c.lower.optimal() && c.upper.optimal() && c.lower.Method == c.upper.Method && !c.upper.program.IsModal() {
		return c.lower.Method
	}
	return finite.Auto
}

// ending is nil unless the upper closure has modes, and was solved.
func (c closures) ending() *closure.Ending {
	if !c.upper.optimal() || !c.upper.program.IsModal() || c.isTube {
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
	var helper sync.WaitGroup
	defer helper.Wait()
	program, err := r.model.Lower(layout)
	if err != nil {
		return both, err
	}
	opts := last.ration(program, r.options(program, last.start))
	if last.method.IgnoresWarmStart() && r.model.SimplyRepeats(layout) {
		opts.Method, opts.WarmStart = last.method, nil
	}
	if both.lower, err = solveWith(ctx, program, opts); err != nil {
		return both, err
	}
	both.start = cmp.Or(both.lower.start(), last.start)
	c.Pivots = both.lower.Pivots
	lower := both.lower
	if provePrices := func() { c.Lower = r.provePrices(ctx, lower, solved.prices) }; r.Threads > 1 {
		helper.Go(provePrices)
	} else {
		provePrices()
	}
	if both.lower.Status == simplex.Infeasible {
		if c.Infeasible, err = r.proveInfeasible(ctx, both.lower, c); c.Infeasible != nil || err != nil {
			c.Note = "infeasible"
			return both, err
		}
	}
	return both, r.addUpper(ctx, layout, &both, c, last)
}

// addUpper tries the layout's own upper closure and a tube, in either order, until one gives a plan.
func (r *run) addUpper(ctx context.Context, layout closure.Layout, both *closures, c *stages.Candidate, last handover) error {
	for _, isTube := range []bool{last.needsTube, !last.needsTube} {
		var upper proved
		var err error
		if isTube {
			upper, err = r.solveTube(ctx, layout, both.lower)
		} else {
			upper, err = r.solveUpper(ctx, layout, *both, last)
		}
		if err != nil {
			return err
		}
		if upper.Solution != nil {
			c.Pivots += upper.Pivots
		}
		if !isTube || upper.proof != nil {
			both.failed, both.upper, both.isTube, c.Upper = both.upper, upper.solved, isTube, upper.proof
		}
		if upper.proof != nil || !isTube && (upper.Status == simplex.Unbounded || upper.Status == simplex.PivotLimit) {
			break
		}
	}
	return nil
}

// A proved program is a solved one with the proof of its plan, or nil.
type proved struct {
	solved
	proof *check.Proof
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
	var head *problem.Schedule
	switch lower := both.lower; {
	case !lower.optimal():
	case lower.program.IsModal():
		head = lower.plan()
		layout.Sizes = sizesOf(head)
	default:
		plan := lower.plan()
		if proof, err := r.prover.Checker.Plan(r.prover.OwnPlan(plan)); err == nil {
			same := *lower.Solution
			same.Pivots, same.Method = 0, finite.Auto
			return proved{solved{program: lower.program, Solution: &same}, proof}, nil
		}
		if lower.Method.IgnoresWarmStart() {
			head = plan
		}
	}
	program, err := r.model.Upper(layout)
	if err != nil {
		return proved{}, err
	}
	opts := last.ration(program, r.options(program, both.start))
	if opts.WarmStart != nil {
		program.End(opts.WarmStart, last.ending)
	}
	return r.solveFrom(ctx, program, head, opts, func(upper solved) *check.Proof { return r.provePlan(ctx, upper) })
}

// solveFrom solves an upper closure, and has its plan proved. It first tries to keep most of a head, which may
// be nil: the two closures differ mostly near their ends, and what the rest could gain fades before it reaches the gap.
func (r *run) solveFrom(ctx context.Context, program *closure.Program, head *problem.Schedule, opts refine.Options, prove func(solved) *check.Proof) (proved, error) {
	judged := func(upper solved) proved {
		if upper.optimal() {
			return proved{upper, prove(upper)}
		}
		return proved{solved: upper}
	}
	kept, pivots := program.Head-max(program.Head/8, r.model.MaxLag+2*program.Cycle+shortestHead, 2*shortestHead), 0
	if head != nil && kept >= program.Head/2 && program.PlanColumns(kept) < program.PlanColumns(program.Head) {
		if rest, err := program.SolveRest(ctx, program.Columns(head, kept), opts); err == nil {
			if upper := judged(solved{program: program, Solution: rest}); upper.proof != nil {
				return upper, nil
			}
			pivots = rest.Pivots
		}
	}
	upper, err := solveWith(ctx, program, opts)
	if err != nil {
		return proved{}, err
	}
	upper.Pivots += pivots
	return judged(upper), nil
}
