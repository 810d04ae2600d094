package closure

import (
	"math"

	"github.com/shadowlp/shadowlp/internal/problem"
)

// ranges holds the bounds, given or implied by the rows, that each variable keeps in the end in
// each phase of the data's cycle.
type ranges struct {
	model *Model
	// pinned takes the columns of fixed periods to be 0. A plan gives them some finite value, so
	// the ranges then tell only on which sides a variable is bounded.
	pinned bool
	spans  []span // by phase, then by slot
}

// A span bounds a variable in every period of its phase from a given one on.
type span struct {
	lower, upper float64
	from         int
}

func (r *ranges) at(v, t int) *span {
	m := r.model
	return &r.spans[(t%m.Cycle)*len(m.timed)+m.slot[v]]
}

// impliedRanges fills in missing bounds from the rows until no more follow.
func (m *Model) impliedRanges(pinned bool) ranges {
	r := ranges{model: m, pinned: pinned, spans: make([]span, m.Cycle*len(m.timed))}
	first := m.MinHead + 1
	for t := first; t < first+m.Cycle; t++ {
		for _, v := range m.timed {
			*r.at(v, t) = span{m.Variables[v].Lower.At(t), m.Variables[v].Upper.At(t), first}
		}
	}
	for found := true; found; {
		found = false
		for t := first; t < first+m.Cycle; t++ {
			for _, row := range m.Constraints {
				if !row.Once {
					found = r.imply(row.Terms, t, 1, row.Upper.At(t)) || found
					found = r.imply(row.Terms, t, -1, -row.Lower.At(t)) || found
				}
			}
		}
	}
	return r
}

// least is the smallest that coef times a term's variable can be at t, and the first t of its
// phase from which that holds.
func (r *ranges) least(term *problem.Term, t int, coef float64) (value float64, from int) {
	var limits span
	switch {
	case !term.Fixed:
		limits = *r.at(term.Variable, term.Period(t))
		limits.from -= term.Offset
	case !r.pinned:
		limits = r.model.given(term.Variable, term.Offset)
	}
	return limits.least(coef), limits.from
}

func (s span) least(coef float64) float64 {
	if coef > 0 {
		return coef * s.lower
	}
	return coef * s.upper
}

// given is the bounds that the model states for variable v in period t.
func (m *Model) given(v, t int) span {
	return span{lower: m.Variables[v].Lower.At(t), upper: m.Variables[v].Upper.At(t)}
}

// imply draws from the row sign·Σ terms ≤ limit the bounds that its variables lack.
func (r *ranges) imply(terms []problem.Term, t int, sign, limit float64) (found bool) {
	if math.IsInf(limit, 0) {
		return false
	}
	room, from, open := limit, r.model.MinHead+1, -1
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
func (s *span) cap(coef, most float64, from int) bool {
	side := &s.upper
	if coef < 0 {
		side = &s.lower
	}
	if !math.IsInf(*side, 0) {
		return false
	}
	*side, s.from = most/coef, max(s.from, from)
	return true
}
