package sddp

import (
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/finite/dense"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// A stage's own duals are those of a surprise. Where the stage before it has chosen the very state at which they jump, they
// can be far from what a change that is foreseen would cost. The prices behind the cuts that it chose by are the right ones.

// duals are the prices of a stage's rows, with weights on the next cuts.
type duals struct {
	prices []float64
	uses   []check.Use
}

// use adds weight to a cut or, if that has been lifted, to those that it mixes.
func (d *duals) use(cut *check.Element, weight float64) {
	if cut.Derivation().IsLift() {
		_, uses := cut.Derivation().Step(0, 0)
		for _, live := range uses {
			d.use(live.Element, weight*live.Weight)
		}
	} else if at := slices.IndexFunc(d.uses, func(use check.Use) bool { return use.Element == cut }); at >= 0 {
		d.uses[at].Weight += weight
	} else if weight > 0 {
		d.uses = append(d.uses, check.Use{Element: cut, Weight: weight})
	}
}

// ownDuals are those of the optimum.
func (w *worker) ownDuals() duals {
	prices, uses := w.step(dense.Optimal)
	return duals{slices.Clone(prices), slices.Clone(uses)}
}

// foreseen mixes the steps for an outcome of the cuts that a stage has used. It reports whether the outcome is one of the node's.
func (w *worker) foreseen(node int, o *problem.Outcome, before duals) (mix duals, exists bool) {
	n, whole := &w.graph.Nodes[node], 0.0
	for _, use := range before.uses {
		if !use.IsCone {
			whole += use.Weight
		}
	}
	outcome := -1
	for k := range n.Outcomes {
		if &n.Outcomes[k] == o {
			outcome = k
		}
	}
	mix.prices = make([]float64, len(n.Rows))
	for _, use := range before.uses {
		share, step := use.Weight/whole, outcome
		if use.IsCone {
			step = use.Derivation().FirstOutcome()
		}
		prices, uses := use.Derivation().Step(step, len(n.Rows))
		if use.IsCone {
			share *= shareOfFence(n, &n.Outcomes[step], o, prices, len(uses) > 0)
		}
		for i, price := range prices {
			mix.prices[i] += share * price
		}
		for _, next := range uses {
			mix.use(next.Element, share*next.Weight)
		}
	}
	return mix, outcome >= 0 && whole > 0
}

// shareOfFence spreads a feasibility cut, which was derived for one outcome, over all whose data it cannot tell from that one's.
func shareOfFence(n *problem.Node, derived, o *problem.Outcome, prices []float64, usesNext bool) float64 {
	isAlike := func(other *problem.Outcome) bool {
		for i, price := range prices {
			if price != 0 && (other.RowLower[i] != derived.RowLower[i] || other.RowUpper[i] != derived.RowUpper[i]) {
				return false
			}
		}
		return problem.IsShared(other.Values, derived.Values) && problem.IsShared(other.Lower, derived.Lower) &&
			problem.IsShared(other.Upper, derived.Upper) && (!usesNext || other.Next == derived.Next)
	}
	if !isAlike(o) {
		return 0
	}
	mass := 0.0
	for k := range n.Outcomes {
		if isAlike(&n.Outcomes[k]) {
			mass += n.Outcomes[k].Probability
		}
	}
	return 1 / mass
}

// appraise gives the reduced costs under some duals, and by how much they fall short of proving a plan optimal.
func appraise(n *problem.Node, o *problem.Outcome, d duals, plan []float64, total float64) (reduced []float64, shortfall float64) {
	reduced, sizes, bound := slices.Clone(o.Cost), make([]float64, len(o.Cost)), o.Constant
	add := func(j int32, term float64) { reduced[j], sizes[j] = reduced[j]+term, sizes[j]+math.Abs(term) }
	least := func(rate, lower, upper float64) float64 {
		if rate == 0 {
			return 0
		}
		return min(rate*lower, rate*upper)
	}
	for i, price := range d.prices {
		bound += least(price, o.RowLower[i], o.RowUpper[i])
		for e := n.Pattern.Start[i]; e < n.Pattern.Start[i+1]; e++ {
			add(n.Pattern.Index[e], -price*o.Values[e])
		}
	}
	for _, use := range d.uses {
		bound += use.Weight * use.Value
		for k, j := range n.Out {
			add(j, use.Weight*use.Vector[k])
		}
	}
	for j := range reduced {
		if math.Abs(reduced[j]) <= 1e-10*sizes[j] {
			reduced[j] = 0
		}
		if j < n.States {
			bound += reduced[j] * plan[j]
		} else {
			bound += least(reduced[j], o.Lower[j], o.Upper[j])
		}
	}
	return reduced, total - bound
}

// price gives the duals at the optimum, with their reduced costs: the foreseen ones if those are optimal too.
func (w *worker) price(node int, plan []float64, before duals) (chosen duals, reduced []float64) {
	n, total := &w.graph.Nodes[node], w.total()
	if mix, exists := w.foreseen(node, w.loaded, before); exists {
		if reduced, shortfall := appraise(n, w.loaded, mix, plan, total); shortfall <= 1e-8*(math.Abs(total)+w.money) {
			return mix, reduced
		}
	}
	chosen = w.ownDuals()
	reduced, _ = appraise(n, w.loaded, chosen, plan, total)
	return chosen, reduced
}
