package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/shadowlp/shadowlp/internal/bellman"
	"github.com/shadowlp/shadowlp/internal/chart"
	"github.com/shadowlp/shadowlp/internal/problem"
	"github.com/shadowlp/shadowlp/internal/webpage"
)

// startState is where the plan of a process begins, or nil if it has none.
func (r *Result) startState() []problem.Atom {
	if len(r.Plan) < len(r.Policy.stateNames) {
		return nil
	}
	var start []problem.Atom
	for k := range r.Policy.stateNames {
		start = append(start, problem.Atom(r.Plan[k].at(0)))
	}
	return start
}

func (r *Result) policySection() webpage.Section {
	if r.Choices == nil || len(r.Periods) == 0 || r.startState() == nil {
		return webpage.Section{}
	}
	section := webpage.Section{Title: "Policy", Notes: []string{"What to do in each state. A frame marks the start."}}
	if len(r.Policy.stateNames) == 1 {
		r.mapByPeriod(&section)
	} else {
		r.mapByStates(&section)
	}
	if r.DeadEnds > 0 {
		section.Notes = append(section.Notes, "A dead end, from which no plan goes on, is left blank.")
	}

	const roomy = 200 // for a name in a cell
	runs, hidden := r.Policy.grid(&page{width: roomy}, r.Policy.steps[0])
	table := webpage.Table{Title: "Policy in " + r.periodList([]int{0}), Header: runs[0], Folded: len(runs) > mostOpenRows}
	for _, cells := range runs[1:] {
		table.Rows = append(table.Rows, webpage.Row{Cells: cells})
	}
	all := r.Policy.steps[0].States()
	table.Note = cutNote(all-hidden, all, "states")
	section.Tables = append(section.Tables, table)
	return section
}

// dimensions are the values that each state takes in some steps.
func (policy Policy) dimensions(steps []bellman.Step) []dimension {
	dimensions := make([]dimension, len(policy.stateNames))
	for k, name := range policy.stateNames {
		dimensions[k].name = name
	}
	seen := map[*problem.Period]bool{}
	for _, step := range steps {
		for s := 0; !seen[step.Period] && s < step.States(); s++ {
			for k, atom := range step.State(s) {
				dimensions[k].add(Atom(atom))
			}
		}
		seen[step.Period] = true
	}
	return dimensions
}

// A policyView has a map for each action and, last, one of the states' values.
type policyView []atomGrid

func (policy Policy) view(x, y chart.Axis) policyView {
	view := make(policyView, len(policy.actionNames)+1)
	for k := range view {
		view[k] = blankGrid(x, y)
	}
	return view
}

func (view policyView) set(row, column int, step bellman.Step, s int, isStart bool) {
	if step.Choice[s] == bellman.DeadEnd {
		return
	}
	for k, atom := range append(slices.Clone(step.Action(int(step.Choice[s]))), problem.Atom{Number: step.Value[s]}) {
		if view[k].cells[row][column] = Atom(atom); isStart {
			view[k].ringed = &[2]int{row, column}
		}
	}
}

const sampledNote = "The maps show an even sample; a workbook (--out FILE.xlsx) holds the whole policy."

// mapByPeriod draws the policy of a process with one state: periods across, and states up.
func (r *Result) mapByPeriod(section *webpage.Section) {
	var periods chart.Axis
	var steps []bellman.Step
	for _, k := range sample(len(r.Periods), mostMapCells) {
		periods.Labels, steps = append(periods.Labels, r.Periods[k]), append(steps, r.Policy.steps[k])
	}
	periods.Title = "period"
	all := r.Policy.dimensions(steps)[0]
	states, start := all.ordered(mostMapCells), r.startState()
	view := r.Policy.view(periods, states.axis())
	for column, step := range steps {
		for s := range step.States() {
			state := step.State(s)
			if row, ok := states.places[Atom(state[0])]; ok {
				view.set(row, column, step, s, column == 0 && slices.Equal(state, start))
			}
		}
	}
	for k, name := range r.Policy.actionNames {
		section.Figures = append(section.Figures, view[k].figure(name, paletteOf(view[k])))
	}
	section.Figures = append(section.Figures, r.valueFigure(states, view[len(view)-1]))
	if len(steps) < len(r.Periods) || len(states.values) < len(all.values) {
		section.Notes = append(section.Notes, sampledNote)
	}
}

