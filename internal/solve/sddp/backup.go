package sddp

import (
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/finite/dense"
)

// A backup is the end of solving all outcomes of a node from one state.
type backup struct {
	derivation *check.Derivation // nil if there is none
	status     dense.Status      // Optimal, or that of the outcome that ended it
	totals     []float64         // by outcome
}

// backUp derives a cut at a state, or a point or a ray from it. It gives a feasibility cut where an outcome
// is infeasible, and a spur where one is unbounded.
func (w *worker) backUp(e *check.Element, state []float64, q question, b *backup) {
	node, f := &w.graph.Nodes[e.Node], formOf(e.Side)
	b.derivation, b.totals = nil, slices.Grow(b.totals[:0], len(node.Outcomes))[:len(node.Outcomes)]
	if k := w.crossing[e.Node]; k >= 0 {
		b.status, b.derivation = dense.Infeasible, w.fence(e.Node, k, make([]float64, len(node.Rows)), nil)
		return
	}
	w.begin(e.Node, f, false, q, state)
	w.deriver.Begin(e, false)
	for _, k := range w.orders[e.Node] {
		switch b.status = w.addStep(k, &node.Outcomes[k]); {
		case b.status == dense.Optimal:
			b.totals[k] = w.total()
			continue
		case b.status == dense.Infeasible && f == byCuts:
			prices, uses := w.step(b.status)
			b.derivation = w.fence(e.Node, k, prices, uses)
		case b.status == dense.Unbounded && f == byPoints:
			b.derivation = w.spur(e.Node, k)
		}
		return
	}
	b.derivation, _ = w.deriver.End() // what does not hold is only left out
}

func formOf(side check.Side) form {
	if side == check.Cuts {
		return byCuts
	}
	return byPoints
}

// fence derives a feasibility cut from a conflict, and scales it like a cut. It may be nil.
func (w *worker) fence(node, outcome int, prices []float64, uses []check.Use) *check.Derivation {
	derive := func() *check.Derivation {
		w.deriver.Begin(&check.Element{Side: check.Cuts, IsCone: true, Node: node}, false)
		_ = w.deriver.Add(outcome, prices, uses) // End fails if this has
		d, _ := w.deriver.End()
		return d
	}
	d := derive()
	if d == nil {
		return nil
	}
	size := math.Abs(d.Value())
	for k, slope := range d.Of().Vector {
		size = max(size, math.Abs(slope)*w.quantity(node, k))
	}
	_, exponent := math.Frexp(w.graph.Units.Money / size)
	for i := range prices {
		prices[i] = math.Ldexp(prices[i], exponent)
	}
	for k := range uses {
		uses[k].Weight = math.Ldexp(uses[k].Weight, exponent)
	}
	return derive()
}

// spur derives a ray from no state at all, which follows the program's ray in one outcome. It may be nil.
func (w *worker) spur(node, outcome int) *check.Derivation {
	n := &w.graph.Nodes[node]
	w.deriver.Begin(&check.Element{Side: check.Points, IsCone: true, Node: node, Vector: make([]float64, n.States)}, false)
	w.submit(outcome, dense.Unbounded)
	for k := range n.Outcomes {
		if k != outcome {
			_ = w.deriver.Add(k, make([]float64, len(n.Columns)), nil) // End fails if this has
		}
	}
	d, _ := w.deriver.End()
	return d
}

// hullAt is the least value of a mix of a node's points that gives a state, or +Inf.
func (w *worker) hullAt(node int, state []float64) float64 {
	w.begin(node, byPoints, true, question{}, state)
	if w.solveFor(&w.standstills[node].Outcomes[0]) != dense.Optimal {
		return math.Inf(1)
	}
	return w.total()
}

// lift derives an element from the live ones of its own node: a cut as high as they allow with its
// slope, or a point as low as their hull. It gives nil if it cannot.
func (w *worker) lift(e *check.Element) *check.Derivation {
	node := w.standstills[e.Node]
	if key := (hintKey{e.Node, e.Node, formOf(e.Side), true, question{}}); w.key != key {
		w.begin(e.Node, key.form, true, key.question, nil)
	}
	for j, x := range e.Vector {
		if e.Side == check.Points {
			w.SetBounds(j, x, x)
		} else {
			w.SetBounds(j, unlessHuge(node.Lower[j], -1), unlessHuge(node.Upper[j], 1))
			w.SetCost(j, -x)
		}
	}
	w.deriver.Begin(e, true)
	w.loaded = &node.Outcomes[0]
	w.addStep(0, w.loaded)
	d, _ := w.deriver.End()
	return d
}
