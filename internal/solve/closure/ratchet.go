package closure

import (
	"math"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

// A difference is a row that reads some variables only by how much they change, as x[t] - x[t-2] does.
type difference struct {
	lag int // the common divisor of the distances between their periods, or 0 if the row is no difference
	// isRatchet says that it reads nothing else, and lets their sum go only one way.
	isRatchet bool
}

// differenceOf studies a constraint over the data's cycle after a head.
func (m *Model) differenceOf(row *problem.Constraint, head int) (d difference) {
	type use struct {
		offset, lag int
		sum, size   float64
	}
	if row.Once {
		return d
	}
	uses, lower, upper, sides := map[int]use{}, 0.0, 0.0, 0.0
	for t := head + 1; t <= head+m.Cycle; t++ {
		if !row.Exists(t) {
			continue
		}
		lower, upper, sides = lower+row.Lower.At(t), upper+row.Upper.At(t), sides+min(math.Abs(row.Lower.At(t)), math.Abs(row.Upper.At(t)))
		for _, term := range row.Terms {
			if coef := term.Coef.At(t); coef != 0 {
				u, seen := uses[term.Variable]
				if !seen {
					u.offset = term.Offset
				}
				uses[term.Variable] = use{u.offset, gcd(u.lag, max(term.Offset-u.offset, u.offset-term.Offset)), u.sum + coef, u.size + math.Abs(coef)}
			}
		}
	}
	const balanced = 1e-12
	d.isRatchet = len(uses) > 0 && (lower >= -balanced*sides || upper <= balanced*sides)
	for _, u := range uses {
		if u.lag > 0 && math.Abs(u.sum) <= balanced*u.size {
			d.lag = gcd(d.lag, u.lag)
		} else {
			d.isRatchet = false
		}
	}
	return d
}

// RatchetCycle is the cycle, at most most, that the long-run blocks need after a head. Under x[t] ≥ x[t-2] the odd
// and the even periods have limits of their own.
func (m *Model) RatchetCycle(head, most int) int {
	cycle := m.Cycle
	for c := range m.Constraints {
		if lag := m.differenceOf(&m.Constraints[c], head).lag; lag > 0 {
			cycle = max(cycle, series.CommonMultiple(cycle, lag, most))
		}
	}
	return cycle
}

// RatchetBinds reports whether a lower closure's tail has a price on a row such as x[t] ≥ x[t-1], or on the
// way to the long run.
func (p *Program) RatchetBinds(prices []float64) bool {
	if l := p.longRun; l != nil && isPriced(prices[l.way:]) {
		return true
	}
	seen := make([]bool, len(p.model.Constraints))
	for i, from := range p.rows {
		if c := from.constraint; from.role != single && prices[i] != 0 && !seen[c] {
			if p.model.differenceOf(&p.model.Constraints[c], p.Head).isRatchet {
				return true
			}
			seen[c] = true
		}
	}
	return false
}

func gcd(a, b int) int {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
