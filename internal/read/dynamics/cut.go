package dynamics

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

// A cut of depth L leaves less than exp(-L) of an endless distribution, which its last outcome takes over.
const (
	firstDepth = 15 * math.Ln10
	lastDepth  = 280 * math.Ln10 // what it leaves is still above faintest
	uncut      = 0

	// negligible is what the cut may add to a period's cost, or that share of it if the costs are below 1.
	negligible = 1e-16
)

// A cut says where all the endless draws of a process end, and whether its bounds rest on that.
type cut struct {
	depth   float64
	doubt   atomic.Pointer[string]
	deadEnd *string // the doubt that a dead end would raise, or nil
}

// CutDoubt says why the bounds hold only for the outcomes up to the cut, or is "" if they hold for all.
// Building periods may raise a doubt. It is safe for concurrent use.
func (m *Model) CutDoubt() string { return lo.FromPtr(m.cut.doubt.Load()) }

// CutLike makes the model, of which no period is built yet, share the cut of one with wider data.
func (m *Model) CutLike(wider *Model) { m.cut = wider.cut }

// Reach bounds a node for a formula that is written out once for each of its values. If an endless draw
// would make those many more, it takes in only the outcomes up to the first cut, which then stays there.
func (g *Graph) Reach(n *Node) series.Enclosure {
	const mostSpared = 256
	if n.bounds == n.listed || n.bounds.High-n.bounds.Low <= n.listed.High-n.listed.Low+mostSpared {
		return n.bounds
	}
	g.isWrittenToCut = true
	return n.listed
}

// A cutter weighs the outcomes past a cut.
//
// Run the process with and without it on the same random numbers. They part in a period with a chance
// of at most δ = n·exp(-L), for n endless draws. That changes the period's cost by at most its mean
// magnitude over that event, in both, and what follows by δ times the span of the values.
type cutter struct {
	*Model
	draws []*Choice // the endless ones
	data  map[series.Series]series.Enclosure
	all   enclosures
}

// placeCut moves the cut until its effect on the value is negligible or, failing that, least.
func (m *Model) placeCut() *cut {
	k := &cutter{Model: m, draws: lo.Filter(m.choices, func(c *Choice, _ int) bool { return c.isEndless() }), data: map[series.Series]series.Enclosure{}}
	placed := &cut{depth: firstDepth}
	if len(k.draws) == 0 {
		return placed
	}
	if m.isWrittenToCut {
		placed.doubt.Store(doubtOf(k.draws, "a sum or a lag is written out only that far"))
		return placed
	}
	k.all = m.encloseAll(k.encloseData, nil, series.Nothing())
	allowed := negligible * min(1, m.majorants(k.all, 1)[m.Cost.id].size)
	least, moved := math.Inf(1), k.influences(firstDepth)
	for depth := firstDepth; depth <= lastDepth && !(least <= allowed); depth *= 1.04 {
		influences := k.influences(depth)
		if effect := k.effect(influences, depth); effect < least {
			placed.depth, least, moved = depth, effect, influences
		}
	}
	switch constraining, straying := k.that(moved, constraint), k.that(k.strayings(), (*substage).roots); {
	case len(constraining) > 0:
		placed.doubt.Store(doubtOf(constraining, "later ones could decide a constraint"))
	case len(straying) > 0:
		placed.doubt.Store(doubtOf(straying, "later ones could put a next state or a subscript outside its set"))
	case !(least <= allowed):
		placed.doubt.Store(doubtOf(k.that(moved, (*substage).roots), "the cost of later ones cannot be shown to be negligible"))
	}
	placed.deadEnd = doubtOf(k.that(moved, nextState), "later ones could lead to a dead end")
	return placed
}

func constraint(s *substage) []*Node { return []*Node{s.allowed} }

func nextState(s *substage) []*Node { return []*Node{s.next} }

// that lists the endless draws whose marks include one of some nodes of a substage.
func (k *cutter) that(marked []marks, nodes func(*substage) []*Node) []*Choice {
	return lo.Filter(k.draws, func(_ *Choice, d int) bool {
		return slices.ContainsFunc(k.substages, func(s *substage) bool { return slices.ContainsFunc(nodes(s), marked[d].has) })
	})
}

