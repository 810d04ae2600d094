// Package krylov solves linear equations from products alone, by GMRES (Saad and Schultz, 1986).
package krylov

import (
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/base/parallel"
	"github.com/shadowlp/shadowlp/internal/linalg/kernel"
)

// A Space keeps its memory from one restart to the next.
type Space struct {
	Threads  int // which change no result
	basis    [][]float64
	solution []float64
}

// Solve returns the x within so many products that best solves Ax = b, or the first that leaves only some share
// of b. It is valid until the next call. The function times sets its first argument, a copy of the second, to A times that.
func (s *Space) Solve(b []float64, steps int, share float64, times func(product, x []float64)) (x []float64, products int) {
	norm := math.Sqrt(s.dot(b, b))
	s.vector(0, b, norm)
	left := []float64{norm} // the residual's coordinates, as rotated
	var triangle [][]float64
	var cos, sin []float64
	for j := 0; j < steps && math.Abs(left[j]) > norm*share; j++ {
		next := s.vector(j+1, s.basis[j], 1)
		times(next, s.basis[j])
		column, below := s.orthogonalize(next, s.basis[:j+1])
		s.vector(j+1, next, below)
		for i := range j {
			column[i], column[i+1] = cos[i]*column[i]+sin[i]*column[i+1], cos[i]*column[i+1]-sin[i]*column[i]
		}
		length := math.Hypot(column[j], below)
		if length == 0 {
			break
		}
		cos, sin = append(cos, column[j]/length), append(sin, below/length)
		column[j], left = length, append(left[:j], cos[j]*left[j], -sin[j]*left[j])
		triangle = append(triangle, column)
	}
	for j := len(triangle) - 1; j >= 0; j-- {
		left[j] /= triangle[j][j]
		kernel.AddScaled(left[:j], -left[j], triangle[j])
	}
	s.solution = slices.Grow(s.solution[:0], len(b))[:len(b)]
	parallel.For(s.Threads, len(b), piece, func(_, from, to int) {
		clear(s.solution[from:to])
		for j := len(triangle) - 1; j >= 0; j-- {
			kernel.AddScaled(s.solution[from:to], left[j], s.basis[j][from:to])
		}
	})
	return s.solution, len(triangle)
}

// piece is the stretch of a vector that stays in the cache from one operation to the next.
const piece = 1 << 13

func (s *Space) dot(a, b []float64) float64 {
	return parallel.Sum(s.Threads, len(a), piece, func(from, to int) float64 { return kernel.Dot(a[from:to], b[from:to]) })
}

// orthogonalize takes each of some unit vectors out of x in turn. It returns how much of each, and the length that is left.
func (s *Space) orthogonalize(x []float64, units [][]float64) (amounts []float64, length float64) {
	amount := s.dot(x, units[0])
	for i, unit := range units {
		following := x
		if i+1 < len(units) {
			following = units[i+1]
		}
		amounts = append(amounts, amount)
		amount = parallel.Sum(s.Threads, len(x), piece, func(from, to int) float64 {
			kernel.AddScaled(x[from:to], -amounts[i], unit[from:to])
			return kernel.Dot(x[from:to], following[from:to])
		})
	}
	return amounts, math.Sqrt(amount)
}

// vector makes basis vector j equal to x over its length, or to x if that is 0.
func (s *Space) vector(j int, x []float64, length float64) []float64 {
	if j == len(s.basis) {
		s.basis = append(s.basis, nil)
	}
	s.basis[j] = slices.Grow(s.basis[j][:0], len(x))[:len(x)]
	parallel.For(s.Threads, len(x), piece, func(_, from, to int) {
		own := s.basis[j][from:to]
		copy(own, x[from:to])
		for k := 0; length > 0 && length != 1 && k < len(own); k++ {
			own[k] /= length
		}
	})
	return s.basis[j]
}
