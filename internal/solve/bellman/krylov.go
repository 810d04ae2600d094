package bellman

import (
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
	k.room, k.space.Threads = e.centred(append(k.room[:0], e.residual...)), e.threads
	correction, products := k.space.Solve(k.room, steps, enough/e.span/2, func(product, _ []float64) {
		e.addScaled(product, -1, e.times(e.precondition(product)))
		e.centred(product)
	})
	e.addScaled(e.x, 1, e.precondition(correction))
	e.measure()
	return 2 * (products + 1)
}
