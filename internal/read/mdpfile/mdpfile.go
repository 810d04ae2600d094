// Package mdpfile reads a decision process from a table of its transitions, or from NumPy arrays.
package mdpfile

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/read/table"
)

// Options say what a file leaves out.
type Options struct {
	Discount  float64
	Start     string         // a state of period 1; "" is the first
	Sense     *problem.Sense // nil leaves it to the file
	Cycle     int            // how many of a table's last periods repeat; 0 if none do
	Horizon   int            // if above 0, only so many periods will be solved
	Axes      string         // "sas", "ass", or "" to leave it to the arrays
	Normalize bool           // rescale probabilities however far from 1 they sum
}

// Recognizes reports whether files with the ending of path are for ReadFile to read or to refuse.
func Recognizes(path string) bool {
	return table.IsSpreadsheetName(path) || slices.Contains([]string{".csv", ".tsv", ".npz"}, strings.ToLower(filepath.Ext(path)))
}

// ReadFile reads a process and returns it with any warnings. Its error is a *diag.Error.
func ReadFile(path string, opts Options) (_ *problem.Process, warnings []string, err error) {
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
	return r.process(), r.warnings, nil
}

// A reader holds what one file has given so far.
type reader struct {
	Options
	path     string
	sense    problem.Sense
	periods  []*problem.Period
	isTimed  bool
	warnings []string
	rounded  bool
}

func (r *reader) fail(hint, format string, args ...any) {
	diag.Raise(diag.InFile(r.path, hint, format, args...))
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
		r.warnings = append(r.warnings, fmt.Sprintf("%s: some probabilities sum to %.12g, and are rescaled", r.path, sum))
	}
}

func (r *reader) process() *problem.Process {
	n := len(r.periods)
	switch {
	case !r.isTimed && r.Cycle > 1:
		r.fail("leave out --cycle, or add a column t", "the file has one period, not a cycle of %d", r.Cycle)
	case !r.isTimed:
		r.Cycle = 1
	case r.Cycle == 0 && (r.Horizon == 0 || r.Horizon > n):
		r.fail("say how many of the last periods repeat, with --cycle P", "the table does not say what follows its %d periods", n)
	}
	head := n - r.Cycle
	return &problem.Process{
		Sense: r.sense, Discount: r.Discount, Start: r.start(), Head: head, Cycle: r.Cycle,
		StateNames: []string{"state"}, ActionNames: []string{"action"},
		Period: func(t int) (*problem.Period, error) {
			if t > n {
				t = head + 1 + (t-head-1)%r.Cycle
			}
			return r.periods[t-1], nil
		},
	}
}

func (r *reader) start() int {
	first := r.periods[0]
	number, err := strconv.ParseFloat(r.Start, 64)
	for s := range first.States() {
		label := first.State(s)[0]
		if r.Start == "" || strings.EqualFold(label.String(), strings.TrimSpace(r.Start)) || err == nil && !label.IsText && label.Number == number {
			return s
		}
	}
	r.fail(fmt.Sprintf("name a state of the first period, such as %q", first.State(0)[0]), "--start %s is not a state", r.Start)
	return 0
}
