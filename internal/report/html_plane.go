package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/report/webpage"
)

// mostPolicyMaps is the most different policies that are drawn for a process with several states.
const mostPolicyMaps = 4

// distinctPolicies groups the reported periods by their policy, and counts those left over.
func distinctPolicies(policy result.Policy) (groups [][]int, others int) {
	for k, step := range policy.Steps {
		switch g := slices.IndexFunc(groups, func(group []int) bool { return samePolicy(policy.Steps[group[0]], step) }); {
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

// A policyPlane runs through the start state, along the two states that take the most values.
type policyPlane struct {
	across, up int // among the states' names
	x, y       dimension
	start      []problem.Atom
	isSampled  bool
}

func planeThrough(start []problem.Atom, dimensions []dimension) policyPlane {
	order := lo.Range(len(dimensions))
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(len(dimensions[b].values), len(dimensions[a].values)) })
	across, up := order[0], order[1]
	return policyPlane{
		across: across, up: up, x: dimensions[across].ordered(mostMapCells), y: dimensions[up].ordered(mostMapCells),
		start: start, isSampled: len(dimensions[across].values) > mostMapCells,
	}
}

// place finds a state in the plane.
func (plane policyPlane) place(state []problem.Atom) (row, column int, ok bool) {
	for k, atom := range state {
		if k != plane.across && k != plane.up && atom != plane.start[k] {
			return 0, 0, false
		}
	}
	row, inRows := plane.y.places[state[plane.up]]
	column, inColumns := plane.x.places[state[plane.across]]
	return row, column, inRows && inColumns
}

// held is the states that do not vary in the plane.
func (plane policyPlane) held(names []string) (held result.Record) {
	for k, name := range names {
		if k != plane.across && k != plane.up {
			held = append(held, result.Field{Name: name, Value: plane.start[k]})
		}
	}
	return held
}

// mapByStates draws the policy of a process with several states: a map for each period's policy.
func (r Result) mapByStates(section *webpage.Section) {
	groups, others := distinctPolicies(r.Policy)
	steps := lo.Map(groups, func(group []int, _ int) result.Step { return r.Policy.Steps[group[0]] })
	plane := planeThrough(r.startState(), dimensionsOf(r.Policy, steps))
	grids := make([][]atomGrid, len(r.Policy.ActionNames)+1) // by action, then group
	for g, step := range steps {
		view := newPolicyView(r.Policy, plane.x.axis(), plane.y.axis())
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
	for k, name := range r.Policy.ActionNames {
		colours := paletteOf(grids[k]...)
		for g, group := range groups {
			figure := grids[k][g].figure(name, colours)
			figure.Note = "in " + r.periodList(group)
			section.Figures = append(section.Figures, figure)
		}
	}
	values := grids[len(grids)-1][0]
	noteStart(section, values)
	worth := values.figure("value", paletteOf(values))
	worth.Note = r.valueNote()
	section.Figures = append(section.Figures, worth)

	if held := plane.held(r.Policy.StateNames); len(held) > 0 {
		section.Notes = append(section.Notes, fmt.Sprintf("The maps are for %s, as at the start.", held))
	}
	if plane.isSampled {
		section.Notes = append(section.Notes, sampledNote)
	}
	if others > 0 {
		section.Remarks = append(section.Remarks, fmt.Sprintf("Not drawn: the policy of %s.", diag.Count(others, "other period")))
	}
}
