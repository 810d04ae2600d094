// Package study joins reading, solving and reporting, for what takes more than one solve, or none.
package study

import (
	"cmp"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/report"
	"github.com/shadowlp/shadowlp/internal/solve/closure"
)

// mostBuilt is the size of the periods that are built to look for mistakes in a process.
const mostBuilt = 200_000_000

// Outline describes a model, or its truncation if the horizon is above 0. It builds the periods of a
// process up to where they repeat, within reason, and returns any mistake in them.
func Outline(m *problem.Model, horizon int) (report.Outline, error) {
	outline := report.Outline{Model: m, Horizon: horizon}
	var err error
	switch p := m.Problem.(type) {
	case *problem.LP:
		analysed := closure.Analyze(p)
		outline.Head, outline.Cycle, outline.Modal, outline.Repeating = analysed.MinHead, analysed.Cycle, analysed.ClosedForm, analysed.Repeats
	case *problem.Process:
		outline.FirstPeriod, err = p.Period(1)
		for t := 2; err == nil && t <= cmp.Or(horizon, p.Head+p.Cycle) && t*outline.FirstPeriod.Size() < mostBuilt; t++ {
			_, err = p.Period(t)
		}
	}
	return outline, err
}
