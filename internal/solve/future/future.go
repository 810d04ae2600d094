// Package future says what the periods after the reported ones do to a result: when its value falls due,
// what takes over, and whether growth or the rule of convergence decides it. No bound rests on any of that.
package future

import (
	"context"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/solve/closure"
)

// Explain warns if a model fails because its data grow, or if its optimum rests on the rule of convergence.
// So many periods were to be shown. The prices may be nil.
func Explain(ctx context.Context, r *result.Result, m *problem.Model, prices *problem.Prices, shown int) {
	failing := max(0, r.Conflict.Period.Number-m.Skipped)
	isLate := r.Status == result.Infeasible && (failing == 0 || failing > shown)
	switch p := m.Problem.(type) {
	case *problem.Process:
		if isLate {
			r.Warnings = append(r.Warnings, lateDeadEnd(p, shown)...)
		}
	case *problem.LP:
		if isLate {
			r.Warnings = append(r.Warnings, lateConflict(p, r.Conflict, shown, failing)...)
		} else if r.Status == result.Optimal && !r.Truncated && prices != nil {
			r.Warnings = append(r.Warnings, runaway(ctx, closure.Analyze(p), prices.Rows)...)
		}
	}
}

// Spread says when the value of a linear program's plan falls due, and warns of what carries it unseen. The plan may be nil.
func Spread(r *result.Result, m *problem.Model, plan *problem.Schedule) {
	lp, isLP := m.Problem.(*problem.LP)
	if !isLP || plan == nil || r.Tentative || r.Extendable && r.Status != result.Optimal {
		return
	}
	s := spendingOf(lp, plan)
	if s == nil {
		return
	}
	periodOf := func(t int) result.Period { return result.Period{Number: m.Skipped + t, Label: m.Label(t)} }
	for _, percent := range []int{50, 90, 99} {
		r.ValueBy = append(r.ValueBy, result.Milestone{Percent: percent, Period: periodOf(s.by(float64(percent) / 100))})
	}
	r.Warnings = append(r.Warnings, s.latecomers(len(r.Periods), periodOf)...)
}
