// Package polish mends evidence that misses by a little more than rounding, as it does after the change
// from a ladder's rungs to plain terms. It finds the least relative change to the numbers that makes each
// tight sum hold: singly through the head and its seam, and term by term on the curves.
//
// Nothing rests on it, since the checker judges what it returns.
package polish

import (
	"context"
	"math"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

// Plan returns a polished copy of a plan.
func Plan(ctx context.Context, c *check.LP, plan *problem.Schedule) *problem.Schedule {
	return primal(ctx, c, plan, 1)
}

// Ray returns a polished copy of a ray.
func Ray(ctx context.Context, c *check.LP, ray *problem.Schedule) *problem.Schedule {
	return primal(ctx, c, ray, 0)
}

// Prices returns a polished copy of prices.
func Prices(ctx context.Context, c *check.LP, prices *problem.Prices) *problem.Prices {
	return dual(ctx, c, prices, c.Sense.Sign())
}

// Conflict returns a polished copy of a conflict's weights.
func Conflict(ctx context.Context, c *check.LP, weights *problem.Prices) *problem.Prices {
	if weights.Rows.Cycle == 0 {
		c = check.NewLP(check.Undiscounted(c.LP), weights.Rows.Head)
	}
	return dual(ctx, c, weights, 0)
}

// primal takes the bounds times a factor.
func primal(ctx context.Context, c *check.LP, plan *problem.Schedule, factor float64) *problem.Schedule {
	one := series.Const(1)
	return polished(ctx, c, plan, func(s *system, t, step int) {
		for v, variable := range c.Variables {
			if t == 1 || !variable.Once {
				s.within([]part{{thing: v, period: t, coef: one, t: t, factor: 1}}, variable.Lower, variable.Upper, factor, t, step)
			}
		}
		var parts []part
		for _, row := range c.Constraints {
			if t > 1 && row.Once || plan.Cycle == 0 && problem.Reach(row.Terms, t) > plan.Head {
				continue
			}
			parts = parts[:0]
			for _, term := range row.Terms {
				parts = append(parts, part{thing: term.Variable, period: term.Period(t), isFixed: term.Fixed, coef: term.Coef, t: t, factor: 1})
			}
			s.within(parts, row.Lower, row.Upper, factor, t, step)
		}
	})
}

// within adds the two sides of a row, or of a variable's bounds.
func (s *system) within(parts []part, lower, upper series.Series, factor float64, t, step int) {
	if math.Abs(lower.At(t)) < math.Inf(1) {
		s.add(append(parts, part{thing: constant, coef: lower, t: t, factor: -factor}), t, step, 1)
	}
	if math.Abs(upper.At(t)) < math.Inf(1) {
		s.add(append(parts, part{thing: constant, coef: upper, t: t, factor: -factor}), t, step, -1)
	}
}

// A use is a term of a row, or of the objective, with its factor in its variable's reduced cost.
type use struct {
	problem.Term
	row    int
	factor float64
}

// dual takes the objective times a sign. Of the prices that do not fade, it changes only the weight.
func dual(ctx context.Context, checker *check.LP, prices *problem.Prices, sign float64) *problem.Prices {
	c, err := checker.Extend(prices)
	if err != nil {
		return prices
	}
	uses := make([][]use, len(c.Variables))
	for _, term := range c.Objective.Terms {
		uses[term.Variable] = append(uses[term.Variable], use{term, constant, sign})
	}
	for k, row := range c.Constraints {
		for _, term := range row.Terms {
			uses[term.Variable] = append(uses[term.Variable], use{term, k, -1})
		}
	}
	rows := polished(ctx, c.LP, c.Rows, func(s *system, t, step int) {
		for v, variable := range c.Variables {
			if t > 1 && variable.Once || variable.Lower.At(t) == variable.Upper.At(t) {
				continue
			}
			// A reduced cost that is nearly 0 should press on the nearer bound.
			parts, lower, upper := s.reducedCost(uses[v], t), math.Abs(variable.Lower.At(t)), math.Abs(variable.Upper.At(t))
			if upper >= lower {
				s.add(parts, t, step, 1)
			}
			if lower >= upper {
				s.add(parts, t, step, -1)
			}
		}
	})
	return c.Prices(rows)
}

// reducedCost lists the parts of a variable's reduced cost in period t.
func (s *system) reducedCost(uses []use, t int) (parts []part) {
	for _, u := range uses {
		first, last := t-u.Offset, t-u.Offset // the sums that read the variable
		if u.Fixed && u.Offset == t {
			first, last = 1, s.Head+s.Cycle
		} else if u.Fixed {
			continue
		}
		for own := max(first, 1); own <= last && (own == 1 || u.row == constant || !s.checker.Constraints[u.row].Once); own++ {
			parts = append(parts, part{thing: u.row, period: own, isSummed: u.Fixed && own > s.Head, coef: u.Coef, t: own, factor: u.factor * s.weight(own-t)})
		}
	}
	return parts
}

// earliest is how many periods a rung may stay at 0 before it rises.
const earliest = 12

// polished calls sums for each single period, with the step 0, and for each phase of the curves.
func polished(ctx context.Context, c *check.LP, evidence *problem.Schedule, sums func(s *system, t, step int)) *problem.Schedule {
	s, last := newSystem(c, evidence), evidence.Head+evidence.Cycle
	if evidence.Cycle > 0 {
		last += 2 * c.Reach()
	}
	if evidence.Curves != nil {
		last += earliest
	}
	for t := 1; t <= last; t++ {
		sums(s, t, 0)
	}
	for t := last + 1; t <= last+evidence.Cycle && evidence.Curves != nil; t++ {
		sums(s, t, evidence.Cycle)
	}
	if by := s.leastChange(ctx); by != nil {
		s.change(by)
	}
	return s.Schedule
}
