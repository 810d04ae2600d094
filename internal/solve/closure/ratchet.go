package closure

import (
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

// A difference is a row that reads some variables only by how much they change, as x[t] - x[t-2] does.
type difference struct {
	lag int // the longest cycle in which they can go round without the row's seeing it, or 0 if it is no difference
	// isRatchet says that it reads nothing else, and lets their sum go only one way.
	isRatchet bool
}

// balanced is the share of its parts within which a sum counts as 0. A wrong guess only costs time.
const balanced = 1e-12

// differenceOf studies a constraint, added up over the data's cycle after a head.
func (m *Model) differenceOf(row *problem.Constraint, head int) (d difference) {
	if row.Once {
		return d
	}
	coefs, lower, upper, size := make([]float64, len(row.Terms)), 0.0, 0.0, 0.0
	for t := head + 1; t <= head+m.Cycle; t++ {
		if row.Exists(t) {
			low, high := row.Lower.At(t), row.Upper.At(t)
			lower, upper, size = lower+low, upper+high, size+min(math.Abs(low), math.Abs(high))
			for k, term := range row.Terms {
				coefs[k] += term.Coef.At(t)
			}
		}
	}
	byVariable := map[int][]reading{}
	for k, term := range row.Terms {
		if coefs[k] != 0 {
			byVariable[term.Variable] = append(byVariable[term.Variable], reading{term.Variable, term.Period(head), coefs[k]})
		}
	}
	d.isRatchet = len(byVariable) > 0 && (lower >= -balanced*size || upper <= balanced*size)
	for _, readings := range byVariable {
		lag := unseenCycle(readings)
		d.lag, d.isRatchet = gcd(d.lag, lag), d.isRatchet && lag > 0
	}
	return d
}

// unseenCycle is the longest cycle in each phase of which a variable's coefficients cancel, or 0.
func unseenCycle(readings []reading) (longest int) {
	first := slices.MinFunc(readings, func(a, b reading) int { return a.period - b.period }).period
	cancels := func(cycle int) bool {
		sums, size := make([]float64, cycle), 0.0
		for _, r := range readings {
			sums[(r.period-first)%cycle] += r.coef
			size += math.Abs(r.coef)
		}
		return max(slices.Max(sums), -slices.Min(sums)) <= balanced*size
	}
	if len(readings) < 2 || !cancels(1) {
		return 0
	}
	longest = 1
	for _, r := range readings { // the first must cancel with some other
		if lag := r.period - first; lag > longest && cancels(lag) {
			longest = lag
		}
	}
	return longest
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
