package shadow

import (
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

// A plan's cycle may be a multiple of its data's: a plant that lasts 8 periods is rebuilt every 8,
// however constant the demand. The functions here guess that multiple.

// A stretch is the middle of a head, away from the start and from the closure's influence.
type stretch struct {
	*problem.Schedule
	first, last int
	scale       []float64 // the largest magnitude of each thing
}

func middleOf(s *problem.Schedule) stretch {
	middle := stretch{Schedule: s, first: s.Head/4 + 1, last: s.Head - s.Head/8, scale: make([]float64, s.Width)}
	for t := 1; t <= middle.last; t++ {
		for k, value := range s.Period(t) {
			middle.scale[k] = max(middle.scale[k], math.Abs(value))
		}
	}
	return middle
}

// shows reports whether the stretch is long enough to show a cycle twice.
func (s *stretch) shows(cycle int) bool { return 2*cycle <= s.last-s.first+1 }

// repeats reports whether thing k repeats with the given length throughout.
func (s *stretch) repeats(k, length int) bool {
	for t := s.first; t+length <= s.last; t++ {
		if math.Abs(s.Period(t)[k]-s.Period(t + length)[k]) > 1e-7*s.scale[k] {
			return false
		}
	}
	return true
}

// longestTried is the largest multiple of the data's cycle that one thing is tested for.
const longestTried = 512

// commonMultiple extends multiple to take in the cycle of each thing that has one, as far as most
// allows, and reports whether every thing has one.
func (s *stretch) commonMultiple(multiple, cycle, most int) (int, bool) {
	all := true
	for k := range s.Width {
		own := 1
		for own <= longestTried && s.shows(own*cycle) && !s.repeats(k, own*cycle) {
			own++
		}
		if own > longestTried || !s.shows(own*cycle) {
			all = false
		} else if joint := series.CommonMultiple(multiple, own, most); joint > 0 {
			multiple = joint
		}
	}
	return multiple, all
}

// mismatch is how far the end of the stretch is from repeating with the given length.
func (s *stretch) mismatch(length int) float64 {
	var sum float64
	for t := s.last; t > s.last-min(64, (s.last-s.first+1)/2); t-- {
		earlier := s.Period(t - length)
		for k, value := range s.Period(t) {
			if s.scale[k] > 0 {
				sum += math.Abs(value-earlier[k]) / s.scale[k]
			}
		}
	}
	return sum
}

// cycleOfHead is the multiple of the data's cycle, at most most, with which the head of a solution
// repeats. Where it never quite does, it is the one that comes clearly closest.
func cycleOfHead(plan, prices *problem.Schedule, cycle, most int) (multiple int, exact bool) {
	decisions, priced := middleOf(plan), middleOf(prices)
	multiple, exact = decisions.commonMultiple(1, cycle, most)
	if !exact && decisions.shows(multiple*cycle) {
		best, least := multiple, decisions.mismatch(multiple*cycle)
		for m := 2 * multiple; m <= min(most, longestTried) && decisions.shows(m*cycle); m += multiple {
			if mismatch := decisions.mismatch(m * cycle); mismatch < least/2 {
				best, least = m, mismatch
			}
		}
		multiple = best
	}
	multiple, _ = priced.commonMultiple(multiple, cycle, most)
	return multiple, exact
}

// cycleOfLags is a multiple of the data's cycle, at most most, that suits the model's lags: a
// window of n periods has a lag of n-1, and a row that changes sign takes twice its lag to return.
func cycleOfLags(lags []int, cycle, most int) int {
	length := cycle
	for _, lag := range slices.Backward(lags) {
		for _, suggested := range []int{lag + 1, lag, 2 * lag} {
			if joint := series.CommonMultiple(length, suggested, most*cycle); joint > 0 {
				length = joint
			}
		}
	}
	return length / cycle
}

// ShortestCycle returns the shortest length with which a plan that has a cycle repeats, but for
// rounding, and the first period from which it does.
func ShortestCycle(lp *problem.LP, s *problem.Schedule) (from, length int) {
	scale := make([]float64, s.Width)
	for at, value := range s.Values {
		scale[at%s.Width] = max(scale[at%s.Width], math.Abs(value))
	}
	floor := 1e-4 * slices.Max(append(scale, 0))
	alike := func(t, length int) bool {
		later := s.Period(t + length)
		for k, value := range s.Period(t) {
			if math.Abs(value-later[k]) > 1e-10*(scale[k]+floor) && !lp.Variables[k].Once {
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
