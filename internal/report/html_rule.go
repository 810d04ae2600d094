package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/report/webpage"
)

// ruleCycleNote says how the policy goes on, or is "" if that is not known.
func (r Result) ruleCycleNote() string {
	switch c := r.Policy.Cycle; {
	case c == nil:
		return ""
	case c.Length == 1:
		return fmt.Sprintf("The rule is the same in every period from %s.", c.From)
	default:
		return fmt.Sprintf("The rule repeats every %d periods from %s.", c.Length, c.From)
	}
}

// ruleHeadings has one for each period until the policy repeats. Those of its cycle stand for their repeats too.
func (r Result) ruleHeadings() []string {
	c := r.Policy.Cycle
	if c == nil {
		return r.Periods
	}
	from := c.From.Number - r.first()
	headings := slices.Clone(r.Periods[:min(len(r.Periods), from+c.Length)])
	for k := from; k < len(headings); k++ {
		switch next := k + c.Length; {
		case c.Length == 1:
			headings[k] += " onward"
		case next < len(r.Periods):
			headings[k] += ", " + r.Periods[next] + ", …"
		default:
			headings[k] += ", …"
		}
	}
	return headings
}

// A ruleRow is the action in each of some periods, for the states from first to last.
type ruleRow struct {
	first, last []Atom
	actions     []string
}

// ruleTable spells out the action for each state and period, which a map can only colour.
func (r Result) ruleTable() webpage.Table {
	headings := r.ruleHeadings()
	steps := r.Policy.Steps[:min(len(headings), mostTablePeriods)]
	states := lo.Max(lo.Map(steps, func(step result.Step, _ int) int { return step.States() }))
	stateNames := strings.Join(r.Policy.StateNames, ", ")
	table := webpage.Table{
		Title:  strings.Join(r.Policy.ActionNames, ", ") + " by " + stateNames + " and period",
		Header: append([]string{stateNames}, headings[:len(steps)]...),
		Note:   cutNote(len(steps), len(headings), "periods") + cutNote(mostTableRows, states, "states"),
	}
	for _, row := range joinAlike(ruleRows(steps)) {
		heading := spelled(row.first)
		if end := len(row.last) - 1; row.last[end] != row.first[end] {
			heading += " to " + spelled(row.last[end:])
		}
		table.Rows = append(table.Rows, webpage.Row{Cells: append([]string{heading}, row.actions...)})
	}
	table.Folded = table.IsTall()
	return table
}

// ruleRows has a row for each state of any of the steps, in rising order.
func ruleRows(steps []result.Step) (rows []ruleRow) {
	places := map[string]int{}
	for column, step := range steps {
		for s := range min(step.States(), mostTableRows) {
			state := step.State(s)
			key := fmt.Sprintf("%q", state)
			if _, isSeen := places[key]; !isSeen {
				places[key], rows = len(rows), append(rows, ruleRow{state, state, slices.Repeat([]string{"-"}, len(steps))})
			}
			action := "dead end"
			if step.Choice[s] != result.DeadEnd {
				action = spelled(step.Action(int(step.Choice[s])))
			}
			rows[places[key]].actions[column] = action
		}
	}
	slices.SortStableFunc(rows, func(a, b ruleRow) int { return slices.CompareFunc(a.first, b.first, compareAtoms) })
	return rows[:min(len(rows), mostTableRows)]
}

// joinAlike makes one row of neighbours that have the same actions, and differ only in a last state that is a number.
func joinAlike(rows []ruleRow) (joined []ruleRow) {
	for _, row := range rows {
		if k, end := len(joined)-1, len(row.first)-1; k >= 0 && !row.first[end].IsText &&
			slices.Equal(joined[k].first[:end], row.first[:end]) && slices.Equal(joined[k].actions, row.actions) {
			joined[k].last = row.last
		} else {
			joined = append(joined, row)
		}
	}
	return joined
}

func spelled(atoms []Atom) string {
	return strings.Join(lo.Map(atoms, func(a Atom, _ int) string { return short(a, valueDigits) }), ", ")
}
