package check

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/linalg/twofold"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

// Plan checks that a plan keeps every bound and row forever, and proves the most that it can cost. One
// that ends with its head, and gives the ranges that follow, is taken on trust to go on within them.
func (c *LP) Plan(plan *problem.Schedule) (*Proof, error) {
	if plan.Widths != nil {
		return c.planInTube(plan)
	}
	return c.primal(plan, false)
}

// Ray checks that a direction keeps the rows and bounds without their constants, and gains. With any
// plan, that proves the program unbounded.
func (c *LP) Ray(plan, ray *problem.Schedule) (*Proof, error) {
	if _, err := c.Plan(plan); err != nil {
		return nil, err
	}
	return c.rayFrom(plan, ray)
}

// rayFrom takes a plan that has been checked.
func (c *LP) rayFrom(plan, ray *problem.Schedule) (*Proof, error) {
	if plan.ImpliedFrom > 0 || ray.ImpliedFrom > 0 || ray.Widths != nil {
		return nil, errEnds
	}
	direction, err := c.primal(ray, true)
	if err != nil {
		return nil, fmt.Errorf("along the ray, %w", err)
	}
	if !c.gains(direction) {
		return nil, errors.New("the ray gains nothing")
	}
	variables, _ := c.Members()
	return &Proof{Evidence: Evidence{Plan: plan, Ray: ray}, Moving: support(variables, ray)}, nil
}

// gains reports whether a plan's cost is below 0 by more than its terms could miss.
func (c *LP) gains(plan *Proof) bool {
	_, cost := Bounds(nil, plan)
	return cost < -c.Tolerance*plan.size
}

// firstCost is a period before which a ray costs nothing.
func (c *LP) firstCost(ray *problem.Schedule) int {
	first := 1 + slices.IndexFunc(ray.Values, func(x float64) bool { return x != 0 })/max(1, ray.Width)
	if first = min(first, ray.Head) - c.reach; first <= c.lastFixed {
		return 1
	}
	return first
}

var errEnds = errors.New("the plan does not go on forever")

func (c *LP) primal(plan *problem.Schedule, isCone bool) (*Proof, error) {
	switch isEndless := plan.Cycle > 0; {
	case c.Truncation > 0 && (plan.Head != c.Truncation || isEndless):
		return nil, fmt.Errorf("the plan is not one of %d periods", c.Truncation)
	case c.Truncation == 0 && isEndless == (plan.ImpliedFrom > 0), !isEndless && len(plan.Absorbers) > 0:
		return nil, errEnds
	case slices.ContainsFunc(plan.Curves, func(p series.Poly) bool { return len(p) > 0 && p[0].Ratio*c.Discount >= 1 }):
		return nil, errors.New("the plan outgrows the discount, and so does not count")
	}
	absorbers, err := c.absorbersOf(plan)
	if err != nil {
		return nil, err
	}
	proof, err := c.scan(plan, func(w *scan) error {
		if w.isCone = isCone; isCone {
			w.origin = c.firstCost(plan) // in present value, a late gain could underflow
		}
		p := &primal{scan: w, absorbers: absorbers}
		p.absorb()
		for t := 1; t <= w.end+w.cycle+w.reach; t++ {
			if err := p.checkBounds(t); err != nil {
				return err
			}
		}
		return w.each(p.checkPeriod, p.checkPhase)
	})
	if err != nil {
		return nil, err
	}
	proof.Plan, proof.value = plan, proof.bound
	if proof.IsOpenEnded() {
		proof.value = math.NaN()
	}
	return proof, nil
}

type primal struct {
	*scan
	absorbers map[int]absorber // by variable
}

// covers reports whether the plan says what happens in period t.
func (p *primal) covers(t int) bool { return p.evidence.Cycle > 0 || t <= p.evidence.Head }

