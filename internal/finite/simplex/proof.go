package simplex

import (
	"math"

	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
)

// A verdict says what a would-be proof shows.
type verdict uint8

const (
	holds     verdict = iota
	tooSlight         // sound, but by a margin that rounding could explain
	fails
)

// A proof builds and checks the evidence that a model has no optimum, or none below some value.
type proof struct {
	basis   *basis
	refiner *refiner

	farkas    []float64 // by row, after a conflict that holds
	duals     []float64 // by row, after a bound
	direction []float64 // by variable, after a ray that holds
	penalty   []float64 // scratch
}

// conflict tries to prove that the variable at a position cannot lose its infeasibility.
func (p *proof) conflict(position int32, infeasibility float64) verdict {
	p.penalty = sparse.Zeroed(p.penalty, p.basis.model.Variables())
	p.penalty[p.basis.head[position]] = math.Copysign(1, infeasibility)
	return p.conflictOf(p.penalty)
}

// conflictOf tries the duals y of the given costs of basic variables as a proof of infeasibility:
// -yᵀMx, which must be zero, is above zero everywhere within the bounds (Farkas).
func (p *proof) conflictOf(penalty []float64) verdict {
	p.farkas = sparse.Zeroed(p.farkas, p.basis.model.Rows)
	return judge(p.lagrangian(p.farkas, penalty, 0))
}

// bound is a value that no solution undercuts, from the duals of the model's own costs (weak duality).
func (p *proof) bound() float64 {
	p.duals = sparse.Zeroed(p.duals, p.basis.model.Rows)
	least, terms := p.lagrangian(p.duals, p.basis.model.Cost, 1)
	return least - proofMargin*terms
}

// lagrangian sets y to the duals of some costs c. It returns the least of
// weight·cᵀx - yᵀMx within the bounds, and the size of its terms.
func (p *proof) lagrangian(y, cost []float64, weight float64) (least, terms float64) {
	m := p.basis.model
	p.refiner.prices(y, cost, exact)
	for j, c := range cost {
		index, value := m.ByColumn.Vector(j)
		slope, size := residualAndSize(weight*c, index, value, y)
		bound := m.Lower[j]
		if slope < 0 {
			bound = m.Upper[j]
		}
		switch {
		case math.Abs(slope) <= noiseShare*size:
		case !math.IsInf(bound, 0):
			least += slope * bound
			terms += size * math.Abs(bound)
		case math.Abs(slope) > proofMargin*size:
			return math.Inf(-1), 0
		}
	}
	return least, terms
}

// ray tries to prove that the objective falls without limit as a variable moves along its edge.
func (p *proof) ray(entering int32, sign float64) verdict {
	m := p.basis.model
	p.direction = sparse.Zeroed(p.direction, m.Variables())
	p.direction[entering] = sign
	p.refiner.values(p.direction, exact)
	fall, terms := 0.0, 0.0
	for j, step := range p.direction {
		if step < 0 && !math.IsInf(m.Lower[j], -1) || step > 0 && !math.IsInf(m.Upper[j], 1) {
			return fails
		}
		fall -= m.Cost[j] * step
		terms += math.Abs(m.Cost[j] * step)
	}
	return judge(fall, terms)
}

// judge says whether a sum with terms of the given size is safely above zero.
func judge(sum, terms float64) verdict {
	switch {
	case sum > proofMargin*terms:
		return holds
	case sum >= -proofMargin*terms:
		return tooSlight
	}
	return fails
}
