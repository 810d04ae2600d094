// Package mdpfile reads a decision process from a table of its transitions, or from NumPy arrays.
package mdpfile

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/read/table"
)

// Options say what a file leaves out.
type Options struct {
	Discount  float64
	Start     string         // a state of the plan's first period; "" is the file's first
	Sense     *problem.Sense // nil leaves it to the file
	Cycle     int            // how many of a table's last periods repeat; 0 if none do
	Horizon   int            // if above 0, only so many periods will be solved
	Axes      string         // "sas", "ass", or "" to leave it to the arrays
	Normalize bool           // rescale probabilities however far from 1 they sum

	With  []string // rules on state, action and t, which bar the actions that break them
	From  string   // the period in which the plan begins; "" is the first
	State []string // saved plans that give the state in that period
}

// Recognizes reports whether files with the ending of path are for ReadFile to read or to refuse.
func Recognizes(path string) bool {
	return table.IsSpreadsheetName(path) || slices.Contains([]string{".csv", ".tsv", ".npz"}, strings.ToLower(filepath.Ext(path)))
}

// ReadFile reads a process. Its error is a *diag.Error.
func ReadFile(path string, opts Options) (_ *problem.Model, err error) {
	r := &reader{Options: opts, path: path}
	read := r.readTable
	if strings.EqualFold(filepath.Ext(path), ".npz") {
		read = r.readArrays
	}
	defer diag.Catch(&err)
	failure := diag.Try(read)
	if pathErr, ok := errors.AsType[*fs.PathError](failure); ok {
		r.fail("check the name and the folder", "cannot read the file: %v", pathErr.Err)
	}
	diag.Raise(failure)
	return r.model(), nil
}

// A reader holds what one file has given so far.
type reader struct {
	Options
	path        string
	sense       problem.Sense
	periods     []*problem.Period
	isTimed     bool
	firstNumber int // of the earliest period, as a table with a column t counts
	skipped     int // the periods before the plan's first
	warnings    []string
	rounded     bool
}

func (r *reader) fail(hint, format string, args ...any) {
	diag.Raise(diag.InFile(r.path, hint, format, args...))
}

func (r *reader) warn(format string, args ...any) {
	r.warnings = append(r.warnings, r.path+": "+fmt.Sprintf(format, args...))
}

func (r *reader) chooseSense(files problem.Sense) {
	r.sense = files
	if r.Sense != nil {
		r.sense = *r.Sense
	}
}

const probabilityHint = "correct the numbers; --normalize rescales probabilities that do not sum to 1"

func (r *reader) warnOfRounding(sum float64) {
	if sum != 0 && !r.rounded {
		r.rounded = true
		r.warn("some probabilities sum to %.12g, and are rescaled", sum)
	}
}

func (r *reader) model() *problem.Model {
	r.findFirstPeriod()
	n := len(r.periods)
	switch {
	case !r.isTimed && r.Cycle > 1:
		r.fail("leave out --cycle, or add a column t", "the file has one period, not a cycle of %d", r.Cycle)
	case !r.isTimed:
		r.Cycle = 1
	case r.Cycle == 0 && (r.Horizon == 0 || r.skipped+r.Horizon > n):
		r.fail("say how many of the last periods repeat, with --cycle P", "the table does not say what follows its %d periods", n)
	}
	r.warnOfCounting()
	process := &problem.Process{
		Sense: r.sense, Discount: r.Discount, Start: r.start(), Head: max(n-r.Cycle-r.skipped, 0), Cycle: r.Cycle,
		StateNames: []string{"state"}, ActionNames: []string{"action"},
		Period: func(t int) (*problem.Period, error) { return r.periods[r.periodOf(t)], nil },
	}
	if len(r.With) > 0 {
		r.obey(process)
	}
	return &problem.Model{Problem: process, Skipped: r.skipped, Warnings: r.warnings, Files: lo.Uniq(r.State)}
}

// periodOf is the place among the file's periods of the plan's period t.
func (r *reader) periodOf(t int) int {
	k, head := r.skipped+t-1, len(r.periods)-r.Cycle
	if k >= len(r.periods) {
		return head + (k-head)%r.Cycle
	}
	return k
}
