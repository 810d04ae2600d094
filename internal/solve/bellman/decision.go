package bellman

import (
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
)

// A contest is what is known of the start's actions, each by its place among them.
type contest struct {
	lower, upper []float64 // bounds on Q
	// span bounds how far any difference of two Qs can be from the difference of their lower bounds.
	span float64
	// margins, if not nil, bounds from below how much more each action costs than the chosen one.
	margins []float64
}

func (r *run) contest(first *problem.Period, next problem.Box) *contest {
	c := &contest{upper: r.qOf(first, r.process.Start, next.Upper), span: math.Inf(1)}
	c.lower = slices.Repeat([]float64{math.Inf(-1)}, len(c.upper))
	if next.Lower != nil || next.Upper == nil {
		c.lower = r.qOf(first, r.process.Start, next.Lower)
	}
	return c
}

// lead bounds from below how much more b costs than a.
func (c *contest) lead(a, b int) float64 {
	switch {
	case isDead(c.lower[b]):
		return math.Inf(1)
	case isDead(c.upper[a]):
		return math.Inf(-1)
	case isDead(c.span):
		return c.lower[b] - c.upper[a]
	}
	return max(c.lower[b]-c.upper[a], c.lower[b]-c.lower[a]-c.span)
}

// verdict judges the action at a place against the others.
func (c *contest) verdict(chosen, firstPair int, tolerance float64) *result.Decision {
	d := &result.Decision{Candidate: result.Candidate{Pair: firstPair + chosen}}
	// Whatever the action, its closest rival is one of the two with the least lower bounds.
	best, second, safest := 0, -1, slices.Index(c.upper, slices.Min(c.upper))
	for b := 1; b < len(c.lower); b++ {
		if c.lower[b] < c.lower[best] {
			best, second = b, best
		} else if second < 0 || c.lower[b] < c.lower[second] {
			second = b
		}
	}
	margin := func(b int) float64 {
		if c.margins == nil {
			return c.lead(chosen, b)
		}
		return max(c.lead(chosen, b), c.margins[b])
	}
	for b := range c.lower {
		if b != chosen {
			d.Regret = max(d.Regret, -margin(b))
		}
	}
	for b := range c.lower {
		rival := best
		if b == best {
			rival = second
		}
		switch {
		case b == chosen:
			d.Candidates = append(d.Candidates, d.Candidate)
		case margin(b) <= tolerance && c.lead(safest, b) <= tolerance:
			d.Candidates = append(d.Candidates, result.Candidate{Pair: firstPair + b, Regret: max(0, -c.lead(b, rival))})
		}
	}
	d.Proved = d.Regret <= tolerance
	return d
}

// decide judges the plan's first action, given bounds on the values of period 2.
func (r *run) decide(next problem.Box) {
	step, start := r.result.Steps[0], r.process.Start
	first, tolerance := int(step.First[start]), r.Tolerance*scaleOf(r.result.Value)
	c, chosen := r.contest(step.Period, next), int(step.Choice[start])-first
	d := c.verdict(chosen, first, tolerance)
	for b, q := range c.upper {
		if b != chosen && math.Abs(q-c.upper[chosen]) <= tolerance {
			d.Ties = append(d.Ties, result.Candidate{Pair: first + b})
		}
	}
	r.result.Decision = d
}

// spell names the values of each action in a decision.
func (r *run) spell(d *result.Decision) {
	named := func(pair int) result.Record {
		return result.Named(r.process.ActionNames, r.result.Steps[0].Action(pair))
	}
	d.Action = named(d.Pair)
	for _, list := range [][]result.Candidate{d.Ties, d.Candidates} {
		for k := range list {
			list[k].Action = named(list[k].Pair)
		}
	}
}
