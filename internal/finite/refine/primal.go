package refine

import "math"

// A point is a value for each column, within its bounds, and what follows from them.
type point struct {
	x        []float64
	activity []float64 // Ax
	// scale is what a row's violation is judged against: the size of its own terms, and a little of
	// the largest row up to its period, whose rounding errors it may have inherited.
	scale []float64
}

// inherited is the share of the largest earlier row in a row's scale.
const inherited = 1e-4

func (p *Program) pointAt(x []float64) point {
	rows := p.Rows.Len()
	at := point{x: make([]float64, len(x)), activity: make([]float64, rows), scale: make([]float64, rows)}
	for j, value := range x {
		at.x[j] = min(max(value, p.Cols.Lower[j]), p.Cols.Upper[j])
	}
	largest := make([]float64, p.periods())
	for i := range rows {
		index, value := p.Matrix.Vector(i)
		var sum, size float64
		for e, j := range index {
			term := value[e] * at.x[j]
			sum += term
			size += math.Abs(term)
		}
		at.activity[i], at.scale[i] = sum, size
		largest[p.RowTiming.Period[i]] = max(largest[p.RowTiming.Period[i]], size)
	}
	for t := 1; t < len(largest); t++ {
		largest[t] = max(largest[t], largest[t-1])
	}
	for i := range rows {
		// The next period counts too: a first period of zeros has no scale of its own.
		at.scale[i] += inherited * largest[min(int(p.RowTiming.Period[i])+1, len(largest)-1)]
	}
	return at
}

// excess is how far row i lies outside its bounds.
func (p *Program) excess(at *point, i int) float64 {
	return max(0, p.Rows.Lower[i]-at.activity[i], at.activity[i]-p.Rows.Upper[i])
}

func (p *Program) feasible(at *point, tolerance float64) bool {
	for j, lower := range p.Cols.Lower {
		if lower > p.Cols.Upper[j] {
			return false
		}
	}
	for i := range at.activity {
		if !(p.excess(at, i) <= tolerance*at.scale[i]) {
			return false
		}
	}
	return true
}

// Try returns the solution that x is, without prices, if it satisfies the rows but for rounding.
func (p *Program) Try(x []float64) (*Solution, bool) {
	at := p.pointAt(x)
	if !p.feasible(&at, 10*noise) {
		return nil, false
	}
	cost := p.costAt(at.x)
	return &Solution{X: at.x, Value: cost.value(), Lower: math.Inf(-1), Upper: cost.value() + cost.error()}, true
}

func (p *Program) costAt(x []float64) total {
	var cost total
	cost.add(p.Constant)
	for j, weight := range p.ColTiming.Weights(0) {
		cost.add(weight * p.Cols.Cost[j] * x[j])
	}
	return cost
}

// upperBound is the cost of a point, plus what it would cost at the prices to mend the rows.
func (p *Program) upperBound(at *point, prices []float64) float64 {
	if !p.feasible(at, proofTolerance) {
		return math.Inf(1)
	}
	cost := p.costAt(at.x)
	for i, weight := range p.RowTiming.Weights(0) {
		cost.add(weight * math.Abs(prices[i]) * p.excess(at, i))
	}
	return cost.value() + cost.error()
}
