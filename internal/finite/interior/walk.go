package interior

import (
	"context"
	"math"
)

// A walk is the current point. Each finite bound is a side, with a slack and a price that are both above 0.
type walk struct {
	*Solver
	x, unit  []float64 // by movable variable
	y, right []float64 // by row, in the factor's order; the fixed variables leave Mx = right
	sides    []side
	free     []int32

	primal, dual []float64 // the residuals right - Mx and c - Mᵀy - Σ sign·price
	mean         float64   // of slack·price, in units
	weights      []float64 // Θ

	step, trial direction
}

type side struct {
	variable     int32
	inward       float32 // +1 for a lower bound, -1 for an upper one
	slack, price float64
}

func (s *side) sign() float64 { return float64(s.inward) }

func newWalk(s *Solver) *walk {
	n := len(s.movable)
	byVariable := func() []float64 { return make([]float64, n) }
	w := &walk{
		Solver: s, x: byVariable(), unit: byVariable(), dual: byVariable(), weights: byVariable(),
		y: make([]float64, s.Rows), right: make([]float64, s.Rows), primal: make([]float64, s.Rows), sides: make([]side, 0, s.countSides()),
	}
	steps := s.factor.Steps()
	for j, value := range s.Lower {
		if index, entry := s.Columns.Vector(j); value == s.Upper[j] {
			for e, i := range index {
				w.right[steps[i]] -= entry[e] * value
			}
		}
	}
	for k, j := range s.movable {
		w.unit[k] = s.Unit[j]
		had := len(w.sides)
		if !math.IsInf(s.Lower[j], 0) {
			w.sides = append(w.sides, side{variable: int32(k), inward: 1})
		}
		if !math.IsInf(s.Upper[j], 0) {
			w.sides = append(w.sides, side{variable: int32(k), inward: -1})
		}
		if len(w.sides) == had {
			w.free = append(w.free, int32(k))
		}
	}
	w.step, w.trial = w.newDirection(), w.newDirection()
	return w
}

func (s *Solver) countSides() (count int) {
	for _, j := range s.movable {
		for _, bound := range [2]float64{s.Lower[j], s.Upper[j]} {
			if !math.IsInf(bound, 0) {
				count++
			}
		}
	}
	return count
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
	for k, j := range w.movable {
		d.x[k] = w.Cost[j]
	}
	clear(w.primal)
	w.project(d, w.primal)
	copy(w.y, d.y)
	w.residuals()

	var outside, wrong float64 // root mean squares
	for k := range w.sides {
		s := &w.sides[k]
		s.slack, s.price = w.distance(s), s.sign()*w.dual[s.variable]/w.unit[s.variable]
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
		s.price = w.unit[s.variable] * (max(s.price, 0) + charge*min(1, 100*margin/s.slack))
	}
	return nil
}

// startMargin is how many times their typical violation the first slacks and prices are.
const startMargin = 10

func (w *walk) distance(s *side) float64 {
	if j := w.movable[s.variable]; s.sign() < 0 {
		return w.Upper[j] - w.x[s.variable]
	}
	return w.x[s.variable] - w.Lower[w.movable[s.variable]]
}

func (w *walk) residuals() {
	copy(w.primal, w.right)
	primal, y, a := w.primal, w.y, w.factor.Columns()
	for k, x := range w.x {
		index, value := a.Vector(k)
		reduced := w.Cost[w.movable[k]]
		for e, i := range index {
			primal[i] -= value[e] * x
			reduced -= value[e] * y[i]
		}
		w.dual[k] = reduced
	}
	for k := range w.sides {
		s := &w.sides[k]
		w.dual[s.variable] -= s.sign() * s.price
	}
}

// measure brings the residuals up to date, and returns the worst of the three errors, each beside the
// mean size of the values or the prices.
func (w *walk) measure() float64 {
	w.residuals()
	var products, prices, values, primal, dual float64
	for k := range w.sides {
		s := &w.sides[k]
		price := s.price / w.unit[s.variable]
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

// copyTo sets a point, but for its fixed variables' values.
func (w *walk) copyTo(p *Point) {
	for k, j := range w.movable {
		p.X[j] = w.x[k]
	}
	steps := w.factor.Steps()
	for j, cost := range w.Cost {
		index, value := w.Columns.Vector(j)
		for e, i := range index {
			cost -= value[e] * w.y[steps[i]]
		}
		p.Reduced[j] = cost
	}
}