// valueFigure draws the values of a process with one state: a curve for the first period if the
// states are numbers, else a map.
func (r *Result) valueFigure(states dimension, values atomGrid) chart.Figure {
	if states.hasText() {
		figure := values.figure("value", paletteOf(values))
		figure.Note = "of beginning a period in each state"
		return figure
	}
	worth := chart.Series{Name: "value", Ink: chart.Main}
	for _, row := range values.cells {
		worth.Values = append(worth.Values, row[0].Number)
	}
	return chart.Figure{Title: "value", Note: r.valueNote(), Chart: chart.Plot{X: states.scaledAxis(), Series: []chart.Series{worth}}}
}

func (r *Result) valueNote() string {
	return "of beginning " + r.periodList([]int{0}) + " in each state"
}

// mostPolicyMaps is the most different policies that are drawn for a process with several states.
const mostPolicyMaps = 4

// distinctPolicies groups the reported periods by their policy, and counts those left over.
func (policy Policy) distinctPolicies() (groups [][]int, others int) {
	for k, step := range policy.steps {
		switch g := slices.IndexFunc(groups, func(group []int) bool { return samePolicy(policy.steps[group[0]], step) }); {
		case g >= 0:
			groups[g] = append(groups[g], k)
		case len(groups) < mostPolicyMaps:
			groups = append(groups, []int{k})
		default:
			others++
		}
	}
	return groups, others
}

// A policySlice is a plane through the start state, along the two states that take the most values.
type policySlice struct {
	across, up int // among the states' names
	x, y       dimension
	start      []problem.Atom
	isSampled  bool
}

func sliceThrough(start []problem.Atom, dimensions []dimension) policySlice {
	order := upTo(len(dimensions))
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(len(dimensions[b].values), len(dimensions[a].values)) })
	across, up := order[0], order[1]
	return policySlice{
		across: across, up: up, x: dimensions[across].ordered(mostMapCells), y: dimensions[up].ordered(mostMapCells),
		start: start, isSampled: len(dimensions[across].values) > mostMapCells,
	}
}

// place finds a state in the plane.
func (plane policySlice) place(state []problem.Atom) (row, column int, ok bool) {
	for k, atom := range state {
		if k != plane.across && k != plane.up && atom != plane.start[k] {
			return 0, 0, false
		}
	}
	row, inRows := plane.y.places[Atom(state[plane.up])]
	column, inColumns := plane.x.places[Atom(state[plane.across])]
	return row, column, inRows && inColumns
}

// held is the states that do not vary in the plane.
func (plane policySlice) held(names []string) (held Action) {
	for k, name := range names {
		if k != plane.across && k != plane.up {
			held.names, held.values = append(held.names, name), append(held.values, plane.start[k])
		}
	}
	return held
}

// mapByStates draws the policy of a process with several states: a map for each period's policy.
func (r *Result) mapByStates(section *webpage.Section) {
	groups, others := r.Policy.distinctPolicies()
	var steps []bellman.Step
	for _, group := range groups {
		steps = append(steps, r.Policy.steps[group[0]])
	}
	plane := sliceThrough(r.startState(), r.Policy.dimensions(steps))
	grids := make([][]atomGrid, len(r.Policy.actionNames)+1) // by action, then group
	for g, step := range steps {
		view := r.Policy.view(plane.x.axis(), plane.y.axis())
		for s := range step.States() {
			state := step.State(s)
			if row, column, ok := plane.place(state); ok {
				view.set(row, column, step, s, g == 0 && slices.Equal(state, plane.start))
			}
		}
		for k := range grids {
			grids[k] = append(grids[k], view[k])
		}
	}
	for k, name := range r.Policy.actionNames {
		colours := paletteOf(grids[k]...)
		for g, group := range groups {
			figure := grids[k][g].figure(name, colours)
			figure.Note = "in " + r.periodList(group)
			section.Figures = append(section.Figures, figure)
		}
	}
	values := grids[len(grids)-1][0]
	worth := values.figure("value", paletteOf(values))
	worth.Note = r.valueNote()
	section.Figures = append(section.Figures, worth)

	if held := plane.held(r.Policy.stateNames); len(held.names) > 0 {
		section.Notes = append(section.Notes, fmt.Sprintf("The maps are for %s, as at the start.", held))
	}
	if plane.isSampled {
		section.Notes = append(section.Notes, sampledNote)
	}
	if others > 0 {
		section.Remarks = append(section.Remarks, fmt.Sprintf("Not drawn: the policy of %s.", Count(others, "other period")))
	}
}
