package shadow

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// A running total drifts, a debt compounds, a well runs down. The functions here guess the ratios by
// which a plan and its prices change, beyond those of the data. A wrong guess only costs time.

// mostGuesses is the most modes that are added to a plan, or to prices.
const mostGuesses = 4

// modesOf finds further ratios that the middle of a head follows from cycle to cycle. Each is taken
// for one of the likely ones if it is near it.
func modesOf(head *problem.Schedule, cycle int, known, likely []float64) (found []float64) {
	middle := middleOf(head)
	for grew := true; grew; {
		grew = false
		for k := 0; k < middle.Width && len(found) < mostGuesses; k++ {
			ratios := slices.Concat(known, found)
			if ratio, ok := middle.nextMode(k, cycle, ratios); ok {
				found, grew = append(found, snapped(ratio, slices.Concat(ratios, likely))), true
			}
		}
	}
	return found
}

// approached finds the candidates at which some thing grows or fades on the whole, though it may still swing
// about: those that are far nearer to its rate across the middle of a head than any known mode is.
func approached(head *problem.Schedule, cycle int, known, candidates []float64) (found []float64) {
	middle := middleOf(head)
	half := (middle.last - middle.first + 1) / 2 / cycle * cycle
	for k := 0; k < middle.Width && len(found) < mostGuesses/2 && len(candidates) > 0; k++ {
		var early, late float64
		for t := middle.last - half + 1; t <= middle.last; t++ {
			early, late = early+math.Abs(middle.Period(t - half)[k]), late+math.Abs(middle.Period(t)[k])
		}
		rate := math.Log(late/early) / float64(half)
		distance := func(g float64) float64 { return math.Abs(math.Log(g) - rate) }
		nearest := func(modes []float64) float64 {
			return slices.MinFunc(modes, func(a, b float64) int { return cmp.Compare(distance(a), distance(b)) })
		}
		if g := nearest(candidates); 4*distance(g) < distance(nearest(slices.Concat(known, found))) {
			found = append(found, g)
		}
	}
	return found
}

// nextMode takes the known modes out of thing k, and reports whether what is left has a steady ratio.
func (s *stretch) nextMode(k, cycle int, known []float64) (float64, bool) {
	const witnesses = 4 // values, and so three ratios that must agree
	samples := make([]float64, len(known)+witnesses)
	first := s.last - (len(samples)-1)*cycle
	if first < 1 {
		return 0, false
	}
	size := 0.0
	for i := range samples {
		samples[i] = s.Period(first + i*cycle)[k]
		size = max(size, math.Abs(samples[i]))
	}
	for _, g := range known {
		perCycle := math.Pow(g, float64(cycle))
		for i := range samples[1:] {
			samples[i] = samples[i+1] - perCycle*samples[i]
		}
		samples = samples[:len(samples)-1]
	}
	ratio := samples[1] / samples[0]
	for i, x := range samples[1:] {
		if !(math.Abs(x) > 1e-9*size && ratio > 0 && math.Abs(x/samples[i]-ratio) < 1e-6*ratio) {
			return 0, false
		}
	}
	return math.Pow(ratio, 1/float64(cycle)), true
}

// snapped is the likely ratio, or else the short decimal, that an estimate is near.
func snapped(estimate float64, likely []float64) float64 {
	for _, ratio := range likely {
		if math.Abs(estimate-ratio) < 1e-5*ratio {
			return ratio
		}
	}
	if short, err := strconv.ParseFloat(strconv.FormatFloat(estimate, 'g', 7, 64), 64); err == nil && math.Abs(short-estimate) < 1e-10*estimate {
		return short
	}
	return estimate
}

// splitRatios sorts the rows' own ratios, the slowest to fade first. A variable can follow one that
// the discount overcomes. Against any other it must be held back, and then its price follows 1/(αg).
func splitRatios(own []float64, discount float64) (plan, prices []float64) {
	for _, g := range own {
		if g*discount < 1 {
			plan = append(plan, g)
		} else {
			prices = append(prices, 1/(g*discount))
		}
	}
	descending := func(a, b float64) int { return cmp.Compare(b, a) }
	slices.SortFunc(plan, descending)
	slices.SortFunc(prices, descending)
	return plan, prices
}

// withOwn adds the rows' own ratios to some guesses, each as often as rows have it, up to a depth.
func withOwn(guesses, own []float64, depth int) []float64 {
	count := func(list []float64, ratio float64) int {
		return len(slices.DeleteFunc(slices.Clone(list), func(g float64) bool { return g != ratio }))
	}
	for level := range depth {
		for _, ratio := range slices.Compact(slices.Clone(own)) {
			if count(guesses, ratio) <= level && count(own, ratio) > level && len(guesses) < mostGuesses+1 {
				guesses = append(guesses, ratio)
			}
		}
	}
	return guesses
}

// sizesOf is generous room for each variable, judged by a plan's head.
func sizesOf(plan *problem.Schedule) []float64 {
	sizes := make([]float64, plan.Width)
	for t := 1; t <= plan.Head; t++ {
		for v, x := range plan.Period(t) {
			sizes[v] = max(sizes[v], math.Abs(x))
		}
	}
	largest := slices.Max(append(slices.Clip(sizes), 1))
	for v := range sizes {
		sizes[v] = 1.5*sizes[v] + 0.1*largest
	}
	return sizes
}

// reciprocals turns the modes of some evidence into those that would answer it: g into 1/(factor·g).
func (r *run) reciprocals(evidence *problem.Schedule, factor float64, likely []float64) (modes []float64) {
	middle := middleOf(evidence)
	for k := range middle.Width {
		if ratio, ok := middle.nextMode(k, r.model.Cycle, nil); ok {
			modes = append(modes, snapped(1/(factor*ratio), append(likely, 1)))
		}
	}
	return r.converging(modes)
}

func (r *run) converging(modes []float64) []float64 {
	return slices.DeleteFunc(modes, func(g float64) bool { return g*r.model.Discount >= 1 })
}

func isAmong(ratio float64, ratios []float64) bool {
	return slices.ContainsFunc(ratios, func(g float64) bool { return math.Abs(g-ratio) < 1e-9*g })
}
