package bellman

import (
	"context"

	"github.com/shadowlp/shadowlp/internal/linalg/kernel"
	"github.com/shadowlp/shadowlp/internal/linalg/lu"
	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
)

// A directSolver evaluates policies with sparse factors, until they once prove too dense.
type directSolver struct{ fillsIn bool }

// solve completes an evaluation, unless that would take more work than the given number of sweeps.
func (d *directSolver) solve(ctx context.Context, e *evaluation, sweeps float64) bool {
	if d.fillsIn || e.hiddenEntries() > mostHidden {
		return false
	}
	equations := e.equations()
	size := equations.Len()
	basis := make([]int32, size)
	for k := range basis {
		basis[k] = int32(k)
		equations.Add(int32(k), 1) // the logicals, which lu expects
		equations.End()
	}
	factors := lu.New(&equations, size)
	const mostEffort = 2e9 // keeps the factors within a few gigabytes
	factors.Limit(int(min(sweeps*float64(e.size), mostEffort+100*float64(e.size))))
	if _, mended, err := factors.Factor(ctx, basis); mended || err != nil {
		d.fillsIn = true
		return false
	}
	x := lu.NewVector(size)
	for s, value := range e.residual {
		if value != 0 {
			x.Add(int32(s), value)
		}
	}
	factors.SolveTransposedFully(x)
	kernel.AddScaled(e.x, 1, x.Value)
	return true
}

// mostHidden is the most entries that are written out for wide draws. Their parts form a grid, whose factors fill in.
const mostHidden = 2_000_000

// hiddenEntries counts the entries that wide draws stand for, but do not store.
func (ch *chain) hiddenEntries() (entries int) {
	for _, l := range ch.links {
		for _, draw := range l.draws {
			entries += len(draw.Index) * (draw.Copies() - 1)
		}
	}
	return entries
}

// equations has an unknown and an equation for each state and each row of each phase, in that
// order. Multiplying the phases out would make them dense.
func (ch *chain) equations() sparse.Matrix {
	var m sparse.Matrix
	total := 0
	for _, l := range ch.links {
		total += len(l.target)
		for _, draw := range l.draws {
			total += draw.Rows()
		}
	}
	// add writes a block of equations. Each unknown is the weighted sum of some in the next block.
	add := func(count int, factor float64, row func(k int) ([]int32, []float64)) {
		next := int32((m.Len() + count) % total)
		for k := range count {
			own, diagonal := int32(m.Len()), 1.0
			index, weight := row(k)
			for e, i := range index {
				if next+i == own {
					diagonal -= factor * weight[e]
				} else {
					m.Add(next+i, -factor*weight[e])
				}
			}
			m.Add(own, diagonal)
			m.End()
		}
	}
	one := []float64{1}
	for _, l := range ch.links {
		add(len(l.target), ch.discount, func(s int) ([]int32, []float64) { return l.target[s : s+1], one })
		for _, draw := range l.draws {
			draw = draw.Expanded()
			add(draw.Len(), 1, draw.Vector)
		}
	}
	return m
}
