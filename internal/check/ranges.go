package check

import (
	"math"

	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// Ranges holds the constant bounds, given or implied by the rows, that each variable of an LP keeps
// in the end in each phase of a cycle. Only rows whose coefficients repeat with that cycle count.
type Ranges struct {
	lp           *problem.LP
	first, cycle int
	pinned       bool
	spans        []Range // by phase, then by variable
}

// A Range bounds a variable in every period of its phase from a given one on.
type Range struct {
	Lower, Upper float64
	From         int
}

// At is the range of variable v in the phase of period t.
func (r *Ranges) At(v, t int) Range { return *r.at(v, t) }

func (r *Ranges) at(v, t int) *Range {
	return &r.spans[((t%r.cycle+r.cycle)%r.cycle)*len(r.lp.Variables)+v]
}

// active is the bound of variable v in period t that a reduced cost of some sign is taken at.
func (r *Ranges) active(v, t int, reduced float64) float64 {
	switch span := r.at(v, t); {
	case t < span.From:
		return math.Copysign(inf, -reduced)
	case reduced > 0:
		return span.Lower
	default:
		return span.Upper
	}
}

// From is the period from which every range holds.
func (r *Ranges) From() int {
	last := r.first
	for _, s := range r.spans {
		last = max(last, s.From)
	}
	return last
}

// RangesOf fills in missing bounds from the rows of the periods from first on, until no more follow.
// If pinned, it takes the variables of fixed periods to be 0. A plan gives them some finite value, so
// the ranges then tell only on which sides a variable is bounded.
func RangesOf(lp *problem.LP, first, cycle int, pinned bool) *Ranges {
	r := &Ranges{lp: lp, first: first, cycle: cycle, pinned: pinned, spans: make([]Range, cycle*len(lp.Variables))}
	for t := first; t < first+cycle; t++ {
		for v, variable := range lp.Variables {
			*r.at(v, t) = Range{variable.Lower.Enclose(t, cycle).Low, variable.Upper.Enclose(t, cycle).High, first}
		}
	}
	for found := true; found; {
		found = false
		for t := first; t < first+cycle; t++ {
			for _, row := range lp.Constraints {
				if !row.Once && row.Steady(t, cycle) {
					found = r.imply(row.Terms, t, 1, row.Upper.Enclose(t, cycle).High) || found
					found = r.imply(row.Terms, t, -1, -row.Lower.Enclose(t, cycle).Low) || found
				}
			}
		}
	}
	return r
}

// least is the smallest that coef times a term's variable can be at t, and the first t of its
// phase from which that holds.
func (r *Ranges) least(term *problem.Term, t int, coef float64) (value float64, from int) {
	var limits Range
	switch variable := &r.lp.Variables[term.Variable]; {
	case !term.Fixed:
		limits = r.At(term.Variable, term.Period(t))
		limits.From -= term.Offset
	case !r.pinned:
		limits = Range{Lower: variable.Lower.At(term.Offset), Upper: variable.Upper.At(term.Offset)}
	}
	if coef > 0 {
		return coef * limits.Lower, limits.From
	}
	return coef * limits.Upper, limits.From
}

// imply draws from the row sign·Σ terms ≤ limit the bounds that its variables lack.
func (r *Ranges) imply(terms []problem.Term, t int, sign, limit float64) (found bool) {
	if math.IsInf(limit, 0) {
		return false
	}
	room, from, open := limit, r.first, -1
	for k := range terms {
		coef := sign * terms[k].Coef.At(t)
		if coef == 0 {
			continue
		}
		least, since := r.least(&terms[k], t, coef)
		switch {
		case !math.IsInf(least, 0):
			room, from = room-least, max(from, since)
		case open >= 0:
			return false // either of two terms can make room for the other
		default:
			open = k
		}
	}
	for k := range terms {
		term := &terms[k]
		coef := sign * term.Coef.At(t)
		if coef == 0 || term.Fixed || open >= 0 && k != open {
			continue
		}
		most := room
		if k != open {
			least, _ := r.least(term, t, coef)
			most += least
		}
		found = r.at(term.Variable, term.Period(t)).cap(coef, most, from+term.Offset) || found
	}
	return found
}

// cap records that coef·x ≤ most from a period on, if x had no bound on that side.
func (s *Range) cap(coef, most float64, from int) bool {
	side := &s.Upper
	if coef < 0 {
		side = &s.Lower
	}
	if !math.IsInf(*side, 0) {
		return false
	}
	*side, s.From = most/coef, max(s.From, from)
	return true
}
