package bellman

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
)

// forecast turns the result for one future into one that holds for all of them.
func (r *run) forecast(ctx context.Context) error {
	all, known := r.result, min(r.process.Forecast.Known, r.MaxHorizon)
	one := *all
	r.isOneFuture, all.Steps = false, nil
	all.Outcome, all.Decision, all.Cycle, all.Horizon = result.Unsolved(), nil, nil, known
	boxes, err := r.sweepFrom(ctx, r.process.Forecast.Outlook, known, known)
	if err != nil {
		return err
	}
	if !r.acceptBounds(boxes[0], known) && all.Status == result.Infeasible {
		return nil
	}
	r.endStage(result.Stage{Horizon: known, Truncation: math.NaN(), Note: "every future"})
	if one.Decision == nil {
		all.Stop(result.Reason{Cause: result.NoMiddlePlan})
		return nil
	}
	all.Stop(result.Reason{Cause: result.ShortForecast, Periods: known})
	all.Steps, all.Value = one.Steps, min(max(one.Value, all.Lower), all.Upper)
	if known == 0 {
		guess := result.Candidate{Pair: one.Decision.Pair, Regret: math.Inf(1)}
		all.Decision = &result.Decision{Candidate: guess, Ties: one.Decision.Ties, Candidates: []result.Candidate{guess}}
		return nil
	}
	// An action that is best in every future is best in that one.
	options := append([]result.Candidate{{Pair: one.Decision.Pair}}, one.Decision.Ties...)
	for k, option := range options {
		d, err := r.judgeAgainst(boxes, option.Pair)
		if err != nil {
			return err
		}
		if all.Decision == nil || d.Proved {
			d.Ties = slices.Delete(slices.Clone(options), k, k+1)
			all.Decision = d
		}
		if d.Proved {
			return r.acceptProof(ctx, known)
		}
	}
	return nil
}

// acceptProof looks for a short horizon that proves the decision too.
func (r *run) acceptProof(ctx context.Context, known int) error {
	d := r.result.Decision
	r.result.Status, r.result.Reason, d.ForecastHorizon = result.Optimal, result.Reason{}, known
	first := &r.result.Steps[0]
	first.Choice = slices.Clone(first.Choice)
	first.Choice[r.process.Start] = int32(d.Pair)
	shorter, err := firstThat(known-1, func(n int) (bool, error) {
		boxes, err := r.sweepFrom(ctx, r.process.Forecast.Outlook, n, n)
		if err != nil {
			return false, err
		}
		judged, err := r.judgeAgainst(boxes, d.Pair)
		return err == nil && judged.Proved, err
	})
	if shorter > 0 {
		d.ForecastHorizon = shorter
	}
	if errors.Is(err, errInterrupted) || limit.IsReached(err) {
		return nil // the proof stands
	}
	return err
}

// judgeAgainst judges a first action against every future, given the bounds of periods 1 to n+1.
func (r *run) judgeAgainst(boxes []problem.Box, pair int) (*result.Decision, error) {
	periods := make([]*problem.Period, len(boxes)-1)
	for k := range periods {
		var err error
		if periods[k], err = r.process.Period(k + 1); err != nil {
			return nil, err
		}
	}
	end, first := boxes[len(periods)], int(periods[0].First[r.process.Start])
	c := r.contest(periods[0], boxes[1])
	if end.Lower != nil {
		c.span = r.span(periods, end) + roundoff*float64(len(periods))*math.Abs(r.result.Value)
		if !slices.ContainsFunc(periods, func(p *problem.Period) bool { return len(p.Draws) > 0 }) {
			c.margins = r.margins(periods, end, pair)
		}
	}
	return c.verdict(pair-first, first, r.Tolerance*scaleOf(r.result.Value)), nil
}

// span bounds how differently the future can bear on two actions. What it adds to the values spans
// no more than the widest gap at the end. Each draw shrinks that span by the share of probability
// that all its rows have in common (Doeblin), and each period by α.
func (r *run) span(periods []*problem.Period, end problem.Box) float64 {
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
		span *= r.discount
		for k := range p.Draws {
			span *= 1 - common(&p.Draws[k])
		}
	}
	return span
}

// common is the sum, over the outcomes, of the least probability that any allowed row gives them.
func common(draw *problem.Draw) float64 {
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
func (r *run) margins(periods []*problem.Period, end problem.Box, pair int) []float64 {
	reach := slices.Repeat([]float64{math.Inf(1)}, periods[0].Next)
	reach[periods[0].Target[pair]] = periods[0].Cost[pair]
	weights := []float64{1, r.discount}
	for t, p := range periods[1:] {
		further := slices.Repeat([]float64{math.Inf(1)}, p.Next)
		for s, cost := range reach {
			for k := p.First[s]; k < p.First[s+1]; k++ {
				further[p.Target[k]] = min(further[p.Target[k]], cost+weights[t+1]*p.Cost[k])
			}
		}
		reach, weights = further, append(weights, max(weights[t+1]*r.discount, math.SmallestNonzeroFloat64))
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
	for p, k := periods[0], periods[0].First[r.process.Start]; k < p.First[r.process.Start+1]; k++ {
		margins = append(margins, p.Cost[k]+ahead[p.Target[k]]-roundoff*float64(len(periods))*math.Abs(r.result.Value))
	}
	return margins
}
