package compare

import (
	"context"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/model/series"
	"github.com/shadowlp/shadowlp/internal/solve"
	"github.com/shadowlp/shadowlp/internal/solve/shadow"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

func (c *contest) programs(ctx context.Context) error {
	lp := solve.ProgramOf(c.model)
	best, err := c.program(ctx, lp, c.progress.Begin())
	if err != nil {
		return err
	}
	c.progress.End(best.Outcome)
	c.note(best.Outcome)
	if best.Plan != nil && !c.isOver(ctx) {
		rival, err := c.program(ctx, solve.ProgramOf(c.rival), c.limited)
		if err != nil {
			return err
		}
		c.note(rival.Outcome)
		if rival.Plan != nil {
			if err := c.follow(ctx, best, rival); err != nil {
				return err
			}
		}
		c.Rival = solve.OfLP(c.rival, rival, nil, c.reporting(c.limited))
	}
	c.Best = solve.OfLP(c.model, best, nil, c.reporting(c.endless))
	return nil
}

// program leaves time for later solves, if a search for whole numbers would take all that there is.
func (c *contest) program(ctx context.Context, lp *problem.LP, opts stages.Options) (*shadow.Result, error) {
	if lp.HasWhole() {
		var cancel context.CancelFunc
		ctx, cancel = solve.Share(ctx, 0.45)
		defer cancel()
	}
	return solve.Program(ctx, lp, opts)
}

// bracket gives the cost of a rival in whole numbers its bounds, and reports whether they are too far apart to tell when it loses.
func (c *contest) bracket(best, followed result.Outcome, sense problem.Sense) (isWide bool) {
	if followed.Status == result.Infeasible || math.IsNaN(best.Value+followed.Value) {
		return false
	}
	ours, theirs := best.In(sense), followed.In(sense)
	least, most := max(0, theirs.Lower-ours.Upper), max(0, theirs.Upper-ours.Lower)
	if most-least <= max(10*c.margin(best.Value), least/100) {
		return false
	}
	c.Cost, c.CostBounds = min(max(theirs.Value-ours.Value, least), most), &[2]float64{least, most}
	return true
}

// follow finds what the rival's plan costs, and from when. It gives best a plan that agrees with it until then.
func (c *contest) follow(ctx context.Context, best, rival *shadow.Result) error {
	lp, whole, last := solve.ProgramOf(c.model), rival, c.Horizon
	through := func(t int) (*shadow.Result, error) {
		followed, err := c.program(ctx, pinned(lp, rival.Plan, t), c.endless)
		if err == nil {
			c.note(followed.Outcome)
		}
		return followed, err
	}
	var err error
	if c.Horizon == 0 {
		if last = lastThatCounts(rival.Plan, lp.Discount, c.endless.MaxHorizon); rival.Certificate.RoundUp != nil {
			last = min(last, rival.Certificate.RoundUp.Head)
		}
	} else if whole, err = through(c.Horizon); err != nil {
		return err
	}
	if c.isOver(ctx) {
		return nil
	}
	c.Cost = c.loss(best.Outcome, whole.Outcome, lp.Sense)
	if lp.HasWhole() && c.bracket(best.Outcome, whole.Outcome, lp.Sense) || !(c.Cost > 0) {
		return nil
	}
	// Following it through harmless loses nothing, and through harmful something.
	harmless, harmful := 0, last+1
	for harmless < last && best.Plan.Covers(harmless+1) && len(differences(lp, best.Plan, rival.Plan, harmless+1)) == 0 {
		harmless++
	}
	for stride := 1; harmful-harmless > 1; stride *= 2 {
		t := harmless + min(stride, (harmful-harmless)/2)
		followed, err := through(t)
		if err != nil || c.isOver(ctx) {
			return err
		}
		if c.loss(best.Outcome, followed.Outcome, lp.Sense) != 0 {
			harmful = t
		} else if harmless = t; followed.Plan != nil {
			best.Plan = followed.Plan
		}
	}
	if harmful <= last {
		c.partIn(harmful)
		if best.Plan.Covers(harmful) {
			c.Differences = differences(lp, best.Plan, rival.Plan, harmful)
		}
	}
	return nil
}

// lastThatCounts is the last period of a plan in which the discount weight is above rounding.
func lastThatCounts(plan *problem.Schedule, discount float64, limit int) int {
	last := min(limit, int(math.Log(1e-15)/math.Log(discount))+1)
	if !plan.Covers(last) {
		return plan.Head
	}
	return last
}

// pinned is an LP whose first n periods, and all that is decided once, must be as in a plan.
func pinned(lp *problem.LP, plan *problem.Schedule, n int) *problem.LP {
	fixed := *lp
	fixed.Variables = slices.Clone(lp.Variables)
	periods := make([][]float64, n)
	for k := range periods {
		periods[k] = plan.Period(k + 1)
	}
	isPinned := series.Repeating(slices.Repeat([]float64{1}, n), nil)
	for v := range fixed.Variables {
		variable, values := &fixed.Variables[v], make([]float64, n)
		for k := range values {
			values[k] = periods[k][v]
		}
		if variable.IsHidden {
			continue
		}
		if variable.Once {
			variable.Lower, variable.Upper = series.Const(values[0]), series.Const(values[0])
			continue
		}
		decided := series.Repeating(values, nil)
		variable.Lower, variable.Upper = series.If(isPinned, decided, variable.Lower), series.If(isPinned, decided, variable.Upper)
	}
	return &fixed
}

func differences(lp *problem.LP, best, rival *problem.Schedule, t int) []result.Difference {
	found, ours, theirs, scale := []result.Difference{}, best.Period(t), rival.Period(t), 0.0
	for v := range ours {
		scale = max(scale, math.Abs(ours[v]), math.Abs(theirs[v]))
	}
	for v, variable := range lp.Variables {
		if a, b := ours[v], theirs[v]; !variable.IsHidden && math.Abs(a-b) > 1e-9*max(math.Abs(a), math.Abs(b), 1e-4*scale) {
			found = append(found, result.Difference{Name: variable.Name, Best: problem.Atom{Number: a}, Rival: problem.Atom{Number: b}})
		}
	}
	return found
}
