package simplex

import (
	"math"

	"github.com/shadowlp/shadowlp/internal/linalg/lu"
)

// dual is the dual simplex method: it keeps the reduced costs right, shifting costs where it must,
// and drives out the basic variables that are beyond their bounds.
type dual struct {
	*walk
	// weights estimate the squared norms of the rows of B⁻¹ (steepest edge, Forrest and Goldfarb).
	// They start at 1, and each is put right when its row is chosen.
	weights    []float64
	infeasible ranking // by position: excess² over weight
	ratioTest  dualRatioTest
	flips      *lu.Vector
	edge       *lu.Vector // B⁻¹ times the leaving row of B⁻¹
}

const leastWeight = 1e-4

func newDual(w *walk) *dual {
	rows := w.model.rows
	d := &dual{
		walk: w, weights: make([]float64, rows), infeasible: newRanking(rows),
		flips: lu.NewVector(rows), edge: lu.NewVector(rows),
	}
	for k := range d.weights {
		d.weights[k] = 1
	}
	return d
}

// phaseOne looks for a basis whose reduced costs suit the bounds. It solves the problem with each
// bound replaced by 0 and each missing one by ±1, whose optimum is minus the least dual infeasibility.
func (d *dual) phaseOne() outcome {
	pt, place := d.point, d.basis.place
	needed := false
	for j, l := range pt.limits {
		needed = needed || math.IsInf(l.upper-l.lower, 1) && d.prices.gain(int32(j)) != 0
	}
	if !needed {
		return reached
	}
	for j, l := range pt.limits {
		box := limits{}
		if math.IsInf(l.lower, -1) {
			box.lower = -1
		}
		if math.IsInf(l.upper, 1) {
			box.upper = 1
		}
		if box.upper-box.lower == 2 {
			box = limits{-1000, 1000} // draws free variables into the basis
		}
		if pt.limits[j] = box; place[j] == AtZero {
			place[j] = AtLower
		}
	}
	d.auxiliary = true
	d.prepare(true)
	result := d.run()
	d.auxiliary = false
	pt.restoreBounds()
	for j, l := range pt.limits {
		if place[j] != Basic {
			place[j] = boundPlace(place[j], l.lower, l.upper)
		}
	}
	d.prices.restoreCosts()
	d.prices.compute(false)
	pt.compute(false)
	return result
}

// widestFlip is the widest range that is crossed merely to suit a reduced cost.
const widestFlip = 1e7

// prepare makes every reduced cost suit its variable's place, by changing bounds or shifting costs,
// and ranks the infeasibilities. If stale, the values are not yet those of the places.
func (d *dual) prepare(stale bool) {
	place := d.basis.place
	for j := range int32(len(place)) {
		if d.prices.gain(j) == 0 {
			continue
		}
		switch l := d.point.limits[j]; {
		case l.lower == l.upper:
		case l.upper-l.lower <= widestFlip:
			place[j], stale = place[j].opposite(), true
		default:
			d.prices.shift(j, place[j].inward()*d.prices.reduced[j].slack*d.dice.roll())
		}
	}
	if stale {
		d.point.compute(d.polishing)
	}
	if !d.polishing {
		d.perturb()
	}
	for k := range int32(len(d.weights)) {
		d.rank(k)
	}
}

// perturb moves the reduced costs that are near zero away from it at random, against stalling.
// Basic costs stay, so the duals do too, and a hint that was optimal remains so.
func (d *dual) perturb() {
	if d.perturbed && d.stalled < stallLimit {
		return
	}
	d.perturbed, d.stalled = true, 0
	for j, place := range d.basis.place {
		if inward := place.inward(); inward != 0 && !d.model.fixed(int32(j)) {
			nudge := d.prices.nudge(int32(j)) * d.dice.roll()
			d.prices.shift(int32(j), d.prices.reduced[j].value+inward*nudge)
		}
	}
}

func (p Place) opposite() Place { return AtLower + AtUpper - p }

func (d *dual) rank(position int32) {
	excess := d.point.excess(d.basis.head[position])
	if excess != 0 {
		excess = excess * excess / d.weights[position]
	}
	d.infeasible.set(position, excess)
}

