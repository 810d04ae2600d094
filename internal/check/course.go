package check

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/linalg/twofold"
	"github.com/shadowlp/shadowlp/internal/model/result"
)

// A Course is all that some plans can do from the start of a process with no discount. Its bounds are lower ones on
// Sign times the cost: of every plan for the lower bound on the optimum, and of one policy for the upper.
type Course struct {
	*Graph
	Sign  float64
	Open  Pairs
	Loops Loops

	choice []int32
}

// AnyPlan is the course of the lower bound.
func (g *Graph) AnyPlan(ctx context.Context) (*Course, error) {
	return (&Course{Graph: g, Sign: 1}).along(ctx, g.Living)
}

// Following is that of the upper bound, by a pair or None for each state.
func (g *Graph) Following(ctx context.Context, choice []int32) (*Course, error) {
	if len(choice) != int(g.States) {
		return nil, Rejection("the policy is for a process with other states")
	}
	for s, pair := range choice {
		if pair != None && (pair < g.Start[s] || pair >= g.Start[s+1] || !g.Living[pair]) {
			return nil, Rejection("the policy takes an action that is not allowed")
		}
	}
	return (&Course{Graph: g, Sign: -1, choice: slices.Clone(choice)}).along(ctx, g.Without(g.Chosen(choice), nil))
}

func (c *Course) along(ctx context.Context, open Pairs) (_ *Course, err error) {
	c.Open = c.Reached(open)
	c.Loops, err = c.Graph.Loops(ctx, c.Open)
	return c, err
}

// Infeasible proves that the start is a dead end, or is nil.
func (g *Graph) Infeasible() *Proof {
	if g.hasStart(g.Living) {
		return nil
	}
	return &Proof{Evidence: Evidence{Horizon: g.Head}, bound: inf, value: math.NaN()}
}

func (g *Graph) hasStart(open Pairs) bool {
	return slices.Contains(open[g.Start[g.Origin]:g.Start[g.Origin+1]], true)
}

// Potentials are the evidence of a course.
type Potentials struct {
	Relative Potential // h, within the loops
	Resting  Potential // w, within those that cost nothing; only of a total
	Value    Potential
}

// Reduced is a pair's cost plus the rise of h, and the size of its terms. Around a loop the rises cancel.
func (c *Course) Reduced(h Potential, pair int32) (reduced twofold.Number, size float64) {
	rise, size := h.Rise(pair)
	return rise.Add(c.Sign * c.Cost[pair]), size + c.Bulk[pair]
}

// least bounds the mean of any walk within each of some loops by its least step (Odoni, 1969).
func (c *Course) least(loops Loops, step func(pair int32) (twofold.Number, float64)) []float64 {
	least := slices.Repeat([]float64{inf}, loops.Count)
	for pair := range loops.Pairs.All {
		loop := loops.Of[c.from[pair]]
		least[loop] = min(least[loop], atLeast(step(pair)))
	}
	return least
}

func atLeast(sum twofold.Number, size float64) float64 { return sum.Float() - Doubt*size }

// Gains bounds that of each loop.
func (c *Course) Gains(h Potential) []float64 {
	return c.least(c.Loops, func(pair int32) (twofold.Number, float64) { return c.Reduced(h, pair) })
}

// excess is how far a potential must be lowered to be at most some amount in each loop.
func excess(x Potential, loops Loops, amounts []float64) (most float64) {
	for s, loop := range loops.Of {
		if loop != None {
			most = max(most, x.Values[s].Add(-amounts[loop]).Float())
		}
	}
	return most
}

// Gain bounds the cost per period in the long run. That is the expected gain of the loop in which a plan ends. So it is at
// least the least of those, and at least any value that no pair is expected to lower and that no loop's gain is below.
func (c *Course) Gain(p Potentials) (*Proof, error) {
	if !c.hasStart(c.Open) {
		return nil, Rejection("the policy does not go on forever")
	}
	gains := c.Gains(p.Relative)
	floor, lowering := slices.Min(gains), inf
	if p.Value.graph != nil && !slices.Contains(c.Open.Where(func(pair int32) bool { return !(atLeast(p.Value.Rise(pair)) >= 0) }), true) {
		lowering = excess(p.Value, c.Loops, gains)
	}
	return c.proof(p, c.Open, func(node, _ int32) float64 {
		if lowering == inf {
			return floor
		}
		return max(floor, lowered(p.Value.Values[node], lowering))
	})
}

func lowered(value twofold.Number, amount float64) float64 {
	return atLeast(value.Add(-amount), math.Abs(value.Float())/2+math.Abs(amount))
}

// Total bounds the sum of all costs. A plan whose sum is finite ends in an idle loop, and has by then paid the reduced
// costs of its way, and h at the start. What is left is the mean of -h where it stays. The value bounds both parts.
func (c *Course) Total(ctx context.Context, p Potentials) (*Proof, error) {
	idle, finite, err := c.Finite(ctx, p.Relative)
	if err != nil {
		return nil, err
	}
	if !c.hasStart(finite) {
		return nil, Rejection("no loop that costs nothing is sure to be reached")
	}
	for pair := range c.Open.All {
		reduced, size := c.Reduced(p.Relative, pair)
		rise, spread := p.Value.Rise(pair)
		switch {
		case idle.Pairs[pair] && atLeast(rise, spread) >= 0:
		case !idle.Pairs[pair] && finite[pair] && atLeast(reduced.Plus(rise), size+spread) > 0:
		case !finite[pair] && (!c.Loops.Pairs[pair] || atLeast(reduced, size) >= 0): // no loop on the way gains
		default:
			return nil, Rejection("the values do not meet Bellman's inequality")
		}
	}
	lowering := excess(p.Value, idle, c.Rests(idle, p))
	return c.proof(p, finite, func(node, pair int32) float64 {
		value := p.Value.Values[node].Plus(p.Relative.Values[node])
		if pair == None {
			return lowered(value, lowering)
		}
		return lowered(value.Add(c.Sign*c.Cost[pair]), lowering) - Doubt*(c.Bulk[pair]+p.Value.spread[node]+p.Relative.spread[node])
	})
}

