package bellman

import (
	"github.com/shadowlp/shadowlp/internal/linalg/kernel"
	"github.com/shadowlp/shadowlp/internal/linalg/krylov"
)

// A reducer is GMRES on I - β·P, with residuals whose mean is 0. That takes
// out the constant, which is the slowest mode and does not matter. It keeps its memory.
type reducer struct {
	space krylov.Space
	room  []float64
}

// reduce corrects an evaluation by one restart, and returns the number of sweeps that it made.
func (k *reducer) reduce(e *evaluation, enough float64) int {
	// Each step costs a sweep, and a pass over each earlier vector.
	steps := min(max(4*e.size/len(e.x), 20), 60)
	k.room = centred(append(k.room[:0], e.residual...))
	correction, products := k.space.Solve(k.room, steps, enough/e.span/2, func(product, x []float64) {
		k.room = e.precondition(append(k.room[:0], x...))
		copy(product, k.room)
		kernel.AddScaled(product, -1, e.times(k.room))
		centred(product)
	})
	kernel.AddScaled(e.x, 1, e.precondition(correction))
	e.measure()
	return 2 * (products + 1)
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
