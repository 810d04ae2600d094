package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
)

// What follows words the parts of a stochastic program's result. Whatever comes from simulation is called an estimate.

func (r Result) hasChance() bool { return r.Kind == problem.KindStochastic }

// bestName is that of the result's optimum.
func (r Result) bestName() string {
	if r.hasChance() {
		return "expected " + bestName(r.Sense.String())
	}
	return bestName(r.Sense.String())
}

// plusOrMinus writes an estimate to the digits that its standard error leaves a meaning.
func plusOrMinus(value, deviation float64) string {
	digits := valueDigits - 2
	if deviation > 0 && value != 0 {
		digits = min(digits, max(1, 2+int(math.Floor(math.Log10(math.Abs(value)))-math.Floor(math.Log10(deviation)))))
	}
	return figure(value, digits) + " ± " + figure(deviation, 2)
}

func (r Result) sayEstimate(p *page) {
	c := r.Chance
	if e := c.Estimate; e != nil && r.Gap() > leastEstimatedGap {
		p.say("Estimated, not proved: the policy shown is worth %s (one standard error).", plusOrMinus(e.Value, e.Error))
	}
	if c.IsHistory {
		p.say("Along these draws, the discounted objective of the %s comes to %s.", diag.Count(len(r.Periods), "period"), figure(c.Spent, cellDigits+2))
	}
}

// leastEstimatedGap is that within which the bounds say all that an estimate could.
const leastEstimatedGap = 1e-6

// saySimulation says what the numbers of the plan are, and what each variable knows.
func (r Result) saySimulation(p *page) {
	if !r.hasChance() || len(r.Plan) == 0 {
		return
	}
	if !r.Chance.IsHistory {
		p.say("The plan and the prices are means over %s, with seed %d.", diag.Count(r.Chance.Paths, "simulated path"), r.Chance.Seed)
	}
	sayKnowledge(p, r.Chance.Variables, r.Chance.Draws)
}

// awaitsDraws reports whether the first period's decisions depend on draws that have not been given.
func (r Result) awaitsDraws() bool {
	draws := len(r.Chance.Draws)
	return 0 < draws && draws < len(r.Plan) && slices.ContainsFunc(r.Plan[draws:], func(line Line) bool { return line.Spread != nil && line.Spread[0] > 0 })
}

func sayKnowledge(p *page, variables []problem.Decision, draws []problem.Member) {
	when := func(v problem.Decision) string {
		switch {
		case v.Once:
			return "once, before any draw"
		case v.Knows < len(draws):
			return "before the period's " + draws[v.Knows].Family + " is seen"
		}
		return "after the period's draws are seen"
	}
	for _, group := range lo.PartitionBy(lo.UniqBy(variables, func(v problem.Decision) string { return v.Family }), when) {
		p.say("Decided %s: %s.", when(group[0]), some(lo.Map(group, func(v problem.Decision, _ int) string { return v.Family })))
	}
}

func poolsText(pools result.Pools) string {
	return strings.Join([]string{diag.Count(pools.Cuts, "cut"), diag.Count(pools.Points, "point"), diag.Count(pools.Solves, "stage solve")}, ", ")
}

func (o Outline) sayStochastic(p *page, graph *problem.Stochastic) {
	p.say("A linear program with chance to %s, with discount %s.", graph.Sense, figure(graph.Discount, valueDigits))
	states, outcomes := 0, 0
	for _, node := range graph.Nodes {
		states, outcomes = max(states, node.States), max(outcomes, len(node.Outcomes))
	}
	p.say("It has %s, %s and %s.", diag.Count(len(graph.Variables), "variable"),
		diag.Count(len(lo.UniqBy(graph.Constraints, func(c problem.DelayedRow) string { return c.Name })), "constraint"), diag.Count(len(graph.Draws), "draw"))
	sayKnowledge(p, graph.Variables, graph.Draws)
	p.sayData(o.Data)
	p.say("Its policy graph has %s, each with at most %s and %s.", diag.Count(len(graph.Nodes), "node"), diag.Count(outcomes, "outcome"), diag.Count(states, "state"))
	if graph.Cycle > 0 {
		p.say("After period %d they repeat with a cycle of %s.", o.Skipped+graph.Head, diag.Count(graph.Cycle, "period"))
	}
	p.say("Its bounds will come from cuts below and points above the cost-to-go. The more states, the more slowly they close.")
}

