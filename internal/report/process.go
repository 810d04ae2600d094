package report

import (
	"bufio"
	"bytes"
	"math"
	"slices"
	"strconv"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/solve/bellman"
)

// Choices is what the result of a decision process has in place of prices.
type Choices struct {
	Decision *Decision `json:"decision"`
	Policy   Policy    `json:"-"` // WriteJSON streams it
	DeadEnds int       `json:"dead_ends"`

	isForecast bool
}

// A Decision is the action to take at the start.
type Decision struct {
	Action          Action      `json:"action"`
	Ties            []Action    `json:"ties"`
	Proved          bool        `json:"proved"`
	Regret          Number      `json:"regret"`
	ForecastHorizon *int        `json:"forecast_horizon"`
	Candidates      []Candidate `json:"candidates"`
}

// A Candidate is an action that is not ruled out.
type Candidate struct {
	Action Action `json:"action"`
	Regret Number `json:"regret"`
}

// An Action is written as an object with a value for each of its names.
type Action struct {
	names  []string
	values []problem.Atom
}

// Named gives each value of a state or an action its name.
func Named(names []string, values []problem.Atom) *Action { return &Action{names, values} }

// MarshalJSON implements json.Marshaler.
func (a Action) MarshalJSON() ([]byte, error) {
	text := []byte{'{'}
	for k, name := range a.names {
		text = append(Atom{Text: name, IsText: true}.appendJSON(text), ':')
		text = append(Atom(a.values[k]).appendJSON(text), ',')
	}
	return closed(text, '}'), nil
}

// closed ends a JSON list or object, each of whose items has a comma after it.
func closed(text []byte, bracket byte) []byte {
	if last := len(text) - 1; text[last] == ',' {
		text = text[:last]
	}
	return append(text, bracket)
}

// A Policy is written as a table with a row for each reported period and each living state.
type Policy struct {
	stateNames, actionNames []string
	steps                   []bellman.Step
	skipped                 int
}

// deadEnds counts the rows that are left out.
func (p Policy) deadEnds() (count int) {
	for _, step := range p.steps {
		for _, pair := range step.Choice {
			if pair == bellman.DeadEnd {
				count++
			}
		}
	}
	return count
}

func (p Policy) writeJSON(w *bufio.Writer) {
	text := []byte(`{"columns":[`)
	for _, name := range slices.Concat([]string{"t"}, p.stateNames, p.actionNames, []string{"value"}) {
		text = append(Atom{Text: name, IsText: true}.appendJSON(text), ',')
	}
	w.Write(append(closed(text, ']'), `,"rows":[`...))
	opening := "["
	for k, step := range p.steps {
		if k == 0 || &step.Choice[0] != &p.steps[k-1].Choice[0] {
			text = appendRows(text[:0], step)
		}
		period := strconv.Itoa(p.skipped+k+1) + ","
		for row := range bytes.Lines(text) {
			w.WriteString(opening)
			w.WriteString(period)
			w.Write(row[:len(row)-1])
			opening = ",["
		}
	}
	w.WriteString("]}")
}

// appendRows writes a line for each living state: its row after the period.
func appendRows(text []byte, step bellman.Step) []byte {
	for s, pair := range step.Choice {
		if pair == bellman.DeadEnd {
			continue
		}
		for _, atom := range append(step.State(s), step.Action(int(pair))...) {
			text = append(Atom(atom).appendJSON(text), ',')
		}
		text = append(Number(step.Value[s]).appendJSON(text), "]\n"...)
	}
	return text
}

// OfProcess reports the solve of a decision process.
func OfProcess(process *problem.Process, solved *bellman.Result, run Run) *Result {
	r := newResult("mdp", process.Sense, solved.Outcome, run)
	r.Horizon, r.Stages, r.Pivots = solved.Horizon, solved.Stages, solved.Pivots
	r.Choices = &Choices{Policy: Policy{process.StateNames, process.ActionNames, solved.Steps, run.Skipped}, isForecast: process.Forecast != nil && !run.Truncated}
	if !run.Truncated {
		r.certify = func() *check.Certificate { return check.OfProcess(solved.Horizon, solved.Beyond) }
	}
	if solved.Status == problem.Infeasible {
		r.Infeasible = &Infeasible{Rows: []string{}, Bounds: []string{}}
		if solved.FirstFailure > 0 {
			r.Infeasible.place(solved.FirstFailure, run)
		}
	}
	if c := solved.Cycle; c != nil {
		r.Cycle = run.cycle(c.From, c.Length)
	}
	if solved.Decision != nil {
		r.Decision = decisionOf(solved.Decision, func(pair int) Action { return Action{process.ActionNames, solved.Steps[0].Action(pair)} })
	}
	var tallies [][]problem.Tally
	for k, visits := range bellman.Follow(solved.Steps, process.Start) {
		step := solved.Steps[k]
		r.Periods, tallies = append(r.Periods, run.label(k+1)), append(tallies, tally(process, k+1, step, visits))
	}
	r.DeadEnds = r.Policy.deadEnds()
	for k := 0; len(tallies) > 0 && k < len(tallies[0]); k++ {
		r.Plan = append(r.Plan, lineOf(tallies, k))
	}
	return r
}

func decisionOf(d *bellman.Decision, action func(pair int) Action) *Decision {
	decision := &Decision{Action: action(d.Pair), Ties: []Action{}, Proved: d.Proved, Regret: Number(d.Regret)}
	if d.ForecastHorizon > 0 {
		decision.ForecastHorizon = &d.ForecastHorizon
	}
	for _, pair := range d.Ties {
		decision.Ties = append(decision.Ties, action(pair))
	}
	for _, c := range d.Candidates {
		decision.Candidates = append(decision.Candidates, Candidate{action(c.Pair), Number(c.Regret)})
	}
	return decision
}

// tally sums up each state, action and let in one period of the plan.
func tally(process *problem.Process, t int, step bellman.Step, visits []problem.Visit) []problem.Tally {
	var tallies []problem.Tally
	for _, name := range slices.Concat(process.StateNames, process.ActionNames) {
		tallies = append(tallies, problem.Tally{Name: name})
	}
	for _, visit := range visits {
		for k, atom := range append(step.State(visit.State), step.Action(visit.Pair)...) {
			tallies[k].Add(atom, visit.Chance)
		}
	}
	if process.Trace != nil {
		tallies = append(tallies, process.Trace(t, visits)...)
	}
	return tallies
}

// lineOf collects one quantity from each period's tallies.
func lineOf(tallies [][]problem.Tally, k int) Line {
	line := Line{Name: tallies[0][k].Name}
	hasText, hasSpread := false, false
	for _, period := range tallies {
		typical, spread := period[k].Typical(), period[k].Spread()
		line.Values, line.Texts, line.Spread = append(line.Values, Number(typical.Number)), append(line.Texts, typical.Text), append(line.Spread, Number(spread))
		hasText, hasSpread = hasText || typical.IsText, hasSpread || spread > 1e-9*math.Abs(typical.Number)
	}
	if !hasText {
		line.Texts = nil
	}
	if !hasSpread {
		line.Spread = nil
	}
	return line
}
