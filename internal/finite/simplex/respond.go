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
	w := newWalk(ctx, newModel(p))
	head, place := readHint(w.model, basis, false)
	w.basis.head, w.basis.place = head, place
	if _, err := w.basis.refactor(ctx); err != nil {
		return nil, err
	}
	for j, push := range pushes {
		if w.point.x[j], w.prices.cost[j] = push, 0; place[j] == Basic {
			w.prices.cost[j] = push
		}
	}
	w.point.refiner.values(w.point.x, true)
	w.prices.refiner.prices(w.prices.y, w.prices.cost, true)
	reduced := make([]float64, cols)
	for j := range reduced {
		w.point.x[j] *= w.model.scale[j]
		index, value := w.model.byColumn.Vector(j)
		if change, size := residualAndSize(0, index, value, w.prices.y); !(math.Abs(change) <= proofMargin*size) {
			reduced[j] = change
		}
	}
	return &Response{X: w.point.x[:cols], Reduced: reduced, Duals: w.prices.y}, nil
}
