package problem

import (
	"math"
	"slices"
)

// A Schedule gives each of several things a number in every period: explicitly through a head,
// and from there by repeating a cycle. Without a cycle it ends with its head.
type Schedule struct {
	Width       int // the number of things
	Head, Cycle int
	Values      []float64 // by period, then by thing, for Head+Cycle periods
}

// NewSchedule returns a schedule of zeros.
func NewSchedule(width, head, cycle int) *Schedule {
	return &Schedule{Width: width, Head: head, Cycle: cycle, Values: make([]float64, width*(head+cycle))}
}

// Period returns the numbers of period t, which share the schedule's memory.
func (s *Schedule) Period(t int) []float64 {
	if t > s.Head+s.Cycle {
		t = s.Head + 1 + (t-s.Head-1)%s.Cycle
	}
	return s.Values[(t-1)*s.Width : t*s.Width]
}

// Covers reports whether the schedule reaches period t.
func (s *Schedule) Covers(t int) bool { return s.Cycle > 0 || t <= s.Head }

// ShortestCycle returns the shortest length with which a schedule that has a cycle repeats, but for
// rounding, and the first period from which it does. Only things for which counts is true count.
func (s *Schedule) ShortestCycle(counts func(k int) bool) (from, length int) {
	scale := make([]float64, s.Width)
	for at, value := range s.Values {
		scale[at%s.Width] = max(scale[at%s.Width], math.Abs(value))
	}
	floor := 1e-4 * slices.Max(append(scale, 0))
	alike := func(t, length int) bool {
		later := s.Period(t + length)
		for k, value := range s.Period(t) {
			if math.Abs(value-later[k]) > 1e-10*(scale[k]+floor) && counts(k) {
				return false
			}
		}
		return true
	}
	for length = 1; ; length++ {
		if s.Cycle%length != 0 {
			continue
		}
		for from = s.Head + s.Cycle + 1; from > 1 && alike(from-1, length); {
			from--
		}
		if from <= s.Head+1 {
			return from, length
		}
	}
}

// Sum evaluates terms at t on a plan, which is a schedule of the variables. It also returns the
// sum of the terms' magnitudes, against which rounding is judged.
func Sum(terms []Term, t int, plan *Schedule) (sum, size float64) {
	for k := range terms {
		term := &terms[k]
		if coef := term.Coef.At(t); coef != 0 {
			part := coef * plan.Period(term.Period(t))[term.Variable]
			sum += part
			size += max(part, -part)
		}
	}
	return sum, size
}

// At evaluates the expression at t on a plan.
func (e *Linear) At(t int, plan *Schedule) float64 {
	sum, _ := Sum(e.Terms, t, plan)
	return e.Constant.At(t) + sum
}

// Reach is the period to which terms belong at t: the later of t and the last period they read.
func Reach(terms []Term, t int) int {
	last := t
	for k := range terms {
		if period := terms[k].Period(t); period > last && terms[k].Coef.At(t) != 0 {
			last = period
		}
	}
	return last
}

// Prices are the dual side of a plan, for the objective as minimized.
type Prices struct {
	Rows    *Schedule // by constraint, in the money of the row's own t
	Reduced *Schedule // the reduced cost of each variable, in its period's money
}
