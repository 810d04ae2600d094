package simplex

import (
	"math"

	"github.com/shadowlp/shadowlp/internal/linalg/lu"
	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
)

// A point holds the value of every variable at a basis, and the bounds that a phase works with.
type point struct {
	basis   *basis
	refiner *refiner

	x          []float64
	bounds     []bounds
	tolerances tolerances
	conceded   bool // some of the model's bounds are wider than the problem's
}

type bounds struct{ lower, upper float64 }

func (p *point) fit() {
	n := p.basis.model.Variables()
	p.x, p.bounds = sparse.Zeroed(p.x, n), sparse.Zeroed(p.bounds, n)
}

func (p *point) restoreBounds() {
	m := p.basis.model
	for j := range p.bounds {
		p.bounds[j] = bounds{m.Lower[j], m.Upper[j]}
	}
}

// at is the value of a variable with these bounds at a nonbasic place.
func (l bounds) at(place Place) float64 {
	switch place {
	case AtLower:
		return l.lower
	case AtUpper:
		return l.upper
	default:
		return 0
	}
}

// compute finds all values from the places.
func (p *point) compute(want accuracy) {
	for j, place := range p.basis.place {
		if place != Basic {
			p.x[j] = p.bounds[j].at(place)
		}
	}
	p.refiner.values(p.x, want)
}

// follow is compute for a hot start: it moves the values by what has changed in the nonbasic ones. A huge
// change would drown them in rounding, and then it reports failure.
func (p *point) follow() bool {
	b := p.basis
	b.column.Clear()
	for j, place := range b.place {
		if x := p.bounds[j].at(place); place != Basic && x != p.x[j] {
			if math.Abs(x-p.x[j]) > hugeChange {
				return false
			}
			b.addColumn(b.column, int32(j), x-p.x[j])
			p.x[j] = x
		}
	}
	b.factors.Solve(b.column)
	p.move(b.column, 1)
	return true
}

// tolerance is how far a value near x may pass its bound.
func (p *point) tolerance(x float64) float64 {
	return p.tolerances.absolute + p.tolerances.relative*math.Abs(x)
}

// infeasibility is how far variable j is above its upper bound, or (if negative) below its lower one.
// It is zero within the tolerance.
func (p *point) infeasibility(j int32) float64 {
	x, l := p.x[j], p.bounds[j]
	switch {
	case x < l.lower && x < l.lower-p.tolerance(x):
		return x - l.lower
	case x > l.upper && x > l.upper+p.tolerance(x):
		return x - l.upper
	}
	return 0
}

// feasible reports whether the basis is primal feasible.
func (p *point) feasible() bool {
	for _, j := range p.basis.head {
		if p.infeasibility(j) != 0 {
			return false
		}
	}
	return true
}

// move lowers the basic variables by step times a vector by position.
func (p *point) move(v *lu.Vector, step float64) {
	x, head := p.x, p.basis.head
	for _, k := range v.Index {
		x[head[k]] -= step * v.Value[k]
	}
}

// concede widens the model's own bounds to take in the value of variable j. It is for a violation
// that no pivot removes, and yet is too slight to prove the problem infeasible.
func (p *point) concede(j int32) {
	m, x := p.basis.model, p.x[j]
	m.Lower[j], m.Upper[j] = min(m.Lower[j], x), max(m.Upper[j], x)
	p.bounds[j] = bounds{m.Lower[j], m.Upper[j]}
	p.conceded = true
}
