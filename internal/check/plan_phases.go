package check

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

// An absorber is the term of a row whose variable puts that row on its lower bound.
type absorber struct {
	row  *problem.Constraint
	term int
}

// absorbersOf checks that each absorber's row reads no absorber but those before it.
func (c *LP) absorbersOf(plan *problem.Schedule) (map[int]absorber, error) {
	absorbers := map[int]absorber{}
	for _, a := range slices.Backward(plan.Absorbers) {
		row := &c.Constraints[a.Constraint]
		own := slices.IndexFunc(row.Terms, func(term problem.Term) bool { return term.Variable == a.Variable && !term.Fixed })
		if _, isTaken := absorbers[a.Variable]; own < 0 || isTaken || row.Once {
			return nil, fmt.Errorf("%s cannot absorb %s", c.Variables[a.Variable].Name, row.Name)
		}
		absorbers[a.Variable] = absorber{row, own}
		for e, term := range row.Terms {
			if _, isLater := absorbers[term.Variable]; isLater && e != own {
				return nil, errors.New("the plan's absorbers depend on one another in a circle")
			}
		}
	}
	return absorbers, nil
}

// absorb gives the absorbers their values in the single periods after the head.
func (p *primal) absorb() {
	for _, listed := range p.evidence.Absorbers {
		a := p.absorbers[listed.Variable]
		own := &a.row.Terms[a.term]
		for period := max(p.evidence.Head, own.Offset) + 1; period < len(p.values); period++ {
			t := period - own.Offset
			if lower := p.bound(a.row.Lower, t); lower > -inf {
				s, coef := p.sumAt(a.row.Terms, t), own.Coef.At(t)
				p.values[period][own.Variable] -= s.total.Add(-lower).Float() / coef
				p.sizes[period][own.Variable] = (s.size + math.Abs(lower)) / coef
			}
		}
	}
}

// countCost counts the most that the periods which t stands for can cost.
func (p *primal) countCost(t int) {
	constant, _ := p.bounds(p.Objective.Constant, p.Objective.Constant, t)
	cost := constant.plus(p.sum(p.Objective.Terms, t, -1)).scaled(p.Sense.Sign())
	p.countCurve(cost.high, t)
	if p.evidence.Cycle > 0 {
		p.proof.margin += p.worth(cost.size, t) * (p.allowance(t) - p.Tolerance)
	}
}

// checkPhase checks the bounds and rows at t and whole cycles later, and counts their cost.
func (p *primal) checkPhase(t int) error {
	p.countCost(t)
	if !p.covers(t) {
		return nil
	}
	for v, variable := range p.Variables {
		if !variable.Once && !p.within(p.value(v, t), variable.Lower, variable.Upper, t) {
			return fmt.Errorf("the plan breaks the bounds of %s", p.place(variable.Name, t))
		}
	}
	for c := range p.Constraints {
		row := &p.Constraints[c]
		if row.Once {
			continue
		}
		activity := p.sum(row.Terms, t, -1)
		if !p.isCone {
			activity.size = activity.size.Plus(series.Flat(row.Addends.At(t) / float64(t))) // the allowance has grown with t
		}
		if !p.isAbsorbed(row, t) && !p.within(activity, row.Lower, row.Upper, t) {
			return fmt.Errorf("the plan breaks %s", p.place(row.Name, t))
		}
		p.excuseCurve(activity.size, c, t)
	}
	return nil
}

func (p *primal) within(x band, lowerData, upperData series.Series, t int) bool {
	lower, upper := p.bounds(lowerData, upperData, t)
	return !math.IsNaN(infinity(x.low)+infinity(x.high)) &&
		(infinity(lower.high) < 0 || p.holds(x.low.Minus(lower.high), x.size.Plus(lower.high.Magnitude()))) &&
		(infinity(upper.low) > 0 || p.holds(upper.low.Minus(x.high), x.size.Plus(upper.low.Magnitude())))
}

// isAbsorbed reports whether a row holds because its absorber puts it on its lower bound.
func (p *primal) isAbsorbed(row *problem.Constraint, t int) bool {
	for _, a := range p.absorbers {
		if a.row == row {
			return p.datum(row.Lower, t).low.IsFinite() && row.Ordered(t, p.step)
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
		x := exactly(p.entry(term.Variable, read))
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
	if t > p.evidence.Head && p.evidence.Cycle == 0 {
		return p.limits(v, t)
	}
	x := exactly(p.entry(v, t))
	a, absorbs := p.absorbers[v]
	if !absorbs || t <= p.evidence.Head {
		return x
	}
	own := &a.row.Terms[a.term]
	t -= own.Offset
	lower, _ := p.bounds(a.row.Lower, a.row.Upper, t)
	coef := p.datum(own.Coef, t)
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
