package shadow

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/shadowlp/shadowlp/internal/closure"
	"github.com/shadowlp/shadowlp/internal/problem"
	"github.com/shadowlp/shadowlp/internal/simplex"
)

// close is the default method: it solves both closures for ever longer heads until they meet.
//
// A stage's lower closure starts from the last stage's, and its upper closure from its lower. The
// next stage's shape is chosen without waiting for the upper closure, so that a second thread can
// begin on it; what is solved is the same either way.
func (r *run) close(ctx context.Context) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	course := course{run: r}
	shape, reason := course.first()
	if reason != "" {
		return r.boundTooShort(ctx, reason)
	}
	pending := r.lowerOnDemand(ctx, shape, nil)
	for {
		lower, err := pending()
		if err != nil {
			return err
		}
		if lower.Status == simplex.Infeasible && !r.isDoubtful(lower) {
			if proved, err := r.proveInfeasible(ctx, lower); proved || err != nil {
				return err
			}
		}
		r.raiseLower(lower)
		next, reason := course.after(lower)
		pending = r.lowerOnDemand(ctx, next, lower.start())
		upper, err := r.solveUpper(ctx, shape, lower, func() {
			if r.Threads > 1 && reason == "" && r.sizeOf(next) > worthAThread {
				go pending() //nolint:errcheck // the next call returns the same outcome
			}
		})
		if err != nil {
			return err
		}
		if over, err := r.fallBack(ctx, shape, lower, upper); over || err != nil {
			r.endClosures(lower, upper)
			return err
		}
		if r.judge(&course, lower, upper, reason) {
			return nil
		}
		shape = next
	}
}

// fallBack does what else can be done in a stage that lacks a bound, and reports whether the run is over.
func (r *run) fallBack(ctx context.Context, shape closure.Shape, lower, upper solved) (bool, error) {
	switch {
	case upper.Status == simplex.Unbounded && r.isDoubtful(upper):
		return false, simplex.ErrBreakdown
	case lower.Status == simplex.Unbounded && upper.Status != simplex.Unbounded:
		return r.proveBoom(ctx, shape)
	case r.Extendable && upper.Status == simplex.Infeasible:
		truncation, err := r.solveTruncation(ctx, shape.Head)
		if err != nil {
			return false, err
		}
		tail := r.model.TailSum(shape.Head)
		r.lowerByTail(truncation, tail)
		return r.acceptTail(truncation, tail), nil
	}
	return false, nil
}

// worthAThread is the size of the smallest program that takes longer to solve than to hand over.
const worthAThread = 5000

// lowerOnDemand returns a function that solves a lower closure when first called.
func (r *run) lowerOnDemand(ctx context.Context, s closure.Shape, from *closure.Start) func() (solved, error) {
	return sync.OnceValues(func() (solved, error) {
		program, err := r.model.Lower(s)
		if err != nil {
			return solved{}, err
		}
		lower, err := solve(ctx, program, from)
		if err == nil && lower.optimal() && r.needsAudit(lower) {
			lower.Lower = r.auditedLower(lower, program.Prices(lower.Solution), lower.Lower)
		}
		return lower, err
	})
}

// solveUpper solves the upper closure of the same shape as lower. Often lower's solution already
// repeats; if not, solveUpper calls beforeWork and starts from lower's basis.
func (r *run) solveUpper(ctx context.Context, shape closure.Shape, lower solved, beforeWork func()) (solved, error) {
	if lower.optimal() && lower.program.IsModal() {
		shape.Sizes = sizesOf(lower.plan())
	}
	program, err := r.model.Upper(shape)
	if err != nil {
		return solved{}, err
	}
	if lower.optimal() && !program.IsModal() {
		if sol, ok := program.Try(lower.X[:program.Cols.Len()]); ok {
			return solved{program, sol}, nil
		}
	}
	beforeWork()
	return r.solveAudited(ctx, program, lower.start())
}

// solveAudited solves an upper closure, and has its plan checked if need be.
func (r *run) solveAudited(ctx context.Context, program *closure.Program, from *closure.Start) (solved, error) {
	upper, err := solve(ctx, program, from)
	if err == nil && upper.optimal() && r.needsAudit(upper) {
		upper.Upper = r.auditedUpper(upper, upper.plan(), upper.Upper)
	}
	return upper, err
}

// raiseLower takes a lower closure's bound and prices, if they are the best so far. Its head
// stands in for the plan until there is an endless one.
func (r *run) raiseLower(lower solved) {
	result := r.result
	if !lower.optimal() || math.IsInf(lower.Lower, 0) {
		return
	}
	if lower.Lower >= result.Lower {
		result.Lower, result.Prices = lower.Lower, lower.program.Prices(lower.Solution)
	}
	if math.IsInf(result.Upper, 0) {
		head := lower.plan()
		head.Cycle = 0
		result.Plan, result.Horizon = head, head.Head
		result.Value = result.Lower
	}
	r.uncross()
}

// uncross keeps the lower bound from passing the value. More than rounding can explain is a contradiction.
func (r *run) uncross() {
	const explained = 1e-6
	result := r.result
	r.contradicted = r.contradicted || result.Lower-result.Upper > explained*max(1, math.Abs(result.Upper))
	result.Lower = min(result.Lower, result.Value)
}

