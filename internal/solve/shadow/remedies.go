package shadow

import (
	"slices"

	"github.com/samber/lo"
	"github.com/shadowlp/shadowlp/internal/finite/simplex"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/solve/closure"
)

// A remedy changes the next stage's layout, where the last stage has shown its symptom.
type remedy struct {
	symptom func() bool
	apply   func(next *closure.Layout)
}

// remedied is the plain layout with a head, after each remedy in turn.
func (c *strategy) remedied(head int) closure.Layout {
	c.learn()
	next := c.plain(head)
	c.isShortcut = c.isShortcutDue()
	for _, r := range []remedy{
		{c.isShortcutDue, c.followTheHead},
		{c.isOutOfStep, c.followTheLags},
		{c.isStuck, c.followTheRows},
		{c.hasSharedColumns, func(next *closure.Layout) { next.LongRun = true }},
	} {
		if r.symptom() {
			r.apply(&next)
		}
	}
	c.addRatchets(&next, c.last.lower)
	return next
}

// plainRungs is about how many modes of the data a plain closure keeps.
const plainRungs = 3

// plain is the cheapest layout that is known to be worth a try.
func (c *strategy) plain(head int) closure.Layout {
	rungs := func(s *side) int {
		if s.isRich {
			return 0
		}
		return plainRungs
	}
	return closure.Layout{
		Head: head, Cycle: c.model.Cycle, PlanRungs: rungs(&c.plan), PriceRungs: rungs(&c.prices),
		PlanModes: slices.Clip(c.plan.lessons), PriceModes: slices.Clip(c.prices.lessons),
	}
}

// learn asks a closure that failed for the reason. A mode g that no decision can steer shows as weights that
// go like 1/g along the conflict of an upper closure, and a missing mode of the prices as a ray of the lower.
// A side that fails and teaches nothing changes between few of the data's modes and all of them.
func (c *strategy) learn() {
	lower, upper := c.last.lower, c.last.upper
	if c.last.failed.Solution != nil {
		upper = c.last.failed
	}
	ownPlan, ownPrices := splitRatios(c.model.OwnRatios(lower.program.Head), c.model.Discount)
	var plan, prices []float64
	if upper.Status == simplex.Infeasible {
		plan = c.reciprocals(upper.program.HeadWeights(upper.Conflict), 1, ownPlan)
	}
	if lower.Status == simplex.Unbounded {
		prices = c.reciprocals(lower.program.Plan(lower.Ray), c.model.Discount, ownPrices)
	}
	if c.isShortcut && !c.model.Repeats {
		c.isOverBudget = c.isOverBudget || lower.Status == simplex.PivotLimit || upper.Status == simplex.PivotLimit
		if c.last.lowerProof != nil && len(c.guessedPrices) <= mostGuesses/2 {
			c.prices.lessons = c.guessedPrices // a mode or two can make the lower bound exact, for little
		}
		return
	}
	known, knownPrices := upper.program.DataModes()
	c.plan.take(plan, known)
	c.prices.take(prices, knownPrices)
}

func (s *side) take(modes, known []float64) {
	before := len(s.lessons)
	for _, g := range modes {
		if len(s.lessons) < mostGuesses && !isAmong(g, known) && !isAmong(g, s.lessons) {
			s.lessons = append(s.lessons, g)
		}
	}
	if s.isWiser = len(s.lessons) > before; s.failures >= 2 && !s.isWiser {
		s.isRich = !s.isRich
	}
}

// needsTube reports whether only a tube has given a plan, and nothing speaks for another form: neither a
// shortcut nor a new lesson.
func (c *strategy) needsTube() bool { return c.last.isTube && !c.isShortcut && !c.plan.isWiser }

// isShortcutDue reports whether closures that may meet exactly are worth a try: where the data repeat, or
// while a stage costs little beside the one that the plain way will need. Few exact ones have many modes.
func (c *strategy) isShortcutDue() bool {
	share := 8.0
	if c.last.lower.program.IsRounded() || c.last.upper.program.IsRounded() {
		share = 64
	} else if c.isSmall() && !c.isOverBudget {
		return true
	}
	return c.model.Repeats || c.model.ClosedForm && !c.isOverBudget && share*2*float64(c.last.lower.program.Head) <= c.foreseenHead() && c.plan.failures+c.prices.failures == 0
}

