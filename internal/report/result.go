// Package report writes results for people and for scripts: as text, JSON, CSV, workbooks and pages.
package report

import (
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
)

// A Result can be written in each format.
type Result struct{ *result.Result }

// A Comparison can too.
type Comparison struct{ *result.Comparison }

type (
	// An Atom is the value of a cell.
	Atom = problem.Atom
	// A Line is a row or a column of them.
	Line = result.Line
	// Lines make a table.
	Lines = result.Lines
)

// first is the number of the first reported period.
func (r Result) first() int { return r.Skipped + 1 }

// senseName is "" if the file was never read.
func (r Result) senseName() string {
	if r.Kind == "" {
		return ""
	}
	return r.Sense.String()
}

func (r Result) hasNoOptimum() bool {
	return r.Status == result.Infeasible || r.Status == result.Unbounded
}

func (c Comparison) best() Result { return Result{c.Best} }
