// Package sddp bounds a stochastic program from both sides, by stochastic dual dynamic programming
// (Pereira and Pinto, 1991) with an inner approximation beside its cuts (Philpott, de Matos and Finardi, 2013).
//
// Each node has a pool of cuts below its cost-to-go, and one of points above it. Paths by the cuts' policy add to
// both. An element that others dominate is lifted: it becomes a mix of them. That turns old references into loops, so
// solving the checker's equations for the values takes in all periods at once, however near 1 the discount is.
package sddp

import (
	"cmp"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/base/parallel"
	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// pools are those of a node, by side.
type pools [2]pool

// version is that of all that a form reads. The pools may be nil.
func (p *pools) version(f form) int {
	switch {
	case p == nil:
		return 0
	case f == byLeak:
		return p[check.Cuts].version + p[check.Points].version
	}
	return p[f.side()].version
}

// A Policy is the pools of all nodes. Either side makes decisions, by solving each stage with it.
type Policy struct {
	graph   *problem.Stochastic
	threads int
	pools   []pools

	standstills []*problem.Node
	orders      [][]int // of each node's outcomes, so that neighbours have like optima
	crossing    []int   // an outcome of each node whose own bounds cross, or -1
}

func newPolicy(graph *problem.Stochastic, threads int) *Policy {
	p := &Policy{graph: graph, threads: threads, pools: make([]pools, len(graph.Nodes))}
	for k := range graph.Nodes {
		node := &graph.Nodes[k]
		p.standstills, p.orders = append(p.standstills, graph.Standstill(k)), append(p.orders, p.order(node))
		p.crossing = append(p.crossing, slices.IndexFunc(node.Outcomes, func(o problem.Outcome) bool { return o.Crosses() }))
	}
	return p
}

// poolsAt is nil after the last node.
func (p *Policy) poolsAt(node int) *pools {
	if node == problem.End {
		return nil
	}
	return &p.pools[node]
}

// quantity is typical of a node's state k.
func (p *Policy) quantity(node, k int) float64 {
	return p.graph.Units.Quantity[p.graph.Nodes[node].Columns[k]]
}

// add puts a derived element into its pool.
func (p *Policy) add(d *check.Derivation) {
	d.Adopt()
	p.pools[d.Of().Node][d.Of().Side].add(d.Of())
}

// live lists the elements of a side's pools.
func (p *Policy) live(side check.Side) (elements []*check.Element) {
	for k := range p.pools {
		elements = append(elements, p.pools[k][side].all()...)
	}
	return elements
}

// keep is that of each pool of a side.
func (p *Policy) keep(side check.Side, isKept func(*check.Element) bool) {
	for k := range p.pools {
		p.pools[k][side].keep(isKept)
	}
}

// adopt fills the pools with the elements of stored evidence that are not lifted.
func (p *Policy) adopt(evidence *check.Policy) {
	for k, d := range evidence.Derivations {
		if d.Adopt(); !d.Of().IsCone || d.Of().Side == check.Points {
			d.Of().Value = evidence.Values[k]
		}
		if !d.IsLift() {
			p.pools[d.Of().Node][d.Of().Side].add(d.Of())
		}
	}
}

// share has each worker do its stretch of some tasks, which take about so many nanoseconds in all.
func (p *Policy) share(workers []*worker, tasks int, effort float64, do func(w *worker, task int)) {
	const worthThreads = 5e4
	threads := p.threads
	if effort < worthThreads {
		threads = 1
	}
	parallel.For(threads, len(workers), 1, func(_, k, _ int) {
		for task := k * tasks / len(workers); task < (k+1)*tasks/len(workers); task++ {
			do(workers[k], task)
		}
	})
}

// mostToured bounds the outcomes that order compares pair by pair.
const mostToured = 400

// order groups a node's outcomes by their next node, and tours each group from one to its nearest neighbour.
func (p *Policy) order(node *problem.Node) []int {
	order := make([]int, len(node.Outcomes))
	for k := range order {
		order[k] = k
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(node.Outcomes[a].Next, node.Outcomes[b].Next) })
	for k := 1; k < len(order) && len(order) <= mostToured; k++ {
		last, nearest, least := &node.Outcomes[order[k-1]], k, math.Inf(1)
		for other := k; other < len(order) && node.Outcomes[order[other]].Next == last.Next; other++ {
			if distance := p.distance(node, last, &node.Outcomes[order[other]]); distance < least {
				nearest, least = other, distance
			}
		}
		order[k], order[nearest] = order[nearest], order[k]
	}
	return order
}

// distance is the square of how far apart the data of two outcomes are.
func (p *Policy) distance(node *problem.Node, a, b *problem.Outcome) (sum float64) {
	add := func(x, y []float64, index []int32, units []float64) {
		for k := 0; k < len(x) && !problem.IsShared(x, y); k++ {
			if change := (x[k] - y[k]) * units[index[k]]; math.Abs(change) < math.Inf(1) {
				sum += change * change
			}
		}
	}
	units := &p.graph.Units
	add(a.RowLower, b.RowLower, node.Rows, units.Price)
	add(a.RowUpper, b.RowUpper, node.Rows, units.Price)
	add(a.Lower, b.Lower, node.Columns, units.Worth)
	add(a.Upper, b.Upper, node.Columns, units.Worth)
	add(a.Cost, b.Cost, node.Columns, units.Quantity)
	return sum
}
