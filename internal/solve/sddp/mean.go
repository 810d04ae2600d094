package sddp

import (
	"context"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/linalg/recursion"
	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

// OnMeans solves the program with mean data. The result's policy is for the true program: it sees each period's
// draws as that allows, and plans again as if all later data would be their means.
func OnMeans(ctx context.Context, graph *problem.Stochastic, opts stages.Options) (*Result, error) {
	mean, nodeOf := meanOf(graph)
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
			r.Policy.pools[k] = pools{check.Cuts: m.pools[nodeOf[k]][check.Cuts]}
		}
		if round == mostRounds || round > 0 && m.added == 0 {
			break
		}
		var stops []stop
		for _, path := range r.Policy.Simulate(ctx, check.Cuts, max(opts.Periods, graph.Head+2*graph.Cycle, 50), paths, func(k int) Course { return Drawn(graph, uint64(round), k) }) {
			stops = append(stops, path.stops...)
		}
		m.added, m.coverLeft = 0, len(stops)
		for some := range slices.Chunk(stops, lanes) {
			for k, at := range some {
				*m.lanes[k] = lane{stop: stop{nodeOf[at.node], at.state}, random: m.lanes[k].random}
			}
			m.walk(ctx, steps)
		}
		m.prove()
	}
	return r, nil
}

// meanOf has one node for each part of each period, with one outcome. It also gives the node that stands for each of the graph's.
func meanOf(graph *problem.Stochastic) (_ *problem.Stochastic, nodeOf []int) {
	mean, chances := *graph, chancesOf(graph)
	mean.Nodes = nil
	var mass []float64
	for k, node := range graph.Nodes {
		if k == 0 || node.Period != graph.Nodes[k-1].Period || node.Part != graph.Nodes[k-1].Part {
			mean.Nodes, mass = append(mean.Nodes, node), append(mass, 0)
			mean.Nodes[len(mean.Nodes)-1].Outcomes = []problem.Outcome{{Probability: 1}}
		}
		nodeOf = append(nodeOf, len(mean.Nodes)-1)
	}
	for k, node := range graph.Nodes {
		for _, o := range node.Outcomes {
			weight := max(chances[k]*o.Probability, math.SmallestNonzeroFloat64)
			mass[nodeOf[k]] += weight
			sum := &mean.Nodes[nodeOf[k]].Outcomes[0]
			if blend(sum, &o, weight/mass[nodeOf[k]]); o.Next != problem.End {
				sum.Next = nodeOf[o.Next]
			}
		}
	}
	return &mean, nodeOf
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
