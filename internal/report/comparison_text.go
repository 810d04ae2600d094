package report

import (
	"io"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/report/reason"
)

// WriteText writes what the rival costs, where the plans part, and the lines in which they differ.
func (c Comparison) WriteText(w io.Writer, width int) error {
	if c.Rival == nil {
		return c.best().WriteText(w, width)
	}
	p := &page{width: width}
	c.sayVerdict(p)
	if c.FirstDifference != 0 {
		c.sayParting(p)
	}
	if c.Cost != 0 {
		c.best().sayLines(p, "Plan", c.differing(), 2*mostPriceLines, meanDigits)
	}
	_, err := io.WriteString(w, p.String())
	return err
}

// sayVerdict says what following the rival comes to, and how far that is proved.
func (c Comparison) sayVerdict(p *page) {
	if c.sayCost(p); c.Best.Average {
		p.say(arePerPeriod)
	}
	if c.Reason.Exists() {
		p.say("These figures are not proved to the tolerance: %s.", reason.Command.Text(c.Reason))
		c.best().sayBounds(p)
	}
	if isSaid := c.Reason.Exists() && c.Best.Extendable; c.Extendable && !isSaid {
		p.say(restsOnExtendable)
	}
}

// rivalName heads the rival's numbers.
func (c Comparison) rivalName() string {
	if c.OnMeans {
		return "on means"
	}
	if c.Horizon > 0 {
		return "cut off"
	}
	return "by rule"
}

func (c Comparison) sayCost(p *page) {
	if c.OnMeans {
		c.sayMeanCost(p)
		return
	}
	rival := "Obeying the rule"
	if len(c.Rules) > 1 {
		rival = "Obeying the rules"
	}
	if c.Horizon > 0 {
		rival = "Following the plan for " + diag.Count(c.Horizon, "period") + ", and doing the best from there,"
	}
	optimum := figure(c.Best.Value, valueDigits)
	switch status, cost := c.Rival.Status, c.Cost; {
	case status == result.Infeasible:
		p.say("The rule cannot be obeyed. Without it, the optimum is %s.", optimum)
		sayConflict(p, c.Rival.Conflict)
	case status == result.Unbounded:
		p.say("Cut off after %s, the model is unbounded and gives no plan. Its endless optimum is %s.", diag.Count(c.Horizon, "period"), optimum)
	case math.IsInf(cost, 0):
		p.say("Nothing can follow the plan for %s: it leads to a dead end. The endless optimum is %s.", diag.Count(c.Horizon, "period"), optimum)
	case c.CostBounds != nil && isFinite(c.CostBounds[1]) && c.CostBounds[1]-c.CostBounds[0] > leastEstimatedGap*math.Abs(c.Best.Value):
		p.say("%s is proved to cost from %s to %s. The endless optimum is about %s.", rival, outward(c.CostBounds[0], -1, cellDigits), outward(c.CostBounds[1], 1, cellDigits), figure(c.Best.Value, cellDigits))
	case math.IsNaN(cost):
		p.say("%s has no known cost.", rival)
	case cost == 0:
		p.say("%s costs nothing. The endless optimum is %s.", rival, optimum)
	case cost < math.Abs(c.Best.Value):
		p.say("%s costs %s, or %s%% of the endless optimum of %s.", rival, figure(cost, cellDigits), figure(100*cost/math.Abs(c.Best.Value), 2), optimum)
	default:
		p.say("%s costs %s. The endless optimum is %s.", rival, figure(cost, cellDigits), optimum)
	}
}

func (c Comparison) sayParting(p *page) {
	k := c.FirstDifference - c.best().first()
	if k >= len(c.Best.Periods) {
		p.say("The first decision that loses something is in period %d.", c.FirstDifference)
		return
	}
	if c.State != nil {
		p.say("The first decision that loses something is in %s, at %s.", c.best().reportedName(k), c.State)
	} else {
		p.say("The first decision that loses something is in %s.", c.best().reportedName(k))
	}
	table := grid{{"", "best", c.rivalName()}}
	for _, d := range c.Differences[:min(len(c.Differences), mostPriceLines)] {
		both := Line{Values: []float64{d.Best.Number, d.Rival.Number}, Texts: []string{d.Best.Text, d.Rival.Text}}
		table = append(table, append([]string{p.heading(d.Name)}, p.cellsOf(both, cellDigits)...))
	}
	if len(table) > 1 {
		p.table(table)
	}
	if more := len(c.Differences) - mostPriceLines; more > 0 {
		p.say("… and %d more; --json gives them all.", more)
	}
}

// differing lists each line of the best plan that the rival departs from, and under it the rival's.
func (c Comparison) differing() (lines Lines) {
	for k, rival := range c.Rival.Plan {
		best := c.Best.Plan[k]
		shared := min(len(best.Values), len(rival.Values))
		ours, theirs := cells(best.Values[:shared], cellDigits), cells(rival.Values[:shared], cellDigits)
		if slices.Equal(ours, theirs) && (best.Texts == nil || slices.Equal(best.Texts[:shared], rival.Texts[:min(shared, len(rival.Texts))])) {
			continue
		}
		rival.Name, rival.Values = "  "+c.rivalName(), slices.Clone(rival.Values[:shared])
		for len(rival.Values) < len(best.Values) {
			rival.Values = append(rival.Values, math.NaN())
		}
		rival.Texts = rival.Texts[:min(shared, len(rival.Texts))]
		best.Spread, rival.Spread = nil, nil
		lines = append(lines, best, rival)
	}
	return lines
}
