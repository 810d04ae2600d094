package shadow

import (
	"fmt"
	"math"

	"github.com/shadowlp/shadowlp/internal/closure"
	"github.com/shadowlp/shadowlp/internal/simplex"
)

// A shape is what a stage's closures are built from.
type shape struct {
	head, cycle int
	longRun     bool
}

func (s shape) size(m *closure.Model) int { return (s.head + s.cycle) * m.PeriodSize() }

// A course chooses each stage's shape, and tells when more stages would be of no use.
// A poor choice costs time, never truth.
type course struct {
	*run
	gaps     []float64 // after each stage
	planless int       // how many stages in a row found no repeating plan
}

const (
	// shortestHead saves the first few doublings, which hardly ever close.
	shortestHead = 8
	// hopeless is the share to which money fades within the longest horizon worth trying.
	hopeless = 1e-18
	// cheapSize is the size of a stage that is tried even when there seems to be no hope.
	cheapSize = 200_000
	// roundingGap is the gap below which rounding, not the horizon, keeps the bounds apart.
	roundingGap = 1e-13
)

// first returns the first stage's shape, or the reason why there can be none.
func (c *course) first() (shape, string) {
	m := c.model
	if limit, reason := c.limit(m.Cycle); m.MinHead > limit {
		return shape{}, fmt.Sprintf("the data are irregular until period %d, and %s", m.MinHead, reason)
	}
	limit, _ := c.limit(m.Cycle)
	return shape{head: min(max(m.MinHead, shortestHead, 2*m.MaxLag, m.Cycle/4), limit), cycle: m.Cycle}, ""
}

// limit is the longest head allowed before a cycle, and what to say on reaching it.
func (c *course) limit(cycle int) (int, string) {
	if longest := c.longestHorizon() - cycle; longest < c.MaxHorizon {
		return longest, "a longer horizon would not fit in memory; try a looser --tol or a smaller model"
	}
	return c.MaxHorizon, fmt.Sprintf("the horizon has reached its limit of %d periods; raise --max-horizon", c.MaxHorizon)
}

// after returns the shape that follows a lower closure's, or the reason why there can be none.
func (c *course) after(lower solved) (shape, string) {
	head := lower.program.Head
	next := shape{
		cycle:   c.model.Cycle * c.multiple(lower),
		longRun: c.model.LastShared > 0 || c.planless >= 3,
	}
	limit, reason := c.limit(next.cycle)
	if next.head = min(2*head, limit); next.head <= head {
		return shape{}, reason
	}
	return next, ""
}

// multiple is how many of the data's cycles the next stage's cycle should have.
func (c *course) multiple(lower solved) int {
	m := c.model
	most := max(1, 4*lower.program.Head/m.Cycle)
	multiple := 1
	if lower.optimal() {
		multiple = cycleOfHead(lower.plan(), lower.program.Prices(lower.Solution).Rows, m.Cycle, most)
	}
	if multiple == 1 && (c.planless >= 2 || !lower.optimal()) {
		multiple = cycleOfLags(m.Lags(), m.Cycle, most/2)
	}
	return multiple
}

// record notes how a stage ended. If the bounds have stopped closing it says why that may be.
func (c *course) record(upper solved) string {
	if c.planless++; upper.Status != simplex.Infeasible {
		c.planless = 0
	}
	gap := c.result.Gap()
	c.gaps = append(c.gaps, gap)
	if n := len(c.gaps); n < 3 || gap < c.gaps[n-3]/3 || gap <= c.Tolerance {
		return ""
	}
	if gap < roundingGap {
		return "the tolerance is below what rounding allows for this model; try a looser --tol"
	}
	last := shape{head: upper.program.Head, cycle: upper.program.Cycle}
	if last.head < c.model.MinHead+c.periodsToFade() || last.size(c.model) < cheapSize {
		return ""
	}
	return c.stallReason()
}

func (r *run) stallReason() string {
	switch {
	case math.IsInf(r.result.Upper, 0):
		return "no plan that repeats was found, so some variable may have to grow forever; a running total can often be left out or capped"
	case math.IsInf(r.result.Lower, 0):
		return "no prices that repeat were found, so the model may be unbounded along a plan that grows; give the variables bounds"
	}
	return "the bounds have stopped closing, so the best plan may grow forever; give the variables bounds, or try a looser --tol"
}
