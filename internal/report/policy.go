package report

import (
	"fmt"
	"slices"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

func (r Result) sayDecision(p *page) {
	if r.Decision == nil {
		return
	}
	p.skip()
	r.sayFirstAction(p)
	if r.Plan.IsRandom() {
		p.say("The plan gives each mean with its standard deviation, or the likeliest text.")
	}
}

func (r Result) sayFirstAction(p *page) {
	d := r.Decision
	switch {
	case d.ForecastHorizon > 0:
		p.say("First decision: %s. No data after %s can change it.", d.Action, diag.Count(d.ForecastHorizon, "period"))
	case d.Proved && r.Average:
		p.say("First decision: %s, which is proved to keep that average.", d.Action)
	case d.Proved:
		p.say("First decision: %s, which is proved best.", d.Action)
	case isFinite(d.Regret):
		p.say("First decision: %s. It is not proved best, but loses at most %s.", d.Action, figure(d.Regret, cellDigits))
	default:
		p.say("First decision: %s. It is not proved best.", d.Action)
	}
	ties := lo.Map(d.Ties, func(tie result.Candidate, _ int) string { return tie.Action.String() })
	rivals := lo.Map(d.Candidates, func(c result.Candidate, _ int) string { return c.Action.String() })
	rivals = lo.Without(rivals, append(ties, d.Action.String())...)
	if len(ties) > 0 {
		p.say("As good: %s.", some(ties))
	}
	if len(rivals) > 0 && !d.Proved {
		p.say("Not ruled out: %s.", some(rivals))
	}
	if r.Forecast {
		p.say("What follows is for the middle of each unknown range, where the optimum is %s.", figure(r.Value, valueDigits))
	}
}

// The most that the text shows of a policy.
const (
	mostRuns        = 24 // in one period
	mostPolicyLines = 30 // after which no further period is begun
)

// sayPolicy writes the policy of each period, or once for periods that have the same.
func (r Result) sayPolicy(p *page) {
	steps, shown, lines := r.Policy.Steps, make([]bool, len(r.Policy.Steps)), 0
	for k, step := range steps {
		if shown[k] {
			continue
		}
		if lines >= mostPolicyLines {
			p.say("--json gives the policy of the other periods.")
			return
		}
		var alike []int
		for later := k; later < len(steps); later++ {
			if later == k || samePolicy(step, steps[later]) {
				shown[later], alike = true, append(alike, later)
			}
		}
		p.skip()
		if len(alike) == 1 {
			p.say("Policy in %s:", r.periodList(alike))
		} else {
			p.say("Policy in %s, with the first one's values:", r.periodList(alike))
		}
		table, hidden := policyGrid(r.Policy, p, step)
		p.rows(table)
		lines += 3 + len(table)
		if hidden > 0 {
			p.say("… and %s; --json gives them all.", diag.Count(hidden, "more state"))
		}
	}
}

func (r Result) periodList(periods []int) string {
	labels := pick(r.Periods, periods)
	switch n := len(periods); {
	case n == 1:
		return "period " + labels[0]
	case periods[n-1]-periods[0] == n-1:
		return fmt.Sprintf("periods %s to %s", labels[0], labels[n-1])
	}
	return "periods " + some(labels)
}

func samePolicy(a, b result.Step) bool {
	if a.Period == b.Period || len(a.Choice) != len(b.Choice) {
		return slices.Equal(a.Choice, b.Choice)
	}
	for s, pair := range a.Choice {
		if !slices.Equal(actionOf(a, pair), actionOf(b, b.Choice[s])) || !slices.Equal(a.State(s), b.State(s)) {
			return false
		}
	}
	return true
}

func actionOf(step result.Step, pair int32) []problem.Atom {
	if pair == result.DeadEnd {
		return nil
	}
	return step.Action(int(pair))
}

// policyGrid has a row for each run of states, and says how many states it leaves out.
func policyGrid(policy result.Policy, p *page, step result.Step) (table grid, hidden int) {
	table = grid{slices.Concat(policy.StateNames, policy.ActionNames, []string{lo.Ternary(step.Gain == nil, "value", "bias")})}
	for first := 0; first < step.States(); {
		if len(table) > mostRuns {
			return table, step.States() - first
		}
		last := endOfRun(step, first)
		row := spans(p, step.State(first), step.State(last))
		if step.Choice[first] == result.DeadEnd {
			row = append(append(row, "dead end"), make([]string, len(policy.ActionNames))...)
		} else {
			row = append(row, spans(p, actionOf(step, step.Choice[first]), actionOf(step, step.Choice[last]))...)
			row = append(row, span(cells(step.Value[first:][:1], cellDigits)[0], cells(step.Value[last:][:1], cellDigits)[0]))
		}
		table, first = append(table, row), last+1
	}
	return table, 0
}

// endOfRun is the last of the states from first on that differ only in their last name, and whose
// actions are the same or move in even steps, as when ordering up to a level.
func endOfRun(step result.Step, first int) int {
	others := func(s int) []problem.Atom { state := step.State(s); return state[:len(state)-1] }
	action := func(s int) []problem.Atom { return actionOf(step, step.Choice[s]) }
	follows := func(s int) bool {
		start, second, now := action(first), action(first+1), action(s)
		if len(start) != len(now) || !slices.Equal(others(first), others(s)) {
			return false
		}
		for k, atom := range now {
			if atom.Text != start[k].Text || !series.Near(atom.Number, start[k].Number+float64(s-first)*(second[k].Number-start[k].Number)) {
				return false
			}
		}
		return true
	}
	last := first
	for last+1 < step.States() && follows(last+1) {
		last++
	}
	if last == first+1 && !slices.Equal(action(first), action(last)) {
		return first // any two numbers make an even step
	}
	return last
}

func spans(p *page, from, to []problem.Atom) []string {
	return lo.ZipBy2(from, to, func(a, b Atom) string { return span(p.heading(a.String()), p.heading(b.String())) })
}

func span(from, to string) string {
	if from == to {
		return from
	}
	return from + ".." + to
}
