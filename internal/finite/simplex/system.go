package simplex

import (
	"math"

	"github.com/shadowlp/shadowlp/internal/linalg/lu"
	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
)

// A system is a square set of sparse equations, Σ a·z = constant, with a way to solve it roughly.
// Both Bx = -Nx and Bᵀy = c are of this form.
type system struct {
	equations *sparse.Matrix
	chosen    []int32   // the equations that count
	constant  []float64 // by equation; nil is all zero
	unknowns  []int32   // the entries of z to find; the others are given
	// occurrences is the transpose of equations, and counts tells whether one is chosen.
	occurrences *sparse.Matrix
	counts      func(equation int32) bool
	solve       func(*lu.Vector) // from places in chosen to places in unknowns
}

// A refiner solves the systems of a basis, as accurately as it is asked to.
type refiner struct {
	basis    *basis
	allRows  []int32
	residual lu.Vector
	sieve    sieve
}

func (r *refiner) fit() {
	r.residual.Reset(r.basis.model.Rows)
	r.allRows = sparse.Zeroed(r.allRows, r.basis.model.Rows)
	for i := range r.allRows {
		r.allRows[i] = int32(i)
	}
}

// values sets the basic entries of x, by variable, so that Mx = 0.
func (r *refiner) values(x []float64, want accuracy) {
	b := r.basis
	r.solve(&system{
		equations: &b.model.ByRow, chosen: r.allRows, unknowns: b.head,
		occurrences: &b.model.ByColumn, counts: func(int32) bool { return true },
		solve: b.factors.SolveFully,
	}, x, want)
}

// prices sets y, by row, so that each basic variable has the reduced cost zero.
func (r *refiner) prices(y, cost []float64, want accuracy) {
	b := r.basis
	r.solve(&system{
		equations: &b.model.ByColumn, chosen: b.head, constant: cost, unknowns: r.allRows,
		occurrences: &b.model.ByRow, counts: func(j int32) bool { return b.place[j] == Basic },
		solve: b.factors.SolveTransposedFully,
	}, y, want)
}

const (
	refinements = 3     // the most corrections that an accurate solve makes
	converged   = 1e-12 // no more follow one that changes each unknown by less than this share
)

// An accuracy says how to solve a system.
type accuracy uint8

const (
	rough   accuracy = iota // by one solve
	exact                   // by one solve and iterative refinement
	refined                 // by iterative refinement of the values at hand, which must be nearly right
)

func (r *refiner) solve(s *system, z []float64, want accuracy) {
	if want != refined {
		for _, u := range s.unknowns {
			z[u] = 0
		}
		r.correct(s, z, rough)
	}
	if want == rough {
		return
	}
	for range refinements {
		if r.correct(s, z, exact) {
			break
		}
	}
	r.sieve.sift(s, z)
}

// correct takes one step of iterative refinement, and reports whether it was small.
func (r *refiner) correct(s *system, z []float64, want accuracy) bool {
	v := &r.residual
	for k, equation := range s.chosen {
		index, value := s.equations.Vector(int(equation))
		x := s.constantOf(equation)
		if want == rough {
			x = roughResidual(x, index, value, z)
		} else {
			x = exactResidual(x, index, value, z)
		}
		if x != 0 {
			v.Index, v.Value[k] = append(v.Index, int32(k)), x
		}
	}
	s.solve(v)
	small := true
	for _, k := range v.Index {
		u, change := s.unknowns[k], v.Value[k]
		z[u] += change
		// An unknown that all but cancels is a true zero, which the sieve will make exact.
		if size := math.Abs(z[u]); math.Abs(change) > converged*size && size > 1e-6*math.Abs(change) && math.Abs(change) > 1e-25 {
			small = false
		}
	}
	v.Clear()
	return small
}

func (s *system) constantOf(equation int32) float64 {
	if s.constant == nil {
		return 0
	}
	return s.constant[equation]
}

// roughResidual is constant - Σ a·z.
func roughResidual(constant float64, index []int32, a, z []float64) float64 {
	for e, i := range index {
		constant -= a[e] * z[i]
	}
	return constant
}

// exactResidual is constant - Σ a·z as if in twice the precision (Ogita, Rump and Oishi).
func exactResidual(constant float64, index []int32, a, z []float64) float64 {
	sum, lost := constant, 0.0
	for e, i := range index {
		x := -z[i]
		if x == 0 {
			continue
		}
		product := float64(a[e] * x) // the conversion forbids fusing
		next := sum + product
		part := next - sum
		lost += (sum - (next - part)) + (product - part) + math.FMA(a[e], x, -product)
		sum = next
	}
	return sum + lost
}

// residualAndSize is constant - Σ a·z, and the sum of the magnitudes of those terms.
func residualAndSize(constant float64, index []int32, a, z []float64) (residual, size float64) {
	residual, size = constant, math.Abs(constant)
	for e, i := range index {
		term := a[e] * z[i]
		residual -= term
		size += math.Abs(term)
	}
	return residual, size
}
