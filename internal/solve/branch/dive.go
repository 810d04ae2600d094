package branch

import (
	"context"
	"math"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/finite/simplex"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// dive looks for a first solution by deciding the columns in time order, each the way that costs less. It goes back only a few times.
func (l *lane) dive(ctx context.Context) {
	l.undo(0)
	if l.solve(ctx, l.cutoff()) == simplex.Optimal {
		d := diver{lane: l, steps: 20 + 2*len(l.s.whole), retreats: 20}
		d.descend(ctx)
		l.undo(0)
	}
}

type diver struct {
	*lane
	steps, retreats int // that are left
}

// descend goes on from a solved node, and reports whether it has found a solution.
func (d *diver) descend(ctx context.Context) bool {
	x := d.lp.Values(nil)
	columns := d.fractions(x, nearlyWhole)
	if len(columns) == 0 {
		if d.settle(ctx, x) {
			return true
		}
		columns = d.fractions(x, 0)
	}
	if d.steps--; len(columns) == 0 || d.steps < 0 {
		return false
	}
	period := d.s.program.Period
	j := lo.MinBy(columns, func(a, b int32) bool {
		return period[a] < period[b] || period[a] == period[b] && offWhole(x[a]) < offWhole(x[b])
	})
	at, mark := math.Floor(x[j]), len(d.trail)
	near := int(math.Round(x[j]) - at)
	far := d.enter(ctx, side(j, at, 1-near))
	d.undo(mark)
	order, isEntered := [2]int{near, 1 - near}, true
	if value := d.enter(ctx, side(j, at, near)); far < value {
		order, isEntered = [2]int{1 - near, near}, false
	} else if value == inf {
		d.retreats--
		return false
	}
	for _, which := range order {
		if !isEntered {
			d.undo(mark)
		}
		if (isEntered || d.retreats >= 0 && d.enter(ctx, side(j, at, which)) < inf) && d.descend(ctx) {
			return true
		}
		isEntered = false
	}
	return false
}

// enter narrows a column, and returns the bound there, or +Inf if that is of no interest.
func (d *diver) enter(ctx context.Context, b bounds) float64 {
	d.narrow(b)
	stored := d.stored
	defer func() { d.stored = stored }() // its derivation is not kept
	if !d.propagate(b.column, &node{proof: &problem.Case{}}) || d.solve(ctx, d.cutoff()) != simplex.Optimal || d.lp.Objective() >= d.cutoff() {
		return inf
	}
	return d.lp.Objective()
}
