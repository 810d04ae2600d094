package check

import (
	"errors"
	"fmt"
	"math"

	"github.com/shadowlp/shadowlp/internal/linalg/twofold"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// largestMiss is the share of the data's own magnitudes beyond which no stored number, however huge, excuses a miss.
const largestMiss = 1e-7

// addPlan checks that a plan starts from the point, meets an outcome's rows, and ends at a mix of the next node's points.
func (d *Deriver) addPlan(o *problem.Outcome, chance float64, plan []float64, uses []Use) error {
	n, units, isRay := d.node, &d.graph.Units, d.of.IsCone
	var cost twofold.Number
	var size, charge float64
	if !isRay {
		cost, size = twofold.Of(o.Constant), math.Abs(o.Constant)
	}
	for j, x := range plan {
		lower, upper := boundsOf(isRay, o.Lower[j], o.Upper[j])
		if !(lower <= x && x <= upper) || j < n.States && x != d.of.Vector[j] {
			return fmt.Errorf("%s is outside its bounds in %s", d.graph.Variables[n.Columns[j]].Name, n.Name)
		}
		if x != 0 && o.Cost[j] != 0 {
			cost, size = cost.AddProduct(o.Cost[j], x), size+math.Abs(o.Cost[j]*x)
		}
	}
	for i, c := range n.Rows {
		var activity twofold.Number
		var terms float64
		for e := n.Pattern.Start[i]; e < n.Pattern.Start[i+1]; e++ {
			if a, x := o.Values[e], plan[n.Pattern.Index[e]]; x != 0 {
				activity, terms = activity.AddProduct(a, x), terms+math.Abs(a*x)
			}
		}
		lower, upper := boundsOf(isRay, o.RowLower[i], o.RowUpper[i])
		nearest := min(max(activity.Float(), lower), upper)
		if !isRay {
			terms += o.Addends[i]
		}
		miss := math.Abs(activity.Add(-nearest).Float())
		if !d.excuses(miss, terms+math.Abs(nearest), units.Size[c]) {
			return fmt.Errorf("%s is missed by %.3g in %s", d.graph.Constraints[c].Name, miss, n.Name)
		}
		charge += miss * units.Price[c]
	}
	for k, j := range n.Out {
		left, terms, v := twofold.Of(plan[j]), math.Abs(plan[j]), n.Columns[j]
		for _, use := range uses {
			left, terms = left.AddProduct(-use.Weight, use.Vector[k]), terms+math.Abs(use.Weight*use.Vector[k])
		}
		miss := math.Abs(left.Float())
		if !d.excuses(miss, terms, units.Quantity[v]) {
			return fmt.Errorf("the points after %s miss %s by %.3g", n.Name, d.graph.Variables[v].Name, miss)
		}
		charge += miss * units.Worth[v]
	}
	d.total.total, d.total.size, d.charge = d.total.total.Plus(cost.Scaled(chance)), d.total.size+chance*size, d.charge+2*chance*charge
	return nil
}

func boundsOf(isRay bool, lower, upper float64) (float64, float64) {
	if isRay {
		return problem.Recession(lower), problem.Recession(upper)
	}
	return lower, upper
}

// excuses reports whether rounding explains a miss. A cone has no scale of its own.
func (d *Deriver) excuses(miss, terms, typical float64) bool {
	return miss <= Rounding*terms && terms < inf && (d.of.IsCone || miss <= largestMiss*typical)
}

// addPrices counts what row prices, and weights on the next node's cuts, prove of an outcome's cost from any state.
func (d *Deriver) addPrices(o *problem.Outcome, chance float64, prices []float64, uses []Use) error {
	n, isCone := d.node, d.of.IsCone
	if isCone && o.Crosses() {
		d.total.add(1, 1, 1)
		d.witness.crossing(n, o)
		return nil
	}
	var bound sum
	var charge float64
	if d.reduced = zeroed(d.reduced, len(n.Columns)); !isCone {
		bound.add(1, o.Constant, o.Constant)
		for j, cost := range o.Cost {
			d.reduced[j].total, d.reduced[j].size = twofold.Of(cost), math.Abs(cost)
		}
	}
	for i, price := range prices {
		if price == 0 {
			continue
		}
		side := o.RowLower[i]
		if price < 0 {
			side = o.RowUpper[i]
		}
		bound.add(price, side, math.Abs(side)+o.Addends[i])
		d.witness.row(n.Rows[i])
		for e := n.Pattern.Start[i]; e < n.Pattern.Start[i+1]; e++ {
			d.reduced[n.Pattern.Index[e]].addTerm(-price, o.Values[e])
		}
	}
	for _, use := range uses {
		for k, j := range n.Out {
			d.reduced[j].addTerm(use.Weight, use.Vector[k])
		}
	}
	for j := n.States; j < len(n.Columns); j++ {
		charge += d.minimize(&bound, &d.reduced[j], o.Lower[j], o.Upper[j], n.Columns[j])
	}
	if !(bound.size < inf) {
		return fmt.Errorf("a price or a reduced cost has the wrong sign in %s", n.Name)
	}
	d.total.total, d.total.size = d.total.total.Plus(bound.total.Scaled(chance)), d.total.size+chance*bound.size
	d.charge += chance * charge
	for k := range d.slope {
		d.slope[k].total, d.slope[k].size = d.slope[k].total.Plus(d.reduced[k].total.Scaled(chance)), d.slope[k].size+chance*d.reduced[k].size
	}
	return nil
}

// addTerm is add, for a sum whose smallest term is of no interest.
func (s *sum) addTerm(a, x float64) { s.total, s.size = s.total.AddProduct(a, x), s.size+math.Abs(a*x) }

// minimize adds to a bound the least of a reduced cost times its variable. For one that is only rounding it
// returns a charge instead: at the variable's typical quantity, or what it costs without an excuse if that is less.
func (d *Deriver) minimize(bound, reduced *sum, lower, upper float64, v int32) (charge float64) {
	cost, at, typical := reduced.total.Float(), lower, d.graph.Units.Quantity[v]
	if cost < 0 {
		at = upper
	}
	bound.size += reduced.size * min(math.Abs(at), typical)
	switch {
	case cost == 0:
	case d.excuses(math.Abs(cost), reduced.size, d.graph.Units.Worth[v]):
		return min(max(0, -cost*at), 2*math.Abs(cost)*typical)
	default:
		bound.addTerm(cost, at)
		d.witness.bound(v)
	}
	return 0
}

// matchSlope lets the bounds of the state make up for any difference between the slope that has been derived and the cut's.
func (d *Deriver) matchSlope() error {
	e := d.of
	if e.Vector == nil {
		e.Vector = make([]float64, len(d.slope))
		for k, slope := range d.slope {
			if x := slope.total.Float(); math.Abs(x) > Rounding/2*slope.size {
				e.Vector[k] = x
			}
		}
	}
	for k := range d.slope {
		d.slope[k].addTerm(-1, e.Vector[k])
		d.charge += d.minimize(&d.total, &d.slope[k], d.node.Lower[k], d.node.Upper[k], d.node.Columns[k])
	}
	if !(d.total.size < inf) {
		return errors.New("a cut in " + d.node.Name + " has another slope than its prices give")
	}
	return nil
}
