package report

import (
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/solve/shadow"
)

// Tied marks the values of which another may be as good: true or false for each period of each line that has any.
type Tied struct {
	Plan        map[string][]bool `json:"plan"`
	Prices      map[string][]bool `json:"prices"`
	BoundPrices map[string][]bool `json:"bound_prices"`
}

// markTies marks the lines of the variables and constraints, and then those of any outputs.
func (r *Result) markTies(ties *shadow.Ties, outputs []problem.Output) {
	if ties == nil {
		return
	}
	moves := func(s *problem.Schedule) func(k, t int) bool {
		return func(k, t int) bool { return s.Covers(t) && s.Period(t)[k] != 0 }
	}
	variables := ties.Plan.Width
	r.Tied = &Tied{
		Plan: r.Plan.mark(func(k, t int) bool {
			if k < variables {
				return moves(ties.Plan)(k, t)
			}
			terms := outputs[k-variables].Terms
			if !ties.Plan.Covers(problem.Reach(terms, t)) {
				return false
			}
			change, size := problem.Sum(terms, t, ties.Plan)
			return math.Abs(change) > 1e-9*size
		}),
		Prices:      r.Prices.mark(moves(ties.Prices.Rows)),
		BoundPrices: r.BoundPrices.mark(moves(ties.Prices.Reduced)),
	}
}

func (lines Lines) mark(isTied func(k, t int) bool) map[string][]bool {
	marked := map[string][]bool{}
	for k, line := range lines {
		marks := make([]bool, len(line.Values))
		for i, value := range line.Values {
			marks[i] = value.known() && isTied(k, i+1)
		}
		if slices.Contains(marks, true) {
			lines[k].Tied, marked[line.Name] = marks, marks
		}
	}
	return marked
}
