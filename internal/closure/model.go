// Package closure builds the finite linear programs that stand for an endless one.
//
// Each begins with a head of N periods, written out. The truncation stops there. The two closures
// add one cycle of P periods that stands for all that follows (Grinold, 1971 and 1983):
//
//   - the upper closure makes the plan repeat, so each of its solutions is an endless plan;
//   - the lower closure makes the prices repeat, so each endless plan averages to a solution of it.
//
// Everything here minimizes, with discount α and β = α^P.
package closure

import (
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/problem"
	"github.com/shadowlp/shadowlp/internal/series"
)

// A Model is an endless LP together with what its closures need to know of it.
// It is safe for concurrent use.
type Model struct {
	*problem.LP
	// Cycle is the length with which all the data repeat in the end, or 0 if they do not.
	Cycle int
	// MinHead is the shortest head after which nothing irregular is left.
	MinHead int
	// MaxLag is the furthest that a late row or cost reaches back from its own period.
	MaxLag int
	// LastShared is the latest fixed period that rows go on reading forever, or 0 if there is none.
	LastShared int

	logDiscount float64
	once, timed []int // variables
	slot        []int // a variable's position in once or in timed
	lead        []int // by constraint: how far beyond its own t a late row reaches
}

// longestCycle keeps the common multiple of the data's cycles from overflowing.
const longestCycle = 1 << 40

// Analyze studies how an LP goes on.
func Analyze(lp *problem.LP) *Model {
	m := &Model{
		LP: lp, Cycle: 1, MinHead: 1, logDiscount: math.Log(lp.Discount),
		slot: make([]int, len(lp.Variables)), lead: make([]int, len(lp.Constraints)),
	}
	for v, variable := range lp.Variables {
		if variable.Once {
			m.slot[v], m.once = len(m.once), append(m.once, v)
			continue
		}
		m.slot[v], m.timed = len(m.timed), append(m.timed, v)
		m.admit(variable.Lower, 0)
		m.admit(variable.Upper, 0)
	}
	for c := range lp.Constraints {
		m.admitConstraint(c)
	}
	m.admit(lp.Objective.Constant, 0)
	m.admitTerms(lp.Objective.Terms, 0)
	return m
}

func (m *Model) admitConstraint(c int) {
	row := &m.Constraints[c]
	if row.Once {
		m.MinHead = max(m.MinHead, problem.Reach(row.Terms, 1))
		return
	}
	for _, term := range row.Terms {
		switch {
		case !persists(term.Coef):
		case term.Fixed:
			m.LastShared = max(m.LastShared, term.Offset)
		default:
			m.lead[c] = max(m.lead[c], term.Offset)
		}
	}
	m.admit(row.Lower, m.lead[c])
	m.admit(row.Upper, m.lead[c])
	m.admitTerms(row.Terms, m.lead[c])
}

func (m *Model) admitTerms(terms []problem.Term, lead int) {
	for _, term := range terms {
		if term.Fixed {
			m.admit(term.Coef, lead)
			m.MinHead = max(m.MinHead, term.Offset)
			continue
		}
		m.admit(term.Coef, max(lead, term.Offset))
		if persists(term.Coef) {
			m.MaxLag = max(m.MaxLag, lead-term.Offset)
		}
	}
}

// admit widens the cycle and the head to fit data that take effect lead periods after their own t.
func (m *Model) admit(data series.Series, lead int) {
	from, length, ok := data.Repeat()
	if !ok || m.Cycle == 0 {
		m.Cycle = 0
		return
	}
	m.Cycle = series.CommonMultiple(m.Cycle, length, longestCycle)
	m.MinHead = max(m.MinHead, from-1+lead)
}

// persists reports whether a coefficient may be nonzero however late the period.
func persists(coef series.Series) bool {
	from, length, ok := coef.Repeat()
	for t := from; ok && t < from+length; t++ {
		if coef.At(t) != 0 {
			return true
		}
	}
	return !ok
}

// Lags lists, in rising order, the distances at which late rows reach back.
func (m *Model) Lags() []int {
	var lags []int
	for c, row := range m.Constraints {
		for _, term := range row.Terms {
			if !row.Once && !term.Fixed && term.Offset < m.lead[c] && persists(term.Coef) {
				lags = append(lags, m.lead[c]-term.Offset)
			}
		}
	}
	slices.Sort(lags)
	return slices.Compact(lags)
}

// PeriodSize is the number of columns, rows and entries that one period adds to a program, at most.
func (m *Model) PeriodSize() int {
	size := len(m.timed)
	for _, row := range m.Constraints {
		if !row.Once {
			size += 1 + len(row.Terms)
		}
	}
	return size
}

// Fade is α^k.
func (m *Model) Fade(k int) float64 {
	switch k {
	case 0:
		return 1
	case 1:
		return m.Discount
	}
	// Repeated squaring, as in math.Pow, would lose a digit for each power of ten in k.
	return math.Exp(float64(k) * m.logDiscount)
}

// share is 1 - α^k: the part of all the money to come that the next k periods hold.
func (m *Model) share(k int) float64 { return -math.Expm1(float64(k) * m.logDiscount) }
