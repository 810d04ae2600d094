package average

import (
	"context"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/linalg/twofold"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

// firstGuess stays in the first loop that it comes to, and takes the relative values as they are.
func (m *Method) firstGuess(ctx context.Context) (*Plan, stages.Candidate, error) {
	g, h := m.Graph, m.loops.x
	unknown := slices.Repeat([]float64{math.NaN()}, int(g.States))
	plan := &Plan{Choice: slices.Clone(m.loops.choice), Gain: unknown, Value: unknown}
	g.Steer(g.Living, m.loops.states, plan.Choice)
	candidate, err := m.bothSides(ctx, plan.Choice, func(c *check.Course) (*check.Proof, error) {
		return c.Gain(check.Potentials{Relative: h.Scaled(c.Sign)})
	})
	return plan, candidate, err
}

// gain goes on from the best gain of each loop.
func (m *Method) gain(ctx context.Context) (*Plan, stages.Candidate, error) {
	g, loops, h := m.Graph, m.loops.loops, m.loops.x
	fates := m.stop(g.Living, loops, m.loops.gains(), free, g.NewPotential(), m.noChoice())
	for _, s := range fates.states { // which is the answer if all loops have one gain
		fates.x.Values[s] = fates.prices[0]
	}
	if err := m.run(ctx, fates, 0); err != nil {
		return nil, stages.Candidate{}, err
	}
	gain, choice := fates.x, fates.policy(m.loops.choice)
	slack, floor := m.tie*scale(gain, fates.states), faint*scale(h, m.loops.states)
	for _, s := range m.loops.states { // the costs of a loop may cancel
		slack = max(slack, m.tie*min(g.Bulk[m.loops.choice[s]], 1))
	}
	keeping := g.Living.Where(func(pair int32) bool {
		rise, _ := gain.Rise(pair)
		return rise.Float() <= slack || choice[g.From(pair)] == pair
	})
	reduced := func(pair int32) twofold.Number {
		sum, _ := m.anyPlan.Reduced(h, pair)
		return sum.Minus(gain.Values[g.From(pair)])
	}
	tight := loops.Pairs.Where(func(pair int32) bool {
		s := g.From(pair)
		sum, size := m.anyPlan.Reduced(h, pair)
		return m.loops.gainAt(s).Minus(gain.Values[s]).Float() <= slack &&
			(m.loops.choice[s] == pair || sum.Minus(m.loops.gainAt(s)).Float() <= max(floor, m.tie*size))
	})
	idle, err := g.Loops(ctx, tight)
	if err != nil {
		return nil, stages.Candidate{}, err
	}
	b, err := m.leastBias(ctx, keeping, idle, h, zeroAt(tight, reduced), choice)
	if err != nil {
		return nil, stages.Candidate{}, err
	}
	plan := m.plan(b, h, m.loops.isAccurate && fates.isAccurate)
	for _, value := range gain.Values[:g.States] {
		plan.Gain = append(plan.Gain, value.Float())
	}
	candidate, err := m.bothSides(ctx, plan.Choice, func(c *check.Course) (*check.Proof, error) { return m.proveGain(ctx, c, fates) })
	return plan, candidate, err
}

// zeroAt is a cost with 0 at some pairs.
func zeroAt(pairs check.Pairs, c cost) cost {
	return func(pair int32) twofold.Number {
		if pairs[pair] {
			return twofold.Number{}
		}
		return c(pair)
	}
}
