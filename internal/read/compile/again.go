package compile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/shadowlp/shadowlp/internal/base/calendar"
	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
	"github.com/shadowlp/shadowlp/internal/read/syntax"
	"github.com/shadowlp/shadowlp/internal/read/table"
)

// A plan may begin in a later period. The problem still counts its periods from 1, but the model's t
// runs ahead of them, so that all it says of a period stays with that period.

// A restart is where a plan begins, as in a rolling horizon.
type restart struct {
	skipped int         // the periods before it
	saved   []savedPlan // what was decided in them, the latest file first
}

type savedPlan struct {
	path string
	*table.Plan
}

// clock is the model's t in each period of the problem.
func (o restart) clock() series.Series { return series.Time(o.skipped) }

// findRestart reads --from and --state. Only the model's data can tell which period a label is.
func findRestart(path string, text []byte, opts Options) (restart, error) {
	if opts.From == "" {
		return restart{}, nil
	}
	first, failure := compiled(path, text, opts, restart{}, false)
	if first == nil {
		return restart{}, failure
	}
	labels := first.calendar
	period, err := FirstPeriod(opts.From, labels)
	if failure != nil && labels == nil && err != nil {
		return restart{}, failure
	} else if err != nil {
		return restart{}, err
	}
	o, last := restart{skipped: period - 1}, period-1
	if first.process != nil {
		last = period // a state is seen as its period begins
	}
	o.saved, err = readPlans(opts.State, opts.From, period, last, labels)
	return o, err
}

// FirstPeriod is the period that --from names. The calendar is nil if there are no labels.
func FirstPeriod(from string, labels *calendar.Calendar) (int, error) {
	return labels.Find("--from", from, furthest)
}

// readPlans reads saved plans up to a last period, for a plan that begins in the first, and returns the latest first.
func readPlans(files []string, from string, first, last int, labels *calendar.Calendar) (plans []savedPlan, _ error) {
	for _, file := range slices.Backward(files) {
		plan, err := table.ReadPlan(file, last, labels)
		if _, isPlaced := errors.AsType[*diag.Error](err); err != nil && !isPlaced {
			err = diag.InFile(file, "save one with solve --out plan.csv", "cannot read the plan: %v", diag.Cause(err))
		}
		if err != nil {
			return nil, err
		}
		plans = append(plans, savedPlan{file, plan})
	}
	if plans != nil && first == 1 {
		return nil, &diag.Error{Msg: "--from " + from + " is the first period, so --state has no past to give", Hint: "give a later period"}
	}
	return plans, nil
}

// SavedState reads the column state of some saved plans, in the period that --from names. It also
// returns the file that has it. A mistake is raised; see [diag.Raise].
func SavedState(files []string, from string, period int) (state table.Cell, path string) {
	o := restart{period - 1, diag.Must(readPlans(files, from, period, period, nil))}
	return o.savedCell("state", period, true)
}

// savedAtom is what the saved plans give a name in a period, or in any period if that is 0.
func (c *compiler) savedAtom(name string, t int, allowTexts bool) float64 {
	cell, _ := c.savedCell(name, t, allowTexts)
	return c.texts.atom(cell)
}

func (o restart) savedCell(name string, t int, allowTexts bool) (cell table.Cell, path string) {
	for _, plan := range o.saved {
		t = cmp.Or(t, plan.Last())
		if !plan.Has(t) {
			continue
		}
		cell, hasColumn := plan.Value(name, t, allowTexts)
		if !hasColumn {
			diag.Raise(diag.InFile(plan.path, "add one, or give a plan of this model", "the plan has no column for %s", name))
		}
		return cell, plan.path
	}
	diag.Raise(diag.InFile(o.saved[0].path, "save the plan with more --periods, or add the plan before it with another --state",
		"%s is needed in period %d, which the plan does not have", name, cmp.Or(t, o.skipped)))
	return table.Cell{}, ""
}

// savedState is where a saved plan has a state as the first period begins.
func (c *compiler) savedState(s subject, members *set) float64 {
	atom := c.savedAtom(s.name, c.skipped+1, true)
	if text, isGuarded := strings.CutPrefix(c.texts.spell(atom), "'"); isGuarded && members.find(atom) < 0 {
		atom = c.texts.code(text)
	}
	if members.find(atom) < 0 {
		diag.Raise(diag.InFile(c.saved[0].path, fmt.Sprintf("under chance a plan holds only means; say where it really is, with --set '%s=…'", s.name),
			"the plan has %s at %s in period %d, which is not in its set", s.name, c.texts.quote(atom), c.skipped+1))
	}
	if len(c.statements(syntax.Random)) > 0 {
		c.warn(s, "%s starts at %s, where the saved plan expected it; if chance has taken it elsewhere, say so with --set", s.name, c.texts.quote(atom))
	}
	return atom
}

// addEarlierRows adds the rows of a constraint that were written before the first period but reach into the plan.
func (c *compiler) addEarlierRows(s *syntax.Statement, inner scope, name problem.Member, lead int) {
	for t := c.skipped; t > c.skipped-lead && t >= 1; t-- {
		if c.saved == nil {
			c.warnOnce(s, "%s looks ahead, and without --state its rows before period %d are left out", s.Name, c.skipped+1)
			return
		}
		c.addRow(s, inner.at(series.Const(float64(t))), inPeriodOf(name, t), true)
	}
}

// inPeriodOf is a member with a period as its last subscript.
func inPeriodOf(m problem.Member, t int) problem.Member {
	m.Name, m.Subscripts = inPeriod(m.Name, float64(t)), append(slices.Clip(m.Subscripts), strconv.Itoa(t))
	return m
}
