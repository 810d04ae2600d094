package solve

import (
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/solve/shadow"
)

// markTies marks the lines of the variables and constraints, and then those of any outputs.
func markTies(r *result.Result, ties *shadow.Ties, outputs []problem.Output) {
	if ties == nil {
		return
	}
	moves := func(s *problem.Schedule) func(k, t int) bool {
		return func(k, t int) bool { return s.Covers(t) && s.Period(t)[k] != 0 }
	}
	r.TiesKnown = true
	mark(r.Prices, moves(ties.Prices.Rows))
	mark(r.BoundPrices, moves(ties.Prices.Reduced))
	mark(r.Plan[:ties.Plan.Width], moves(ties.Plan))
	mark(r.Plan[ties.Plan.Width:], func(k, t int) bool {
		terms := outputs[k].Terms
		if !ties.Plan.Covers(problem.Reach(terms, t)) {
			return false
		}
		change, size := problem.Sum(terms, t, ties.Plan)
		return math.Abs(change) > 1e-9*size
	})
}

func mark(lines result.Lines, isTied func(k, t int) bool) {
	for k, line := range lines {
		marks := make([]bool, len(line.Values))
		for i, value := range line.Values {
			marks[i] = math.Abs(value) <= math.MaxFloat64 && isTied(k, i+1)
		}
		if slices.Contains(marks, true) {
			lines[k].Tied = marks
		}
	}
}
