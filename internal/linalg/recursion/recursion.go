// Package recursion solves x = c + Wx for a sparse W ≥ 0, as for the value of a policy.
//
// It takes the strongly connected components in turn, each by GMRES on Gauss-Seidel sweeps. Those are
// quickest if most entries refer to earlier unknowns.
package recursion

import (
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/linalg/krylov"
	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
)

// A System is W, by rows.
type System struct {
	sparse.Matrix
	// Components refer only to themselves and to earlier ones. Each is in rising order.
	Components [][]int32

	space krylov.Space
	swept []float64 // all 0 between uses
}

// New finds the components of a matrix, by Tarjan's method.
func New(w sparse.Matrix) *System {
	n := w.Len()
	s, low, stack := &System{Matrix: w, swept: make([]float64, n)}, make([]int32, n), []int32(nil)
	var visit func(k int32)
	visit = func(k int32) {
		stack = append(stack, k)
		depth := int32(len(stack))
		low[k] = depth
		for _, next := range w.Index[w.Start[k]:w.Start[k+1]] {
			if low[next] == 0 {
				visit(next)
			}
			low[k] = min(low[k], low[next])
		}
		if low[k] == depth {
			s.Components, stack = append(s.Components, slices.Sorted(slices.Values(stack[depth-1:]))), stack[:depth-1]
			for _, member := range s.Components[len(s.Components)-1] {
				low[member] = math.MaxInt32
			}
		}
	}
	for k := range int32(n) {
		if low[k] == 0 {
			visit(k)
		}
	}
	return s
}

// Solve improves x until each equation of x = c + factor·Wx holds to a share of its terms, or it can get no nearer.
// Where the series c + Wc + W²c + … diverges, the solution is not its sum.
func (s *System) Solve(x, c []float64, factor, share float64) {
	for _, members := range s.Components {
		s.solve(members, x, c, factor, share)
	}
}

// Converges reports whether the series does within a component: u = 1 + Wu then has a solution above 0.
func (s *System) Converges(members []int32) bool {
	const margin = 1 + 1e-8
	u := make([]float64, s.Len())
	s.solve(members, u, slices.Repeat([]float64{1}, s.Len()), margin, 1e-12)
	return !slices.ContainsFunc(members, func(k int32) bool { return !(u[k] > 0 && u[k] > margin*s.Dot(int(k), u)) })
}

const (
	stepsEach    = 40 // of a restart
	mostRestarts = 200
	patience     = 4 // restarts in a row that gain little
)

func (s *System) solve(members []int32, x, c []float64, factor, share float64) {
	if k := int(members[0]); len(members) == 1 && !slices.Contains(s.Index[s.Start[k]:s.Start[k+1]], members[0]) {
		x[k] = c[k] + factor*s.Dot(k, x)
		return
	}
	residual := make([]float64, len(members))
	for restart, idle, best := 0, 0, math.Inf(1); restart < mostRestarts; restart++ {
		worst := s.sweep(members, x, c, factor, residual)
		if idle++; worst < 0.9*best {
			best, idle = worst, 0
		}
		if !(worst > share) || idle == patience {
			return
		}
		// A sweep is x ← Gx + b, and it has just changed x by the residual of (I-G)x = b.
		correction, _ := s.space.Solve(residual, min(stepsEach, len(members)), max(0.1*share/worst, 1e-10), func(product, v []float64) {
			for at, k := range members {
				s.swept[k] = v[at]
			}
			for at, k := range members {
				s.swept[k] = factor * s.Dot(int(k), s.swept)
				product[at] -= s.swept[k]
			}
		})
		for at, k := range members {
			x[k], s.swept[k] = x[k]-residual[at]+correction[at], 0
		}
	}
}

// sweep is one of Gauss-Seidel. It notes each change, and returns the largest as a share of its equation's terms.
func (s *System) sweep(members []int32, x, c []float64, factor float64, change []float64) (worst float64) {
	for at, k := range members {
		index, weights := s.Vector(int(k))
		var sum, size float64
		for e, next := range index {
			sum, size = sum+weights[e]*x[next], size+weights[e]*math.Abs(x[next])
		}
		sum = c[k] + factor*sum
		if change[at], x[k] = sum-x[k], sum; change[at] != 0 {
			worst = max(worst, math.Abs(change[at])/(math.Abs(c[k])+size+math.Abs(sum)))
		}
	}
	return worst
}
