package result

import (
	"fmt"
	"slices"

	"github.com/shadowlp/shadowlp/internal/base/diag"
)

// mostInBrief is the number of values that can be written in a moment.
const mostInBrief = 200_000

// briefPeriods is how many periods have no more values than that. A finite LP counts as one period.
func (r *Result) briefPeriods() int {
	periods, values := max(1, len(r.Periods)), 0
	for k := range periods {
		if values += r.valuesIn(k); values > mostInBrief {
			return k
		}
	}
	return periods
}

// valuesIn counts those of the kth reported period.
func (r *Result) valuesIn(k int) int {
	values := len(r.Plan) + len(r.Prices) + len(r.BoundPrices)
	if k < len(r.Policy.Steps) {
		values += len(r.Policy.Steps[k].Choice)
	}
	return values
}

// IsLong reports whether writing the result may take more than a moment.
func (r *Result) IsLong() bool { return r.briefPeriods() < max(1, len(r.Periods)) }

// WouldBeLong foresees IsLong for so many periods like the first.
func (r *Result) WouldBeLong(periods int) bool { return periods*r.valuesIn(0) > mostInBrief }

// Abridged is a stopped result with the same bounds and decision, and as many periods as are quick to write.
func (r *Result) Abridged(reason Reason) *Result {
	short := r.through(r.briefPeriods())
	short.Stop(reason)
	short.Warnings = append(slices.Clip(r.Warnings), abridgement(len(short.Periods)))
	return short
}

func abridgement(periods int) string {
	if periods == 0 {
		return "the plan is left out, as it is too long to write at once"
	}
	return fmt.Sprintf("the plan is cut to %s, as the whole is too long to write at once", diag.Count(periods, "period"))
}

// through is a copy of the result that reports at most n periods.
func (r *Result) through(n int) *Result {
	short := *r
	short.Periods, short.Policy.Steps, short.TiesKnown = firstOf(r.Periods, n), firstOf(r.Policy.Steps, n), false
	short.Plan, short.Prices, short.BoundPrices = r.Plan.Through(n), r.Prices.Through(n), r.BoundPrices.Through(n)
	short.WholeCycle, short.Limits = nil, nil
	for _, limit := range r.Limits {
		if n > 0 {
			limit.Line = limit.through(n)
			short.Limits = append(short.Limits, limit)
		}
	}
	return &short
}

// Through is the lines in their first n periods.
func (lines Lines) Through(n int) Lines {
	if n == 0 {
		return lines[:0:0]
	}
	short := slices.Clone(lines)
	for k, line := range short {
		short[k] = line.through(n)
	}
	return short
}

func (line Line) through(n int) Line {
	line.Values, line.Texts, line.Tied = firstOf(line.Values, n), firstOf(line.Texts, n), firstOf(line.Tied, n)
	line.Spread, line.Ranges = firstOf(line.Spread, n), firstOf(line.Ranges, n)
	for q, values := range line.Quantiles {
		line.Quantiles[q] = firstOf(values, n)
	}
	return line
}

func firstOf[T any](list []T, n int) []T { return list[:min(n, len(list))] }

// IsLong reports whether writing the comparison may take more than a moment.
func (c *Comparison) IsLong() bool { return c.Best.IsLong() || c.Rival != nil && c.Rival.IsLong() }

// Abridged is a stopped comparison with the same figures, and as many periods as are quick to write.
func (c *Comparison) Abridged(reason Reason) *Comparison {
	short, periods := *c, c.Best.briefPeriods()
	short.Reason, short.Best = reason, c.Best.through(periods)
	if c.Rival != nil {
		short.Rival = c.Rival.through(periods)
	}
	short.Warnings = append(slices.Clip(c.Warnings), abridgement(periods))
	return &short
}
