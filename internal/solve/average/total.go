package average

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/linalg/twofold"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

func diverges(why string) error {
	return diag.Usage("with discount 1 the total has no limit: "+why, "ask for the value per period with --average, or give a discount below 1")
}

// gainful keeps the loops in which some pair gains. The others need no relative values, as their costs are at least 0 already.
func gainful(ctx context.Context, g *check.Graph, loops check.Loops) (check.Loops, error) {
	gains := make([]bool, loops.Count)
	for pair := range loops.Pairs.All {
		if g.Cost[pair] < 0 && !g.IsFree(pair) {
			gains[loops.Of[g.From(pair)]] = true
		}
	}
	return g.Loops(ctx, loops.Pairs.Where(func(pair int32) bool { return gains[loops.Of[g.From(pair)]] }))
}

// total goes on from the best gain of each gainful loop.
func (m *Method) total(ctx context.Context) (*Plan, stages.Candidate, error) {
	g := m.Graph
	h, err := m.levelled(ctx)
	if err != nil {
		return nil, stages.Candidate{}, err
	}
	idle, finite, err := m.finitePart(ctx, h)
	if err != nil {
		return nil, stages.Candidate{}, err
	}
	reduced := func(pair int32) twofold.Number {
		sum, _ := m.anyPlan.Reduced(h, pair)
		return sum
	}
	b, err := m.leastBias(ctx, finite, idle, h, zeroAt(idle.Pairs, reduced), m.loops.choice)
	if err != nil {
		return nil, stages.Candidate{}, err
	}
	if err := m.refuseSwings(ctx, b.choice); err != nil {
		return nil, stages.Candidate{}, err
	}
	plan, endless := m.plan(b, h, m.loops.isAccurate), 0
	for s, pair := range plan.Choice {
		if pair == check.None && slices.Contains(g.Living[g.Start[s]:g.Start[s+1]], true) {
			endless++
		}
	}
	if endless > 0 {
		plan.Warnings = append(plan.Warnings, fmt.Sprintf("from %s the total has no limit, and the policy has a dead end there", diag.Count(endless, "other state")))
	}
	candidate, err := m.bothSides(ctx, plan.Choice, func(c *check.Course) (*check.Proof, error) { return m.proveTotal(ctx, c, h, b) })
	return plan, candidate, err
}

// levelled is the relative values, made the very same throughout each loop of free pairs.
func (m *Method) levelled(ctx context.Context) (check.Potential, error) {
	g, h := m.Graph, m.loops.x.Scaled(1)
	loops, err := g.Loops(ctx, m.loops.open.Where(g.IsFree))
	levels := make([]twofold.Number, loops.Count)
	for _, s := range loops.Members() {
		levels[loops.Of[s]] = h.Values[s]
	}
	for _, s := range loops.Members() {
		h.Values[s] = levels[loops.Of[s]]
	}
	h.Expect()
	return h, err
}

// finitePart is the idle loops, and the pairs after which the best total is finite. It fails unless the start has such a pair.
func (m *Method) finitePart(ctx context.Context, h check.Potential) (idle check.Loops, finite check.Pairs, err error) {
	g := m.Graph
	everywhere := &check.Course{Graph: g, Sign: 1}
	if everywhere.Loops, err = g.Loops(ctx, g.Living); err != nil {
		return idle, nil, err
	}
	if idle, err = everywhere.Idle(ctx, h); err != nil {
		return idle, nil, err
	}
	classes, err := g.Loops(ctx, g.Chosen(m.loops.choice))
	if err != nil {
		return idle, nil, err
	}
	var gaining []int32
	for pair := range classes.Pairs.All {
		if s := g.From(pair); !idle.Pairs[pair] && m.loops.gainAt(s).Float() < 0 {
			gaining = append(gaining, s)
		}
	}
	canGain := g.Steer(g.Living, gaining, m.noChoice())
	if canGain[g.Origin] {
		return idle, nil, diverges("some plan goes on gaining forever")
	}
	open := g.Living.Where(func(pair int32) bool { return !canGain[g.From(pair)] })
	if idle, err = g.Loops(ctx, idle.Pairs.Where(func(pair int32) bool { return open[pair] })); err != nil {
		return idle, nil, err
	}
	if finite, err = g.Homing(ctx, open, idle); err == nil && !slices.Contains(finite[g.Start[g.Origin]:g.Start[g.Origin+1]], true) {
		err = diverges("every plan may go on losing forever")
	}
	return idle, finite, err
}

// refuseSwings fails if a policy may end in a periodic class with costs. Those cancel over its period, but their sum need not settle.
func (m *Method) refuseSwings(ctx context.Context, choice []int32) error {
	g := m.Graph
	course, err := g.Following(ctx, choice)
	if err != nil {
		return err
	}
	const unseen = math.MinInt32
	depth := slices.Repeat([]int32{unseen}, g.Len()) // in periods from the first state seen of its class
	for pair := range course.Loops.Pairs.All {
		first := g.From(pair)
		if g.IsFree(pair) || depth[first] != unseen {
			continue
		}
		depth[first] = 0
		period := int32(0)
		for queue := []int32{first}; len(queue) > 0; queue = queue[1:] {
			next, _ := g.Vector(int(queue[0]))
			at := depth[queue[0]]
			if queue[0] < g.States {
				next, at = g.Index[choice[queue[0]]:][:1], at+1
			}
			for _, node := range next {
				if depth[node] == unseen {
					depth[node], queue = at, append(queue, node)
				}
				for lap := max(at-depth[node], depth[node]-at); lap != 0; {
					period, lap = lap, period%lap
				}
			}
		}
		if period > 1 {
			return diverges(fmt.Sprintf("the best plan ends in a round of %d periods, whose amounts cancel but never cease", period))
		}
	}
	return nil
}
