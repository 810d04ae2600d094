package sddp

import (
	"context"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/finite/dense"
	"github.com/shadowlp/shadowlp/internal/linalg/kernel"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// A state can be a point only if every outcome can lead from it into the hull of the next points. Where one cannot,
// the state that comes nearest is taken on trust, and must then do the same. If that comes to an end, all those states
// are points at once. So no Lipschitz constant is needed, and a stage need not be feasible from every state.

// A covering is one such search.
type covering struct {
	*method
	pending map[*check.Element]bool // they are in the pools, on trust
	order   []*check.Element        // all that ever were
	due     []*check.Element
	guide   form // chooses each new state
	left    int  // how many more it may solve from
}

// anyPlan asks only for a feasible one.
var anyPlan = question{isFree: true, anyFuture: true}

// approach tries to make a point of a state, and failing that of one halfway to it from the hull. At the edge of
// what is feasible only such points can be proved. It may spend as much as the round has.
func (m *method) approach(ctx context.Context, at stop) {
	w := m.workers[0]
	if m.coverLeft <= 0 || w.hullAt(at.node, at.state) < math.Inf(1) || m.cover(ctx, at) {
		return
	}
	if leak := w.leakFrom(at); slices.ContainsFunc(leak, func(x float64) bool { return x != 0 }) {
		state := slices.Clone(at.state)
		kernel.AddScaled(state, -0.5, leak)
		m.cover(ctx, stop{at.node, state})
	}
}

// leakFrom is the way from the hull to a state. It is 0 if that is not known.
func (w *worker) leakFrom(at stop) []float64 {
	leak := make([]float64, len(at.state))
	if w.begin(at.node, byLeak, true, anyPlan, at.state); w.solveFor(&w.standstills[at.node].Outcomes[0]) == dense.Optimal {
		w.Values(w.numbers[:w.cols])
		for k := range leak {
			leak[k] = w.numbers[w.firstLeak+2*k] - w.numbers[w.firstLeak+2*k+1]
		}
	}
	return leak
}

// cover reports whether it has made a point of a state. Its feasibility cuts stay in any case.
func (m *method) cover(ctx context.Context, at stop) bool {
	c := &covering{method: m, pending: map[*check.Element]bool{}, left: max(m.coverLeft/2, len(m.pools))}
	if c.guide = byLeak; m.has(check.Cuts) && m.failedCovers%2 == 1 {
		c.guide = byCuts // the nearest state can be a step on the way to ruin, which the cuts foresee
	}
	allowed := c.left
	first := c.trust(at)
	for ; len(c.due) > 0 && c.pending[first] && c.left > 0 && ctx.Err() == nil; c.left-- {
		e := c.due[len(c.due)-1]
		if c.due = c.due[:len(c.due)-1]; c.pending[e] && !c.derive(e) {
			c.distrust(e)
		}
	}
	m.coverLeft -= allowed - c.left
	var closed []*check.Element
	if len(c.due) == 0 && c.pending[first] {
		closed = slices.DeleteFunc(slices.Clone(c.order), func(e *check.Element) bool { return !c.pending[e] })
		check.SettleAmong(closed)
		m.added += len(closed)
	}
	if closed == nil && c.pending[first] {
		m.failedCovers++
	}
	c.refresh(func(e *check.Element) bool { return closed != nil || !c.pending[e] })
	if closed != nil { // their plans have taken no heed of cost
		m.revisit(ctx, closed)
		check.SettleAmong(closed)
		c.refresh(everything)
	}
	return closed != nil
}

// refresh is keep, for the pools that the search has touched.
func (c *covering) refresh(isKept func(*check.Element) bool) {
	isDone := map[int]bool{}
	for _, e := range c.order {
		if !isDone[e.Node] {
			isDone[e.Node] = true
			c.pools[e.Node][check.Points].keep(isKept)
		}
	}
}

// runaway is how many times its typical quantity a state may be. Beyond that the checker would excuse no rounding.
const runaway = 1e9

func (c *covering) trust(at stop) *check.Element {
	pool := &c.pools[at.node][check.Points]
	e := &check.Element{Side: check.Points, Node: at.node, Vector: at.state, Value: pool.wholes.base}
	if pool.add(e); len(pool.wholes.elements) == 1 {
		pool.version++ // a leak now has a hull to be measured from
	}
	for k, x := range at.state {
		if !(math.Abs(x) < runaway*c.quantity(at.node, k)) {
			c.left = 0
		}
	}
	c.pending[e], c.order, c.due = true, append(c.order, e), append(c.due, e)
	return e
}

// distrust takes out a state, and any other at its node that a feasibility cut rules out. Those that led to them are due again.
func (c *covering) distrust(e *check.Element) {
	pools, gone := &c.pools[e.Node], map[*check.Element]bool{}
	pools[check.Points].keep(func(other *check.Element) bool {
		if other == e || c.pending[other] && pools[check.Cuts].cones.highest(other.Vector, 0) > marginalFence*c.graph.Units.Money {
			gone[other], c.pending[other] = true, false
		}
		return !gone[other]
	})
	for _, other := range c.order {
		if c.pending[other] && other.Derivation() != nil && slices.ContainsFunc(other.Derivation().Refs(), func(ref *check.Element) bool { return gone[ref] }) {
			c.due = append(c.due, other)
		}
	}
}

// marginalFence is the share of its terms by which a state on a feasibility cut may seem to violate it.
const marginalFence = 1e-11

// derive leads each outcome from a state into the hull, which it widens as needed.
func (c *covering) derive(e *check.Element) bool {
	w, scout, node := c.workers[0], c.workers[1], &c.graph.Nodes[e.Node]
	if c.crossing[e.Node] >= 0 {
		return c.cutOff(e)
	}
	w.begin(e.Node, byPoints, false, anyPlan, e.Vector)
	w.deriver.Begin(e, false)
	for _, k := range c.orders[e.Node] {
		o := &node.Outcomes[k]
		if w.addStep(k, o) == dense.Optimal {
			continue
		}
		scout.begin(e.Node, c.guide, false, question{isFree: c.guide == byLeak, anyFuture: c.guide == byLeak}, e.Vector)
		if scout.solveFor(o) != dense.Optimal || o.Next == problem.End {
			return c.cutOff(e)
		}
		state := scout.outgoing(&c.graph.Units)
		if further := c.beyond(stop{o.Next, state}, scout.leakFrom(stop{o.Next, state})); !slices.Equal(further, state) {
			if c.trust(stop{o.Next, further}); w.addStep(k, o) == dense.Optimal {
				continue
			}
		}
		if c.trust(stop{o.Next, state}); w.addStep(k, o) != dense.Optimal {
			return false
		}
	}
	d, err := w.deriver.End()
	if err == nil {
		d.Adopt()
	}
	return err == nil
}

// cutOff adds a feasibility cut against a state, if there is one. It always gives false.
func (c *covering) cutOff(e *check.Element) bool {
	var b backup
	c.workers[1].backUp(&check.Element{Side: check.Cuts, Node: e.Node}, e.Vector, anyPlan, &b)
	if b.status == dense.Infeasible && b.derivation != nil {
		c.add(b.derivation)
		c.added++
	}
	return false
}

// beyond is a state as far again from the hull, or else halfway to a feasibility cut, and within the node's bounds.
// Without that, states that only tend to a limit would never close.
func (c *covering) beyond(at stop, leak []float64) []float64 {
	node, way, share := &c.graph.Nodes[at.node], make([]float64, len(leak)), 1.0
	further := slices.Clone(at.state)
	for k, x := range at.state {
		further[k] = min(max(x+leak[k], node.Lower[k]), node.Upper[k])
		way[k] = further[k] - x
	}
	for _, cut := range c.pools[at.node][check.Cuts].cones.elements {
		if rise := kernel.Dot(cut.Vector, way); rise > 0 {
			share = min(share, max(0, -heightAt(cut, at.state)/rise/2))
		}
	}
	if share < 1 {
		copy(further, at.state)
		kernel.AddScaled(further, math.Floor(share*64)/64, way)
	}
	return further
}
