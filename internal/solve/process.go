package solve

import (
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/solve/bellman"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

// OfProcess is the result of a decision process.
func OfProcess(m *problem.Model, solved *bellman.Result, opts stages.Options) *result.Result {
	process, steps := m.Problem.(*problem.Process), solved.Steps[:min(len(solved.Steps), opts.Periods)]
	r := newResult(m, solved.Outcome, solved.Effort, opts)
	r.Policy.Steps, r.Decision, r.Totals = steps, solved.Decision, solved.Totals
	if r.Average && len(steps) > 0 && steps[0].Value != nil {
		r.Bias = steps[0].Value[process.Start]
	}
	r.Certificate = stamped(solved.Certificate, opts)
	if solved.FirstFailure > 0 {
		r.Conflict.Period = periodOf(m, solved.FirstFailure)
	}
	if c := solved.Cycle; c != nil {
		r.Cycle = &result.Cycle{From: periodOf(m, c.From), Length: c.Length}
	}
	if c := solved.PolicyCycle; c != nil && !r.Forecast {
		r.Policy.Cycle = &result.Cycle{From: periodOf(m, c.From), Length: c.Length}
	}
	var tallies [][]problem.Tally
	for k, visits := range bellman.Follow(steps, process.Start) {
		r.Periods, tallies = append(r.Periods, m.Label(k+1)), append(tallies, tally(process, k+1, steps[k], visits))
	}
	for k := 0; len(tallies) > 0 && k < len(tallies[0]); k++ {
		r.Plan = append(r.Plan, talliedLine(tallies, k))
	}
	return r
}

// tally sums up each state, action and let in one period of the plan.
func tally(process *problem.Process, t int, step result.Step, visits []problem.Visit) []problem.Tally {
	var tallies []problem.Tally
	for _, name := range slices.Concat(process.StateNames, process.ActionNames) {
		tallies = append(tallies, problem.Tally{Member: process.Member(name)})
	}
	for _, visit := range visits {
		for k, atom := range append(step.State(visit.State), step.Action(visit.Pair)...) {
			tallies[k].Add(atom, visit.Chance)
		}
	}
	if process.Trace != nil {
		tallies = append(tallies, process.Trace(t, step.Labels, visits)...)
	}
	return tallies
}

// talliedLine collects one quantity from each period's tallies.
func talliedLine(tallies [][]problem.Tally, k int) result.Line {
	line := result.Line{Member: tallies[0][k].Member}
	hasText, hasSpread := false, false
	for _, period := range tallies {
		typical, spread := period[k].Typical(), period[k].Spread()
		line.Values, line.Texts, line.Spread = append(line.Values, typical.Number), append(line.Texts, typical.Text), append(line.Spread, spread)
		line.Ranges = append(line.Ranges, period[k].Range)
		hasText, hasSpread = hasText || typical.IsText, hasSpread || spread > 1e-9*math.Abs(typical.Number)
	}
	if !hasText {
		line.Texts = nil
	}
	if !hasSpread {
		line.Spread, line.Ranges = nil, nil
	}
	return line
}
