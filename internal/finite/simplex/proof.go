package simplex

import "math"

// A verdict says what a would-be proof shows.
type verdict uint8

const (
	holds     verdict = iota
	tooSlight         // sound, but by a margin that rounding could explain
	fails
)

// A proof builds and checks the evidence that a model has no optimum.
type proof struct {
	basis   *basis
	refiner *refiner

	multipliers []float64 // by row, after a conflict that holds
	direction   []float64 // by variable, after a ray that holds
}

// conflict tries to prove that the variable at a position cannot lose its excess.
func (p *proof) conflict(position int32, excess float64) verdict {
	penalty := make([]float64, p.basis.model.variables())
	penalty[p.basis.head[position]] = math.Copysign(1, excess)
	return p.conflictOf(penalty)
}

// conflictOf tries the prices y of the given costs of basic variables as a proof of infeasibility:
// -yᵀMx, which must be zero, is above zero everywhere within the bounds (Farkas).
func (p *proof) conflictOf(penalty []float64) verdict {
	m := p.basis.model
	p.multipliers = make([]float64, m.rows)
	p.refiner.prices(p.multipliers, penalty, true)
	least, terms := 0.0, 0.0
	for j := range m.variables() {
		index, value := m.byColumn.Vector(j)
		slope, size := residualAndSize(0, index, value, p.multipliers)
		bound := m.lower[j]
		if slope < 0 {
			bound = m.upper[j]
		}
		switch {
		case math.Abs(slope) <= noiseShare*size:
		case !math.IsInf(bound, 0):
			least += slope * bound
			terms += size * math.Abs(bound)
		case math.Abs(slope) > proofMargin*size:
			return fails
		}
	}
	return judge(least, terms)
}

// ray tries to prove that the objective falls without limit as a variable moves along its edge.
func (p *proof) ray(entering int32, sign float64) verdict {
	m := p.basis.model
	p.direction = make([]float64, m.variables())
	p.direction[entering] = sign
	p.refiner.values(p.direction, true)
	fall, terms := 0.0, 0.0
	for j, step := range p.direction {
		if step < 0 && !math.IsInf(m.lower[j], -1) || step > 0 && !math.IsInf(m.upper[j], 1) {
			return fails
		}
		fall -= m.cost[j] * step
		terms += math.Abs(m.cost[j] * step)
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
