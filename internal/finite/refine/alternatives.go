package refine

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/shadowlp/shadowlp/internal/finite/simplex"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// AlternativeOptima returns a direction in which an optimal solution's columns might move at no cost,
// and one in which its prices and reduced costs might. What is 0 in them is the same in every optimum.
//
// The first moves each nonbasic variable that has no reduced cost. The second gives a reduced cost to
// each basic variable that is degenerate. Their sizes are random, so that nothing cancels.
func (p *Program) AlternativeOptima(ctx context.Context, sol *Solution) (*Solution, error) {
	at, rng := p.pointAt(slices.Clone(sol.X)), rand.New(rand.NewPCG(1, 2))
	push := func(vars *problem.Axis, places []simplex.Place, value, scale, reduced []float64) []float64 {
		pushes := make([]float64, vars.Len())
		for k, place := range places {
			room := min(value[k]-vars.Lower[k], vars.Upper[k]-value[k])
			if place == simplex.Basic && room <= tied*scale[k] || place != simplex.Basic && reduced[k] == 0 && vars.Lower[k] < vars.Upper[k] {
				pushes[k] = 1 + rng.Float64()
			}
		}
		return pushes
	}
	activity := make([]float64, len(at.activity))
	for i, sum := range at.activity {
		activity[i] = sum.Float()
	}
	pushes := append(push(&p.Cols, sol.Basis.Cols, at.x, p.columnScales(&at), sol.Reduced), push(&p.Rows, sol.Basis.Rows, activity, at.size, sol.Prices)...)
	x, reduced, prices, err := simplex.Respond(ctx, &p.firstRound().Finite, &sol.Basis, pushes)
	if err != nil {
		return nil, err
	}
	return &Solution{X: x, Prices: prices, Reduced: reduced}, nil
}

// columnScales is how far each column would have to move to change one of its rows by that row's own size.
func (p *Program) columnScales(at *point) []float64 {
	scales := make([]float64, p.Cols.Len())
	for i, size := range at.size {
		index, value := p.Matrix.Vector(i)
		for e, j := range index {
			if scale := size / math.Abs(value[e]); scales[j] == 0 || scale < scales[j] {
				scales[j] = scale
			}
		}
	}
	return scales
}
