// Package study joins reading, solving and reporting, for what takes more than one solve, or none.
package study

import (
	"cmp"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/report"
	"github.com/shadowlp/shadowlp/internal/solve/closure"
)

// Outline describes a model, or its truncation if the horizon is above 0. It looks for mistakes in the
// periods of a process up to where they repeat, and builds none.
func Outline(m *problem.Model, horizon int) (report.Outline, error) {
	outline := report.Outline{Model: m, Horizon: horizon}
	var err error
	switch p := m.Problem.(type) {
	case *problem.LP:
		analysed := closure.Analyze(p)
		outline.Head, outline.Cycle, outline.Modal, outline.Repeating = analysed.MinHead, analysed.Cycle, analysed.ClosedForm, analysed.Repeats
	case *problem.Process:
		outline.Census, err = census(p, cmp.Or(horizon, p.Head+p.Cycle))
	}
	return outline, err
}

func census(p *problem.Process, periods int) (problem.Census, error) {
	if p.Formulas != nil {
		return p.Formulas.Census(periods)
	}
	first, err := p.Period(1) // a table's, which is stored already
	if err != nil {
		return problem.Census{}, err
	}
	return problem.Census{States: first.States(), Pairs: int64(len(first.Cost))}, nil
}
