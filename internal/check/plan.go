package check

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

// upperBound checks that the plan keeps every bound and row forever, and returns the most it can cost.
// If extendable, a plan may end with its head, and go on in any way within the variables' ranges.
func upperBound(c *result.Certificate, lp *problem.LP, extendable bool, most int) (float64, error) {
	plan, err := opened(c.Plan, lp, len(lp.Variables))
	if err != nil {
		return 0, err
	}
	if plan.Cycle == 0 && !extendable {
		return 0, errors.New("the plan does not go on forever")
	}
	if plan.Cycle > 0 {
		plan.ImpliedFrom = 0
	}
	p := &primal{plan: plan, absorbers: map[int]absorber{}}
	for _, a := range slices.Backward(plan.Absorbers) {
		row := &lp.Constraints[a.Constraint]
		own := slices.IndexFunc(row.Terms, func(term problem.Term) bool { return term.Variable == a.Variable && !term.Fixed })
		if _, isTaken := p.absorbers[a.Variable]; own < 0 || isTaken {
			return 0, fmt.Errorf("%s cannot absorb %s", lp.Variables[a.Variable].Name, row.Name)
		}
		p.absorbers[a.Variable] = absorber{row, own}
	}
	if !p.absorbersAreOrdered() {
		return 0, errors.New("the plan's absorbers depend on one another in a circle")
	}
	return untilSignsHold(lp, plan, most, func(w *scan) (cost float64, err error) {
		p.scan = w
		err = w.each(func(t int) error {
			objective := w.datum(w.Objective.Constant, t).plus(p.sum(w.Objective.Terms, t, -1))
			cost += w.worth(objective.scaled(w.Sense.Sign()).high, t)
			return p.checkPeriod(t)
		})
		return cost, err
	})
}

type primal struct {
	*scan
	plan      *problem.Schedule
	absorbers map[int]absorber // by variable
}

// An absorber is the term of a row whose variable puts that row on its lower bound.
type absorber struct {
	row  *problem.Constraint
	term int
}

// absorbersAreOrdered reports whether each absorber's row reads no absorber but those before it.
func (p *primal) absorbersAreOrdered() bool {
	for k, a := range p.plan.Absorbers {
		own := p.absorbers[a.Variable]
		for e, term := range own.row.Terms {
			if e != own.term && slices.ContainsFunc(p.plan.Absorbers[k:], func(later problem.Absorber) bool { return later.Variable == term.Variable }) {
				return false
			}
		}
	}
	return true
}

func (p *primal) checkPeriod(t int) error {
	noise := p.noise(p.plan, t)
	for v, variable := range p.Variables {
		switch {
		case t > 1 && variable.Once, p.plan.Cycle == 0 && t > p.plan.Head:
		case p.isPlain(t) && isBetween(p.plain.Period(t)[v], 0, variable.Lower.At(t), variable.Upper.At(t)):
		case !p.within(p.value(v, t).plus(noise), p.datum(variable.Lower, t), p.datum(variable.Upper, t)):
			return fmt.Errorf("the plan breaks the bounds of %s", p.place(variable.Name, t))
		}
	}
	for c := range p.Constraints {
		if row := &p.Constraints[c]; !p.keeps(row, t, noise) {
			return fmt.Errorf("the plan breaks %s", p.place(row.Name, t))
		}
	}
	return nil
}

func (p *primal) keeps(row *problem.Constraint, t int, noise band) bool {
	switch reach := problem.Reach(row.Terms, t); {
	case t > 1 && row.Once, p.plan.Cycle == 0 && reach > p.plan.Head, p.step > 0 && p.isAbsorbed(row, t) && row.Ordered(t, p.step):
		return true
	case p.isPlain(reach):
		if sum, size := problem.Sum(row.Terms, t, p.plain); isBetween(sum, size, row.Lower.At(t), row.Upper.At(t)) {
			return true
		}
	}
	return p.within(p.sum(row.Terms, t, -1).plus(noise), p.datum(row.Lower, t), p.datum(row.Upper, t))
}

// isPlain reports whether the plan up to period t is just the numbers that are written out.
func (p *primal) isPlain(t int) bool {
	return t <= p.plan.Head || t <= p.plain.Head && p.plan.Cycle > 0 && len(p.absorbers) == 0
}

// isBetween is within for plain numbers, which is far quicker.
func isBetween(x, size, lower, upper float64) bool {
	return x >= lower-tolerance*size && x <= upper+tolerance*size && size < inf
}

func (p *primal) within(x, lower, upper band) bool {
	return !math.IsNaN(infinity(x.low)+infinity(x.high)) &&
		(infinity(lower.high) < 0 || p.holds(x.low.Minus(lower.high), x.size)) && (infinity(upper.low) > 0 || p.holds(upper.low.Minus(x.high), x.size))
}

func (p *primal) isAbsorbed(row *problem.Constraint, t int) bool {
	for _, a := range p.absorbers {
		if a.row == row {
			return p.datum(row.Lower, t).low.IsFinite()
		}
	}
	return false
}

// sum adds up terms at t. If one is to be left on its curve, that is not absorbed.
func (p *primal) sum(terms []problem.Term, t, onCurve int) (sum band) {
	for k := range terms {
		term := &terms[k]
		coef, read, step := p.datum(term.Coef, t), term.Period(t), p.step
		if len(coef.low) == 0 && len(coef.high) == 0 {
			continue
		}
		if term.Fixed {
			p.step = 0
		}
		x := exactly(p.entry(p.plan, term.Variable, read))
		if k != onCurve {
			x = p.value(term.Variable, read)
		}
		p.step = step
		sum = sum.plus(p.times(coef, x))
	}
	return sum
}

// value is what the plan gives variable v in period t.
func (p *primal) value(v, t int) band {
	if t > p.plan.Head && p.plan.Cycle == 0 {
		return p.limits(v, t)
	}
	x := exactly(p.entry(p.plan, v, t))
	a, absorbs := p.absorbers[v]
	if !absorbs || t <= p.plan.Head {
		return x
	}
	own := &a.row.Terms[a.term]
	t -= own.Offset
	lower, coef := p.datum(a.row.Lower, t), p.datum(own.Coef, t)
	if !lower.low.IsFinite() {
		return x
	}
	low, lowIsFlat := coef.low.Constant()
	high, highIsFlat := coef.high.Constant()
	if p.step > 0 && (!lowIsFlat || !highIsFlat) {
		e := own.Coef.Enclose(t, p.step)
		low, high = e.Low, e.High
	}
	if !(low*high > 0) {
		return band{low: series.Flat(math.NaN()), high: series.Flat(math.NaN())} // it keeps no bound, not even an infinite one
	}
	inverse := band{series.Flat(1 / high), series.Flat(1 / low), series.Flat(max(1/low, -1/high))}
	return x.plus(p.times(inverse, lower.plus(p.sum(a.row.Terms, t, a.term).scaled(-1))))
}

// Departs returns the first variable whose values from period 1 on are not those of the certificate's plan, or -1.
func Departs(c *result.Certificate, lp *problem.LP, shown [][]float64) int {
	plan, err := opened(c.Plan, lp, len(lp.Variables))
	for v, values := range shown {
		for k, value := range values {
			if err != nil || !plan.Covers(k+1) || math.Abs(plan.Period(k + 1)[v]-value) > tolerance*max(1, math.Abs(value)) {
				return v
			}
		}
	}
	return -1
}
