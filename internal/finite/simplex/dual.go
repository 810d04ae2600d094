package simplex

import (
	"context"
	"math"

	"github.com/shadowlp/shadowlp/internal/linalg/lu"
	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
)

// dual is the dual simplex method: it keeps the basis dual feasible, shifting costs where it must,
// and drives out the basic variables that are beyond their bounds.
type dual struct {
	*state
	isFit bool // the weights are those of this basis
	// weights estimate the squared norms of the rows of B⁻¹ (dual steepest edge, Forrest and Goldfarb).
	// They start at 1, and each is put right when its row is chosen.
	weights    []float64
	infeasible ranking // by position: excess² over weight
	ratioTest  dualRatioTest
	flips      *lu.Vector
	edge       *lu.Vector // B⁻¹ times the leaving row of B⁻¹
}

const leastWeight = 1e-4

// fit starts the edge weights afresh, if need be.
func (d *dual) fit() {
	if d.isFit {
		return
	}
	rows := d.model.Rows
	d.isFit, d.weights = true, sparse.Zeroed(d.weights, rows)
	for k := range d.weights {
		d.weights[k] = 1
	}
	d.infeasible.reset(rows)
	d.flips.Reset(rows)
	d.edge.Reset(rows)
}

// beginPhaseOne looks for a dual feasible basis, and reports whether that takes pivots. It sets up
// the problem with each bound replaced by 0 and each missing one by ±1, whose optimum is minus the
// least dual infeasibility.
func (d *dual) beginPhaseOne() bool {
	pt, place := d.point, d.basis.place
	needed := false
	for j, l := range pt.bounds {
		needed = needed || math.IsInf(l.upper-l.lower, 1) && d.prices.gain(int32(j)) != 0
	}
	if !needed {
		return false
	}
	for j, l := range pt.bounds {
		box := bounds{}
		if math.IsInf(l.lower, -1) {
			box.lower = -1
		}
		if math.IsInf(l.upper, 1) {
			box.upper = 1
		}
		if box.upper-box.lower == 2 {
			box = bounds{-1000, 1000} // draws free variables into the basis
		}
		pt.bounds[j] = box
		if place[j] == AtZero {
			place[j] = AtLower
		}
	}
	d.auxiliary = true
	d.prepare(true)
	return true
}

func (d *dual) endPhaseOne() {
	pt, place := d.point, d.basis.place
	d.auxiliary = false
	pt.restoreBounds()
	for j, l := range pt.bounds {
		if place[j] != Basic {
			place[j] = boundPlace(place[j], l.lower, l.upper)
		}
	}
	d.prices.restoreCosts()
	d.prices.compute(rough)
	pt.compute(rough)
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
		switch l := d.point.bounds[j]; {
		case l.lower == l.upper:
		case l.upper-l.lower <= widestFlip:
			place[j], stale = place[j].opposite(), true
		default:
			d.prices.shift(j, place[j].inward()*d.prices.reduced[j].tolerance*d.random.next())
		}
	}
	if stale {
		d.point.compute(d.accuracy())
	}
	if !d.polishing {
		d.perturb()
	}
	for k := range int32(len(d.weights)) {
		d.rank(k)
	}
	d.objective = math.NaN()
}

// perturb moves the reduced costs that are near zero away from it at random, against the stalling
// of a dual degenerate basis. Basic costs stay, so the duals do too, and a warm start that was optimal remains so.
func (d *dual) perturb() {
	if d.perturbed && d.stalled < stallLimit {
		return
	}
	d.perturbed, d.stalled = true, 0
	for j, place := range d.basis.place {
		if inward := place.inward(); inward != 0 && !d.model.Fixed(int32(j)) {
			size := d.prices.perturbationOf(int32(j)) * d.random.next()
			d.prices.shift(int32(j), d.prices.reduced[j].value+inward*size)
		}
	}
}

func (p Place) opposite() Place { return AtLower + AtUpper - p }

func (d *dual) rank(position int32) {
	infeasibility := d.point.infeasibility(d.basis.head[position])
	if infeasibility != 0 {
		infeasibility = infeasibility * infeasibility / d.weights[position]
	}
	d.infeasible.set(position, infeasibility)
}

// run pivots until the basis is primal feasible. It must follow prepare.
func (d *dual) run(ctx context.Context) outcome {
	return d.iterate(ctx, d.step, func() { d.prepare(true) })
}

func (d *dual) step() outcome {
	position := d.chooseLeaving()
	if position == none {
		return reached
	}
	if d.isCutOff() {
		return CutOff
	}
	b := d.basis
	leaving := b.head[position]
	infeasibility, tolerance := d.point.infeasibility(leaving), d.point.tolerance(d.point.x[leaving])
	b.price()
	at, flips := d.ratioTest.choose(d.point, d.prices, infeasibility, tolerance, leastPivot)
	if at == none {
		if d.auxiliary {
			return d.setAside(&d.infeasible, position)
		}
		d.stepsLeft -= stepsPerProof
		switch d.proof.conflict(position, infeasibility) {
		case holds:
			return Infeasible
		case tooSlight:
			d.point.concede(leaving)
			d.rank(position)
			return going
		case fails:
			at, flips = d.ratioTest.choose(d.point, d.prices, infeasibility, tolerance, lastResortPivot)
			if at == none {
				return d.setAside(&d.infeasible, position)
			}
		}
	}
	entering, entry := b.row.index[at], b.row.value[at]
	if d.postpones(entry) {
		d.infeasible.set(position, 0)
		return going
	}
	b.ftran(entering)
	if !b.agrees(position, entry) {
		return d.disagree(&d.infeasible, position)
	}
	d.flip(flips)
	d.pivot(position, entering, entry, infeasibility)
	return going
}

// chooseLeaving returns the position with the steepest edge, with its row of B⁻¹ computed.
func (d *dual) chooseLeaving() int32 {
	for tries := 0; ; tries++ {
		position := d.infeasible.best()
		if position == none {
			return none
		}
		d.basis.btran(position)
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
		x := pt.bounds[j].at(b.place[j])
		b.addColumn(d.flips, j, x-pt.x[j])
		d.objective += (x - pt.x[j]) * d.prices.reduced[j].value
		pt.x[j] = x
	}
	b.factors.Solve(d.flips)
	pt.move(d.flips, 1)
	for _, k := range d.flips.Index {
		d.rank(k)
	}
	d.flips.Clear()
}

func (d *dual) pivot(position, entering int32, entry, infeasibility float64) {
	b, pt := d.basis, d.point
	leaving, to := b.head[position], AtLower
	if infeasibility > 0 {
		to = AtUpper
	}
	// The tolerance of the ratio test may have left the reduced cost on the wrong side of zero.
	d.stalled++
	if reduced := d.prices.reduced[entering].value; reduced*entry*infeasibility > 0 {
		d.stalled = 0
	} else if reduced != 0 {
		d.prices.shift(entering, 0)
	}
	d.edge.Set(b.inverseRow)
	b.factors.Solve(d.edge)
	bound, pivot := pt.bounds[leaving].at(to), b.column.Value[position]
	step := (pt.x[leaving] - bound) / pivot
	d.objective += step * d.prices.reduced[entering].value
	d.prices.pivot(entering, leaving, entry)
	weight := d.weights[position] / (pivot * pivot)
	cross := -2 / pivot
	column, edge, weights := b.column.Value, d.edge.Value, d.weights
	for _, k := range b.column.Index {
		a := column[k]
		pt.x[b.head[k]] -= step * a
		weights[k] += a * (a*weight + cross*edge[k])
		if weights[k] < leastWeight {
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
