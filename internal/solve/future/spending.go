package future

import (
	"math"
	"slices"
	"sort"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

// A spending is the sum of α^(t-1)·|c·x| over the periods and the terms of a plan's objective. The first
// periods are added one by one, and the rest in closed form.
type spending struct {
	lp   *problem.LP
	plan *problem.Schedule

	through []float64 // the sum through each of the first periods
	carried []float64 // by variable, its part of the last of those
	rest    rest
}

// A rest is what is spent from some period on.
type rest struct {
	phases  []series.Poly // for each period of the first cycle, its discounted spending there and whole cycles later, before further discount
	carried []float64     // by variable
	sum     float64
	doubt   float64 // the most by which that misses, where terms may yet change sign or data have no closed form
}

const (
	// accuracy is the share of the sum that may be in doubt.
	accuracy = 1e-8
	// mostAdded is how many terms may be added one by one after the head, to get there.
	mostAdded = 200_000
	// rough is the share that may be in doubt after that many.
	rough = 1e-3
)

// spendingOf adds up a plan, which may end with its head. It is nil if nothing is spent, or the sum cannot be told.
func spendingOf(lp *problem.LP, plan *problem.Schedule) *spending {
	s := &spending{lp: lp, plan: plan, carried: make([]float64, len(lp.Variables))}
	last := plan.Head
	for _, term := range lp.Objective.Terms {
		if plan.Cycle > 0 && !term.Fixed {
			last = max(last, plan.Head-term.Offset)
		}
	}
	for ; ; last = 2*last + 1 {
		s.addThrough(last)
		s.rest = s.restFrom(last + 1)
		if sum := s.sum(); s.rest.doubt <= accuracy*sum && !math.IsInf(sum, 0) || (last-plan.Head)*(1+len(lp.Objective.Terms)) > mostAdded || plan.Cycle == 0 {
			break
		}
	}
	if sum := s.sum(); !(sum > 0 && s.rest.doubt <= rough*sum) || math.IsInf(sum, 0) {
		return nil
	}
	return s
}

func (s *spending) sum() float64 { return s.added() + s.rest.sum }

func (s *spending) added() float64 {
	if len(s.through) == 0 {
		return 0
	}
	return s.through[len(s.through)-1]
}

func (s *spending) weight(t int) float64 { return math.Pow(s.lp.Discount, float64(t-1)) }

// value is a variable in any period that the plan reaches.
func (s *spending) value(v, t int) float64 {
	if t <= s.plan.Head {
		return s.plan.Period(t)[v]
	}
	value, _ := s.plan.ValueAndSize(v, t)
	return value
}

func (s *spending) addThrough(last int) {
	objective := &s.lp.Objective
	for t := len(s.through) + 1; t <= last; t++ {
		weight := s.weight(t)
		spent := weight * math.Abs(objective.Constant.At(t))
		for k := range objective.Terms {
			term := &objective.Terms[k]
			if coef := term.Coef.At(t); coef != 0 {
				part := weight * math.Abs(coef*s.value(term.Variable, term.Period(t)))
				spent, s.carried[term.Variable] = spent+part, s.carried[term.Variable]+part
			}
		}
		s.through = append(s.through, s.added()+spent)
	}
}

func (s *spending) restFrom(first int) rest {
	objective, cycle, discount := &s.lp.Objective, s.plan.Cycle, s.lp.Discount
	r := rest{phases: make([]series.Poly, cycle), carried: make([]float64, len(s.carried))}
	for phase := range cycle {
		t := first + phase
		weight := s.weight(t)
		add := func(coef series.Series, value series.Poly) float64 {
			if len(value) == 0 {
				return 0
			}
			low, high, isExact := coef.Bounds(t, cycle)
			if !isExact {
				r.doubt += weight * high.Minus(low).Times(value).Magnitude().Sum(discount, cycle)
				low = low.Plus(high).Scaled(0.5)
			}
			part := low.Times(value).Scaled(weight)
			sign, from := part.Sign()
			if from > 1 || sign*part.At(0) < 0 {
				r.doubt += 2 * part.Magnitude().Sum(discount, cycle)
			}
			part = part.Scaled(sign)
			sum := part.Sum(discount, cycle)
			r.phases[phase], r.sum = r.phases[phase].Plus(part), r.sum+sum
			return sum
		}
		add(objective.Constant, series.Flat(1))
		for _, term := range objective.Terms {
			if term.Fixed {
				r.carried[term.Variable] += add(term.Coef, series.Flat(s.value(term.Variable, term.Offset)))
			} else {
				r.carried[term.Variable] += add(term.Coef, s.plan.Curve(term.Variable, term.Period(t)))
			}
		}
	}
	return r
}

// by is the first period by which a share of the sum, below 1, has been spent.
func (s *spending) by(share float64) int {
	left := (1 - share + accuracy) * s.sum()
	if k, _ := slices.BinarySearch(s.through, s.sum()-left); k < len(s.through) {
		return k + 1
	}
	var whole series.Poly
	for _, phase := range s.rest.phases {
		whole = whole.Plus(phase)
	}
	cycle, discount := s.plan.Cycle, s.lp.Discount
	after := func(cycles int) float64 {
		return s.weight(1+cycles*cycle) * whole.Later(cycles*cycle).Sum(discount, cycle)
	}
	enough := 1
	for after(enough) > left {
		enough *= 2
	}
	full := sort.Search(enough, func(cycles int) bool { return !(after(cycles+1) > left) })
	t, remaining := len(s.through)+full*cycle, after(full)
	for _, phase := range s.rest.phases {
		t, remaining = t+1, remaining-s.weight(1+full*cycle)*phase.At(full*cycle)
		if remaining <= left {
			break
		}
	}
	return t
}

// share is a variable's part of the sum.
func (s *spending) share(v int) float64 { return (s.carried[v] + s.rest.carried[v]) / s.sum() }
