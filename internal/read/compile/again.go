package compile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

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
	period, err := labels.Find("--from", opts.From, furthest)
	if failure != nil && labels == nil && err != nil {
		return restart{}, failure
	} else if err != nil {
		return restart{}, err
	}
	o, last := restart{skipped: period - 1}, period-1
	if first.process != nil {
		last = period // a state is seen as its period begins
	}
	for _, file := range slices.Backward(opts.State) {
		plan, err := table.ReadPlan(file, last, labels)
		if _, isPlaced := errors.AsType[*diag.Error](err); err != nil && !isPlaced {
			err = diag.InFile(file, "save one with solve --out plan.csv", "cannot read the plan: %v", diag.Cause(err))
		}
		if err != nil {
			return restart{}, err
		}
		o.saved = append(o.saved, savedPlan{file, plan})
	}
	if o.saved != nil && o.skipped == 0 {
		return restart{}, &diag.Error{Msg: "--from " + opts.From + " is the first period, so --state has no past to give", Hint: "give a later period"}
	}
	return o, nil
}

// savedAtom is what the saved plans give a name in a period, or in any period if that is 0.
func (c *compiler) savedAtom(name string, t int, allowTexts bool) float64 {
	for _, plan := range c.saved {
		t = cmp.Or(t, plan.Last())
		if !plan.Has(t) {
			continue
		}
		cell, hasColumn := plan.Value(name, t, allowTexts)
		if !hasColumn {
			diag.Raise(diag.InFile(plan.path, "add one, or give a plan of this model", "the plan has no column for %s", name))
		}
		return c.texts.atom(cell)
	}
	diag.Raise(diag.InFile(c.saved[0].path, "save the plan with more --periods, or add the plan before it with another --state",
		"%s is needed in period %d, which the plan does not have", name, cmp.Or(t, c.skipped)))
	return 0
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
