package interior

import (
	"context"
	"math"
	"slices"
)

// A walk is the current point. Each finite bound is a side, with a slack and a price that are both above 0.
type walk struct {
	*Solver
	x, cost, unit []float64 // by movable variable
	y, right      []float64 // by row; the fixed variables leave Mx = right
	sides         []side
	free          []int32

	primal, dual []float64 // the residuals right - Mx and c - Mᵀy - Σ sign·price
	mean         float64   // of slack·price, in units
	weights      []float64 // Θ

	step, trial direction
}

type side struct {
	variable     int32
	sign         float64 // +1 for a lower bound
	slack, price float64
	unit         float64
}

func newWalk(s *Solver) *walk {
	n := len(s.movable)
	byVariable := func() []float64 { return make([]float64, n) }
	w := &walk{
		Solver: s, x: byVariable(), cost: byVariable(), unit: byVariable(), dual: byVariable(), weights: byVariable(),
		y: make([]float64, s.Rows), right: make([]float64, s.Rows), primal: make([]float64, s.Rows), sides: make([]side, 0, n+n/4),
	}
	for j, value := range s.Lower {
		if index, entry := s.Columns.Vector(j); value == s.Upper[j] {
			for e, i := range index {
				w.right[i] -= entry[e] * value
			}
		}
	}
	for k, j := range s.movable {
		w.cost[k], w.unit[k] = s.Cost[j], s.Unit[j]
		had := len(w.sides)
		if !math.IsInf(s.Lower[j], 0) {
			w.sides = append(w.sides, side{variable: int32(k), sign: 1, unit: s.Unit[j]})
		}
		if !math.IsInf(s.Upper[j], 0) {
			w.sides = append(w.sides, side{variable: int32(k), sign: -1, unit: s.Unit[j]})
		}
		if len(w.sides) == had {
			w.free = append(w.free, int32(k))
		}
	}
	w.step, w.trial = w.newDirection(), w.newDirection()
	return w
}

// start is Mehrotra's: the least-squares solutions of both sets of equations, moved well inside the bounds.
func (w *walk) start(ctx context.Context) error {
	for k, j := range w.movable {
		w.x[k], w.weights[k] = min(max(0, w.Lower[j]), w.Upper[j]), 1/w.unit[k]
		if width := w.Upper[j] - w.Lower[j]; width < 1 {
			w.weights[k] *= width * width
		}
	}
	if err := w.factor.Factor(ctx, w.weights); err != nil {
		return err
	}
	w.residuals()
	d := &w.step
	clear(d.x)
	w.project(d, w.primal)
	for k := range w.x {
		w.x[k] += d.x[k]
	}
	copy(d.x, w.cost)
	clear(w.primal)
	w.project(d, w.primal)
	copy(w.y, d.y)
	w.residuals()

	var outside, wrong float64 // root mean squares
	for k := range w.sides {
		s := &w.sides[k]
		s.slack, s.price = w.distance(s), s.sign*w.dual[s.variable]/s.unit
		outside, wrong = outside+math.Pow(min(s.slack, 0), 2), wrong+math.Pow(min(s.price, 0), 2)
	}
	count := float64(len(w.sides) + 1)
	margin, charge := 1+startMargin*math.Sqrt(outside/count), 1+startMargin*math.Sqrt(wrong/count)
	for k, j := range w.movable {
		room := min(margin, (w.Upper[j]-w.Lower[j])/2)
		w.x[k] = min(max(w.x[k], w.Lower[j]+room), w.Upper[j]-room)
	}
	for k := range w.sides {
		s := &w.sides[k]
		s.slack = max(w.distance(s), 1e-30)
		s.price = s.unit * (max(s.price, 0) + charge*min(1, 100*margin/s.slack))
	}
	return nil
}

// startMargin is how many times their typical violation the first slacks and prices are.
const startMargin = 10

func (w *walk) distance(s *side) float64 {
	if j := w.movable[s.variable]; s.sign < 0 {
		return w.Upper[j] - w.x[s.variable]
	}
	return w.x[s.variable] - w.Lower[w.movable[s.variable]]
}

func (w *walk) residuals() {
	copy(w.primal, w.right)
	primal, y := w.primal, w.y
	for k, x := range w.x {
		index, value := w.columns.Vector(k)
		reduced := w.cost[k]
		for e, i := range index {
			primal[i] -= value[e] * x
			reduced -= value[e] * y[i]
		}
		w.dual[k] = reduced
	}
	for k := range w.sides {
		s := &w.sides[k]
		w.dual[s.variable] -= s.sign * s.price
	}
}

// measure brings the residuals up to date, and returns the worst of the three errors, each beside the
// mean size of the values or the prices.
func (w *walk) measure() float64 {
	w.residuals()
	var products, prices, values, primal, dual float64
	for k := range w.sides {
		s := &w.sides[k]
		price := s.price / s.unit
		products, prices = products+s.slack*price, prices+price
	}
	for k, x := range w.x {
		if values += math.Abs(x); math.Abs(w.dual[k]) > dual*w.unit[k] {
			dual = math.Abs(w.dual[k]) / w.unit[k]
		}
	}
	for _, r := range w.primal {
		if math.Abs(r) > primal {
			primal = math.Abs(r)
		}
	}
	count := float64(max(1, len(w.sides)))
	w.mean, prices, values = products/count, 1+prices/count, 1+values/count
	return max(w.mean, primal/values/10, dual/prices/10)
}

// point copies the walk into the memory of an earlier point, which may be nil.
func (w *walk) point(p *Point) *Point {
	if p == nil {
		p = &Point{X: slices.Clone(w.Lower), Reduced: make([]float64, len(w.Cost))}
	}
	for k, j := range w.movable {
		p.X[j] = w.x[k]
	}
	for j, cost := range w.Cost {
		index, value := w.Columns.Vector(j)
		for e, i := range index {
			cost -= value[e] * w.y[i]
		}
		p.Reduced[j] = cost
	}
	return p
}
