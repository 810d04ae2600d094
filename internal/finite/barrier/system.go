package barrier

import (
	"math"

	"github.com/samber/lo"
	"github.com/shadowlp/shadowlp/internal/base/parallel"
	"github.com/shadowlp/shadowlp/internal/linalg/kernel"
	"github.com/shadowlp/shadowlp/internal/linalg/ldl"
	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
)

// Newton's equations come down to
//
//	M·dx = r,  Mᵀ·dy - Θ⁻¹·dx = g.
//
// Putting in dx = Θ·(Mᵀ·dy - g) leaves M·Θ·Mᵀ, in which all the rows of a column are neighbours. So a long
// column, such as a capacity that every time slice reads, is held apart: its dx stays an unknown, after those of dy.

// An apart variable is one of those.
type apart struct{ variable, unknown int }

// longColumn is the fewest entries of one.
const longColumn = 16

// holdApart chooses the long columns whose rows have few others. Where those overlap, as the lifetimes of
// successive plants do, their rows are neighbours in any case.
func (s *Solver) holdApart() (unknowns int) {
	long := make([]int, s.Rows)
	for k := range s.columns.Len() {
		if index, _ := s.columns.Vector(k); len(index) >= longColumn {
			for _, i := range index {
				long[i]++
			}
		}
	}
	unknowns = s.Rows
	for k := range s.blocks {
		b := &s.blocks[k]
		for j := b.from; j < b.to; j++ {
			index, _ := s.columns.Vector(j)
			if len(index) < longColumn {
				continue
			}
			overlap := 0
			for _, i := range index {
				overlap += long[i]
			}
			if len(index)*len(index) > 4*overlap {
				b.apart, unknowns = append(b.apart, apart{j, unknowns}), unknowns+1
			}
		}
	}
	return unknowns
}

// elements has a vector for each variable, which is empty if it adds nothing off the diagonal. Then
// come the entries of those held apart, each paired with its unknown.
func (s *Solver) elements() *sparse.Matrix {
	elements := &sparse.Matrix{}
	elements.Grow(s.columns.Len(), len(s.columns.Index))
	var all []apart
	for _, b := range s.blocks {
		next := len(all)
		all = append(all, b.apart...)
		for j := b.from; j < b.to; j++ {
			if index, value := s.columns.Vector(j); next < len(all) && all[next].variable == j {
				next++
			} else if len(index) > 1 {
				elements.Append(index, value)
			}
			elements.End()
		}
	}
	for _, a := range all {
		index, value := s.columns.Vector(a.variable)
		for e, i := range index {
			elements.Append([]int32{i, int32(a.unknown)}, []float64{value[e], 1})
			elements.End()
		}
	}
	return elements
}

// rowsEach is how many rows a thread takes at a time.
const rowsEach = 512

func (it *iterate) eachRow(do func(from, to int)) {
	parallel.For(it.threads, it.Rows, rowsEach, func(_, from, to int) { do(from, to) })
}

// share has the factor know of a block's Θ.
func (it *iterate) share(b *block) {
	n := &it.numbers
	copy(b.of(n.Weights), b.of(it.weights))
	for _, a := range b.apart {
		n.Weights[a.variable], n.Diagonal[a.unknown] = 0, -1/it.weights[a.variable]
	}
}

// visitRows finds in one pass each row's residual, its diagonal entry, and the right side for the g that has been pushed.
// It returns the sum of the squared residuals.
func (it *iterate) visitRows() (sum float64) {
	x, weights, pushed := it.x, it.numbers.Weights[:len(it.x)], it.pushed[:len(it.x)]
	it.eachRow(func(from, to int) {
		squares := 0.0
		for i := from; i < to; i++ {
			index, value := it.rows.Vector(i)
			residual, diagonal, push := it.right[i], it.give(i), 0.0
			for e, a := range value {
				j := index[e]
				residual, diagonal, push = residual-a*x[j], diagonal+a*a*weights[j], push+a*pushed[j]
			}
			it.primal[i], it.numbers.Diagonal[i], it.step.y[i] = residual, diagonal*(1+aboveRounding), residual+push
			squares += residual * residual
		}
		it.squares[from/rowsEach] = squares
	})
	return lo.Sum(it.squares)
}

// aboveRounding keeps the pivot of a row that the others nearly imply, as with a conserved total, from being noise.
const aboveRounding = 1e-13

// give is the weight of a slack that a far higher price than the row's presses to its bound. Each row gets
// it, so that it has a pivot even if all its columns are held apart, or if it repeats other rows.
func (it *iterate) give(row int) float64 {
	unit := it.Unit[it.Cols+row]
	price := 100 * (10 + math.Abs(it.y[row])/unit)
	return min(max(it.mean, leastMean), 1) / (price * price * unit)
}

// leastMean keeps such a pivot from shrinking until it drowns the later ones in rounding.
const leastMean = 1e-3

func (s *Solver) newNumbers() ldl.Numbers {
	n := ldl.Numbers{Weights: make([]float64, s.elementCount), Diagonal: make([]float64, s.unknowns)}
	for k := range n.Weights {
		n.Weights[k] = 1
	}
	return n
}

// push takes a block's g, which is in the place of dx, into the equations.
func (it *iterate) push(b *block) {
	d := &it.step
	kernel.Multiply(b.of(it.pushed), b.of(d.x), b.of(it.numbers.Weights))
	for _, a := range b.apart {
		d.y[a.unknown] = d.x[a.variable]
	}
}

// begin sets up the equations for the g that setG gives each block, with the primal residual as r.
func (it *iterate) begin(setG func(b *block)) {
	it.eachBlock(func(b *block) {
		setG(b)
		it.push(b)
	})
	it.eachRow(func(from, to int) {
		for i := from; i < to; i++ {
			it.step.y[i] = it.primal[i] + it.rows.Dot(i, it.pushed)
		}
	})
}

// finish solves them, and tells each block when its dx is there.
func (it *iterate) finish(tell func(b *block)) {
	d := &it.step
	it.factor.Solve(d.y, it.threads)
	it.eachBlock(func(b *block) {
		x, weights := b.of(d.x), b.of(it.weights)
		for k, g := range x {
			x[k] = weights[k] * (it.columns.Dot(b.from+k, d.y) - g)
		}
		for _, a := range b.apart {
			d.x[a.variable] = d.y[a.unknown]
		}
		tell(b)
	})
}
