package shadow

import (
	"math"

	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/solve/closure"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

func (r *run) sizeOf(s closure.Layout) int { return (s.Head + s.Cycle) * r.model.PeriodSize() }

// A strategy chooses each stage's layout, and tells when more stages would be of no use.
// A poor choice costs time, never truth.
type strategy struct {
	*run
	last   closures
	gaps   []float64 // after each stage
	heads  []int
	ascent ascent

	plan, prices  side
	depth         int       // how many times each of the rows' own ratios is tried as a mode
	guessedPrices []float64 // the modes that the last shortcut took from the head
	isShortcut    bool      // the last layout was one
	isOverBudget  bool      // some shortcut has taken too many pivots
}

// A side is what has been learnt of the upper closures, or of the lower.
type side struct {
	failures int       // how many stages in a row have given no bound
	isRich   bool      // it keeps all the modes of the data
	lessons  []float64 // the modes for whose lack it has failed
	isWiser  bool      // the last stage has added to them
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
	head := max(c.regularHead(), shortestHead, m.Cycle/4)
	if 2*m.MaxLag*m.PeriodSize() < cheapSize {
		head = max(head, 2*m.MaxLag)
	}
	if !m.Repeats {
		head = max(head, c.Periods)
	}
	head = c.inRange(min(head, limit)+m.Cycle) - m.Cycle
	if head < m.ShortestHead {
		return closure.Layout{}, c.outOfRange(none)
	}
	return c.plain(head), result.Reason{}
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

// after returns the layout that follows the last stage's, or the reason why there can be none.
func (c *strategy) after(best *stages.Best) (closure.Layout, result.Reason) {
	head := c.last.lower.program.Head
	next := c.remedied(c.nextHead())
	limit, reason := c.limit(next.Cycle, best)
	next.Head = min(next.Head, limit)
	if next.Head <= head {
		return closure.Layout{}, reason
	}
	next.Head = c.inRange(next.Head+next.Cycle) - next.Cycle
	if next.Head <= head {
		return closure.Layout{}, c.outOfRange(best)
	}
	return next, result.Reason{}
}

// closingRate is how fast the logarithm of the gap has fallen with the head, or NaN.
func (c *strategy) closingRate() float64 {
	n := len(c.gaps)
	if n < 2 || math.IsInf(c.gaps[n-2], 0) {
		return math.NaN()
	}
	return math.Log(c.gaps[n-2]/c.gaps[n-1]) / float64(c.heads[n-1]-c.heads[n-2])
}

// foreseenHead is the one at which the gap will be small enough, if it goes on falling as it has, and no faster
// than money fades. It is +Inf if nothing can be foreseen.
func (c *strategy) foreseenHead() float64 {
	rate, n := -math.Log(c.model.Discount), len(c.gaps)-1
	if closing := c.closingRate(); !math.IsNaN(closing) {
		rate = min(rate, max(closing, 0))
	}
	return float64(c.heads[n]+c.Periods) + max(0, math.Log(margin*c.gaps[n]/c.Tolerance)/rate)
}

// margin is the factor by which a head aims below the tolerance, since falling short costs a whole stage.
const margin = 2

// nextHead doubles the head while the closures may yet meet exactly. Where the gap only falls with the
// discount weight, it goes to the head at which that will be enough, in long strides.
func (c *strategy) nextHead() int {
	const longestStride = 6
	head, foreseen := c.last.lower.program.Head, c.foreseenHead()
	next := head + max(head, c.model.Cycle) // a step shorter than the cycle would cost as much as a longer one
	closing, fading := c.closingRate(), -math.Log(c.model.Discount)
	switch isSteady := closing > fading/8 && closing < 2*fading; {
	case c.plan.failures+c.prices.failures > 0 || c.isShortcutDue() && !c.model.Repeats:
	case c.model.Repeats && (!c.isExpensive() || !isSteady || closing < fading/2):
	case foreseen <= longestStride*float64(head):
		next = max(int(foreseen), head+head/8+1)
	case isSteady || math.IsNaN(closing):
		next = max(next, int(min(foreseen/(longestStride-1), longestStride*float64(head))))
	}
	stride := c.last.start.Stride()
	return head + (next-head+stride-1)/stride*stride
}

// isExpensive reports whether a stage takes long enough for a needless one to be felt.
func (c *strategy) isExpensive() bool {
	return c.last.lower.program.Head*c.model.PeriodSize() > cheapSize/2
}

// isSmall reports whether a stage is so cheap that every idea is worth a try.
func (c *strategy) isSmall() bool {
	return c.last.lower.program.Head*c.model.PeriodSize() < cheapSize/50
}

// record notes how a stage ended. If the bounds have stopped closing it says why that may be.
func (c *strategy) record(last closures, best *stages.Best) result.Reason {
	c.last = last
	c.plan.count(last.upperProof != nil && (!last.isTube || !c.model.Repeats)) // data that repeat deserve an exact closure
	c.prices.count(last.lowerProof != nil)
	upper := last.upper
	gap := best.Gap()
	c.gaps, c.heads = append(c.gaps, gap), append(c.heads, upper.program.Head)
	if n := len(c.gaps); n < 3 || gap < c.gaps[n-3]/3 || gap <= c.Tolerance {
		return result.Reason{}
	}
	if gap < roundingGap {
		return result.Reason{Cause: result.RoundingLimit}
	}
	layout := closure.Layout{Head: upper.program.Head, Cycle: upper.program.Cycle}
	if layout.Head < c.model.MinHead+c.effectiveHorizon() || c.sizeOf(layout) < cheapSize {
		return result.Reason{}
	}
	return c.stallReason(best)
}

func (s *side) count(hasBound bool) {
	if s.failures++; hasBound {
		s.failures = 0
	}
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