// doubtOf words a doubt about some draws. It is nil if there are none.
func doubtOf(draws []*Choice, reason string) *string {
	if len(draws) == 0 {
		return nil
	}
	first := draws[0]
	names := strings.Join(lo.Map(draws, func(c *Choice, _ int) string { return c.Name }), " and ")
	return new(fmt.Sprintf("%s: the result leaves out the rarest outcomes of %s (under 1e-15 in all), and %s; "+
		"to say how many count, use min(%s, …)", first.Fail("", "").Pos, names, reason, first.Name))
}

// influences marks, for each endless draw, the nodes that its outcomes past a cut may change.
func (k *cutter) influences(depth float64) []marks {
	return lo.Map(k.draws, func(c *Choice, _ int) marks {
		past := series.Between(c.Distribution.(endless).earliestCut(k.all.each(c.Params), depth), math.Inf(1))
		return k.influenced(c, k.encloseAll(k.encloseData, c, past))
	})
}

// strayings marks, for each endless draw, the nodes that a far outcome may leave without a value.
func (k *cutter) strayings() []marks {
	const far, further = 1 << 30, 1 << 40
	return lo.Map(k.draws, func(c *Choice, _ int) marks {
		return k.strays(k.encloseAll(k.encloseData, c, series.Exactly(far)), k.encloseAll(k.encloseData, c, series.Exactly(further)))
	})
}

// effect bounds the cut's effect on the value, as a cost that is the same in every period.
func (k *cutter) effect(influences []marks, depth float64) float64 {
	sizes, chance := k.majorants(k.all, depth), float64(len(k.draws))*math.Exp(-depth)
	changed, whole := fixed(0), fixed(0)
	for _, s := range k.substages {
		if s.cost != nil {
			whole = whole.plus(sizes[s.cost.id])
		}
		if slices.ContainsFunc(influences, func(marked marks) bool { return marked.has(s.cost) }) {
			changed = changed.plus(sizes[s.cost.id])
		}
	}
	effect := majorant{size: changed.beyond(chance) + chance*changed.size, rate: changed.rate}
	if len(k.that(influences, nextState)) > 0 {
		span := majorant{size: 2 * (whole.size + whole.beyond(chance)), rate: whole.rate}.times(fixed(whole.rate * k.lifetime(whole.rate)))
		effect = effect.plus(span.times(fixed(chance)))
	}
	if effect.rate == 1 {
		return effect.size
	}
	return effect.times(fixed(k.lifetime(effect.rate) / k.lifetime(1))).size
}

// lifetime bounds the worth of a cost of 1 that grows at a rate.
func (k *cutter) lifetime(rate float64) float64 {
	switch ratio := rate * k.Discount; {
	case ratio < 1:
		return 1 / (1 - ratio)
	case k.Horizon > 0:
		return float64(k.Horizon) * math.Pow(ratio, float64(k.Horizon))
	}
	return math.Inf(1)
}

// encloseData bounds data in all periods. A polynomial grows fast at first, so the rate is that of a
// period which the discount has made remote, and the size covers those before it in doubling blocks.
func (k *cutter) encloseData(data series.Series) series.Enclosure {
	e, isKnown := k.data[data]
	if isKnown {
		return e
	}
	if e = data.Enclose(1, 1); !e.IsBounded() {
		remote := int(min(16*k.lifetime(1), series.MaxTable))
		e.Size, e.Rate = 0, data.Enclose(remote, 1).Rate
		for from := 1; from < 2*remote; from *= 2 {
			from = min(from, remote)
			block := data.Enclose(from, 1)
			e.Size = max(e.Size, block.Size*math.Pow(max(1, block.Rate/e.Rate), float64(from))/math.Pow(e.Rate, float64(from-1)))
		}
		if math.IsNaN(e.Size) {
			e.Size = math.Inf(1)
		}
	}
	k.data[data] = e
	return e
}

// noteDeadEnds raises the doubt that waits for a dead end, if the test finds one.
func (c *cut) noteDeadEnds(exist func() bool) {
	if c.deadEnd != nil && c.doubt.Load() == nil && exist() {
		c.doubt.Store(c.deadEnd)
	}
}

// hasDeadEnd reports whether some state of a period has no allowed action, given the fates of their targets.
func hasDeadEnd(p *problem.Period, fates []fate) bool {
	isOpen := func(target int32) bool { return fates[target] != forbidden }
	return slices.ContainsFunc(lo.Range(p.States()), func(s int) bool { return !slices.ContainsFunc(p.Target[p.First[s]:p.First[s+1]], isOpen) })
}
