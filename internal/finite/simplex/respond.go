package simplex

import (
	"context"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// Respond pushes the value of some nonbasic variables and the cost of some basic ones. The pushes
// are given for the columns and then the rows. Only the problem's matrix counts. It returns how the
// basic solution changes: signs and sizes mean nothing, but what is 0 stays as it is.
func Respond(ctx context.Context, p *problem.Finite, basis *Basis, pushes []float64) (x, reduced, duals []float64, err error) {
	cols := len(basis.Cols)
	if !slices.ContainsFunc(pushes, func(push float64) bool { return push != 0 }) {
		return pushes[:cols], pushes[:cols], pushes[cols:], nil
	}
	s := New(p)
	s.SetBasis(*basis)
	s.fit()
	place := s.basis.place
	s.basis.head = startingBasis(s.model, place, false, nil)
	if _, err := s.basis.refactor(ctx); err != nil {
		return nil, nil, nil, err
	}
	for j, push := range pushes {
		s.point.x[j], s.prices.cost[j] = push, 0
		if place[j] == Basic {
			s.prices.cost[j] = push
		}
	}
	s.point.refiner.values(s.point.x, exact)
	s.prices.refiner.prices(s.prices.y, s.prices.cost, exact)
	reduced = make([]float64, cols)
	for j := range reduced {
		s.point.x[j] *= s.model.Scale[j]
		index, value := s.model.ByColumn.Vector(j)
		if change, size := residualAndSize(0, index, value, s.prices.y); !(math.Abs(change) <= proofMargin*size) {
			reduced[j] = change
		}
	}
	return s.point.x[:cols], reduced, s.prices.y, nil
}
