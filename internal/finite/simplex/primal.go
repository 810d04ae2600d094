package simplex

import "math"

// primal is the primal simplex method: it keeps the values within their bounds, and brings in the
// variables whose reduced costs promise a gain.
type primal struct {
	*walk
	// Devex (Harris): weights estimate the length of each edge in the space of the reference variables.
	weights    []float64
	reference  []bool
	misjudged  int     // weights found to be far too large since the reference was set
	attractive ranking // by variable: gain over weight

	textbook  bool // bounds are never perturbed
	onPivot   func(Pivot)
	objective float64 // with the working costs
	violators int     // the variables that Phase I has still to bring within their bounds
	seeking   bool    // in Phase I
}

func newPrimal(w *walk, opts Options) *primal {
	n := w.model.variables()
	p := &primal{
		walk: w, weights: make([]float64, n), reference: make([]bool, n), attractive: newRanking(n),
		textbook: opts.Method == Primal,
	}
	if p.textbook {
		p.onPivot = opts.OnPivot
	}
	return p
}

// run pivots until no variable promises a gain. The values must be feasible.
func (p *primal) run() outcome {
	p.resetWeights()
	p.stalled = 0
	p.prepare()
	return p.repeat(p.step, func() {
		p.point.compute(p.polishing)
		p.prepare()
	})
}

// phaseOne minimizes the sum of the infeasibilities. A variable beyond a bound gets that bound as
// its only limit, from the other side, and a unit cost that pushes it there. When it arrives and
// leaves the basis, it gets its true bounds back and costs nothing.
func (p *primal) phaseOne() outcome {
	pt, pr := p.point, p.prices
	clear(pr.cost)
	pr.unit = make([]float64, len(pr.cost))
	for j := range pr.unit {
		pr.unit[j] = 1
	}
	p.violators = 0
	for _, j := range p.basis.head {
		switch excess, l := pt.excess(j), pt.limits[j]; {
		case excess < 0:
			pt.limits[j], pr.cost[j] = limits{math.Inf(-1), l.lower}, -1
			p.violators++
		case excess > 0:
			pt.limits[j], pr.cost[j] = limits{l.upper, math.Inf(1)}, 1
			p.violators++
		}
	}
	pr.compute(false)
	p.seeking = true
	result := p.run()
	p.seeking = false
	if result == reached && p.violators > 0 && p.proof.conflictOf(pr.cost) == holds {
		result = infeasible
	}
	pt.restoreBounds()
	pr.restoreCosts()
	return result
}

func (p *primal) prepare() {
	if p.misjudged > 3 {
		p.resetWeights()
	}
	for j := range int32(len(p.weights)) {
		if !p.model.fixed(j) {
			p.rank(j)
		}
	}
	if p.onPivot == nil {
		return
	}
	p.objective = 0
	for j, c := range p.prices.cost {
		p.objective += c * p.point.x[j]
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
	b.findColumn(entering)
	if !p.confirmGain(entering) {
		return going
	}
	sign := -math.Copysign(1, p.prices.reduced[entering].value)
	position, length := p.ratioTest(entering, sign, leastPivot)
	if math.IsInf(length, 1) {
		if p.stepsLeft -= stepsPerProof; !p.seeking && p.proof.ray(entering, sign) == holds {
			return unbounded
		}
		if position, length = p.ratioTest(entering, sign, lastResortPivot); math.IsInf(length, 1) {
			return p.setAside(&p.attractive, entering)
		}
	}
	if position == none {
		p.cross(entering, sign*length)
		return going
	}
	if p.postpones(b.column.Value[position]) {
		p.attractive.set(entering, 0)
		return going
	}
	b.findInverseRow(position)
	if b.findRow(); !b.agrees(position, b.row.at(entering)) {
		return p.setAside(&p.attractive, entering)
	}
	p.pivot(position, entering, sign, length)
	return going
}

// confirmGain computes the entering variable's reduced cost afresh from its column, and reports
// whether it still promises a gain. If not, the updates had let noise from larger money into it.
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
	if d.value = reduced; math.Abs(reduced) <= roundOff*size {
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
	if p.stalled++; math.Abs(step) > p.point.grade.absolute {
		p.stalled = 0
	}
}

// cross takes a variable to its other bound.
func (p *primal) cross(j int32, step float64) {
	p.advance(j, step)
	place := p.basis.place[j].opposite()
	p.basis.place[j], p.point.x[j] = place, p.point.limits[j].at(place)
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
	if p.seeking && p.prices.cost[leaving] != 0 {
		to = to.opposite()
		p.prices.shift(leaving, p.prices.reduced[leaving].value-p.prices.cost[leaving])
		p.prices.cost[leaving] = 0
		pt.limits[leaving] = limits{p.model.lower[leaving], p.model.upper[leaving]}
		p.violators--
	}
	// The slack of the ratio test may have left the variable beyond its bound, which then gives way.
	if l := &pt.limits[leaving]; length == 0 && to == AtLower && pt.x[leaving] < l.lower {
		l.lower = pt.x[leaving]
	} else if length == 0 && to == AtUpper && pt.x[leaving] > l.upper {
		l.upper = pt.x[leaving]
	}
	pt.x[leaving] = pt.limits[leaving].at(to)

	weight := p.measureEdge(entering) / math.Abs(entry)
	p.exchange(position, entering, to)
	for k, j := range b.row.index {
		if w := weight * math.Abs(b.row.value[k]); w > p.weights[j] {
			p.weights[j] = w
		}
		p.rank(j)
	}
	if p.weights[leaving] = max(weight, 1); !p.model.fixed(leaving) {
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
	objective := p.objective * p.model.money
	if p.seeking {
		objective = 0
		for _, j := range p.basis.head {
			x := p.point.x[j]
			objective += max(p.model.lower[j]-x, x-p.model.upper[j], 0) * p.model.scale[j]
		}
	}
	p.onPivot(Pivot{Entering: int(entering), Leaving: int(leaving), Feasible: !p.seeking, Objective: objective})
}
