package barrier

import (
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/base/parallel"
	"github.com/shadowlp/shadowlp/internal/finite/scaled"
	"github.com/shadowlp/shadowlp/internal/linalg/ldl"
	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
)

// An iterate is the current point. Its slacks and their prices are in the blocks.
type iterate struct {
	*Solver
	temper
	threads int
	rows    sparse.Matrix // of the movable variables

	x, cost, unit, perUnit []float64 // by movable variable; the unit is that of its products
	y, right               []float64 // by row; the fixed variables leave Mx = right

	primal, dual []float64 // the residuals right - Mx and c - Mᵀy - Σ sign·price
	squares      []float64 // of the first, summed in each piece of the rows
	wrong        float64   // the worst of the three errors
	mean         float64   // of slack·price, in units

	weights, pushed []float64 // Θ, and Θ·g
	numbers         ldl.Numbers
	step            direction
}

func newIterate(s *Solver, t temper, threads int) *iterate {
	it := &iterate{Solver: s, temper: t, threads: threads, mean: 1, rows: s.columns.Transpose(s.Rows), numbers: s.newNumbers()}
	allocate := func(n int, lists ...*[]float64) {
		for _, list := range lists {
			*list = make([]float64, n)
		}
	}
	allocate(len(s.movable), &it.x, &it.cost, &it.unit, &it.perUnit, &it.dual, &it.weights, &it.pushed, &it.step.x)
	allocate(s.Rows, &it.y, &it.right, &it.primal)
	allocate(s.unknowns, &it.step.y)
	allocate(parallel.Pieces(s.Rows, rowsEach), &it.squares)
	it.eachBlock(func(b *block) {
		for k := range b.sides {
			side := &b.sides[k]
			allocate(side.count, &side.slack, &side.price, &side.per, &side.change)
		}
	})
	for j, value := range s.Lower {
		if index, entry := s.ByColumn.Vector(j); value == s.Upper[j] {
			for e, i := range index {
				it.right[i] -= entry[e] * value
			}
		}
	}
	for _, done := range s.settlements {
		it.right[done.row] = 0 // but for rounding
	}
	var own, unit float64
	for k, m := range s.movable {
		if s.Unit[m.variable] != own {
			own, unit = s.Unit[m.variable], math.Pow(s.Unit[m.variable], t.power)
		}
		it.cost[k], it.unit[k], it.perUnit[k] = m.sign()*s.Cost[m.variable], unit, 1/unit
	}
	return it
}

// reduceCosts puts c - Mᵀy in the place of dx.
func (it *iterate) reduceCosts(b *block) {
	reduced := b.of(it.step.x)
	for k, cost := range b.of(it.cost) {
		reduced[k] = cost - it.columns.Dot(b.from+k, it.y)
	}
}

// measure finds the three errors, each beside the mean size of the values or the prices. On the way
// it brings the residuals up to date, and sets up the equations of the next prediction.
func (it *iterate) measure() {
	it.eachBlock(func(b *block) {
		it.reduceCosts(b)
		var products, prices, values, squares float64
		x, dual, perUnit := b.of(it.x), b.of(it.dual), b.of(it.perUnit)
		copy(dual, b.of(it.step.x))
		for _, s := range &b.sides {
			dual, slack, perUnit := dual[:len(s.price)], s.slack[:len(s.price)], perUnit[:len(s.price)]
			for k, price := range s.price {
				dual[k] -= s.sign * price
				price *= perUnit[k]
				products, prices = products+slack[k]*price, prices+price
			}
		}
		for k, residual := range dual {
			residual *= perUnit[k]
			values, squares = values+math.Abs(x[k]), squares+residual*residual
		}
		b.sums = [4]float64{products, prices, values, squares}
		it.weigh(b)
		it.share(b)
		it.push(b)
	})
	sums, _ := it.gathered()
	count := float64(max(1, it.sides))
	it.mean = sums[0] / count
	it.wrong = max(it.mean, math.Sqrt(it.visitRows()/count)/(1+sums[2]/count), math.Sqrt(sums[3]/count)/(1+sums[1]/count))
}

// point is that of some movable variables' values and rows' prices.
func (s *Solver) point(x, y []float64) *scaled.Point {
	p := &scaled.Point{X: slices.Clone(s.Lower), Reduced: make([]float64, len(s.Cost))}
	for k, m := range s.movable {
		p.X[m.variable] = m.sign() * x[k]
	}
	s.priceSettled(y)
	for j, cost := range s.Cost {
		p.Reduced[j] = cost - s.ByColumn.Dot(j, y)
	}
	return p
}
