package simplex

import (
	"context"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
)

// primal is the primal simplex method: it keeps the basis primal feasible, and brings in the
// variables whose reduced costs promise a gain.
type primal struct {
	*state
	// Devex (Harris): weights estimate the length of each edge in the space of the reference variables.
	weights    []float64
	reference  []bool
	misjudged  int     // weights found to be far too large since the reference was set
	attractive ranking // by variable: gain over weight

	textbook        bool // bounds are never perturbed
	onPivot         func(Pivot)
	infeasibilities int // the variables that Phase I has still to bring within their bounds
	inPhaseOne      bool
}

// begin sets up a run of pivots. The basis must be primal feasible within the working bounds.
func (p *primal) begin() {
	n := p.model.Variables()
	p.weights, p.reference = sparse.Zeroed(p.weights, n), sparse.Zeroed(p.reference, n)
	p.attractive.reset(n)
	p.resetWeights()
	p.stalled, p.prices.isExact = 0, false
	p.prepare()
}

// run pivots until the basis is dual feasible.
func (p *primal) run(ctx context.Context) outcome {
	return p.iterate(ctx, p.step, func() {
		p.point.compute(p.accuracy())
		p.prepare()
	})
}

// beginPhaseOne sets out to minimize the sum of the infeasibilities. A variable beyond a bound gets
// that bound as its only limit, from the other side, and a unit cost that pushes it there. When it
// arrives and leaves the basis, it gets its true bounds back and costs nothing.
func (p *primal) beginPhaseOne() {
	pt, pr := p.point, p.prices
	clear(pr.cost)
	pr.unit = slices.Repeat([]float64{1}, len(pr.cost))
	p.infeasibilities = 0
	for _, j := range p.basis.head {
		switch infeasibility, l := pt.infeasibility(j), pt.bounds[j]; {
		case infeasibility < 0:
			pt.bounds[j], pr.cost[j] = bounds{math.Inf(-1), l.lower}, -1
			p.infeasibilities++
		case infeasibility > 0:
			pt.bounds[j], pr.cost[j] = bounds{l.upper, math.Inf(1)}, 1
			p.infeasibilities++
		}
	}
	pr.compute(rough)
	p.inPhaseOne = true
	p.begin()
}

func (p *primal) prepare() {
	if p.misjudged > 3 {
		p.resetWeights()
	}
	for j := range int32(len(p.weights)) {
		if !p.model.Fixed(j) {
			p.rank(j)
		}
	}
	if p.onPivot != nil {
		p.objective = p.workingObjective()
	}
}

func (p *primal) resetWeights() {
	for j, place := range p.basis.place {
		p.weights[j], p.reference[j] = 1, place != Basic
	}
	p.misjudged = 0
}

func (p *primal) rank(j int32) {
	gain := p.prices.gain(j)
	if gain != 0 {
		gain /= p.weights[j]
	}
	p.attractive.set(j, gain)
}

func (p *primal) step() outcome {
	entering := p.attractive.best()
	if entering == none {
		return reached
	}
	b := p.basis
	b.ftran(entering)
	if !p.confirmGain(entering) {
		return going
	}
	sign := -math.Copysign(1, p.prices.reduced[entering].value)
	position, length := p.ratioTest(entering, sign, leastPivot)
	if math.IsInf(length, 1) {
		p.stepsLeft -= stepsPerProof
		if !p.inPhaseOne && p.proof.ray(entering, sign) == holds {
			return Unbounded
		}
		position, length = p.ratioTest(entering, sign, lastResortPivot)
		if math.IsInf(length, 1) {
			return p.setAside(&p.attractive, entering)
		}
	}
	if position == none {
		p.flip(entering, sign*length)
		return going
	}
	if p.postpones(b.column.Value[position]) {
		p.attractive.set(entering, 0)
		return going
	}
	b.btran(position)
	b.price()
	if !b.agrees(position, b.row.at(entering)) {
		return p.disagree(&p.attractive, entering)
	}
	p.pivot(position, entering, sign, length)
	return going
}

