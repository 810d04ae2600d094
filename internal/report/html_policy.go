package report

import (
	"slices"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/report/chart"
	"github.com/shadowlp/shadowlp/internal/report/webpage"
)

// startState is where the plan of a process begins, or nil if it has none.
func (r Result) startState() []problem.Atom {
	if len(r.Plan) < len(r.Policy.StateNames) {
		return nil
	}
	return lo.Map(r.Plan[:len(r.Policy.StateNames)], func(line Line, _ int) Atom { return line.At(0) })
}

func (r Result) policySection() webpage.Section {
	if r.Kind != problem.KindProcess || len(r.Periods) == 0 || r.startState() == nil {
		return webpage.Section{}
	}
	section := webpage.Section{Title: "Policy", Notes: []string{"What to do in each state."}}
	if note := r.ruleCycleNote(); note != "" {
		section.Notes = append(section.Notes, note)
	}
	if len(r.Policy.StateNames) == 1 {
		r.mapByPeriod(&section)
	} else {
		r.mapByStates(&section)
	}
	if r.Policy.DeadEnds() > 0 {
		section.Notes = append(section.Notes, "A dead end, from which no plan goes on, is left blank.")
	}

	const roomy = 200 // for a name in a cell
	runs, hidden := policyGrid(r.Policy, &page{width: roomy}, r.Policy.Steps[0])
	table := webpage.Table{Title: "Table of the values in " + r.periodList([]int{0}), Header: runs[0], Folded: true}
	table.Rows = lo.Map(runs[1:], func(cells []string, _ int) webpage.Row { return webpage.Row{Cells: cells} })
	all := r.Policy.Steps[0].States()
	table.Note = cutNote(all-hidden, all, "states")
	section.Tables = []webpage.Table{r.ruleTable(), table}
	return section
}

// dimensionsOf finds the values that each state takes in some steps.
func dimensionsOf(policy result.Policy, steps []result.Step) []dimension {
	dimensions := lo.Map(policy.StateNames, func(name string, _ int) dimension { return dimension{name: name} })
	for _, step := range lo.UniqBy(steps, func(step result.Step) *problem.Period { return step.Period }) {
		for s := range step.States() {
			for k, atom := range step.State(s) {
				dimensions[k].add(atom)
			}
		}
	}
	return dimensions
}

// A policyView has a map for each action and, last, one of the states' values.
type policyView []atomGrid

func newPolicyView(policy result.Policy, x, y chart.Axis) policyView {
	return lo.Times(len(policy.ActionNames)+1, func(int) atomGrid { return blankGrid(x, y) })
}

func (view policyView) set(row, column int, step result.Step, s int, isStart bool) {
	if step.Choice[s] == result.DeadEnd {
		return
	}
	for k, atom := range append(slices.Clone(step.Action(int(step.Choice[s]))), problem.Atom{Number: step.Value[s]}) {
		view[k].cells[row][column] = atom
		if isStart {
			view[k].ringed = &[2]int{row, column}
		}
	}
}

// noteStart explains the frame, unless a sample of the states has left the start out.
func noteStart(section *webpage.Section, first atomGrid) {
	if first.ringed != nil {
		section.Notes = append(section.Notes, "A frame marks the start.")
	}
}

const sampledNote = "The maps show an even sample; the workbook of this result holds the whole policy."

// mapByPeriod draws the policy of a process with one state: periods across, and states up.
func (r Result) mapByPeriod(section *webpage.Section) {
	shown := sample(len(r.Periods), mostMapCells)
	periods, steps := chart.Axis{Title: "period", Labels: pick(r.Periods, shown)}, pick(r.Policy.Steps, shown)
	all := dimensionsOf(r.Policy, steps)[0]
	states, start := all.ordered(mostMapCells), r.startState()
	view := newPolicyView(r.Policy, periods, states.axis())
	for column, step := range steps {
		for s := range step.States() {
			state := step.State(s)
			if row, ok := states.places[state[0]]; ok {
				view.set(row, column, step, s, column == 0 && slices.Equal(state, start))
			}
		}
	}
	noteStart(section, view[0])
	for k, name := range r.Policy.ActionNames {
		section.Figures = append(section.Figures, view[k].figure(name, paletteOf(view[k])))
	}
	section.Figures = append(section.Figures, r.valueFigure(states, view[len(view)-1]))
	if len(steps) < len(r.Periods) || len(states.values) < len(all.values) {
		section.Notes = append(section.Notes, sampledNote)
	}
}

// valueFigure draws the values of a process with one state: a curve for the first period if the
// states are numbers, else a map.
func (r Result) valueFigure(states dimension, values atomGrid) chart.Figure {
	if states.hasText() {
		figure := values.figure("value", paletteOf(values))
		figure.Note = "of beginning a period in each state"
		return figure
	}
	worth := chart.Series{Name: "value", Ink: chart.Main, Values: lo.Map(values.cells, func(row []Atom, _ int) float64 { return row[0].Number })}
	return chart.Figure{Title: "value", Note: r.valueNote(), Chart: newPlot(states.scaledAxis(), worth)}
}

func (r Result) valueNote() string {
	return "of beginning " + r.periodList([]int{0}) + " in each state"
}
