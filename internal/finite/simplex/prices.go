package simplex

import (
	"math"

	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
)

// prices hold the duals and reduced costs at a basis, and the costs that a phase works with.
type prices struct {
	basis   *basis
	refiner *refiner

	cost       []float64
	unit       []float64 // of each variable's cost
	y          []float64 // as of the last compute, unless the start was hot
	reduced    []reducedCost
	size       []float64 // |c| + Σ|a·y|, as of the last compute
	tolerances tolerances

	isHot   bool // the solve began with the last one's factors, and its few pivots update y
	isExact bool // nothing has changed since an exact compute with the model's costs
}

type reducedCost struct {
	value     float64
	tolerance float64 // how far it may have the wrong sign
}

func (p *prices) fit() {
	n := p.basis.model.Variables()
	p.cost, p.y = sparse.Zeroed(p.cost, n), sparse.Zeroed(p.y, p.basis.model.Rows)
	p.reduced, p.size = sparse.Zeroed(p.reduced, n), sparse.Zeroed(p.size, n)
}

func (p *prices) restoreCosts() {
	copy(p.cost, p.basis.model.Cost)
	p.unit = p.basis.model.Unit
}

// compute finds the duals and reduced costs from the costs.
func (p *prices) compute(want accuracy) {
	p.isExact = false
	p.refiner.prices(p.y, p.cost, want)
	reduced, size := p.reduced[:len(p.cost)], p.size[:len(p.cost)]
	for j, c := range p.cost {
		reduced[j].value, size[j] = c, math.Abs(c)
	}
	for i, y := range p.y {
		if y == 0 {
			continue
		}
		index, value := p.basis.model.ByRow.Vector(i)
		for e, j := range index {
			term := value[e] * y
			reduced[j].value -= term
			size[j] += math.Abs(term)
		}
	}
	for _, j := range p.basis.head {
		p.reduced[j].value = 0
	}
	p.setTolerances(p.tolerances)
}

func (p *prices) setTolerances(t tolerances) {
	p.tolerances = t
	for j, size := range p.size {
		p.reduced[j].tolerance = t.absolute*p.unit[j] + t.relative*size
	}
}

// gain is the rate at which the objective falls if variable j leaves its place, or zero if that
// is within the tolerance. The caller must rule out fixed variables.
func (p *prices) gain(j int32) float64 {
	d := p.reduced[j]
	gain := -d.value * p.basis.place[j].inward()
	if p.basis.place[j] == AtZero {
		gain = math.Abs(d.value)
	}
	if gain > d.tolerance {
		return gain
	}
	return 0
}

// inward is the sign of a move off a bound, and zero for the other places.
func (p Place) inward() float64 { return inwards[p] }

var inwards = [1 << 8]float64{AtLower: 1, AtUpper: -1}

// feasible reports whether the basis is dual feasible.
func (p *prices) feasible() bool {
	for j := range int32(len(p.reduced)) {
		if p.gain(j) != 0 && !p.basis.model.Fixed(j) {
			return false
		}
	}
	return true
}

// shift changes the cost of nonbasic variable j so that it has the given reduced cost.
func (p *prices) shift(j int32, reduced float64) {
	p.cost[j] += reduced - p.reduced[j].value
	p.reduced[j].value, p.isExact = reduced, false
}

// perturbationOf is the size of a perturbation of variable j's cost.
func (p *prices) perturbationOf(j int32) float64 {
	return perturbation * (p.unit[j] + min(math.Abs(p.basis.model.Cost[j]), 100*p.unit[j]))
}

// pivot updates the reduced costs for an exchange on the given entry of the current row.
func (p *prices) pivot(entering, leaving int32, entry float64) {
	reduced, row := p.reduced, &p.basis.row
	step := reduced[entering].value / entry
	if step != 0 {
		value := row.value[:len(row.index)]
		for k, j := range row.index {
			reduced[j].value -= step * value[k]
		}
	}
	reduced[entering].value, reduced[leaving].value = 0, -step
	p.isExact = false
	if v := p.basis.inverseRow; p.isHot {
		for _, i := range v.Index {
			p.y[i] += step * v.Value[i]
		}
	}
}