// Finite is the idle loops, and the pairs after which a plan can be sure to end in one.
func (c *Course) Finite(ctx context.Context, h Potential) (idle Loops, finite Pairs, err error) {
	if idle, err = c.Idle(ctx, h); err == nil {
		finite, err = c.Homing(ctx, c.Open, idle)
	}
	return idle, finite, err
}

// Rests bounds the mean of -h in each idle loop.
func (c *Course) Rests(idle Loops, p Potentials) []float64 {
	return c.least(idle, func(pair int32) (twofold.Number, float64) {
		rise, size := p.Resting.Rise(pair)
		h := p.Relative.Values[c.from[pair]]
		return rise.Minus(h), size + math.Abs(h.Float())
	})
}

// cancelling is the share of a loop's largest cost within which its costs and its gains are taken to cancel.
const cancelling = 1e-13

// IsFree reports whether a pair costs nothing, but for rounding.
func (g *Graph) IsFree(pair int32) bool { return math.Abs(g.Cost[pair]) <= Doubt*g.Bulk[pair] }

// Idle finds the loops of the pairs whose reduced costs are 0. A loop that has costs of only one sign is never idle, however rarely it pays them.
func (c *Course) Idle(ctx context.Context, h Potential) (loops Loops, err error) {
	for loops = c.Loops; err == nil; {
		bulk, costs, gains := make([]float64, loops.Count), make([]bool, loops.Count), make([]bool, loops.Count)
		for pair := range loops.Pairs.All {
			loop := loops.Of[c.from[pair]]
			if bulk[loop] = max(bulk[loop], c.Bulk[pair]); !c.IsFree(pair) {
				costs[loop], gains[loop] = costs[loop] || c.Cost[pair] > 0, gains[loop] || c.Cost[pair] < 0
			}
		}
		kept := loops.Pairs.Where(func(pair int32) bool {
			loop := loops.Of[c.from[pair]]
			reduced, size := c.Reduced(h, pair)
			return math.Abs(reduced.Float())+Doubt*size <= cancelling*bulk[loop] && (c.IsFree(pair) || costs[loop] && gains[loop])
		})
		if slices.Equal(kept, loops.Pairs) {
			break
		}
		loops, err = c.Graph.Loops(ctx, kept)
	}
	return loops, err
}

// proof takes a bound on what follows a node, and the pair that has led there, if any.
func (c *Course) proof(p Potentials, open Pairs, bound func(node, pair int32) float64) (*Proof, error) {
	proof := &Proof{bound: c.Sign * bound(c.Origin, None), value: math.NaN()}
	if !(math.Abs(proof.bound) < inf) {
		return nil, Rejection("the values have overflowed")
	}
	proof.Horizon, proof.size = c.Head, math.Abs(proof.bound)
	proof.Course = &result.StoredCourse{Choice: c.choice, Relative: p.Relative.stored(), Resting: p.Resting.stored(), Value: p.Value.stored()}
	for pair := c.Start[c.Origin]; pair < c.Start[c.Origin+1]; pair++ {
		if proof.firsts = append(proof.firsts, inf); open[pair] {
			proof.firsts[len(proof.firsts)-1] = bound(c.Index[pair], pair)
		}
	}
	return proof, nil
}

// OpenCourse checks stored evidence for one bound, on a gain or else on a total.
func (g *Graph) OpenCourse(ctx context.Context, stored *result.StoredCourse, isUpper, isGain bool) (*Proof, error) {
	if stored == nil {
		return nil, Rejection("the certificate has no evidence for it")
	}
	course, err := g.AnyPlan(ctx)
	if isUpper {
		course, err = g.Following(ctx, stored.Choice)
	}
	var p Potentials
	var errs [3]error
	p.Relative, errs[0] = g.open(stored.Relative)
	p.Resting, errs[1] = g.open(stored.Resting)
	p.Value, errs[2] = g.open(stored.Value)
	if err := cmp.Or(err, cmp.Or(errs[:]...)); err != nil {
		return nil, err
	}
	if isGain {
		return course.Gain(p)
	}
	return course.Total(ctx, p)
}

// DecideForever judges the first action of an upper bound's policy. It loses no more than the gap.
func (g *Graph) DecideForever(names []string, lower, upper *Proof, tolerance float64) *result.Decision {
	first := g.Start[g.Origin]
	candidate := func(pair int) result.Candidate {
		return result.Candidate{Pair: pair, Action: result.Named(names, g.At(1).Action(pair)), Regret: inf}
	}
	least, most := Bounds(lower, upper)
	d := &result.Decision{Candidate: candidate(int(upper.Course.Choice[g.Origin]))}
	d.Regret = max(0, most-least)
	d.Proved = d.Regret <= tolerance
	for pair := first; pair < g.Start[g.Origin+1]; pair++ {
		if int(pair) == d.Pair {
			d.Candidates = append(d.Candidates, d.Candidate)
		} else if g.Living[pair] && (lower == nil || lower.firsts[pair-first] <= most+tolerance) {
			d.Candidates = append(d.Candidates, candidate(int(pair)))
		}
	}
	return d
}