// followTheHead takes all the modes of the data, and the cycle and the further modes that the middle of the last head has.
func (c *strategy) followTheHead(next *closure.Layout) {
	next.PlanRungs, next.PriceRungs = 0, 0
	if lower := c.last.lower; lower.optimal() {
		next.Cycle *= c.multiple()
		c.guessModes(next, lower)
		c.guessedPrices = slices.Clone(next.PriceModes)
	}
}

// multiple is how many of the data's cycles the last head repeats with.
func (c *strategy) multiple() int {
	lower, cycle := c.last.lower, c.model.Cycle
	plan, prices, most := lower.plan(), lower.prices().Rows, max(1, 4*lower.program.Head/cycle)
	multiple, exact := cycleOfHead(plan, prices, cycle, most)
	if !exact && c.isExpensive() {
		// A cycle that the plan only comes close to does less good than as many periods of head.
		multiple, _ = cycleOfHead(plan, prices, cycle, max(1, most/32))
	}
	return multiple
}

// guessModes adds the modes that a lower closure's head has settled to, and the roots of its basis that it is heading for.
func (r *run) guessModes(next *closure.Layout, lower solved) {
	ownPlan, ownPrices := splitRatios(r.model.OwnRatios(lower.program.Head), r.model.Discount)
	dataPlan, dataPrices := lower.program.DataModes()
	roots := lower.start().Roots()
	guess := func(head *problem.Schedule, modes, data, own, roots []float64) []float64 {
		modes = append(modes, modesOf(head, next.Cycle, slices.Concat(data, modes), slices.Concat(own, roots))...)
		return r.converging(append(modes, approached(head, next.Cycle, slices.Concat(data, modes), roots)...))
	}
	next.PlanModes = guess(lower.plan(), next.PlanModes, dataPlan, ownPlan, roots)
	next.PriceModes = guess(lower.prices().Rows, next.PriceModes, dataPrices, ownPrices, lo.Map(roots, func(g float64, _ int) float64 { return 1 / (r.model.Discount * g) }))
}

// isOutOfStep reports whether a side goes on failing, or a second shortcut is needed where the head of the
// first, growing as it does, could show no cycle.
func (c *strategy) isOutOfStep() bool {
	return max(c.plan.failures, c.prices.failures) >= 2 || c.isShortcut && (c.prices.failures > 0 || !c.model.Repeats && len(c.gaps) >= 2)
}

// followTheLags takes a cycle that suits the rows' lags, unless the head has shown one.
func (c *strategy) followTheLags(next *closure.Layout) {
	m := c.model
	most := 2 * c.last.lower.program.Head / m.Cycle
	if !c.isSmall() && !m.Repeats {
		most /= 8 // each mode has a cycle of its own
	}
	if next.Cycle == m.Cycle {
		next.Cycle *= cycleOfLags(m.Lags(), m.Cycle, most)
	}
}

// isStuck reports whether a side goes on failing, or many small shortcuts have not closed the gap.
func (c *strategy) isStuck() bool {
	return max(c.plan.failures, c.prices.failures) >= 2 || c.isShortcut && (c.prices.failures > 0 || len(c.gaps) >= 4 && c.isSmall())
}

// followTheRows tries the ratios of the rows themselves as modes, ever more often.
func (c *strategy) followTheRows(next *closure.Layout) {
	ownPlan, ownPrices := splitRatios(c.model.OwnRatios(c.last.lower.program.Head), c.model.Discount)
	c.depth = min(c.depth+1, 3)
	next.PlanModes, next.PriceModes = withOwn(next.PlanModes, ownPlan, c.depth), withOwn(next.PriceModes, ownPrices, c.depth)
}

// hasSharedColumns reports whether something that is decided once could be sized by discounted averages that live off their first stock.
func (c *strategy) hasSharedColumns() bool { return c.model.LastShared > 0 }
