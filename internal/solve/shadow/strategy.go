package shadow

import (
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/finite/simplex"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/solve/closure"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

func (r *run) sizeOf(s closure.Layout) int { return (s.Head + s.Cycle) * r.model.PeriodSize() }

// A strategy chooses each stage's layout, and tells when more stages would be of no use.
// A poor choice costs time, never truth.
type strategy struct {
	*run
	gaps     []float64 // after each stage
	heads    []int
	planless int // how many stages in a row found no endless plan
	depth    int // how many times each of the rows' own ratios is tried as a mode
	ascent   ascent
}

const (
	// shortestHead saves the first few doublings, which hardly ever close.
	shortestHead = 8
	// negligibleWeight is the share to which the discount weight falls within the longest horizon worth trying.
	negligibleWeight = 1e-18
	// cheapSize is the size of a stage that is tried even when there seems to be no hope.
	cheapSize = 200_000
	// roundingGap is the gap below which rounding, not the horizon, keeps the bounds apart.
	roundingGap = 1e-13
	// mostGrowth is the factor by which the data may grow within a horizon.
	mostGrowth = 1e100
)

// regularHead is the head from which the data keep to their closed forms, or from which it no longer matters.
func (r *run) regularHead() int {
	return max(r.model.ShortestHead, min(r.model.MinHead, r.Periods+r.effectiveHorizon()))
}

// first returns the first stage's layout, or the reason why there can be none.
func (c *strategy) first() (closure.Layout, result.Reason) {
	m, none := c.model, &stages.Best{Outcome: result.Unsolved()}
	limit, reason := c.limit(m.Cycle, none)
	if m.ShortestHead > limit {
		return closure.Layout{}, result.Reason{Cause: result.LongRows, Periods: m.ShortestHead, And: &reason}
	}
	head := max(c.regularHead(), shortestHead, 2*m.MaxLag, m.Cycle/4)
	if !m.Repeats {
		head = max(head, c.Periods)
	}
	head = c.inRange(min(head, limit)+m.Cycle) - m.Cycle
	if head < m.ShortestHead {
		return closure.Layout{}, c.outOfRange(none)
	}
	return closure.Layout{Head: head, Cycle: m.Cycle}, result.Reason{}
}

// limit is the longest head allowed before a cycle, and what to say on reaching it.
func (c *strategy) limit(cycle int, best *stages.Best) (int, result.Reason) {
	longest, grown := c.longestHorizon()-cycle, math.Log(mostGrowth)/math.Log(c.model.Growth)
	switch {
	case grown < float64(min(longest, c.MaxHorizon)):
		return int(grown), c.stallReason(best)
	case longest < c.MaxHorizon:
		return longest, c.outOfMemory()
	}
	return c.MaxHorizon, result.Reason{Cause: result.HorizonLimit, Periods: c.MaxHorizon}
}

// after returns the layout that follows a lower closure's, or the reason why there can be none.
func (c *strategy) after(lower solved, best *stages.Best) (closure.Layout, result.Reason) {
	head := lower.program.Head
	next := closure.Layout{Cycle: c.model.Cycle * c.multiple(lower), LongRun: c.model.LastShared > 0}
	c.addRatchets(&next, lower)
	c.guessModes(&next, lower)
	limit, reason := c.limit(next.Cycle, best)
	next.Head = min(c.nextHead(lower), limit)
	if next.Head <= head {
		return closure.Layout{}, reason
	}
	next.Head = c.inRange(next.Head+next.Cycle) - next.Cycle
	if next.Head <= head {
		return closure.Layout{}, c.outOfRange(best)
	}
	return next, result.Reason{}
}

// nextHead doubles the head. Where the gap of expensive stages only falls with the discount weight, it goes straight
// to the head at which that will be enough.
func (c *strategy) nextHead(lower solved) int {
	head, n := lower.program.Head, len(c.gaps)
	doubled := head + max(head, c.model.Cycle) // a step shorter than the cycle would cost as much as a longer one
	if n < 2 || !c.isExpensive(lower) || math.IsInf(c.gaps[n-2], 0) {
		return doubled
	}
	fading := -math.Log(c.model.Discount)
	closing := math.Log(c.gaps[n-2]/c.gaps[n-1]) / float64(head-c.heads[n-2])
	if !(closing > fading/2 && closing < 2*fading) {
		return doubled
	}
	more := float64(c.Periods) + math.Log(1.5*c.gaps[n-1]/c.Tolerance)/min(closing, fading)
	return head + int(min(max(more, float64(head)/4), 7*float64(head)))
}

// isExpensive reports whether a stage takes long enough for a needless one to be felt.
func (c *strategy) isExpensive(lower solved) bool {
	return lower.program.Head*c.model.PeriodSize() > cheapSize/2
}

// multiple is how many of the data's cycles the next stage's cycle should have.
func (c *strategy) multiple(lower solved) int {
	m := c.model
	most := max(1, 4*lower.program.Head/m.Cycle)
	multiple := 1
	if lower.optimal() {
		plan, prices := lower.plan(), lower.prices().Rows
		var exact bool
		multiple, exact = cycleOfHead(plan, prices, m.Cycle, most)
		if !exact && c.isExpensive(lower) {
			// A cycle that the plan only comes close to does less good than as many periods of head.
			multiple, _ = cycleOfHead(plan, prices, m.Cycle, max(1, most/32))
		}
	}
	if multiple == 1 && (c.planless >= 2 || !lower.optimal() || !m.Repeats && c.isSmall(lower)) {
		multiple = cycleOfLags(m.Lags(), m.Cycle, most/2)
	}
	return multiple
}

// isSmall reports whether a stage is so cheap that every idea is worth a try.
func (c *strategy) isSmall(lower solved) bool {
	return lower.program.Head*c.model.PeriodSize() < cheapSize/50
}

// guessModes takes modes from the lower closure's head and, when that has not been enough, from the rows.
func (c *strategy) guessModes(next *closure.Layout, lower solved) {
	ownPlan, ownPrices := splitRatios(c.model.OwnRatios(lower.program.Head), c.model.Discount)
	if lower.optimal() {
		plan, prices := lower.program.DataModes()
		next.PlanModes = modesOf(lower.plan(), next.Cycle, plan, ownPlan)
		next.PriceModes = modesOf(lower.prices().Rows, next.Cycle, prices, ownPrices)
	}
	if c.planless >= 2 || !lower.optimal() || len(c.gaps) >= 4 && c.isSmall(lower) {
		c.depth = min(c.depth+1, 3)
	}
	diverges := func(ratio float64) bool { return ratio*c.model.Discount >= 1 }
	next.PlanModes = withOwn(slices.DeleteFunc(next.PlanModes, diverges), ownPlan, c.depth)
	next.PriceModes = withOwn(slices.DeleteFunc(next.PriceModes, diverges), ownPrices, c.depth)
}

// record notes how a stage ended. If the bounds have stopped closing it says why that may be.
func (c *strategy) record(upper solved, best *stages.Best) result.Reason {
	c.planless++
	if upper.Status != simplex.Infeasible {
		c.planless = 0
	}
	gap := best.Gap()
	c.gaps, c.heads = append(c.gaps, gap), append(c.heads, upper.program.Head)
	if n := len(c.gaps); n < 3 || gap < c.gaps[n-3]/3 || gap <= c.Tolerance {
		return result.Reason{}
	}
	if gap < roundingGap {
		return result.Reason{Cause: result.RoundingLimit}
	}
	last := closure.Layout{Head: upper.program.Head, Cycle: upper.program.Cycle}
	if last.Head < c.model.MinHead+c.effectiveHorizon() || c.sizeOf(last) < cheapSize {
		return result.Reason{}
	}
	return c.stallReason(best)
}

// stallReason says what keeps the bounds apart.
func (r *run) stallReason(best *stages.Best) result.Reason {
	m, cause := r.model, result.Stalled
	switch noPlan := math.IsInf(best.Upper, 0); {
	case m.Growth*m.Discount >= 1:
		cause = result.FastGrowth
	case noPlan && m.Growth*m.Growth*m.Discount >= 1:
		cause = result.JointGrowth
	case noPlan && !m.ClosedForm:
		cause = result.NoRobustPlan
	case noPlan:
		cause = result.NoPlan
	case math.IsInf(best.Lower, 0):
		cause = result.NoPrices
	case m.LastShared > 0 && !m.Repeats:
		cause = result.UnsettledData
	}
	return result.Reason{Cause: cause, Growth: m.Growth}
}
