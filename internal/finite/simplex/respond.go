package simplex

import (
	"context"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// A Response is how a basic solution changes. Its signs and sizes mean nothing, but what is 0 stays as it is.
type Response struct {
	X, Reduced []float64 // by column
	Duals      []float64 // by row
}

// Respond pushes the value of some nonbasic variables and the cost of some basic ones. The pushes
// are given for the columns and then the rows. Only the problem's matrix counts.
func Respond(ctx context.Context, p *problem.Finite, basis *Basis, pushes []float64) (*Response, error) {
	cols := len(basis.Cols)
	if !slices.ContainsFunc(pushes, func(push float64) bool { return push != 0 }) {
		return &Response{X: pushes[:cols], Reduced: pushes[:cols], Duals: pushes[cols:]}, nil
	}
	s := New(p)
	s.SetBasis(*basis)
	place := s.basis.place
	s.basis.head = startingBasis(s.model, place, false, nil)
	if _, err := s.basis.refactor(ctx); err != nil {
		return nil, err
	}
	for j, push := range pushes {
		if s.point.x[j], s.prices.cost[j] = push, 0; place[j] == Basic {
			s.prices.cost[j] = push
		}
	}
	s.point.refiner.values(s.point.x, exact)
	s.prices.refiner.prices(s.prices.y, s.prices.cost, exact)
	reduced := make([]float64, cols)
	for j := range reduced {
		s.point.x[j] *= s.model.Scale[j]
		index, value := s.model.ByColumn.Vector(j)
		if change, size := residualAndSize(0, index, value, s.prices.y); !(math.Abs(change) <= proofMargin*size) {
			reduced[j] = change
		}
	}
	return &Response{X: s.point.x[:cols], Reduced: reduced, Duals: s.prices.y}, nil
}
