// Package continuation makes an infinite-horizon linear program of a finite one whose last periods repeat.
//
// It lays the columns out as variables over periods, gathers the rows into constraints, takes the
// discounting out of the costs, and checks every number of the last cycle against the cycle before.
// The file's periods stay as they are written, and only that last cycle goes on. Whatever does not
// fit is an error that names a row or a column.
package continuation

import (
	"fmt"
	"slices"

	"github.com/shadowlp/shadowlp/internal/base/calendar"
	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/read/lpfile"
)

// Options says how a program is to go on.
type Options struct {
	Path      string // for errors
	Discount  float64
	Cycle     int
	HoldAfter string          // if not empty, the period with which the cycle that goes on ends, as a number or a label
	Periods   *lpfile.Periods // nil to find them in the names
}

// A Result is an infinite-horizon program, with what was found on the way to it.
type Result struct {
	LP       *problem.LP
	Calendar *calendar.Calendar
	Findings []string

	layout       *layout
	isDiscounted bool // the costs fall by the discount, from cycle to cycle
	isLinked     bool // some row reads two periods
}

// Continue repeats a program's last cycle forever. If it cannot, the error is a *diag.Error.
func Continue(lp *problem.Finite, opts Options) (*Result, error) {
	f := newFile(lp, opts)
	if opts.Periods == nil {
		layouts := f.namedLayouts()
		result, err := f.continueByNames(layouts)
		return f.continueByPairs(layouts, result, err)
	}
	result, err := f.continueAs(f.givenLayout(true))
	if err != nil {
		if byOrder, orderErr := f.continueAs(f.givenLayout(false)); orderErr == nil {
			return byOrder, nil
		}
	}
	return result, err
}

const namesHint = "export with names that show the period, such as make(chairs,3) (in Pyomo, symbolic_solver_labels; in GLPK, --wlp or --wfreemps), " +
	"or give an SMPS time file with --time"

// continueByNames tries each number in the names that could be the period. If the likeliest fails,
// another counts only if the costs or the rows bear it out, and two that fit are one too many.
func (f *file) continueByNames(layouts []*layout) (*Result, error) {
	if len(layouts) == 0 {
		return nil, f.errorf(namesHint, "the names%s do not show evenly spaced periods", f.exampleName())
	}
	var results []*Result
	var firstErr error
	for k, l := range layouts {
		result, err := f.continueAs(l)
		switch {
		case err == nil && (firstErr == nil || result.isDiscounted || result.isLinked):
			results = append(results, result)
		case k == 0:
			firstErr = err
		}
	}
	results = preferring(results, func(r *Result) bool { return r.isDiscounted })
	results = preferring(results, func(r *Result) bool { return r.isLinked })
	switch len(results) {
	case 0:
		return nil, firstErr
	case 1:
		return results[0], nil
	}
	return nil, f.errorf("give the other index names that are not numbers, or give an SMPS time file with --time",
		"the period could be %s, or %s", results[0].layout.source, results[1].layout.source)
}

// preferring keeps the results that pass a test, if any does.
func preferring(results []*Result, passes func(*Result) bool) []*Result {
	if !slices.ContainsFunc(results, passes) {
		return results
	}
	return slices.DeleteFunc(results, func(r *Result) bool { return !passes(r) })
}

func (f *file) exampleName() string {
	if f.Cols.Len() == 0 {
		return ""
	}
	return fmt.Sprintf(", such as %q,", f.Cols.Names[f.Cols.Len()-1])
}

func (f *file) errorf(hint, format string, args ...any) error {
	return diag.InFile(f.Path, hint, "cannot continue the file: "+format, args...)
}

// An attempt continues a file under one layout.
type attempt struct {
	*layout
	lp          *problem.LP
	variables   []*variable
	variableOf  []*variable // by column
	constraints []*constraint
	longestLag  int // of the links
	links       []link
	discounting discounting

	regularFrom int      // the period from which everything repeats
	irregular   string   // the last row or column that does not
	unchecked   []string // rows and columns of the last cycle that the file's start leaves nothing to compare with

	held int      // the period of HoldAfter, or 0
	lost []string // rows and columns of the last cycle that the held one has no like of
}

func (f *file) continueAs(l *layout) (_ *Result, err error) {
	defer diag.Catch(&err)
	a := &attempt{layout: l, lp: &problem.LP{Sense: f.Sense, Discount: f.Discount}, regularFrom: 1}
	a.checkLength()
	a.findHold()
	a.gatherVariables()
	a.gatherConstraints()
	a.addVariables()
	a.addCosts()
	a.addConstraints()
	a.checkNumbering()
	return &Result{
		LP: a.lp, Calendar: l.calendar(), Findings: a.findings(),
		layout: l, isDiscounted: a.discounting.isDiscounted && a.discounting.guessedFrom == 0, isLinked: a.longestLag > 0,
	}, nil
}

// fail adds how the periods were found, since that may be what went wrong.
func (a *attempt) fail(hint, format string, args ...any) {
	diag.Raise(a.errorf(hint, "%s (the period is taken to be %s)", fmt.Sprintf(format, args...), a.source))
}

func (a *attempt) checkLength() {
	if a.periods/2 < a.Cycle {
		a.fail("export at least two whole cycles, and better three", "it has %d periods, too few to show that a cycle of %d repeats", a.periods, a.Cycle)
	}
}

// checkNumbering refuses a lone variable that repeats only near its end, or reaches far back. Such
// are the last few blocks of columns that a tool has merely numbered.
func (a *attempt) checkNumbering() {
	if a.Periods == nil && a.timedVariables() == 1 && 2*max(a.regularFrom-1, a.longestLag) > a.periods {
		diag.Raise(a.errorf(namesHint, "the names%s seem to count the columns, not the periods", a.exampleName()))
	}
}