// lowerUpper takes an upper closure's bound and plan, if they are the best so far.
func (r *run) lowerUpper(upper solved) {
	if result := r.result; upper.optimal() && upper.Upper < result.Upper {
		result.Upper, result.Value, result.Extendable = upper.Upper, upper.Value, false
		r.uncross()
		result.Plan, result.Horizon = upper.plan(), upper.program.Head
	}
}

// judge ends a stage, and reports whether it is the last. The reason, if there is one, says why
// no further stage is allowed.
func (r *run) judge(course *course, lower, upper solved, reason string) (last bool) {
	if upper.Status == simplex.Unbounded {
		r.acceptRay(upper)
	}
	r.lowerUpper(upper)
	r.endClosures(lower, upper)
	if upper.Status == simplex.Unbounded {
		return true
	}
	if stall := course.record(upper); reason == "" {
		reason = stall
	}
	if r.result.Gap() > r.Tolerance {
		if reason != "" {
			r.result.Stop(reason)
		}
		return reason != ""
	}
	doubtful := r.acceptPair(lower, upper)
	if doubtful <= r.Periods {
		if reason == "" && lower.program.Head < r.Periods+r.regularHead()+r.periodsToFade() {
			return false
		}
		r.result.Warnings = append(r.result.Warnings, fmt.Sprintf(
			"the value is proved, but the decisions from period %d on could not be proved optimal in their own money", doubtful))
	}
	r.result.Status = problem.Optimal
	return true
}

func (r *run) endClosures(lower, upper solved) {
	r.endStage(problem.Stage{
		Horizon: lower.program.Head, Cycle: lower.program.Cycle, Pivots: lower.Pivots + upper.Pivots,
		Truncation: math.NaN(), Note: closureNote(lower, upper),
	})
}

// acceptPair makes a stage's two closures the result if they meet by themselves, and returns the
// first reported period that they do not prove optimal in its own money, or Periods+1.
func (r *run) acceptPair(lower, upper solved) int {
	if !lower.optimal() || !upper.optimal() {
		return 2
	}
	pair := problem.Outcome{Lower: min(lower.Lower, upper.Value), Upper: upper.Upper, Value: upper.Value}
	if pair.Gap() > r.Tolerance {
		return 2
	}
	result := r.result
	result.Lower, result.Upper, result.Value, result.Extendable = pair.Lower, pair.Upper, pair.Value, false
	result.Plan, result.Prices, result.Horizon = upper.plan(), lower.program.Prices(lower.Solution), upper.program.Head

	result.ties = lower.ties

	regrets := r.regrets(lower, upper)
	if lower.program.LongRunBinds(lower.Prices) {
		// Those prices belong to no period, so only the whole gap covers the columns they press on.
		for k := range min(r.model.LastShared, len(regrets)) {
			regrets[k] = (pair.Upper - pair.Lower) / r.model.Fade(k)
		}
	}
	return r.firstDoubtful(r.worth(upper, 1, len(regrets)), regrets)
}

func closureNote(lower, upper solved) string {
	switch {
	case upper.Status == simplex.Unbounded:
		return "an endless plan is unbounded"
	case lower.Status == simplex.Unbounded && upper.Status == simplex.Infeasible:
		return "no endless plan or prices"
	case lower.Status == simplex.Unbounded:
		return "no endless prices"
	case upper.Status == simplex.Infeasible:
		return "no endless plan"
	}
	return ""
}

// searchedSize is the size of truncation up to which the first failing period is looked for.
const searchedSize = 1_000_000

// proveInfeasible follows up an infeasible lower closure, and reports whether it ends the run.
func (r *run) proveInfeasible(ctx context.Context, lower solved) (bool, error) {
	shape := lower.program
	limit := max(4*(shape.Head+shape.Cycle), searchedSize/max(1, r.model.PeriodSize()))
	before := *r.result
	if err := r.explainInfeasible(ctx, lower, min(limit, r.MaxHorizon, r.longestHorizon())); err != nil {
		return false, err
	}
	if shape.Faint && r.result.Conflict.Period == 0 {
		*r.result = before
		return false, nil
	}
	r.result.End(problem.Infeasible)
	r.result.Horizon = shape.Head
	if g := slices.Max(append(r.model.OwnRatios(shape.Head), 0)); r.result.Conflict.Period == 0 && g*r.model.Discount >= 1 {
		r.result.Warnings = append(r.result.Warnings, fmt.Sprintf(
			"a row makes a variable grow by a factor of %.6g a period, which outruns the discount, and a plan that follows it does not count", g))
	}
	r.endStage(problem.Stage{Horizon: shape.Head, Cycle: shape.Cycle, Pivots: lower.Pivots, Truncation: math.NaN(), Note: "infeasible"})
	return true, nil
}

// boundTooShort does what can be done within a horizon too short for any closure: the longest
// truncation allowed, plus the least that the rest can cost, is a lower bound.
func (r *run) boundTooShort(ctx context.Context, reason string) error {
	truncation, err := r.solveTruncation(ctx, max(1, r.inRange(min(r.MaxHorizon, r.longestHorizon(), r.periodsToFade()))))
	if err != nil {
		return err
	}
	if truncation.Status == simplex.Infeasible {
		err = r.acceptTruncation(ctx, truncation)
	} else {
		r.raiseByTail(truncation, r.model.TailSum(truncation.program.Head))
		r.result.Stop(reason)
	}
	r.endStage(truncationStage(truncation))
	return err
}