// confirmGain computes the entering variable's reduced cost afresh from its column, and reports
// whether it still promises a gain. If not, the updates had let noise from larger costs into it.
func (p *primal) confirmGain(entering int32) bool {
	cost, b := p.prices.cost, p.basis
	reduced, size := cost[entering], 0.0
	for _, k := range b.column.Index {
		term := cost[b.head[k]] * b.column.Value[k]
		reduced -= term
		size += math.Abs(term)
	}
	d := &p.prices.reduced[entering]
	if p.polishing || math.Abs(reduced-d.value) <= 0.5*math.Abs(d.value) {
		return true
	}
	d.value = reduced
	if math.Abs(reduced) <= roundOff*size {
		d.value = 0
	}
	p.rank(entering)
	return p.prices.gain(entering) != 0
}

// advance changes the entering variable by step.
func (p *primal) advance(entering int32, step float64) {
	p.point.move(p.basis.column, step)
	p.point.x[entering] += step
	p.objective += step * p.prices.reduced[entering].value
	p.stalled++
	if math.Abs(step) > p.point.tolerances.absolute {
		p.stalled = 0
	}
}

// flip takes a variable to its other bound.
func (p *primal) flip(j int32, step float64) {
	p.advance(j, step)
	place := p.basis.place[j].opposite()
	p.basis.place[j], p.point.x[j] = place, p.point.bounds[j].at(place)
	p.pivots++
	p.rank(j)
	p.report(j, j)
}

func (p *primal) pivot(position, entering int32, sign, length float64) {
	b, pt := p.basis, p.point
	leaving, entry, to := b.head[position], b.column.Value[position], AtUpper
	if sign*entry > 0 {
		to = AtLower
	}
	p.advance(entering, sign*length)
	p.prices.pivot(entering, leaving, entry)
	if p.inPhaseOne && p.prices.cost[leaving] != 0 {
		to = to.opposite()
		p.prices.shift(leaving, p.prices.reduced[leaving].value-p.prices.cost[leaving])
		p.prices.cost[leaving] = 0
		pt.bounds[leaving] = bounds{p.model.Lower[leaving], p.model.Upper[leaving]}
		p.infeasibilities--
	}
	// The tolerance of the ratio test may have left the variable beyond its bound, which then gives way.
	if l := &pt.bounds[leaving]; length == 0 && to == AtLower && pt.x[leaving] < l.lower {
		l.lower = pt.x[leaving]
	} else if length == 0 && to == AtUpper && pt.x[leaving] > l.upper {
		l.upper = pt.x[leaving]
	}
	pt.x[leaving] = pt.bounds[leaving].at(to)

	weight := p.measureEdge(entering) / math.Abs(entry)
	p.exchange(position, entering, to)
	for k, j := range b.row.index {
		if w := weight * math.Abs(b.row.value[k]); w > p.weights[j] {
			p.weights[j] = w
		}
		p.rank(j)
	}
	p.weights[leaving] = max(weight, 1)
	if !p.model.Fixed(leaving) {
		p.rank(leaving)
	}
	p.report(entering, leaving)
}

// measureEdge returns the true weight of the entering variable.
func (p *primal) measureEdge(entering int32) float64 {
	b, sum := p.basis, 0.0
	if p.reference[entering] {
		sum = 1
	}
	for _, k := range b.column.Index {
		if p.reference[b.head[k]] {
			sum += b.column.Value[k] * b.column.Value[k]
		}
	}
	weight := max(math.Sqrt(sum), 1)
	if p.weights[entering] > 3*weight {
		p.misjudged++
	}
	return weight
}

func (p *primal) report(entering, leaving int32) {
	if p.onPivot == nil {
		return
	}
	objective := p.objective * p.model.ObjectiveScale
	if p.inPhaseOne {
		objective = 0
		for _, j := range p.basis.head {
			x := p.point.x[j]
			objective += max(p.model.Lower[j]-x, x-p.model.Upper[j], 0) * p.model.Scale[j]
		}
	}
	p.onPivot(Pivot{Entering: int(entering), Leaving: int(leaving), Feasible: !p.inPhaseOne, Objective: objective})
}
