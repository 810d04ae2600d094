package report

import (
	"encoding/json"
	"io"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// WriteJSON writes the comparison as one JSON object.
func (c *Comparison) WriteJSON(w io.Writer) error { return json.NewEncoder(w).Encode(c) }

// WriteText writes what the rival costs, where the plans part, and the lines in which they differ.
func (c *Comparison) WriteText(w io.Writer, width int) error {
	if c.Rival == nil {
		return c.Best.WriteText(w, width)
	}
	p := &page{width: width}
	c.sayCost(p)
	if c.Reason != "" {
		p.say("These figures are not proved to the tolerance: %s.", c.Reason)
		c.Best.sayBounds(p)
	} else if len(c.Assumptions) > 0 {
		p.say(restsOnExtendable)
	}
	if c.FirstDifference != nil {
		c.sayParting(p)
	}
	if c.Cost != 0 {
		c.Best.sayLines(p, "Plan", c.differing(), 2*mostPriceLines)
	}
	_, err := io.WriteString(w, p.String())
	return err
}

// rivalName heads the rival's numbers.
func (c *Comparison) rivalName() string {
	if c.Horizon > 0 {
		return "cut off"
	}
	return "by rule"
}

func (c *Comparison) sayCost(p *page) {
	rival := "Obeying the rule"
	if len(c.Rules) > 1 {
		rival = "Obeying the rules"
	}
	if c.Horizon > 0 {
		rival = "Following the plan for " + Count(c.Horizon, "period") + ", and doing the best from there,"
	}
	optimum := figure(float64(c.Optimum), valueDigits)
	switch status, cost := c.Rival.outcome.Status, float64(c.Cost); {
	case status == problem.Infeasible:
		p.say("The rule cannot be obeyed. Without it, the optimum is %s.", optimum)
		c.Rival.Infeasible.say(p)
	case status == problem.Unbounded:
		p.say("Cut off after %s, the model is unbounded and gives no plan. Its endless optimum is %s.", Count(c.Horizon, "period"), optimum)
	case math.IsInf(cost, 0):
		p.say("Nothing can follow the plan for %s: it leads to a dead end. The endless optimum is %s.", Count(c.Horizon, "period"), optimum)
	case math.IsNaN(cost):
		p.say("%s has no known cost.", rival)
	case cost == 0:
		p.say("%s costs nothing. The endless optimum is %s.", rival, optimum)
	case cost < math.Abs(float64(c.Optimum)):
		p.say("%s costs %s, or %s%% of the endless optimum of %s.", rival, figure(cost, cellDigits), figure(100*cost/math.Abs(float64(c.Optimum)), 2), optimum)
	default:
		p.say("%s costs %s. The endless optimum is %s.", rival, figure(cost, cellDigits), optimum)
	}
}

func (c *Comparison) sayParting(p *page) {
	when, k := *c.FirstDifference, *c.FirstDifference-1-c.Best.skipped
	if k >= len(c.Best.Periods) {
		p.say("The first decision that loses something is in period %d.", when)
		return
	}
	if c.State != nil {
		p.say("The first decision that loses something is in %s, at %s.", periodName(when, c.Best.Periods[k]), c.State)
	} else {
		p.say("The first decision that loses something is in %s.", periodName(when, c.Best.Periods[k]))
	}
	table := grid{{"", "best", c.rivalName()}}
	for _, d := range c.Differences[:min(len(c.Differences), mostPriceLines)] {
		both := Line{Values: []Number{Number(d.Best.Number), Number(d.Rival.Number)}, Texts: []string{d.Best.Text, d.Rival.Text}}
		table = append(table, append([]string{p.heading(d.Name)}, p.cellsOf(both)...))
	}
	if len(table) > 1 {
		p.table(table)
	}
	if more := len(c.Differences) - mostPriceLines; more > 0 {
		p.say("… and %d more; --json gives them all.", more)
	}
}

// differing lists each line of the best plan that the rival departs from, and under it the rival's.
func (c *Comparison) differing() (lines Lines) {
	for k, rival := range c.Rival.Plan {
		best := c.Best.Plan[k]
		shared := min(len(best.Values), len(rival.Values))
		ours, theirs := cells(best.Values[:shared], cellDigits), cells(rival.Values[:shared], cellDigits)
		if slices.Equal(ours, theirs) && (best.Texts == nil || slices.Equal(best.Texts[:shared], rival.Texts[:min(shared, len(rival.Texts))])) {
			continue
		}
		rival.Name, rival.Values = "  "+c.rivalName(), slices.Clone(rival.Values[:shared])
		for len(rival.Values) < len(best.Values) {
			rival.Values = append(rival.Values, Number(math.NaN()))
		}
		rival.Texts = rival.Texts[:min(shared, len(rival.Texts))]
		best.Spread, rival.Spread, best.digits, rival.digits = nil, nil, meanDigits, meanDigits
		lines = append(lines, best, rival)
	}
	return lines
}
