package compile

import (
	"errors"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/read/staging"
	"github.com/shadowlp/shadowlp/internal/read/table"
)

// replay reads a file of draws, laid out like a plan, and follows them through the graph.
func (k *chanceCompiler) replay(graph *staging.Graph, path string) []problem.Leg {
	const layout = "give a row for each period, with a column t and one for each draw"
	file, err := table.ReadPlan(path, staging.MostPeriods, k.compiler.calendar)
	if _, isPlaced := errors.AsType[*diag.Error](err); err != nil && !isPlaced {
		err = diag.InFile(path, layout, "cannot read the draws: %v", diag.Cause(err))
	}
	diag.Raise(err)
	var history []branch
	for t, remembered := k.skipped+1, k.firstMemory(); t <= max(file.Last(), k.skipped+1); t++ {
		if !file.Has(t) {
			diag.Raise(diag.InFile(path, layout, "there is no row for period %d", t))
		}
		atoms := lo.Map(k.draws, func(d *draw, _ int) float64 {
			cell, hasColumn := file.Value(d.Name, t, true)
			if !hasColumn {
				diag.Raise(diag.InFile(path, layout, "there is no column for %s", d.Name))
			}
			return k.texts.atom(cell)
		})
		history = append(history, k.branchOf(remembered, atoms, slices.Repeat([]float64{1}, len(atoms))))
		remembered = history[len(history)-1].next
	}
	defer func(horizon int) { k.Horizon = horizon }(k.Horizon)
	k.Horizon = len(history)
	k.bindPath(history, len(history))
	var world *problem.LP
	err = diag.Try(func() { world = k.world() })
	if mistake, isPlaced := errors.AsType[*diag.Error](err); isPlaced {
		err = diag.InFile(path, "check that period's row; "+mistake.Hint, "the model cannot take these draws: %s, at %s", mistake.Msg, mistake.Pos)
	}
	diag.Raise(err)
	legs, periods := graph.Follow(lo.Map(history, func(b branch, _ int) staging.Branch { return b.Branch }), world)
	if periods < len(history) {
		diag.Raise(diag.InFile(path, "a draw that is remembered, or that picks a variable, must take one of the model's values; a truncation ends at its horizon",
			"the policy does not cover period %d, with %s", k.skipped+periods+1, strings.Join(lo.Map(k.draws, func(d *draw, order int) string {
				return d.Name + " = " + k.texts.quote(history[periods].atoms[order])
			}), ", ")))
	}
	return legs
}
