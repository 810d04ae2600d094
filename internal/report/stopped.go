package report

import (
	"fmt"
	"slices"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/read/compile"
	"github.com/shadowlp/shadowlp/internal/solve/bellman"
	"github.com/shadowlp/shadowlp/internal/solve/shadow"
)

// OfUnread reports a run that was stopped before its file was read, so that it has no kind or sense.
func OfUnread(reason string) *Result {
	outcome := problem.Unsolved()
	outcome.Stop(reason)
	r := newResult("", problem.Minimize, outcome, Run{})
	r.Sense = ""
	return r
}

// OfBounds reports a solve of which only the bounds and the stages are at hand. It has no certificate.
func OfBounds(m *compile.Model, outcome problem.Outcome, run Run) *Result {
	var r *Result
	if m.Process != nil {
		r = OfProcess(m.Process, &bellman.Result{Outcome: outcome}, run)
	} else {
		r = OfLP(m.LP, &shadow.Result{Outcome: outcome}, run)
	}
	for _, stage := range run.History {
		r.Horizon, r.Stages, r.Pivots = stage.Horizon, stage.Number, r.Pivots+stage.Pivots
	}
	r.certify = nil
	return r
}

// mostInBrief is the number of values that can be written in a moment.
const mostInBrief = 200_000

// briefPeriods is how many periods have no more values than that. A finite LP counts as one period.
func (r *Result) briefPeriods() int {
	periods, values := max(1, len(r.Periods)), 0
	for k := range periods {
		if values += len(r.Plan) + len(r.Prices) + len(r.BoundPrices); r.Choices != nil && k < len(r.Policy.steps) {
			values += len(r.Policy.steps[k].Choice)
		}
		if values > mostInBrief {
			return k
		}
	}
	return periods
}

// IsLong reports whether writing the result may take more than a moment.
func (r *Result) IsLong() bool { return r.briefPeriods() < max(1, len(r.Periods)) }

// Abridged is a stopped result with the same bounds and decision, and as many periods as are quick to write.
func (r *Result) Abridged(reason string) *Result {
	short := r.through(r.briefPeriods())
	short.outcome.Stop(reason)
	short.Status, short.Reason = short.outcome.Status.String(), reason
	short.Warnings = append(slices.Clip(r.Warnings), abridgement(len(short.Periods)))
	return short
}

func abridgement(periods int) string {
	if periods == 0 {
		return "the plan is left out, as it is too long to write at once"
	}
	return fmt.Sprintf("the plan is cut to %s, as the whole is too long to write at once", Count(periods, "period"))
}

// through is a copy of the result that reports at most n periods.
func (r *Result) through(n int) *Result {
	short := *r
	short.Periods, short.Tied = firstOf(r.Periods, n), nil
	short.Plan, short.Prices, short.BoundPrices = r.Plan.through(n), r.Prices.through(n), r.BoundPrices.through(n)
	if r.Choices != nil {
		short.Choices = new(*r.Choices)
		short.Policy.steps = firstOf(r.Policy.steps, n)
		short.DeadEnds = short.Policy.deadEnds()
	}
	return &short
}

func (lines Lines) through(n int) Lines {
	if n == 0 {
		return lines[:0:0]
	}
	short := slices.Clone(lines)
	for k := range short {
		line := &short[k]
		line.Values, line.Texts, line.Spread, line.Tied = firstOf(line.Values, n), firstOf(line.Texts, n), firstOf(line.Spread, n), nil
	}
	return short
}

func firstOf[T any](list []T, n int) []T { return list[:min(n, len(list))] }

// ComparisonOf is the comparison that has come no further than a result for the best plan.
func ComparisonOf(best *Result, horizon int) *Comparison {
	c := NewComparison(horizon)
	c.Reason = best.Reason
	c.Describe(best)
	return c
}

// IsLong reports whether writing the comparison may take more than a moment.
func (c *Comparison) IsLong() bool { return c.Best.IsLong() || c.Rival != nil && c.Rival.IsLong() }

// Abridged is a stopped comparison with the same figures, and as many periods as are quick to write.
func (c *Comparison) Abridged(reason string) *Comparison {
	short, periods := *c, c.Best.briefPeriods()
	short.Status, short.Reason, short.Best = problem.Stopped.String(), reason, c.Best.through(periods)
	if c.Rival != nil {
		short.Rival = c.Rival.through(periods)
	}
	short.Warnings = append(slices.Clip(c.Warnings), abridgement(periods))
	return &short
}
