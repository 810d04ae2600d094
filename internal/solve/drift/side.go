package drift

import (
	"math"

	"github.com/shadowlp/shadowlp/internal/linalg/twofold"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

// A side is what a plan or its prices must meet, as unknowns within bounds and sums of them within limits.
// A plan's unknowns are the variables and its sums the rows. The prices' sums are the reduced costs.
type side interface {
	// parts appends the terms of a sum at t.
	parts(list []part, sum, t int) []part
	limits(sum, t int) (lower, upper float64)
	bounds(unknown, t int) (lower, upper float64)
	// spans has, for each sum, the periods that it reads.
	spans() []span
}

// A part is a coefficient times an unknown in a period, or times 1.
type part struct {
	unknown, period int
	coef            float64
}

// unit is the unknown that is always 1.
const unit = -1

// A span says that a sum at t reads periods from t-back to t+ahead, besides any fixed ones.
type span struct{ back, ahead int }

func (s *span) include(offset int) { s.back, s.ahead = max(s.back, -offset), max(s.ahead, offset) }

// primal is the side of the plan, with the rows up to an end.
type primal struct {
	*problem.LP
	end int
}

func (p primal) parts(list []part, c, t int) []part {
	row := &p.Constraints[c]
	if t > p.end || row.Once && t > 1 {
		return list
	}
	for k := range row.Terms {
		term := &row.Terms[k]
		if coef := term.Coef.At(t); coef != 0 {
			list = append(list, part{term.Variable, term.Period(t), coef})
		}
	}
	return list
}

func (p primal) limits(c, t int) (lower, upper float64) {
	row := &p.Constraints[c]
	if t > p.end || row.Once && t > 1 {
		return math.Inf(-1), math.Inf(1)
	}
	return row.Lower.At(t), row.Upper.At(t)
}

func (p primal) bounds(v, t int) (lower, upper float64) {
	variable := &p.Variables[v]
	if variable.Once && t > 1 {
		return 0, 0
	}
	return variable.Lower.At(t), variable.Upper.At(t)
}

func (p primal) spans() []span {
	spans := make([]span, len(p.Constraints))
	for c, row := range p.Constraints {
		for _, term := range row.Terms {
			if !term.Fixed {
				spans[c].include(term.Offset)
			}
		}
	}
	return spans
}

// dual is the side of the prices, in current value, with the rows and the costs up to an end.
type dual struct {
	primal
	uses [][]use // by variable
	// Terms that read a fixed period count up to fixedEnd. What the later ones add to the reduced cost of a
	// variable decided once is known as a whole.
	fixedEnd int
	later    []float64 // by variable
}

// A use is a term of a constraint, or of the objective, as its variable sees it.
type use struct {
	*problem.Term
	row    int     // or unit, for the objective
	factor float64 // of its coefficient in the reduced cost
}

func newDual(lp *problem.LP, end int) dual {
	d := dual{primal{lp, end}, make([][]use, len(lp.Variables)), end, make([]float64, len(lp.Variables))}
	add := func(row int, terms []problem.Term, sign float64) {
		for k := range terms {
			u := use{&terms[k], row, sign}
			if !u.Fixed {
				u.factor *= twofold.Power(lp.Discount, -u.Offset).Float()
			}
			d.uses[u.Variable] = append(d.uses[u.Variable], u)
		}
	}
	add(unit, lp.Objective.Terms, lp.Sense.Sign())
	for c, row := range lp.Constraints {
		add(c, row.Terms, -1)
	}
	return d
}

func (d dual) parts(list []part, v, s int) []part {
	for _, u := range d.uses[v] {
		last := d.end
		if u.row != unit && d.Constraints[u.row].Once {
			last = 1
		}
		switch t := s - u.Offset; {
		case u.Fixed && t == 0:
			list = d.fixedParts(list, u, min(last, d.fixedEnd))
		case !u.Fixed && t >= 1 && t <= last:
			if coef := u.Coef.At(t); coef != 0 {
				list = append(list, part{u.row, t, coef * u.factor})
			}
		}
	}
	if s == 1 && d.later[v] != 0 {
		list = append(list, part{unit, s, d.later[v]})
	}
	return list
}

// fixedParts appends what a term that reads a fixed period adds to that period's reduced cost, at each t up to last.
func (d dual) fixedParts(list []part, u use, last int) []part {
	weight := twofold.Power(d.Discount, 1-u.Offset)
	for t := 1; t <= last; t++ {
		if coef := u.Coef.At(t); coef != 0 {
			list = append(list, part{u.row, t, weight.Scaled(coef * u.factor).Float()})
		}
		weight = weight.Scaled(d.Discount)
	}
	return list
}

func (d dual) limits(v, s int) (lower, upper float64) { return signs(d.primal.bounds(v, s)) }

func (d dual) bounds(c, t int) (lower, upper float64) { return signs(d.primal.limits(c, t)) }

// signs is the range of the price of a quantity, which may press only on a bound that exists.
func signs(lower, upper float64) (least, most float64) {
	if lower > math.Inf(-1) {
		most = math.Inf(1)
	}
	if upper < math.Inf(1) {
		least = math.Inf(-1)
	}
	return least, most
}

func (d dual) spans() []span {
	spans := make([]span, len(d.uses))
	for v, uses := range d.uses {
		for _, u := range uses {
			if !u.Fixed {
				spans[v].include(-u.Offset)
			}
		}
	}
	return spans
}

// quantities lists the bounds of an LP's variables and rows, which a plan tends to grow with.
func quantities(lp *problem.LP) (data []series.Series) {
	for _, v := range lp.Variables {
		data = append(data, v.Lower, v.Upper)
	}
	for _, row := range lp.Constraints {
		data = append(data, row.Lower, row.Upper)
	}
	return data
}

// costs lists the objective's coefficients, which prices tend to grow with.
func costs(lp *problem.LP) (data []series.Series) {
	for _, term := range lp.Objective.Terms {
		data = append(data, term.Coef)
	}
	return data
}
