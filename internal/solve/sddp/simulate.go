package sddp

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/finite/dense"
	"github.com/shadowlp/shadowlp/internal/linalg/kernel"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// A Path is what a policy does along one history, with costs as minimized.
type Path struct {
	Plan *problem.Schedule
	// Prices and Reduced are those of the cuts, in the current value of the period that a row belongs to. NaN is none.
	Prices, Reduced *problem.Schedule
	Ends            []*problem.Outcome // of each period that it gets through
	Costs           []float64          // of each, in current value
	IsStuck         bool               // it then meets an outcome that it has no decision for

	stops []stop
}

// A Course gives the outcome at each node in turn, or nil when it is over.
type Course func(node int) *problem.Outcome

// Drawn is the course of a numbered path, which is the same for any policy.
func Drawn(graph *problem.Stochastic, seed uint64, path int) Course {
	random := rand.New(rand.NewPCG(seed, uint64(path)))
	return func(node int) *problem.Outcome {
		outcomes := graph.Nodes[node].Outcomes
		return &outcomes[pick(outcomes, random.Float64())]
	}
}

// pick is the outcome at which the probabilities add up to a share.
func pick(outcomes []problem.Outcome, share float64) int {
	for k := range outcomes {
		if share -= outcomes[k].Probability; share < 0 {
			return k
		}
	}
	return len(outcomes) - 1
}

// Along is the course of some legs.
func Along(legs []problem.Leg) Course {
	return func(int) (o *problem.Outcome) {
		if len(legs) > 0 {
			o, legs = legs[0].Outcome, legs[1:]
		}
		return o
	}
}

// Simulate follows a side's policy for some periods on each of many courses. It leaves out those that ctx gives no time for.
func (p *Policy) Simulate(ctx context.Context, side check.Side, periods, paths int, course func(path int) Course) []*Path {
	done := make([]*Path, paths)
	p.share(p.newWorkers(2*lanes), paths, 5e3*float64(periods*paths), func(w *worker, k int) {
		if ctx.Err() == nil || k == 0 {
			done[k] = w.follow(side, periods, course(k))
		}
	})
	return slices.DeleteFunc(done, func(path *Path) bool { return path == nil })
}

func (w *worker) follow(side check.Side, periods int, course Course) *Path {
	variables := len(w.graph.Variables)
	path := &Path{Plan: problem.NewSchedule(variables, periods, 0), Prices: unknown(len(w.graph.Constraints), periods), Reduced: unknown(variables, periods)}
	cost, last := 0.0, duals{}
	for at := (stop{}); at.node != problem.End && len(path.Ends) < periods; {
		node, o, t := &w.graph.Nodes[at.node], course(at.node), len(path.Ends)+1
		if o == nil {
			break
		}
		path.stops = append(path.stops, at)
		plan := w.decide(side, at, o, &last, path.Prices.Period(t), path.Reduced.Period(t))
		if path.IsStuck = plan == nil; path.IsStuck {
			break
		}
		for j := node.States; j < len(plan); j++ {
			path.Plan.Period(t)[node.Columns[j]] = plan[j]
		}
		at, cost = stop{o.Next, make([]float64, len(node.Out))}, cost+o.Constant+kernel.Dot(o.Cost, plan)
		for k, j := range node.Out {
			at.state[k] = plan[j]
		}
		if node.EndsPeriod {
			path.Ends, path.Costs, cost = append(path.Ends, o), append(path.Costs, cost), 0
		}
	}
	return path
}

func unknown(width, periods int) *problem.Schedule {
	return &problem.Schedule{Width: width, Head: periods, Values: slices.Repeat([]float64{math.NaN()}, width*periods)}
}

// decide returns the columns that a side chooses for an outcome, or else the other side, or nil. It notes
// the cuts' prices, and replaces the duals of the last stage by its own.
func (w *worker) decide(side check.Side, at stop, o *problem.Outcome, last *duals, prices, reduced []float64) (plan []float64) {
	node, before := &w.graph.Nodes[at.node], *last
	*last = duals{}
	for _, f := range []form{byCuts, byPoints} {
		if o.Crosses() || plan != nil && side == check.Cuts {
			break
		}
		if w.begin(at.node, f, false, question{}, at.state); w.solveFor(o) != dense.Optimal {
			continue
		}
		w.Values(w.numbers[:w.cols])
		if plan = slices.Clone(w.numbers[:len(node.Columns)]); f == byCuts {
			var byColumn []float64
			*last, byColumn = w.price(at.node, plan, before)
			for i, c := range node.Rows {
				prices[c] = last.prices[i]
			}
			for j := node.States; j < len(plan); j++ {
				reduced[node.Columns[j]] = byColumn[j]
			}
		}
	}
	return plan
}

// Open is the policy of some stored evidence, which the checker has opened.
func Open(graph *problem.Stochastic, threads int, evidence ...*check.Policy) *Policy {
	p := newPolicy(graph, threads)
	for _, side := range evidence {
		p.adopt(side)
	}
	return p
}
