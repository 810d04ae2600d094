// Package krylov solves linear equations from products alone, by GMRES (Saad and Schultz, 1986).
package krylov

import (
	"math"

	"github.com/shadowlp/shadowlp/internal/linalg/kernel"
)

// A Space keeps its memory from one restart to the next.
type Space struct {
	basis    [][]float64
	solution []float64
}

// Solve returns the x within so many products that best solves Ax = b, or the first that leaves only some share
// of b. It is valid until the next call. The function times sets its first argument, a copy of the second, to A times that.
func (s *Space) Solve(b []float64, steps int, share float64, times func(product, x []float64)) (x []float64, products int) {
	norm := normalize(s.vector(0, b))
	left := []float64{norm} // the residual's coordinates, as rotated
	var triangle [][]float64
	var cos, sin []float64
	for j := 0; j < steps && math.Abs(left[j]) > norm*share; j++ {
		next := s.vector(j+1, s.basis[j])
		times(next, s.basis[j])
		column := make([]float64, j+1)
		for i, earlier := range s.basis[:j+1] {
			column[i] = kernel.Dot(next, earlier)
			kernel.AddScaled(next, -column[i], earlier)
		}
		below := normalize(next)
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
	s.solution = append(s.solution[:0], b...)
	clear(s.solution)
	for j := len(triangle) - 1; j >= 0; j-- {
		weight := left[j] / triangle[j][j]
		kernel.AddScaled(left[:j], -weight, triangle[j])
		kernel.AddScaled(s.solution, weight, s.basis[j])
	}
	return s.solution, len(triangle)
}

// vector makes basis vector j a copy of x.
func (s *Space) vector(j int, x []float64) []float64 {
	if j == len(s.basis) {
		s.basis = append(s.basis, nil)
	}
	s.basis[j] = append(s.basis[j][:0], x...)
	return s.basis[j]
}

// normalize scales x to length 1, unless it is 0, and returns the length that it had.
func normalize(x []float64) float64 {
	length := math.Sqrt(kernel.Dot(x, x))
	for s := 0; length > 0 && s < len(x); s++ {
		x[s] /= length
	}
	return length
}
