package report

import (
	"io"
	"slices"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
)

// WriteXLSX writes the result as a workbook: a summary, then a sheet for each table that it has.
func (r Result) WriteXLSX(w io.Writer, scratch string) error {
	spreads := lo.FilterMap(r.Plan, func(line Line, _ int) (Line, bool) {
		return Line{Member: line.Member, Values: line.Spread}, line.Spread != nil
	})
	sheets := []sheet{r.summary()}
	for _, part := range []struct {
		name  string
		lines Lines
	}{{"plan", r.Plan}, {"standard deviations", spreads}, {"prices", r.Prices}, {"bound prices", r.BoundPrices}} {
		if len(part.lines) > 0 {
			sheets = append(sheets, r.lineSheet(part.name, part.lines))
		}
	}
	sheets = append(sheets, r.quantileSheets()...)
	if len(r.Totals) > 0 {
		sheets = append(sheets, listOf("totals", r.Totals))
	}
	if r.Kind == problem.KindProcess && len(r.Periods) > 0 {
		sheets = append(sheets, r.policySheet())
	}
	return excelLimits.write(w, scratch, sheets)
}

func (r Result) summary() sheet {
	var facts factList
	facts.addText("model", r.Title)
	facts.addText("flag", r.Flags...)
	facts.addText("status", r.Status.String())
	facts.addText("sense", r.senseName())
	facts.add("value", numberAtom(r.Value))
	facts.add("lower", numberAtom(sheetBound(r.Lower, -1)))
	facts.add("upper", numberAtom(sheetBound(r.Upper, 1)))
	facts.add("gap", numberAtom(r.Gap()))
	if e := r.Chance.Estimate; e != nil {
		facts.add("estimate, not proved", numberAtom(e.Value))
		facts.add("its standard error", numberAtom(e.Error))
	}
	if r.Kind != problem.KindFinite {
		facts.add("horizon", numberAtom(r.Horizon))
	}
	if r.Cycle != nil {
		facts.add("cycle from", numberAtom(r.Cycle.From.Number))
		facts.add("cycle length", numberAtom(r.Cycle.Length))
	}
	facts.addText("answer", sentences(r.sayAnswer)...)
	facts.addText("simulation", slices.Concat(sentences(r.sayEstimate), sentences(r.saySimulation))...)
	if r.Decision != nil {
		facts.addText("decision", sentences(r.sayFirstAction)...)
	}
	facts.addText("warning", r.Warnings...)
	if r.IsWhole {
		facts.addText("note", pricesAreFixed)
	}
	if slices.Concat(r.Plan, r.Prices, r.BoundPrices).HasTies() {
		facts.addText("note", "A shaded value in italics may not be unique: another may be as good.")
	}
	return facts.sheet()
}

// policySheet has a row for each reported period and each state that is no dead end.
func (r Result) policySheet() sheet {
	policy := r.Policy
	header := slices.Concat([]string{"t", "period"}, policy.StateNames, policy.ActionNames, []string{"value"})
	return sheet{name: "policy", header: header, keys: 2, rows: func(yield func([]Atom) bool) {
		var row []Atom
		for k, label := range r.Periods {
			step := policy.Steps[k]
			for s, pair := range step.Choice {
				if pair == result.DeadEnd {
					continue
				}
				row = append(row[:0], numberAtom(r.first()+k), labelAtom(label))
				row = append(append(row, step.State(s)...), step.Action(int(pair))...)
				row = append(row, numberAtom(step.Value[s]))
				if !yield(row) {
					return
				}
			}
		}
	}}
}