// run pivots until the values are feasible. It must follow prepare.
func (d *dual) run() outcome {
	return d.repeat(d.step, func() { d.prepare(true) })
}

func (d *dual) step() outcome {
	position := d.chooseLeaving()
	if position == none {
		return reached
	}
	b := d.basis
	leaving := b.head[position]
	excess, slack := d.point.excess(leaving), d.point.slack(d.point.x[leaving])
	b.findRow()
	at, flips := d.ratioTest.choose(d.point, d.prices, excess, slack, leastPivot)
	if at == none {
		if d.auxiliary {
			return d.setAside(&d.infeasible, position)
		}
		d.stepsLeft -= stepsPerProof
		switch d.proof.conflict(position, excess) {
		case holds:
			return infeasible
		case tooSlight:
			d.point.concede(leaving)
			d.rank(position)
			return going
		case fails:
			if at, flips = d.ratioTest.choose(d.point, d.prices, excess, slack, lastResortPivot); at == none {
				return d.setAside(&d.infeasible, position)
			}
		}
	}
	entering, entry := b.row.index[at], b.row.value[at]
	if d.postpones(entry) {
		d.infeasible.set(position, 0)
		return going
	}
	if b.findColumn(entering); !b.agrees(position, entry) {
		return d.setAside(&d.infeasible, position)
	}
	d.flip(flips)
	d.pivot(position, entering, entry, excess)
	return going
}

// chooseLeaving returns the position with the steepest edge, with its row of B⁻¹ computed.
func (d *dual) chooseLeaving() int32 {
	for tries := 0; ; tries++ {
		position := d.infeasible.best()
		if position == none {
			return none
		}
		d.basis.findInverseRow(position)
		estimate := d.weights[position]
		d.weights[position] = max(d.basis.inverseRow.SquaredNorm(), 1e-30)
		if estimate >= 0.25*d.weights[position] || tries == 10 {
			return position
		}
		d.rank(position)
	}
}

// flip sends the variables whose breakpoints were passed to their other bounds.
func (d *dual) flip(passed []breakpoint) {
	if len(passed) == 0 {
		return
	}
	b, pt := d.basis, d.point
	for k := range passed {
		j := passed[k].variable
		b.place[j] = b.place[j].opposite()
		x := pt.limits[j].at(b.place[j])
		b.addColumn(d.flips, j, x-pt.x[j])
		pt.x[j] = x
	}
	b.factors.Solve(d.flips)
	pt.move(d.flips, 1)
	for _, k := range d.flips.Index {
		d.rank(k)
	}
	d.flips.Clear()
}

func (d *dual) pivot(position, entering int32, entry, excess float64) {
	b, pt := d.basis, d.point
	leaving, to := b.head[position], AtLower
	if excess > 0 {
		to = AtUpper
	}
	// The slack of the ratio test may have left the reduced cost on the wrong side of zero.
	if reduced := d.prices.reduced[entering].value; reduced*entry*excess > 0 {
		d.stalled = 0
	} else if d.stalled++; reduced != 0 {
		d.prices.shift(entering, 0)
	}
	d.prices.pivot(entering, leaving, entry)

	d.edge.Set(b.inverseRow)
	b.factors.Solve(d.edge)
	bound, pivot := pt.limits[leaving].at(to), b.column.Value[position]
	step := (pt.x[leaving] - bound) / pivot
	weight := d.weights[position] / (pivot * pivot)
	cross := -2 / pivot
	column, edge, weights := b.column.Value, d.edge.Value, d.weights
	for _, k := range b.column.Index {
		a := column[k]
		pt.x[b.head[k]] -= step * a
		if weights[k] += a * (a*weight + cross*edge[k]); weights[k] < leastWeight {
			weights[k] = leastWeight
		}
		d.rank(k)
	}
	pt.x[entering] += step
	pt.x[leaving] = bound
	weights[position] = max(weight, leastWeight)
	d.exchange(position, entering, to)
	d.rank(position)
}
