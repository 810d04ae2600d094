package check

import (
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
)

// A contest is what is known of the start's actions, each by its place among them.
type contest struct {
	first        int // the pair of the first
	action       func(pair int) result.Record
	lower, upper []float64 // bounds on Q
	// span bounds how far any difference of two Qs can be from the difference of their lower bounds.
	span float64
	// margins, if not nil, bounds from below how much more each action costs than the chosen one.
	margins []float64
}

func (c Process) contest(period *problem.Period, next problem.Box) *contest {
	rivals := &contest{first: int(period.First[c.Start]), span: inf}
	rivals.action = func(pair int) result.Record { return result.Named(c.ActionNames, period.Action(pair)) }
	lower, upper := c.Q(period, next.Lower, -1), c.Q(period, next.Upper, 1)
	for pair := rivals.first; pair < int(period.First[c.Start+1]); pair++ {
		rivals.lower, rivals.upper = append(rivals.lower, lower(pair)), append(rivals.upper, upper(pair))
	}
	return rivals
}

// Decide judges a first action, given bounds on the values of period 2.
func (c Process) Decide(period *problem.Period, next problem.Box, pair int, tolerance float64) *result.Decision {
	rivals := c.contest(period, next)
	chosen := pair - rivals.first
	d := rivals.verdict(chosen, tolerance)
	for b, q := range rivals.upper {
		if b != chosen && math.Abs(q-rivals.upper[chosen]) <= tolerance {
			d.Ties = append(d.Ties, rivals.candidate(b, 0))
		}
	}
	return d
}

func (c *contest) candidate(place int, regret float64) result.Candidate {
	return result.Candidate{Pair: c.first + place, Action: c.action(c.first + place), Regret: regret}
}

// size is that of the values between which the best action is chosen.
func (c *contest) size() float64 { return math.Abs(slices.Min(c.lower)) }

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
func (c *contest) verdict(chosen int, tolerance float64) *result.Decision {
	d := &result.Decision{Candidate: c.candidate(chosen, 0)}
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
			d.Candidates = append(d.Candidates, c.candidate(b, max(0, -c.lead(b, rival))))
		}
	}
	d.Proved = d.Regret <= tolerance
	return d
}