type chanceJSON struct {
	Quantiles  map[string]quantilesJSON `json:"quantiles"`
	Estimate   *estimateJSON            `json:"estimate"`
	Simulation *simulationJSON          `json:"simulation,omitempty"`
	Before     map[string]string        `json:"before"`
	Cuts       int                      `json:"cuts"`
	Points     int                      `json:"points"`
	Solves     int                      `json:"solves"`
}

type estimateJSON struct {
	Value Number `json:"value"`
	Error Number `json:"standard_error"`
	Paths int    `json:"paths"`
}

type simulationJSON struct {
	Policy    string `json:"policy"`
	Paths     int    `json:"paths"`
	Seed      uint64 `json:"seed"`
	History   bool   `json:"history"`
	Objective Number `json:"objective"`
}

// quantilesJSON has a table's lines for each percentage.
type quantilesJSON map[string]linesJSON

func (r Result) chanceJSON() *chanceJSON {
	c := r.Chance
	stored := &chanceJSON{Quantiles: map[string]quantilesJSON{}, Before: map[string]string{}, Cuts: r.Pools.Cuts, Points: r.Pools.Points, Solves: r.Pools.Solves}
	for q, percent := range result.Percents {
		stored.Quantiles[strconv.Itoa(percent)] = quantilesJSON{"plan": linesJSON(r.Plan.Quantile(q)), "prices": linesJSON(r.Prices.Quantile(q))}
	}
	for _, v := range c.Variables {
		if v.Knows < len(c.Draws) {
			stored.Before[v.Name] = c.Draws[v.Knows].Family
		}
	}
	if e := c.Estimate; e != nil {
		stored.Estimate = &estimateJSON{Number(e.Value), Number(e.Error), e.Paths}
	}
	if c.Paths > 0 {
		stored.Simulation = &simulationJSON{c.Policy, c.Paths, c.Seed, c.IsHistory, Number(c.Spent)}
	}
	return stored
}

func (r Result) quantileSheets() (sheets []sheet) {
	if !r.hasChance() || r.Chance.IsHistory || len(r.Plan) == 0 {
		return nil
	}
	for q, percent := range result.Percents {
		sheets = append(sheets, r.lineSheet(fmt.Sprintf("plan %d%%", percent), r.Plan.Quantile(q)))
	}
	for q, percent := range result.Percents {
		sheets = append(sheets, r.lineSheet(fmt.Sprintf("prices %d%%", percent), r.Prices.Quantile(q)))
	}
	return sheets
}

// sayMeanCost is for a rival that plans on mean data.
func (c Comparison) sayMeanCost(p *page) {
	const rival = "Planning on mean data, again in each period,"
	switch status := c.Rival.Status; {
	case status == result.Infeasible || status == result.Unbounded:
		p.say("With mean data the model is %s, and gives no plan.", status)
	case math.IsInf(c.Cost, 0):
		p.say("%s leads to a dead end on some simulated paths.", rival)
	case math.IsNaN(c.Cost):
		p.say("%s could not be simulated in the time.", rival)
	default:
		p.say("%s is estimated to cost %s (one standard error) more than the best policy found.", rival, plusOrMinus(c.Cost, c.CostError))
		p.say("It foresees a value of %s, and is estimated to reach %s.", figure(c.Rival.Value, cellDigits+2), plusOrMinus(c.Rival.Chance.Estimate.Value, c.Rival.Chance.Estimate.Error))
	}
	if !c.Reason.Exists() {
		c.best().sayBounds(p)
	}
}
