// Package whole solves a linear program in which some variables take only whole numbers, with a proved gap.
//
// A truncation is one search by branch and cut. An endless program is bounded from above by plans whose whole numbers
// repeat, and from below by cuts that hold at every shift of the data's cycle, by a head in whole numbers, and
// by a block of periods that stands for all later ones. Everything here minimizes.
package whole

import (
	"cmp"
	"context"
	"math"
	"time"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/solve/branch"
	"github.com/shadowlp/shadowlp/internal/solve/closure"
	"github.com/shadowlp/shadowlp/internal/solve/shadow"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

// Solve solves a program or its truncation. The result's prices are those with the plan's whole numbers fixed.
// Before a deadline it stops in time to prove what it has.
func Solve(ctx context.Context, lp *problem.LP, opts stages.Options) (*shadow.Result, error) {
	checker := check.NewWholeLP(lp, opts.Horizon)
	r := &run{Options: opts, checker: checker, model: closure.Analyze(checker.LP), fixed: map[*check.Proof]*shadow.Result{}}
	if r.Horizon > 0 {
		opts.Tolerance = max(opts.Tolerance, finest)
	}
	r.asked, r.Tolerance = opts.Tolerance, lo.Ternary(opts.IsToleranceDefault, stages.DefaultTolerance, opts.Tolerance)
	if deadline, isTimed := ctx.Deadline(); isTimed {
		r.leaving = deadline.Add(-time.Until(deadline) / 12)
	}
	best, err := stages.Run(ctx, r, lp.Sense, opts)
	if err != nil {
		return nil, err
	}
	return r.resultOf(best), nil
}

// finest is the least gap to which a finite program is searched.
const finest = 1e-11

// A run is one solve.
type run struct {
	stages.Options
	asked   float64 // the tolerance at which the run may end; that of the options is the one that it aims at
	checker *check.LP
	model   *closure.Model
	leaving time.Time // when searches end, or zero

	relaxed  *shadow.Result
	moves    []*move
	work     branch.Work
	fixed    map[*check.Proof]*shadow.Result // the solves that gave each plan
	feasible int                             // the longest truncation that is known to have a plan
	stop     result.Reason                   // of the last move that has been given up
}

// A move is one way to narrow the gap. Those that have lately done so get more of the effort.
type move struct {
	// step makes about some effort. If no further step can help, it says why.
	step          func(ctx context.Context, best *stages.Best, effort float64, c *stages.Candidate) (result.Reason, error)
	effort, spent float64 // of its next step, and of those so far
	idle          int     // steps in a row that have gained little
}

// The effort of a move's first step, and the most of any.
const firstEffort, mostEffort = 2e7, 1e10

// Next implements [stages.Method].
func (r *run) Next(ctx context.Context, best *stages.Best) (c stages.Candidate, err error) {
	before := r.work
	c.Stage = result.Stage{Horizon: r.Horizon, Truncation: math.NaN()}
	defer func() { c.Pivots, c.Nodes = r.work.Pivots-before.Pivots, r.work.Nodes-before.Nodes }()
	if r.relaxed == nil {
		err = r.relax(ctx, &c)
		return c, err
	}
	m := lo.MinBy(r.moves, func(a, b *move) bool { return a.due() < b.due() })
	stop, err := m.step(ctx, best, m.effort, &c)
	if stop.Exists() {
		r.moves, r.stop = lo.Without(r.moves, m), lo.Ternary(r.stop.Cause == 0 || r.stop.Cause == result.Stalled, stop, r.stop)
	}
	spent := r.work.Effort - before.Effort
	m.effort, m.spent = max(m.effort, min(1.6*m.effort, 4*spent, mostEffort)), m.spent+spent+firstEffort/20
	lower, upper := check.Bounds(c.Lower, c.Upper)
	if m.idle++; min(upper, best.Upper)-max(lower, best.Lower) < 0.95*(best.Upper-best.Lower) {
		m.idle = 0
	}
	return c, cmp.Or(err, limit.Check(ctx))
}

// due orders the moves. One that gains nothing still gets an eighth of what the others do.
func (m *move) due() float64 { return m.spent * float64(int(1)<<min(m.idle, 3)) }

// Review implements [stages.Method].
func (r *run) Review(best *stages.Best) (review stages.Review) {
	// The default is loose only because proofs can be dear. While they are not, it goes on to that of any linear program.
	const moment = 5e8
	if r.work.Effort > moment {
		r.Tolerance = r.asked
	}
	review.Unfinished = best.Gap() > r.Tolerance
	switch {
	case len(r.moves) == 0 && r.stop.Cause == result.Stalled && best.UpperProof == nil:
		review.Stop = result.Reason{Cause: result.NoWholePlan}
	case len(r.moves) == 0:
		review.Stop = r.stop
	case !r.leaving.IsZero() && time.Now().After(r.leaving):
		review.Stop = result.Reason{Cause: result.NearDeadline}
	case r.isSpent():
		review.Stop = result.Reason{Cause: result.EffortLimit}
	}
	return review
}

// isSpent reports whether a run that was given no limit has made its effort.
func (r *run) isSpent() bool {
	const minute = 8e10 // about the effort that two cores make in one
	return r.leaving.IsZero() && r.IsToleranceDefault && r.work.Effort > minute
}

// searching ends a search's context early enough before a deadline.
func (r *run) searching(ctx context.Context) (context.Context, context.CancelFunc) {
	if r.leaving.IsZero() {
		return ctx, func() {}
	}
	return context.WithDeadline(ctx, r.leaving)
}

// search has a search make some more effort, and counts that.
func (r *run) search(ctx context.Context, s *branch.Search, effort float64) {
	r.work.Add(r.advance(ctx, s, effort))
}

// advance is search for any goroutine.
func (r *run) advance(ctx context.Context, s *branch.Search, effort float64) branch.Work {
	ctx, cancel := r.searching(ctx)
	defer cancel()
	return s.Run(ctx, effort)
}

// isEnding reports whether a step is the last, and should end with what it has.
func (r *run) isEnding(ctx context.Context) bool {
	return ctx.Err() != nil || r.isSpent() || !r.leaving.IsZero() && time.Now().After(r.leaving)
}

// allowance is the gap that the tolerance allows, about the bounds so far.
func (r *run) allowance(best *stages.Best) float64 {
	size := 1.0
	if best.Lower*best.Upper > 0 {
		size = max(1, min(math.Abs(best.Lower), math.Abs(best.Upper)))
	}
	return r.Tolerance * lo.Ternary(size < inf, size, 1)
}

var inf = math.Inf(1)

// linear solves a program without its whole numbers.
func (r *run) linear(ctx context.Context, lp *problem.LP, tolerance float64, periods int) (*shadow.Result, error) {
	solved, err := shadow.Solve(ctx, lp, stages.Options{
		Tolerance: tolerance, Periods: periods, Horizon: r.Horizon, MaxHorizon: r.MaxHorizon, MaxMemory: r.MaxMemory, Threads: r.Threads,
	})
	if err == nil {
		const effortEach = 300 // of an entry in a stage
		r.work.Add(branch.Work{Pivots: solved.Pivots, Effort: float64(effortEach * solved.Stages * solved.Horizon * r.model.PeriodSize())})
	}
	return solved, err
}

// relax is the first stage, which allows fractions. It also sets up the moves.
func (r *run) relax(ctx context.Context, c *stages.Candidate) (err error) {
	if r.relaxed, err = r.linear(ctx, r.checker.LP, max(r.Tolerance/4, 1e-6), 1); err != nil {
		return err
	}
	c.Horizon, c.Note = r.relaxed.Horizon, "with fractions"
	switch r.relaxed.Status {
	case result.Infeasible:
		c.Infeasible = r.relaxed.LowerProof
		if last := r.relaxed.Conflict.Period.Number; last > 0 {
			c.Infeasible = r.earliest(ctx, c.Infeasible, last)
		}
	case result.Unbounded:
		err = r.proveUnbounded(ctx, c)
	default:
		if c.Lower = r.relaxed.LowerProof; r.Horizon > 0 {
			r.addMove(r.newTruncation().step)
		} else {
			r.addEndlessMoves()
		}
	}
	return cmp.Or(err, limit.Check(ctx))
}

func (r *run) addMove(step func(context.Context, *stages.Best, float64, *stages.Candidate) (result.Reason, error)) {
	r.moves = append(r.moves, &move{step: step, effort: firstEffort})
}

// realize proves the best plan that has the whole numbers of a pattern, or returns nil. It goes on for a while after ctx ends.
func (r *run) realize(ctx context.Context, pattern *problem.Schedule, up *check.RoundUp) *check.Proof {
	fixed, err := r.checker.Fixed(pattern, up)
	if err != nil {
		return nil
	}
	ctx, cancel := limit.Linger(ctx, time.Second)
	defer cancel()
	solved, err := r.linear(ctx, fixed, min(r.Tolerance/20, 1e-6), r.Periods)
	if err != nil || solved.UpperProof == nil || solved.Status == result.Unbounded {
		return nil
	}
	proof, err := r.checker.WholePlan(solved.Plan, up)
	if err == nil {
		r.fixed[proof] = solved
	}
	return proof
}

func (r *run) resultOf(best *stages.Best) *shadow.Result {
	lower, upper := best.LowerProof, best.UpperProof
	found := &shadow.Result{Outcome: best.In(r.model.Sense), Effort: best.Effort, Certificate: check.Certify(lower, upper), LowerProof: lower, UpperProof: upper}
	found.Certificate.Variables, found.Certificate.Constraints = r.checker.Names()
	switch {
	case best.Status == result.Infeasible:
		if found.Conflict = lower.Conflict; lastOf(lower) == r.feasible+1 {
			found.Conflict.Period.Number = lastOf(lower)
		} else {
			found.Conflict.Period.Number = 0
		}
	case best.Status == result.Unbounded:
		found.Ray = upper.Moving
	case upper == nil:
		found.Value = math.NaN()
	default:
		found.Plan, found.Horizon = upper.Plan, upper.Plan.Head
		found.Plan.Enclosed = found.Plan.Enclosed || upper.RoundUp != nil
		if prices := r.fixed[upper].LowerProof; prices != nil {
			found.Prices, found.Certificate.FixedPrices = prices.Prices, check.Certify(prices, nil)
		}
	}
	return found
}
