package compare

import (
	"context"
	"math"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/solve"
	"github.com/shadowlp/shadowlp/internal/solve/bellman"
)

// mostSteps is the most periods that a rule's policy is followed to see it go wrong.
const mostSteps = 4096

func processOf(m *problem.Model) *problem.Process { return m.Problem.(*problem.Process) }

func (c *contest) processes(ctx context.Context) error {
	for steps := max(c.Horizon, c.endless.Periods); ; steps *= 4 {
		ours, theirs := c.progress.Begin(), c.limited
		ours.Periods, theirs.Periods, ours.Terse, theirs.Terse = steps+1, steps, true, true
		best, err := bellman.Solve(ctx, processOf(c.model).Compacted(), ours)
		if err != nil {
			return err
		}
		c.progress.End(best.Outcome)
		c.note(best.Outcome)
		if len(best.Steps) > 0 && !c.isOver(ctx) {
			rival, err := bellman.Solve(ctx, processOf(c.rival).Compacted(), theirs)
			if err != nil {
				return err
			}
			c.note(rival.Outcome)
			if !c.isOver(ctx) {
				c.weigh(best, rival)
				if c.Cost > 0 && c.FirstDifference == 0 && c.Horizon == 0 && len(rival.Steps) == steps && steps < mostSteps {
					continue
				}
			}
			c.Rival = solve.OfProcess(c.rival, rival, c.reporting(c.limited))
		}
		c.Best = solve.OfProcess(c.model, best, c.reporting(c.endless))
		return nil
	}
}

// weigh finds what the rival's policy costs, and from when.
func (c *contest) weigh(best, rival *bellman.Result) {
	process, cost, first := processOf(c.model), 0.0, 0
	losses := bellman.Losses(process, best.Steps, rival.Steps)
	for k, loss := range losses {
		if loss.Amount > 2*c.endless.Tolerance*max(1, loss.Scale) {
			cost += math.Pow(process.Discount, float64(k)) * loss.Amount
			if first == 0 {
				first = k + 1
			}
		}
	}
	switch {
	case c.Horizon == 0 && process.Forecast != nil && rival.Status != result.Infeasible:
		cost = max(0, process.Sense.Sign()*(rival.Value-best.Value)) // the bounds are for every future, the values for one
	case c.Horizon == 0:
		cost = c.loss(best.Outcome, rival.Outcome, process.Sense)
	case len(losses) < c.Horizon && !math.IsInf(cost, 0):
		cost = math.NaN()
	}
	c.Cost = cost
	if cost > 0 && first > 0 {
		c.partIn(first)
		c.describeParting(best.Steps[first-1], rival.Steps[first-1], bellman.Follow(rival.Steps[:first], process.Start)[first-1])
	}
}

// describeParting names the two actions in the likeliest state in which they differ.
func (c *contest) describeParting(best, rival result.Step, visits []problem.Visit) {
	process, likeliest := processOf(c.model), 0.0
	for _, visit := range visits {
		if visit.Chance <= likeliest || best.Choice[visit.State] == result.DeadEnd {
			continue
		}
		var found []result.Difference
		theirs := rival.Action(visit.Pair)
		for k, ours := range best.Action(int(best.Choice[visit.State])) {
			if ours != theirs[k] {
				found = append(found, result.Difference{Name: process.ActionNames[k], Best: ours, Rival: theirs[k]})
			}
		}
		if found != nil {
			likeliest, c.Differences, c.State = visit.Chance, found, result.Named(process.StateNames, best.State(visit.State))
		}
	}
}
