package shadow

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/shadowlp/shadowlp/internal/base/activity"
	"github.com/shadowlp/shadowlp/internal/finite/simplex"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/solve/closure"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

// closing is the default method: each stage solves both closures, for ever longer heads.
type closing struct {
	*run
	strategy strategy
	layout   closure.Layout // of the next stage

	last       closures
	truncation solved // of the last stage, if its upper bound is the paper's
	futile     int    // how many stages in a row have met by their own account, but not by the checker's
}

// Next implements [stages.Method].
func (m *closing) Next(ctx context.Context, _ *stages.Best) (c stages.Candidate, err error) {
	before := handover{start: m.last.start, method: m.last.sharedMethod(), ending: m.last.ending(), isRationed: m.strategy.isShortcut && !m.model.Repeats}
	before.needsTube = m.strategy.needsTube()
	m.last, m.truncation, m.latest = closures{}, solved{}, m.layout
	c.Stage = result.Stage{Horizon: m.layout.Head, Cycle: m.layout.Cycle, Truncation: math.NaN()}
	activity.Of(ctx).Begin(m.layout.Head)
	m.last, err = m.solveStage(ctx, m.layout, before, &c)
	lower, upper := m.last.lower, m.last.upper
	switch {
	case err != nil || c.Infeasible != nil:
		return c, err
	case upper.Status == simplex.Unbounded:
		c.Unbounded = m.proveRay(ctx, upper)
	case lower.Status == simplex.Unbounded:
		c.Unbounded, err = m.proveGrowingRay(ctx, m.layout)
	case m.Extendable && upper.Status == simplex.Infeasible:
		if m.truncation, err = m.solveTruncation(ctx, m.layout.Head); err == nil {
			c.Upper = m.proveOpenPlan(ctx, m.truncation)
		}
	}
	c.Note, m.last.lowerProof, m.last.upperProof = closureNote(c, lower, upper), c.Lower, c.Upper
	return c, cmp.Or(err, lower.failure, upper.failure)
}

func closureNote(c stages.Candidate, lower, upper solved) string {
	switch {
	case c.Unbounded != nil:
		return "an endless plan is unbounded"
	case lower.optimal() && c.Lower == nil:
		return "its prices were not confirmed"
	case upper.optimal() && c.Upper == nil:
		return "its plan was not confirmed"
	case lower.Status == simplex.PivotLimit || upper.Status == simplex.PivotLimit:
		return "its modes were not worth their pivots"
	case !lower.optimal() && !upper.optimal():
		return "no endless plan or prices"
	case !lower.optimal():
		return "no endless prices"
	case !upper.optimal():
		return "no endless plan"
	}
	return ""
}

// Review implements [stages.Method].
func (m *closing) Review(best *stages.Best) (review stages.Review) {
	stall := m.strategy.record(m.last, best)
	hasMet := best.Gap() <= m.Tolerance
	if hasMet {
		doubtful := m.firstUnproved(best)
		if doubtful > m.Periods {
			return review
		}
		review = unprovedFrom(doubtful)
		if m.layout.Head >= m.Periods+m.regularHead()+m.effectiveHorizon() {
			stall = result.Reason{Cause: result.Stalled}
		}
	}
	m.futile++
	if hasMet || !m.last.claimsToMeet(m.Tolerance) {
		m.futile = 0
	}
	if m.futile == mostFutile {
		stall = result.Reason{Cause: result.RoundingLimit}
	}
	m.layout, review.Stop = m.strategy.after(best)
	review.Stop = cmp.Or(review.Stop, stall)
	return review
}

// mostFutile gives other modes a chance before rounding gets the blame.
const mostFutile = 3

func unprovedFrom(period int) stages.Review {
	return stages.Review{
		Unfinished: true,
		Warning:    fmt.Sprintf("the value is proved, but the decisions from period %d on could not be proved optimal in their own money", period),
	}
}

// firstUnproved is the first reported period that the best bounds do not prove optimal in its current value, or Periods+1.
func (m *closing) firstUnproved(best *stages.Best) int {
	lower, upper := m.last.lower, m.last.upper
	switch {
	case best.UpperProof != m.last.upperProof:
		return m.firstUnprovedByGap(best)
	case m.truncation.optimal():
		m.ties = m.tiesOf(m.truncation)
		return m.firstUnprovedByTail(m.truncation)
	case best.LowerProof != m.last.lowerProof:
		return m.firstUnprovedByGap(best)
	}
	if m.ties = m.tiesOf(lower); m.last.isTube {
		return m.firstUnprovedByGap(best)
	}
	regrets := m.regrets(lower, upper, best.UpperProof.Plan, best.LowerProof.Prices)
	return m.firstDoubtful(m.worth(upper, 1, len(regrets)), regrets)
}

// tooShort does what can be done within a horizon too short for any closure: the longest truncation
// allowed, plus the least that the rest can cost, is a lower bound.
type tooShort struct {
	*run
	reason result.Reason
}

// Next implements [stages.Method].
func (m tooShort) Next(ctx context.Context, _ *stages.Best) (stages.Candidate, error) {
	truncation, err := m.solveTruncation(ctx, max(1, m.inRange(min(m.MaxHorizon, m.longestHorizon(), m.effectiveHorizon()))))
	if err != nil {
		return stages.Candidate{}, err
	}
	c := stages.Candidate{Stage: truncationStage(truncation), Lower: m.proveOpenPrices(ctx, truncation)}
	if truncation.Status == simplex.Infeasible {
		c.Infeasible, err = m.explain(ctx, m.proveConflict(ctx, truncation), truncation.program.Head, &c)
	}
	return c, cmp.Or(err, truncation.failure)
}

// Review implements [stages.Method].
func (m tooShort) Review(*stages.Best) stages.Review { return stages.Review{Stop: m.reason} }
