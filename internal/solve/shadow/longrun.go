package shadow

import (
	"math"

	"github.com/shadowlp/shadowlp/internal/model/series"
	"github.com/shadowlp/shadowlp/internal/solve/closure"
)

// addRatchets gives the next lower closure the way to the long run, if the last one may have lived off its first
// stock: a ratchet binds in its tail, its bound only creeps up, or no plan has been found to back it.
// After prices that were not confirmed, a closure without the way has its turn.
func (c *strategy) addRatchets(next *closure.Layout, lower solved) {
	head := lower.program.Head
	next.Ratchets = c.plan.failures >= 3
	if c.last.lowerProof != nil {
		c.ascent = append(c.ascent, lowerOptimum{head, lower.Value})
		next.Ratchets = next.Ratchets || lower.program.RatchetBinds(lower.Prices) || c.ascent.creeps(c.model.Discount*c.model.Growth, c.Tolerance)
	}
	if next.Ratchets {
		next.Cycle = max(next.Cycle, series.CommonMultiple(next.Cycle, c.model.RatchetCycle(head, head), 4*head))
	}
}

// An ascent is the optima of the lower closures so far.
type ascent []lowerOptimum

type lowerOptimum struct {
	head  int
	value float64
}

// creeps reports whether the steps shrink at less than half the rate at which the periods' worth fades. Where
// prices fade, what is left to gain after a head is in proportion to that worth.
func (a ascent) creeps(fading, tolerance float64) bool {
	if len(a) < 3 {
		return false
	}
	first, second, third := a[len(a)-3], a[len(a)-2], a[len(a)-1]
	between := func(from, to lowerOptimum) float64 {
		return math.Pow(fading, float64(from.head-first.head)/2) - math.Pow(fading, float64(to.head-first.head)/2)
	}
	earlier, later := second.value-first.value, third.value-second.value
	return earlier > 0 && later > tolerance*math.Abs(third.value) && later/between(second, third) > earlier/between(first, second)
}
