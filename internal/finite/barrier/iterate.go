package barrier

import (
	"context"
	"math"

	"github.com/shadowlp/shadowlp/internal/finite/scaled"
)

// An iterate is the current point. Each finite bound is a side, with a slack and a price that are both above 0.
type iterate struct {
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

func newIterate(s *Solver) *iterate {
	n := len(s.movable)
	byVariable := func() []float64 { return make([]float64, n) }
	it := &iterate{
		Solver: s, x: byVariable(), unit: byVariable(), dual: byVariable(), weights: byVariable(),
		y: make([]float64, s.Rows), right: make([]float64, s.Rows), primal: make([]float64, s.Rows), sides: make([]side, 0, s.countSides()),
	}
	steps := s.factor.Steps()
	for j, value := range s.Lower {
		if index, entry := s.ByColumn.Vector(j); value == s.Upper[j] {
			for e, i := range index {
				it.right[steps[i]] -= entry[e] * value
			}
		}
	}
	for k, j := range s.movable {
		it.unit[k] = s.Unit[j]
		had := len(it.sides)
		if !math.IsInf(s.Lower[j], 0) {
			it.sides = append(it.sides, side{variable: int32(k), inward: 1})
		}
		if !math.IsInf(s.Upper[j], 0) {
			it.sides = append(it.sides, side{variable: int32(k), inward: -1})
		}
		if len(it.sides) == had {
			it.free = append(it.free, int32(k))
		}
	}
	it.step, it.trial = it.newDirection(), it.newDirection()
	return it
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
func (it *iterate) start(ctx context.Context) error {
	for k, j := range it.movable {
		it.x[k], it.weights[k] = min(max(0, it.Lower[j]), it.Upper[j]), 1/it.unit[k]
		if width := it.Upper[j] - it.Lower[j]; width < 1 {
			it.weights[k] *= width * width
		}
	}
	if err := it.factor.Factor(ctx, it.weights); err != nil {
		return err
	}
	it.residuals()
	d := &it.step
	clear(d.x)
	it.project(d, it.primal)
	for k := range it.x {
		it.x[k] += d.x[k]
	}
	for k, j := range it.movable {
		d.x[k] = it.Cost[j]
	}
	clear(it.primal)
	it.project(d, it.primal)
	copy(it.y, d.y)
	it.residuals()

	var outside, wrong float64 // root mean squares
	for k := range it.sides {
		s := &it.sides[k]
		s.slack, s.price = it.distance(s), s.sign()*it.dual[s.variable]/it.unit[s.variable]
		outside, wrong = outside+math.Pow(min(s.slack, 0), 2), wrong+math.Pow(min(s.price, 0), 2)
	}
	count := float64(len(it.sides) + 1)
	margin, charge := 1+startMargin*math.Sqrt(outside/count), 1+startMargin*math.Sqrt(wrong/count)
	for k, j := range it.movable {
		room := min(margin, (it.Upper[j]-it.Lower[j])/2)
		it.x[k] = min(max(it.x[k], it.Lower[j]+room), it.Upper[j]-room)
	}
	for k := range it.sides {
		s := &it.sides[k]
		s.slack = max(it.distance(s), 1e-30)
		s.price = it.unit[s.variable] * (max(s.price, 0) + charge*min(1, 100*margin/s.slack))
	}
	return nil
}

// startMargin is how many times their typical violation the first slacks and prices are.
const startMargin = 10

func (it *iterate) distance(s *side) float64 {
	if j := it.movable[s.variable]; s.sign() < 0 {
		return it.Upper[j] - it.x[s.variable]
	}
	return it.x[s.variable] - it.Lower[it.movable[s.variable]]
}

func (it *iterate) residuals() {
	copy(it.primal, it.right)
	primal, y, a := it.primal, it.y, it.factor.Columns()
	for k, x := range it.x {
		index, value := a.Vector(k)
		reduced := it.Cost[it.movable[k]]
		for e, i := range index {
			primal[i] -= value[e] * x
			reduced -= value[e] * y[i]
		}
		it.dual[k] = reduced
	}
	for k := range it.sides {
		s := &it.sides[k]
		it.dual[s.variable] -= s.sign() * s.price
	}
}

// measure brings the residuals up to date, and returns the worst of the three errors, each beside the
// mean size of the values or the prices.
func (it *iterate) measure() float64 {
	it.residuals()
	var products, prices, values, primal, dual float64
	for k := range it.sides {
		s := &it.sides[k]
		price := s.price / it.unit[s.variable]
		products, prices = products+s.slack*price, prices+price
	}
	for k, x := range it.x {
		values += math.Abs(x)
		if math.Abs(it.dual[k]) > dual*it.unit[k] {
			dual = math.Abs(it.dual[k]) / it.unit[k]
		}
	}
	for _, r := range it.primal {
		if math.Abs(r) > primal {
			primal = math.Abs(r)
		}
	}
	count := float64(max(1, len(it.sides)))
	it.mean, prices, values = products/count, 1+prices/count, 1+values/count
	return max(it.mean, primal/values/10, dual/prices/10)
}

// copyTo sets a point, but for its fixed variables' values.
func (it *iterate) copyTo(p *scaled.Point) {
	for k, j := range it.movable {
		p.X[j] = it.x[k]
	}
	steps := it.factor.Steps()
	for j, cost := range it.Cost {
		index, value := it.ByColumn.Vector(j)
		for e, i := range index {
			cost -= value[e] * it.y[steps[i]]
		}
		p.Reduced[j] = cost
	}
}
