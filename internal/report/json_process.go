package report

import (
	"bufio"
	"bytes"
	"slices"
	"strconv"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/model/result"
)

type processJSON struct {
	Decision *decisionJSON `json:"decision"`
	DeadEnds int           `json:"dead_ends"`
}

type decisionJSON struct {
	Action          Record          `json:"action"`
	Ties            []Record        `json:"ties"`
	Proved          bool            `json:"proved"`
	Regret          Number          `json:"regret"`
	ForecastHorizon *int            `json:"forecast_horizon"`
	Candidates      []candidateJSON `json:"candidates"`
}

type candidateJSON struct {
	Action Record `json:"action"`
	Regret Number `json:"regret"`
}

func (r Result) decisionJSON() *decisionJSON {
	d := r.Decision
	if d == nil {
		return nil
	}
	stored := &decisionJSON{
		Action: Record(d.Action), Proved: d.Proved, Regret: Number(d.Regret), ForecastHorizon: lo.EmptyableToPtr(d.ForecastHorizon),
	}
	stored.Ties = lo.Map(d.Ties, func(tie result.Candidate, _ int) Record { return Record(tie.Action) })
	for _, c := range d.Candidates {
		stored.Candidates = append(stored.Candidates, candidateJSON{Record(c.Action), Number(c.Regret)})
	}
	return stored
}

// writePolicyJSON writes a table with a row for each reported period and each state that is no dead end.
func (r Result) writePolicyJSON(w *bufio.Writer) {
	p, text := r.Policy, []byte(`{"columns":[`)
	for _, name := range slices.Concat([]string{"t"}, p.StateNames, p.ActionNames, []string{"value"}) {
		text = append(appendAtom(text, textAtom(name)), ',')
	}
	w.Write(append(closed(text, ']'), `,"rows":[`...))
	opening := "["
	for k, step := range p.Steps {
		if k == 0 || &step.Choice[0] != &p.Steps[k-1].Choice[0] {
			text = appendRows(text[:0], step)
		}
		period := strconv.Itoa(r.first()+k) + ","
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
func appendRows(text []byte, step result.Step) []byte {
	for s, pair := range step.Choice {
		if pair == result.DeadEnd {
			continue
		}
		for _, atom := range append(step.State(s), step.Action(int(pair))...) {
			text = append(appendAtom(text, atom), ',')
		}
		text = append(appendNumber(text, step.Value[s]), "]\n"...)
	}
	return text
}
