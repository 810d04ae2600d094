package shadow

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/finite/simplex"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/solve/closure"
)

// close is the default method: it solves both closures for ever longer heads until they meet.
func (r *run) close(ctx context.Context) error {
	strategy := strategy{run: r}
	layout, reason := strategy.first()
	if reason.Exists() {
		return r.boundTooShort(ctx, reason)
	}
	var last handover
	for {
		stage, over, err := r.solveStage(ctx, layout, last)
		if over || err != nil {
			return err
		}
		lower, upper := stage.lower, stage.upper
		if over, err := r.fallBack(ctx, layout, lower, upper); over || err != nil {
			r.endClosures(lower, upper)
			return err
		}
		layout, over = r.judge(&strategy, lower, upper)
		if over {
			return nil
		}
		last = stage.keep()
	}
}

// fallBack does what else can be done in a stage that lacks a bound, and reports whether the run is over.
func (r *run) fallBack(ctx context.Context, layout closure.Layout, lower, upper solved) (bool, error) {
	switch {
	case upper.Status == simplex.Unbounded && r.isDoubtful(upper):
		return false, simplex.ErrBreakdown
	case lower.Status == simplex.Unbounded && upper.Status != simplex.Unbounded:
		return r.proveGrowingRay(ctx, layout)
	case r.Extendable && upper.Status == simplex.Infeasible:
		truncation, err := r.solveTruncation(ctx, layout.Head)
		if err != nil {
			return false, err
		}
		tail := r.model.TailSum(layout.Head)
		r.lowerByTail(truncation, tail)
		return r.acceptTail(truncation, tail), nil
	}
	return false, nil
}

// raiseLower takes a lower closure's bound and prices, if they are the best so far. Its head
// stands in for the plan until there is an infinite-horizon one.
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

// judge ends a stage. It returns the layout of the next, or reports that this was the last.
func (r *run) judge(strategy *strategy, lower, upper solved) (next closure.Layout, last bool) {
	if upper.Status == simplex.Unbounded {
		r.acceptRay(upper)
	}
	r.lowerUpper(upper)
	r.endClosures(lower, upper)
	if upper.Status == simplex.Unbounded {
		return next, true
	}
	stall := strategy.record(upper)
	after := func() (reason result.Reason) {
		next, reason = strategy.after(lower)
		return cmp.Or(reason, stall)
	}
	if r.result.Gap() > r.Tolerance {
		reason := after()
		if reason.Exists() {
			r.result.Stop(reason)
		}
		return next, reason.Exists()
	}
	doubtful := r.acceptPair(lower, upper)
	if doubtful <= r.Periods {
		if !after().Exists() && lower.program.Head < r.Periods+r.regularHead()+r.effectiveHorizon() {
			return next, false
		}
		r.result.Warnings = append(r.result.Warnings, fmt.Sprintf(
			"the value is proved, but the decisions from period %d on could not be proved optimal in their own money", doubtful))
	}
	r.result.Status = result.Optimal
	return next, true
}

func (r *run) endClosures(lower, upper solved) {
	r.endStage(result.Stage{
		Horizon: lower.program.Head, Cycle: lower.program.Cycle, Pivots: lower.Pivots + upper.Pivots,
		Truncation: math.NaN(), Note: closureNote(lower, upper),
	})
}

// acceptPair makes a stage's two closures the result if they meet by themselves, and returns the
// first reported period that they do not prove optimal in current value, or Periods+1.
func (r *run) acceptPair(lower, upper solved) int {
	if !lower.optimal() || !upper.optimal() {
		return 2
	}
	pair := result.Outcome{Lower: min(lower.Lower, upper.Value), Upper: upper.Upper, Value: upper.Value}
	if pair.Gap() > r.Tolerance {
		return 2
	}
	found := r.result
	found.Lower, found.Upper, found.Value, found.Extendable = pair.Lower, pair.Upper, pair.Value, false
	found.Plan, found.Prices, found.Horizon = upper.plan(), lower.program.Prices(lower.Solution), upper.program.Head

	found.ties = lower.ties

	regrets := r.regrets(lower, upper)
	if lower.program.LongRunBinds(lower.Prices) {
		// Those prices belong to no period, so only the whole gap covers the columns they press on.
		for k := range min(r.model.LastShared, len(regrets)) {
			regrets[k] = (pair.Upper - pair.Lower) / r.model.Weight(k)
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
	layout := lower.program
	limit := max(4*(layout.Head+layout.Cycle), searchedSize/max(1, r.model.PeriodSize()))
	before := *r.result
	if err := r.explainInfeasible(ctx, lower, min(limit, r.MaxHorizon, r.longestHorizon())); err != nil {
		return false, err
	}
	if layout.DropsWeights && r.result.Conflict.Period.Number == 0 {
		*r.result = before
		return false, nil
	}
	r.result.End(result.Infeasible)
	r.result.Horizon = layout.Head
	if g := slices.Max(append(r.model.OwnRatios(layout.Head), 0)); r.result.Conflict.Period.Number == 0 && g*r.model.Discount >= 1 {
		r.result.Warnings = append(r.result.Warnings, fmt.Sprintf(
			"a row makes a variable grow by a factor of %.6g a period, which outruns the discount, and a plan that follows it does not count", g))
	}
	r.endStage(result.Stage{Horizon: layout.Head, Cycle: layout.Cycle, Pivots: lower.Pivots, Truncation: math.NaN(), Note: "infeasible"})
	return true, nil
}

// boundTooShort does what can be done within a horizon too short for any closure: the longest
// truncation allowed, plus the least that the rest can cost, is a lower bound.
func (r *run) boundTooShort(ctx context.Context, reason result.Reason) error {
	truncation, err := r.solveTruncation(ctx, max(1, r.inRange(min(r.MaxHorizon, r.longestHorizon(), r.effectiveHorizon()))))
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
