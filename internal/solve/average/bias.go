package average

import (
	"context"
	"math"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/linalg/twofold"
)

// A bias is the least total of costs whose best gain is 0. With h the relative values, it is h plus the value of a stopping.
type bias struct {
	resting  *circling // the least mean of -h in each idle loop
	stopping *stopping
	choice   []int32
	tied     check.Pairs
}

// leastBias takes the loops in which the reduced costs are 0, and a first policy.
func (m *Method) leastBias(ctx context.Context, open check.Pairs, idle check.Loops, h check.Potential, reduced cost, choice []int32) (*bias, error) {
	g := m.Graph
	b := &bias{resting: m.circle(idle, func(pair int32) twofold.Number { return h.Values[g.From(pair)].Scaled(-1) }, g.NewPotential(), choice, 0)}
	if err := b.resting.finish(ctx); err != nil {
		return nil, err
	}
	b.stopping = m.stop(open, idle, b.resting.gains(), reduced, g.NewPotential(), choice)
	if err := m.run(ctx, b.stopping, 0); err != nil {
		return nil, err
	}
	b.choice = b.stopping.policy(b.resting.choice)
	x := b.stopping.x
	floor := faint * max(scale(x, b.stopping.states), scale(h, b.stopping.states))
	b.tied = open.Where(func(pair int32) bool {
		q, size := b.stopping.q(pair)
		_, spread := h.Rise(pair)
		return idle.Pairs[pair] || b.choice[g.From(pair)] == pair || q.Float() <= max(floor, m.tie*(size+spread+g.Bulk[pair]))
	})
	return b, m.hurry(ctx, b)
}

// gains lists that of each loop.
func (m *circling) gains() []twofold.Number {
	gains := make([]twofold.Number, len(m.first))
	for loop, s := range m.first {
		gains[loop] = m.x.Values[s]
	}
	return gains
}

// hurry takes, of the best policies, one that comes to rest soonest. Waiting may lose nothing, but a plan must get on.
func (m *Method) hurry(ctx context.Context, b *bias) error {
	g, idle := m.Graph, b.stopping.loops
	rests := func(s int32) bool { return idle.Of[s] != check.None && b.stopping.exit[idle.Of[s]] == check.None }
	open := b.tied.Where(func(pair int32) bool { return !rests(g.From(pair)) || b.choice[g.From(pair)] == pair })
	final := check.Loops{Pairs: open.Where(func(pair int32) bool { return rests(g.From(pair)) }), Of: m.noChoice(), Count: 1}
	for pair := range final.Pairs.All {
		final.Of[g.From(pair)] = 0
	}
	hasRivals := false
	for pair := range open.All {
		hasRivals = hasRivals || b.choice[g.From(pair)] != pair
	}
	if !hasRivals {
		return nil
	}
	quickest := m.stop(open, final, make([]twofold.Number, 1), func(int32) twofold.Number { return twofold.Of(1) }, g.NewPotential(), b.choice)
	const worthwhile = 0.01 // of a period
	if err := m.run(ctx, quickest, worthwhile); err != nil {
		return err
	}
	b.choice = quickest.policy(b.choice)
	g.Steer(open, final.Members(), b.choice)
	return nil
}

// plan adds h to the values.
func (m *Method) plan(b *bias, h check.Potential, isAccurate bool) *Plan {
	g := m.Graph
	plan := &Plan{Choice: b.choice, Value: make([]float64, g.States)}
	if isAccurate = isAccurate && b.resting.isAccurate && b.stopping.isAccurate; !isAccurate {
		plan.Warnings = []string{"rounding errors keep the values of the states from being known, as some are all but cut off from the others"}
	}
	for s, pair := range b.choice {
		switch plan.Value[s] = h.Values[s].Plus(b.stopping.x.Values[s]).Float(); {
		case pair == check.None:
			plan.Value[s] = math.Inf(1)
		case !isAccurate:
			plan.Value[s] = math.NaN()
		}
	}
	idle := b.stopping.loops
	for pair := g.Start[g.Origin]; pair < g.Start[g.Origin+1]; pair++ {
		// An idle pair ties only if taken now and then. Taken for good, it may never collect.
		if b.tied[pair] && pair != b.choice[g.Origin] && (!idle.Pairs[pair] || b.stopping.exit[idle.Of[g.Origin]] == check.None) {
			plan.Ties = append(plan.Ties, pair)
		}
	}
	return plan
}
