package simplex

import (
	"math"

	"github.com/shadowlp/shadowlp/internal/linalg/lu"
)

// A point holds the value of every variable at a basis, and the bounds that a phase works with.
type point struct {
	basis   *basis
	refiner *refiner

	x      []float64
	limits []limits
	grade  precision
}

type limits struct{ lower, upper float64 }

func newPoint(b *basis, r *refiner) *point {
	n := b.model.variables()
	p := &point{basis: b, refiner: r, x: make([]float64, n), limits: make([]limits, n), grade: coarse()}
	p.restoreBounds()
	return p
}

func (p *point) restoreBounds() {
	m := p.basis.model
	for j := range p.limits {
		p.limits[j] = limits{m.lower[j], m.upper[j]}
	}
}

// at is the value of a variable with these limits at a nonbasic place.
func (l limits) at(place Place) float64 {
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
func (p *point) compute(accurate bool) {
	for j, place := range p.basis.place {
		p.x[j] = p.limits[j].at(place)
	}
	p.refiner.values(p.x, accurate)
}

// slack is how far a value near x may pass its bound.
func (p *point) slack(x float64) float64 { return p.grade.absolute + p.grade.relative*math.Abs(x) }

// excess is how far variable j is above its upper bound, or (if negative) below its lower one.
// It is zero within the slack.
func (p *point) excess(j int32) float64 {
	x, l := p.x[j], p.limits[j]
	slack := p.slack(x)
	if x < l.lower-slack {
		return x - l.lower
	}
	if x > l.upper+slack {
		return x - l.upper
	}
	return 0
}

func (p *point) feasible() bool {
	for _, j := range p.basis.head {
		if p.excess(j) != 0 {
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
	m.lower[j], m.upper[j] = min(m.lower[j], x), max(m.upper[j], x)
	p.limits[j] = limits{m.lower[j], m.upper[j]}
}
