package check

import (
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
)

// DecideForAll judges a first action against every future, given a sweep that has kept all its periods.
func (c Process) DecideForAll(swept *Sweep, pair int, tolerance float64) (*result.Decision, error) {
	boxes := swept.Boxes
	periods := make([]*problem.Period, max(1, len(boxes)-1))
	for k := range periods {
		var err error
		if periods[k], err = c.Period(k + 1); err != nil {
			return nil, err
		}
	}
	if len(boxes) == 1 { // nothing is known of the first period
		guess := result.Candidate{Pair: pair, Action: result.Named(c.ActionNames, periods[0].Action(pair)), Regret: inf}
		return &result.Decision{Candidate: guess, Candidates: []result.Candidate{guess}}, nil
	}
	rivals := c.contest(periods[0], boxes[1])
	if end := boxes[len(periods)]; end.Lower != nil {
		rounding := Rounding * float64(len(periods)) * rivals.size()
		rivals.span = c.span(periods, end) + rounding
		if !slices.ContainsFunc(periods, func(p *problem.Period) bool { return len(p.Draws) > 0 }) {
			rivals.margins = c.margins(periods, end, pair, rounding)
		}
	}
	return rivals.verdict(pair-rivals.first, tolerance), nil
}

// span bounds how differently the future can bear on two actions. What it adds to the values spans
// no more than the widest gap at the end. Each draw shrinks that span by the share of probability
// that all its rows have in common (Doeblin), and each period by α.
func (c Process) span(periods []*problem.Period, end problem.Box) float64 {
	span := 0.0
	for s, lower := range end.Lower {
		if !isDead(lower) {
			span = max(span, end.Upper[s]-lower)
		}
	}
	for _, p := range periods {
		if isDead(span) {
			break
		}
		span *= c.Discount
		for k := range p.Draws {
			span *= 1 - common(&p.Draws[k])
		}
	}
	return span
}

// common is the sum, over the outcomes, of the least probability that any allowed row gives them.
func common(draw *problem.Draw) float64 {
	if draw.Width > 1 {
		return 0 // the copies of a row have no outcome in common
	}
	var outcomes []int32
	var least []float64
	for row := range draw.Len() {
		index, chance := draw.Vector(row)
		switch {
		case draw.Cost != nil && isDead(draw.Cost[row]):
		case least == nil:
			outcomes, least = index, slices.Clone(chance)
		default:
			for k, outcome := range outcomes {
				if at, found := slices.BinarySearch(index, outcome); found {
					least[k] = min(least[k], chance[at])
				} else {
					least[k] = 0
				}
			}
		}
	}
	sum := 0.0
	for _, chance := range least {
		sum += chance
	}
	return sum * (1 - 1e-12)
}

// margins bounds, where nothing is random, how much more each first action costs than the given one.
// A rival's path ends in some state. The chosen action can reach that same state, whatever it is then
// worth, or else another, at the worst that the future can make of the two. All is in present value.
func (c Process) margins(periods []*problem.Period, end problem.Box, pair int, rounding float64) []float64 {
	reach := slices.Repeat([]float64{math.Inf(1)}, periods[0].Next)
	reach[periods[0].Target[pair]] = periods[0].Cost[pair]
	weights := []float64{1, c.Discount}
	for t, p := range periods[1:] {
		further := slices.Repeat([]float64{math.Inf(1)}, p.Next)
		for s, cost := range reach {
			for k := p.First[s]; k < p.First[s+1]; k++ {
				further[p.Target[k]] = min(further[p.Target[k]], cost+weights[t+1]*p.Cost[k])
			}
		}
		reach, weights = further, append(weights, max(weights[t+1]*c.Discount, math.SmallestNonzeroFloat64))
	}
	last, elsewhere := weights[len(periods)], math.Inf(1)
	for s, cost := range reach {
		elsewhere = min(elsewhere, cost+last*end.Upper[s])
	}
	ahead := slices.Repeat([]float64{math.Inf(1)}, len(reach))
	for s, cost := range reach {
		if !isDead(end.Lower[s]) {
			ahead[s] = -min(cost, elsewhere-last*end.Lower[s])
		}
	}
	for t := len(periods) - 1; t >= 1; t-- {
		p, earlier := periods[t], slices.Repeat([]float64{math.Inf(1)}, periods[t].States())
		for s := range earlier {
			for k := p.First[s]; k < p.First[s+1]; k++ {
				earlier[s] = min(earlier[s], weights[t]*p.Cost[k]+ahead[p.Target[k]])
			}
		}
		ahead = earlier
	}
	var margins []float64
	for p, k := periods[0], periods[0].First[c.Start]; k < p.First[c.Start+1]; k++ {
		margins = append(margins, p.Cost[k]+ahead[p.Target[k]]-rounding)
	}
	return margins
}
