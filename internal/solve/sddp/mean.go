package sddp

import (
	"context"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/finite/dense"
	"github.com/shadowlp/shadowlp/internal/linalg/recursion"
	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

// OnMeans solves the program with mean data. The result's policy is for the true program: it sees each period's
// draws as that allows, and plans again as if all later data would be their means, given the draws that it remembers.
func OnMeans(ctx context.Context, graph *problem.Stochastic, opts stages.Options) (*Result, error) {
	mean, forecastOf := meanOf(graph)
	opts.Resume, opts.OnStage = nil, nil
	m := newMethod(mean, opts)
	r, err := m.run(ctx)
	if err != nil {
		return nil, err
	}
	r.Policy = newPolicy(graph, opts.Threads)
	// Chance leads to states that the mean plan never has, and the cuts must be as good there.
	const mostRounds, paths, steps = 12, 2 * lanes, 4
	for round := 0; m.has(check.Cuts); round++ {
		for k := range r.Policy.pools {
			r.Policy.pools[k] = pools{check.Cuts: m.pools[forecastOf[k]][check.Cuts]}
		}
		if round == mostRounds || round > 0 && m.added == 0 {
			break
		}
		var stops []stop
		for _, path := range r.Policy.Simulate(ctx, check.Cuts, max(opts.Periods, graph.Head+2*graph.Cycle, 50), paths, func(k int) Course { return Drawn(graph, uint64(round), k) }) {
			stops = append(stops, path.stops...)
		}
		stops = r.Policy.withSiblings(stops)
		m.added, m.coverLeft = 0, len(stops)
		for some := range slices.Chunk(stops, lanes) {
			for k, at := range some {
				*m.lanes[k] = lane{stop: stop{forecastOf[at.node], at.state}, random: m.lanes[k].random}
			}
			m.walk(ctx, steps)
		}
		m.prove(ctx)
	}
	return r, nil
}

// withSiblings adds to some stops, for each node that they lack, one to which another outcome would have led.
func (p *Policy) withSiblings(stops []stop) []stop {
	const each = 4
	w, count := p.newWorkers(1)[0], make([]int, len(p.graph.Nodes))
	for _, at := range stops {
		count[at.node]++
	}
	for _, at := range stops {
		w.begin(at.node, byCuts, false, question{}, at.state)
		for k, o := range p.graph.Nodes[at.node].Outcomes {
			if o.Next != problem.End && count[o.Next] < each && w.solveFor(&p.graph.Nodes[at.node].Outcomes[k]) == dense.Optimal {
				stops = append(stops, stop{o.Next, w.outgoing(&p.graph.Units)})
				count[o.Next]++
			}
		}
	}
	return stops
}

// meanOf has one outcome at each node. Each of the graph's nodes has a forecast, which it also gives: a chain of the
// mean data that follow it, for as long as they can read what it remembers. That then joins a chain of the means of each period.
func meanOf(graph *problem.Stochastic) (_ *problem.Stochastic, forecastOf []int) {
	mean, chances := *graph, chancesOf(graph)
	mean.Nodes = nil
	peers, peersOf := peersIn(graph)
	add := func(nodes []int, chances []float64) (next []float64) {
		node, mass := graph.Nodes[nodes[0]], 0.0
		node.Outcomes, next = []problem.Outcome{{Probability: 1}}, make([]float64, len(chances))
		for _, k := range nodes {
			for _, o := range graph.Nodes[k].Outcomes {
				if weight := chances[k] * o.Probability; weight > 0 {
					mass += weight
					if blend(&node.Outcomes[0], &o, weight/mass); o.Next != problem.End {
						next[o.Next], node.Outcomes[0].Next = next[o.Next]+weight, peersOf[o.Next]
					}
				}
			}
		}
		mean.Nodes = append(mean.Nodes, node)
		return next
	}
	for _, nodes := range peers {
		add(nodes, chances)
	}
	for k := range graph.Nodes {
		if forecastOf = append(forecastOf, peersOf[k]); len(peers[peersOf[k]]) == 1 {
			continue
		}
		forecastOf[k] = len(mean.Nodes)
		known := make([]float64, len(chances))
		known[k] = 1
		for part, periods := peersOf[k], max(graph.Memory, 1); ; {
			known = add(peers[part], known)
			last := &mean.Nodes[len(mean.Nodes)-1]
			if part = last.Outcomes[0].Next; last.EndsPeriod {
				periods--
			}
			if part == problem.End || periods == 0 {
				break
			}
			last.Outcomes[0].Next = len(mean.Nodes)
		}
	}
	return &mean, forecastOf
}

// peersIn lists the nodes of each part of each period, and gives each node's place in that list.
func peersIn(graph *problem.Stochastic) (peers [][]int, peersOf []int) {
	for k, node := range graph.Nodes {
		if k == 0 || node.Period != graph.Nodes[k-1].Period || node.Part != graph.Nodes[k-1].Part {
			peers = append(peers, nil)
		}
		peersOf, peers[len(peers)-1] = append(peersOf, len(peers)-1), append(peers[len(peers)-1], k)
	}
	return peers, peersOf
}

// blend moves a running mean a share of the way to an outcome, so that data which all share stay exactly as they are.
func blend(mean, o *problem.Outcome, share float64) {
	list := func(mean *[]float64, values []float64) {
		if *mean == nil {
			*mean = slices.Clone(values)
		}
		for k, x := range values {
			if before := (*mean)[k]; math.IsInf(x, 0) {
				(*mean)[k] = x
			} else if !math.IsInf(before, 0) {
				(*mean)[k] += share * (x - before)
			}
		}
	}
	mean.Next, mean.Constant = o.Next, mean.Constant+share*(o.Constant-mean.Constant)
	list(&mean.Cost, o.Cost)
	list(&mean.Lower, o.Lower)
	list(&mean.Upper, o.Upper)
	list(&mean.RowLower, o.RowLower)
	list(&mean.RowUpper, o.RowUpper)
	list(&mean.Addends, o.Addends)
	list(&mean.Values, o.Values)
}

// chancesOf is in proportion to the discounted visits to each node, among those of its part of its period.
func chancesOf(graph *problem.Stochastic) []float64 {
	var w sparse.Matrix
	for _, node := range graph.Nodes {
		for _, o := range node.Outcomes {
			if o.Next != problem.End && graph.Nodes[o.Next].Period > graph.Head {
				w.Add(int32(o.Next), o.Probability*graph.DiscountAfter(node.Stage))
			} else if o.Next != problem.End {
				w.Add(int32(o.Next), o.Probability)
			}
		}
		w.End()
	}
	chances, start := make([]float64, len(graph.Nodes)), make([]float64, len(graph.Nodes))
	start[0] = 1
	recursion.New(w.Transpose(len(start))).Solve(chances, start, 1, 1e-12)
	for k := range chances {
		chances[k] = max(chances[k], 1e-100)
	}
	return chances
}

// EstimateOther is like Estimate for the cuts of another policy, whose residuals are measured by these cuts.
func (p *Policy) EstimateOther(ctx context.Context, other *Policy, seed uint64, solves int) Estimate {
	return other.estimate(ctx, check.Cuts, seed, solves, func(w *worker) (total, future float64) {
		total = w.total() - w.discount*w.future()
		if next := w.loaded.Next; next != problem.End {
			state := w.outgoing(&p.graph.Units)
			cuts := &p.pools[next][check.Cuts].wholes
			future = cuts.highest(state, heightAt(cuts.elements[0], state))
		}
		return total + w.discount*future, future
	})
}
