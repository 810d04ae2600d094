// Package closure builds the finite linear programs that stand for an infinite-horizon one.
//
// Each begins with a head of N periods, written out. The truncation stops there. The two closures
// add one cycle of P periods that stands for all that follows (Grinold, 1971 and 1983):
//
//   - the upper closure makes the plan repeat, so each of its solutions is an endless plan;
//   - the lower closure makes the prices repeat, so each endless plan averages to a solution of it.
//
// Where the data grow or decay, or the plan does, the cycle is written once for each mode of a ladder.
// Data that have no closed form are replaced, after the head, by their least or most favourable bounds.
//
// Everything here minimizes, with discount α and β = α^P.
package closure

import (
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/linalg/twofold"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

// A Model is an infinite-horizon LP together with what its closures need to know of it.
// It is safe for concurrent use.
type Model struct {
	*problem.LP
	// Cycle is the common multiple of the data's cycles, as far as one can be held.
	Cycle int
	// Repeats says that all the data repeat with it in the end, and ClosedForm that all have a closed form with it.
	Repeats, ClosedForm bool
	// MinHead is the shortest head after which all that has a closed form keeps to it. ShortestHead, which is
	// no longer, is the shortest that can be closed at all, by enclosing the irregular data after it.
	MinHead, ShortestHead int
	// MaxLag is the furthest that a row or cost reaches back from its own period.
	MaxLag int
	// LastShared is the latest fixed period that rows go on reading forever, or 0 if there is none.
	LastShared int
	// Growth is the largest ratio by which any data with a closed form grow each period, and at least 1.
	Growth float64

	logDiscount float64
	once, timed []int // variables
	slot        []int // a variable's position in once or in timed
	lead        []int // by constraint: how far beyond its own t a row reaches
}

// largestCycle is the most columns, rows and entries that the data's common cycle may have.
const largestCycle = 5_000_000

// Analyze studies how an LP goes on.
func Analyze(lp *problem.LP) *Model {
	m := &Model{
		LP: lp, Cycle: 1, Repeats: true, ClosedForm: true, MinHead: 1, ShortestHead: 1, Growth: 1, logDiscount: math.Log(lp.Discount),
		slot: make([]int, len(lp.Variables)), lead: make([]int, len(lp.Constraints)),
	}
	for v, variable := range lp.Variables {
		if variable.Once {
			m.slot[v], m.once = len(m.once), append(m.once, v)
		} else {
			m.slot[v], m.timed = len(m.timed), append(m.timed, v)
		}
	}
	a := analysis{m, max(1, largestCycle/max(1, m.PeriodSize()))}
	for _, v := range m.timed {
		a.admit(lp.Variables[v].Lower, 0)
		a.admit(lp.Variables[v].Upper, 0)
	}
	for c := range lp.Constraints {
		a.admitConstraint(c)
	}
	a.admit(lp.Objective.Constant, 0)
	a.admitTerms(lp.Objective.Terms, 0)
	m.MinHead, m.ShortestHead = max(m.MinHead, m.ShortestHead), max(m.ShortestHead, m.MaxLag)
	if !m.ClosedForm {
		m.MinHead = max(m.MinHead, m.ShortestHead)
	}
	m.ShortestHead = min(m.ShortestHead, m.MinHead)
	return m
}

type analysis struct {
	*Model
	longestCycle int
}

func (a analysis) admitConstraint(c int) {
	row := &a.Constraints[c]
	if row.Once {
		a.ShortestHead = max(a.ShortestHead, problem.Reach(row.Terms, 1))
		return
	}
	a.lead[c] = row.Lead()
	for _, term := range row.Terms {
		if term.Fixed && persists(term.Coef) {
			a.LastShared = max(a.LastShared, term.Offset)
		}
	}
	a.ShortestHead = max(a.ShortestHead, a.lead[c])
	a.admit(row.Lower, a.lead[c])
	a.admit(row.Upper, a.lead[c])
	a.admitTerms(row.Terms, a.lead[c])
}

func (a analysis) admitTerms(terms []problem.Term, lead int) {
	for _, term := range terms {
		a.admit(term.Coef, lead)
		if term.Fixed {
			a.ShortestHead = max(a.ShortestHead, term.Offset)
		} else {
			a.MaxLag = max(a.MaxLag, lead-term.Offset)
		}
	}
}

// admit widens the cycle and the head to fit data that take effect lead periods after their own t.
func (a analysis) admit(data series.Series, lead int) {
	from, length, repeats := data.Repeat()
	if !repeats {
		growth, ok := data.Growth()
		a.Repeats = false
		if !ok {
			a.ClosedForm = false
			return
		}
		from, length, a.Growth = growth.From, growth.Length, max(a.Growth, growth.Ratio)
	}
	if cycle := series.CommonMultiple(a.Cycle, length, a.longestCycle); cycle > 0 {
		a.Cycle, a.MinHead = cycle, max(a.MinHead, from-1+lead)
	} else {
		a.Repeats, a.ClosedForm = false, false
	}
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

// Weight is α^k, to its last place.
func (m *Model) Weight(k int) float64 {
	switch k {
	case 0:
		return 1
	case 1:
		return m.Discount
	}
	return twofold.Power(m.Discount, k).Float()
}

// share is 1 - α^k: the part of all the discount weight to come that the next k periods hold.
func (m *Model) share(k int) float64 { return -math.Expm1(float64(k) * m.logDiscount) }

// OwnRatios lists, for each row that reads one variable in two periods, the ratio by which that alone
// would make the variable change each period: 0.98 for s[t] = 0.98·s[t-1] + …
func (m *Model) OwnRatios(head int) (ratios []float64) {
	for _, row := range m.Constraints {
		latest := map[int]*problem.Term{}
		for k := range row.Terms {
			term := &row.Terms[k]
			earlier := latest[term.Variable]
			if row.Once || term.Fixed || term.Coef.At(head+1) == 0 {
				continue
			}
			latest[term.Variable] = term
			if earlier == nil {
				continue
			}
			product := 1.0
			for t := head + 1; t <= head+m.Cycle; t++ {
				product *= math.Pow(-earlier.Coef.At(t)/term.Coef.At(t), 1/float64(m.Cycle*(term.Offset-earlier.Offset)))
			}
			if one := -earlier.Coef.At(head+1) / term.Coef.At(head+1); term.Offset-earlier.Offset == 1 && math.Abs(product-one) < 1e-12*one {
				product = one
			}
			if product > 0 && !math.IsInf(product, 0) {
				ratios = append(ratios, product)
			}
		}
	}
	return ratios
}
