package polish

import (
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
	"github.com/shadowlp/shadowlp/internal/linalg/twofold"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

// A system asks for slack + Aε ≥ 0, where ε is the relative change to each number of some evidence. Each
// row is a sum that is nearly tight, divided by the size of its terms.
type system struct {
	*problem.Schedule // a copy
	checker           *check.LP
	firstTerm         []int // by curve: where its terms' coefficients are among the numbers, which begin with Values
	numbers           int

	sums             sparse.Matrix
	slack, allowance []float64
	weights          map[int]float64
	sorter           sparse.Sorter
	modes            []mode // of the sum being added
}

// A part is factor × a coefficient at t × a thing of the evidence in a period.
type part struct {
	thing, period int
	isFixed       bool // the period does not move on with t
	isSummed      bool // it stands for the discounted sum over all later cycles too
	coef          series.Series
	t             int
	factor        float64
}

// constant is the thing that is always 1.
const constant = -1

// A mode is the like terms of a sum.
type mode struct {
	like    series.Poly
	total   twofold.Number
	size    float64
	numbers []int32
	terms   []float64
}

func newSystem(c *check.LP, evidence *problem.Schedule) *system {
	own := *evidence
	own.Values, own.Curves = slices.Clone(own.Values), slices.Clone(own.Curves)
	s := &system{Schedule: &own, checker: c, numbers: len(own.Values), weights: map[int]float64{}}
	for k, curve := range own.Curves {
		own.Curves[k], s.firstTerm, s.numbers = slices.Clone(curve), append(s.firstTerm, s.numbers), s.numbers+len(curve)
	}
	return s
}

func (s *system) weight(k int) float64 {
	if _, ok := s.weights[k]; !ok {
		s.weights[k] = twofold.Power(s.checker.Discount, k).Float()
	}
	return s.weights[k]
}

// tight is the share of its terms within which a sum counts as tight.
const tight = 1e-9

// add asks that sign × a sum be at least 0: at t alone for the step 0, and else in each of its modes.
func (s *system) add(parts []part, t, step int, sign float64) {
	s.modes = s.modes[:0]
	for k := range parts {
		if !s.collect(&parts[k], step) {
			return
		}
	}
	allowance := s.checker.Tolerance
	if s.Curves != nil && t > s.Head {
		allowance = s.checker.LateAllowance(t)
	}
	for _, m := range s.modes {
		if slack := sign * m.total.Float() / m.size; math.Abs(slack) <= tight && len(m.numbers) > 0 {
			for k := range s.sorter.Sort(m.numbers, m.terms) {
				s.sums.Add(m.numbers[k], sign*m.terms[k]/m.size)
			}
			s.sums.End()
			s.slack, s.allowance = append(s.slack, slack), append(s.allowance, allowance)
		}
	}
}

// collect sorts a part into the modes, and reports whether its coefficient is known exactly.
func (s *system) collect(p *part, step int) bool {
	if p.thing != constant && (p.period < 1 || p.period > s.Head && s.Cycle == 0) {
		return true
	}
	if step == 0 && !p.isSummed {
		coef := p.coef.At(p.t) * p.factor
		s.eachNumber(p, func(number int, term series.Term, since int) {
			s.note(nil, number, coef, series.Poly{term}.At(since))
		})
		return true
	}
	coef, _, isExact := p.coef.Bounds(p.t, s.Cycle)
	s.eachNumber(p, func(number int, term series.Term, since int) {
		curve := series.Poly{term}.Later(since)
		if p.isFixed {
			curve = series.Flat(curve.At(0))
		}
		product := curve.Times(coef)
		if p.isSummed {
			s.note(nil, number, p.factor, product.Sum(s.checker.Discount, s.Cycle))
			return
		}
		for k := range product {
			s.note(product[k:k+1], number, p.factor, product[k].Coef)
		}
	})
	return isExact
}

// eachNumber visits the numbers that make a part's thing, each as a term at some time since its origin.
func (s *system) eachNumber(p *part, visit func(number int, term series.Term, since int)) {
	if p.thing == constant {
		visit(constant, series.Term{Coef: 1, Ratio: 1}, 0)
		return
	}
	first := p.period
	if first > s.Head {
		first = s.Head + 1 + (first-s.Head-1)%s.Cycle
	}
	at := (first-1)*s.Width + p.thing
	if first <= s.Head || s.Curves == nil {
		visit(at, series.Term{Coef: s.Values[at], Ratio: 1}, 0)
		return
	}
	at -= s.Head * s.Width
	for k, term := range s.Curves[at] {
		visit(s.firstTerm[at]+k, term, p.period-first)
	}
}

// note adds the term a·x, which is in proportion to a number, to the mode that it is like.
func (s *system) note(like series.Poly, number int, a, x float64) {
	if a*x == 0 {
		return
	}
	k := slices.IndexFunc(s.modes, func(m mode) bool { return !m.like.Outgrows(like) && !like.Outgrows(m.like) })
	if k < 0 {
		k, s.modes = len(s.modes), append(s.modes, mode{like: like})
	}
	m := &s.modes[k]
	m.total, m.size = m.total.AddProduct(a, x), m.size+math.Abs(a*x)
	if number != constant {
		m.numbers, m.terms = append(m.numbers, int32(number)), append(m.terms, a*x)
	}
}

// change applies relative changes to the numbers.
func (s *system) change(by []float64) {
	for k := range s.Values {
		s.Values[k] += s.Values[k] * by[k]
	}
	for k, curve := range s.Curves {
		for m := range curve {
			curve[m].Coef += curve[m].Coef * by[s.firstTerm[k]+m]
		}
		s.Values[s.Head*s.Width+k] = curve.At(0)
	}
}
