package mdpfile

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/shadowlp/shadowlp/internal/base/calendar"
	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/read/compile"
)

// findFirstPeriod reads --from.
func (r *reader) findFirstPeriod() {
	if r.From == "" {
		return
	}
	var years *calendar.Calendar
	if calendar.IsYear(r.firstNumber) {
		years = &calendar.Calendar{Unit: calendar.Years, First: int64(r.firstNumber), Step: 1}
	}
	r.skipped = diag.Must(compile.FirstPeriod(r.From, years)) - 1
}

// warnOfCounting speaks up where a flag may name a period, and the table counts them in another way.
func (r *reader) warnOfCounting() {
	if r.isTimed && r.firstNumber != 1 && (len(r.With) > 0 || r.From != "" && !calendar.IsYear(r.firstNumber)) {
		r.warn("flags and results count the periods from 1, so period 1 is the table's t = %d", r.firstNumber)
	}
}

// start is the state in which the plan begins.
func (r *reader) start() int {
	first, number := r.periods[r.periodOf(1)], r.skipped+1
	hint := fmt.Sprintf("name a state of period %d with --start, such as %q", number, first.State(0)[0])
	switch s := stateCalled(first, r.Start); {
	case r.Start != "" && s < 0:
		r.fail(fmt.Sprintf("name a state of the first period, such as %q", first.State(0)[0]), "--start %s is not a state", r.Start)
	case r.Start != "":
		return s
	case len(r.State) > 0:
		return r.savedStart(first)
	}
	usual := r.periods[0].State(0)[0]
	s := stateCalled(first, usual.String())
	if s < 0 {
		r.fail(hint, "the table starts in the state %q, which period %d does not have", usual, number)
	}
	return s
}

// savedStart is the state that the latest saved plan to reach the first period has in it.
func (r *reader) savedStart(first *problem.Period) int {
	number := r.skipped + 1
	cell, path := compile.SavedState(r.State, r.From, number)
	name := atoms(cell)[0].String()
	s := stateCalled(first, name)
	if s < 0 {
		s = stateCalled(first, strings.TrimPrefix(name, "'")) // which guards a text from a spreadsheet
	}
	if s < 0 {
		diag.Raise(diag.InFile(path, "under chance a plan holds only means; say where it really is, with --start",
			"the plan has the state at %s in period %d, which is not a state of that period", name, number))
	}
	if slices.ContainsFunc(r.periods, func(p *problem.Period) bool { return len(p.Draws) > 0 }) {
		r.warn("the state starts at %s, where the saved plan expected it; if chance has taken it elsewhere, say so with --start", name)
	}
	return s
}

// stateCalled finds a state by its name in any letter case, or by its number. It returns -1 if there is none.
func stateCalled(period *problem.Period, name string) int {
	name = strings.TrimSpace(name)
	number, err := strconv.ParseFloat(name, 64)
	for s := 0; name != "" && s < period.States(); s++ {
		if label := period.State(s)[0]; strings.EqualFold(label.String(), name) || err == nil && !label.IsText && label.Number == number {
			return s
		}
	}
	return -1
}
