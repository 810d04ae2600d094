package bellman

import (
	"math"

	"github.com/shadowlp/shadowlp/internal/linalg/kernel"
)

// krylov is GMRES (Saad and Schultz, 1986) on I - β·P, with residuals whose mean is 0. That takes
// out the constant, which is the slowest mode and does not matter. It keeps its memory.
type krylov struct {
	basis [][]float64
	room  []float64
}

// reduce corrects an evaluation by one restart, and returns the number of sweeps that it made.
func (k *krylov) reduce(e *evaluation, enough float64) int {
	// Each step costs a sweep, and a pass over each earlier vector.
	steps := min(max(4*e.size/len(e.x), 20), 60)
	norm := normalize(centred(k.vector(0, e.residual)))
	left := []float64{norm} // the residual's coordinates, as rotated
	var triangle [][]float64
	var cos, sin []float64
	for j := 0; j < steps && math.Abs(left[j]) > norm*enough/e.span/2; j++ {
		k.room = e.precondition(append(k.room[:0], k.basis[j]...))
		next := k.vector(j+1, k.room)
		addScaled(next, -1, e.times(k.room))
		centred(next)
		column := make([]float64, j+1)
		for i, earlier := range k.basis[:j+1] {
			column[i] = kernel.Dot(next, earlier)
			addScaled(next, -column[i], earlier)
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
	k.room = resized(k.room, len(e.x))
	clear(k.room)
	for j := len(triangle) - 1; j >= 0; j-- {
		weight := left[j] / triangle[j][j]
		addScaled(left[:j], -weight, triangle[j])
		addScaled(k.room, weight, k.basis[j])
	}
	addScaled(e.x, 1, e.precondition(k.room))
	e.measure()
	return 2 * (len(triangle) + 1)
}

// vector makes basis vector j a copy of x.
func (k *krylov) vector(j int, x []float64) []float64 {
	if j == len(k.basis) {
		k.basis = append(k.basis, nil)
	}
	k.basis[j] = append(k.basis[j][:0], x...)
	return k.basis[j]
}

func centred(x []float64) []float64 {
	mean := 0.0
	for _, value := range x {
		mean += value
	}
	mean /= float64(len(x))
	for s := range x {
		x[s] -= mean
	}
	return x
}

// normalize scales x to length 1, unless it is 0, and returns the length that it had.
func normalize(x []float64) float64 {
	length := math.Sqrt(kernel.Dot(x, x))
	for s := 0; length > 0 && s < len(x); s++ {
		x[s] /= length
	}
	return length
}

func addScaled(x []float64, factor float64, y []float64) {
	for s, value := range y[:len(x)] {
		x[s] += factor * value
	}
}