// checkBounds moves a value that misses its bound by rounding onto it, so that the rows see the miss.
func (p *primal) checkBounds(t int) error {
	p.step = 0
	if !p.covers(t) {
		return nil
	}
	for v, x := range p.values[t] {
		variable := &p.Variables[v]
		if variable.Once && t > 1 {
			continue
		}
		lower, upper := p.bound(variable.Lower, t), p.bound(variable.Upper, t)
		if lower <= x && x <= upper {
			continue
		}
		if !(max(lower-x, x-upper) <= 2*p.allowance(t)*math.Abs(p.sizes[t][v])) {
			return fmt.Errorf("the plan breaks the bounds of %s", p.place(variable.Name, t))
		}
		if p.isFlat || t <= p.evidence.Head {
			p.values[t] = slices.Clone(p.values[t])
			p.values[t][v] = min(max(x, lower), upper)
		}
	}
	return nil
}

// checkPeriod checks the rows at t, and counts its cost.
func (p *primal) checkPeriod(t int) error {
	if p.covers(t) {
		cost := p.sumAt(p.Objective.Terms, t)
		cost.add(p.bound(p.Objective.Constant, t), 1, 1)
		p.count(cost.total.Scaled(p.Sense.Sign()), cost.size, t)
	} else {
		p.countCost(t)
	}
	for c := range p.Constraints {
		row := &p.Constraints[c]
		if t > 1 && row.Once || !p.covers(t+p.reach+p.lastFixed) && !p.covers(problem.Reach(row.Terms, t)) {
			continue
		}
		if !p.keeps(c, t) {
			return fmt.Errorf("the plan breaks %s", p.place(row.Name, t))
		}
	}
	return nil
}

func (p *primal) sumAt(terms []problem.Term, t int) (s sum) {
	for k := range terms {
		term := &terms[k]
		if read := term.Period(t); read >= 1 && read < len(p.sizes) && p.sizes[read][term.Variable] != 0 {
			s.add(term.Coef.At(t), p.values[read][term.Variable], p.sizes[read][term.Variable])
		}
	}
	return s
}

func (p *primal) keeps(c, t int) bool {
	row := &p.Constraints[c]
	s, excess, direction := p.sumAt(row.Terms, t), 0.0, 0.0
	size := s.size
	for side, data := range [2]series.Series{row.Lower, row.Upper} {
		sign, limit := float64(2*side-1), p.bound(data, t)
		if limit == sign*inf {
			continue
		}
		miss := sign * s.total.Add(-limit).Float()
		if miss <= 0 {
			continue
		}
		data := math.Abs(limit)
		if !p.isCone {
			data = max(data, row.Addends.At(t))
		}
		if !(miss <= p.allowance(t)*(size+data)+twofold.Underflow) {
			return false
		}
		if miss > excess {
			excess, direction = miss, -sign
			s.note(limit)
		}
	}
	m := miss{amount: excess, exactLoss: inf}
	if excess > 0 && s.drowns(excess) {
		p.excuse(miss{amount: excess, exactLoss: inf, leastPrice: p.repairPrice(row, t, direction*excess)}, c, t)
		m.amount = 0
	}
	if p.isLate(t) {
		m.amount += (p.allowance(t) - p.Tolerance) * s.size
	}
	if m.amount > 0 {
		p.excuse(m, c, t)
	}
	return true
}

// repairPrice is what it costs, per unit, to move a row by an amount. That is known if the row has a slack: a
// variable with room, and in no other row. Otherwise it is taken to be the dearest of the row's variables.
func (p *primal) repairPrice(row *problem.Constraint, t int, amount float64) float64 {
	dearest, slack := 0.0, inf
	for _, term := range row.Terms {
		coef, read, price, rows := term.Coef.At(t), term.Period(t), 0.0, 0
		if coef == 0 || read < 1 || read >= len(p.values) {
			continue
		}
		for _, u := range p.uses[term.Variable] {
			if u.row == objective {
				price = max(price, math.Abs(u.Coef.At(t)/coef))
			} else {
				rows++
			}
		}
		variable, step := &p.Variables[term.Variable], amount/coef
		room := active(variable.Upper, variable.Lower, read, step) - p.values[read][term.Variable]
		if dearest = max(dearest, price); rows == 1 && (row.Once || !term.Fixed) && room/step >= 1 {
			slack = min(slack, price)
		}
	}
	return min(dearest, slack)
}
