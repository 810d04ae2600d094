package check

import (
	"context"
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
	"github.com/shadowlp/shadowlp/internal/linalg/twofold"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// A Graph is a process whose periods repeat in the end, with the period as part of the state. Its first nodes are the
// states, and the rest are the rows of the draws. Its first arcs are the pairs, and the rest are the outcomes.
//
// A discount α is a last draw in each period, which leads with the chance 1-α to one further state: the end, where nothing is paid.
type Graph struct {
	sparse.Matrix        // the arcs of each node; an outcome's value is its chance
	States, Origin int32 // the origin is the start
	Last           int32 // the states of the periods lie below it; under a discount, it is the end
	Periods        []Span
	Head           int

	Cost []float64 // by pair: expected, with that of its draws
	Bulk []float64 // by pair: the size of the terms of that

	Living Pairs // those that cannot lead to a dead end

	from        []int32 // by arc
	only        []int32 // by node: the one state that it is or leads to, or None
	firstIn, in []int32 // the arcs into each node
}

// A Span is the nodes of one period. Each of its rows leads to later ones, or to states.
type Span struct {
	*problem.Period
	FromState, FromRow, ToRow int32

	draws []problem.Draw
}

// Pairs is a set of them.
type Pairs []bool

// NewGraph builds the head and one cycle, unless they and some numbers for each node would not fit in memory.
func NewGraph(ctx context.Context, process *problem.Process, memory limit.Bytes) (*Graph, error) {
	const bytesEachNode, bytesEachArc = 160, 24
	g := &Graph{Origin: int32(process.Start), Head: process.Head}
	states, rows, arcs := 0, 0, 0
	for t := 1; t <= process.Head+process.Cycle; t++ {
		p, err := Process{Process: process}.period(ctx, t, nil)
		if err != nil {
			return nil, err
		}
		span := Span{Period: p, FromState: int32(states), FromRow: int32(rows)}
		states, arcs = states+p.States(), arcs+len(p.Cost)
		if span.draws = p.Draws; process.Discount < 1 {
			span.draws = append(slices.Clone(p.Draws), ending(p.Next, process.Discount))
		}
		for _, draw := range span.draws {
			rows, arcs = rows+draw.Rows(), arcs+len(draw.Index)*draw.Copies()
		}
		span.ToRow = int32(rows)
		g.Periods = append(g.Periods, span)
		needed := limit.Bytes(states+rows)*bytesEachNode + limit.Bytes(arcs)*bytesEachArc
		if err := limit.Foresee("the graph of "+diag.Count(t, "period"), needed, min(memory, math.MaxInt32*bytesEachArc)); err != nil {
			return nil, err
		}
	}
	if g.States, g.Last = int32(states), int32(states); process.Discount < 1 {
		g.States++
	}
	for k := range g.Periods {
		span := &g.Periods[k]
		span.FromRow, span.ToRow = span.FromRow+g.States, span.ToRow+g.States
		if err := span.LeadsWithin(k+1, g.At(k+2).States()); err != nil {
			return nil, err
		}
	}
	g.Reset(int(g.States)+rows, arcs+1)
	g.addPairs()
	rowCosts := g.addOutcomes()
	g.reverse()
	g.findCertain()
	g.foldCosts(rowCosts)
	return g, nil
}

// ending is the draw of a discount, in which None is the end.
func ending(states int, discount float64) (draw problem.Draw) {
	for s := range int32(states) {
		draw.Append([]int32{s, None}, []float64{discount, 1 - discount})
		draw.End()
	}
	return draw
}

// At is the span of period t ≥ 1.
func (g *Graph) At(t int) Span {
	if t > g.Head {
		t = g.Head + 1 + (t-g.Head-1)%(len(g.Periods)-g.Head)
	}
	return g.Periods[t-1]
}

// From is the node that an arc leaves.
func (g *Graph) From(arc int32) int32 { return g.from[arc] }

func (g *Graph) addPairs() {
	for k, span := range g.Periods {
		offset := span.FromRow
		if len(span.draws) == 0 {
			offset = g.At(k + 2).FromState
		}
		for s := range span.States() {
			for _, target := range span.Target[span.First[s]:span.First[s+1]] {
				g.Add(offset+target, 1)
			}
			g.End()
		}
		g.Cost = append(g.Cost, span.Cost...)
	}
	if g.Last < g.States {
		g.Add(g.Last, 1)
		g.End()
		g.Cost = append(g.Cost, 0)
	}
}

// addOutcomes returns the cost of each node.
func (g *Graph) addOutcomes() (costs []float64) {
	costs = make([]float64, g.Periods[len(g.Periods)-1].ToRow)
	for k, span := range g.Periods {
		for d, draw := range span.draws {
			offset, copies := int32(g.Len()+draw.Rows()), draw.Copies()
			if d == len(span.draws)-1 {
				offset = g.At(k + 2).FromState
			}
			for row := range draw.Rows() {
				index, chance := draw.Vector(row / copies)
				for e, i := range index {
					g.Add(lo.Ternary(i == None, g.Last, offset+i*int32(copies)+int32(row%copies)), chance[e])
				}
				if draw.Cost != nil {
					costs[g.Len()] = draw.Cost[row/copies]
				}
				g.End()
			}
		}
	}
	return costs
}

func (g *Graph) reverse() {
	g.from, g.in, g.firstIn = make([]int32, len(g.Index)), make([]int32, len(g.Index)), make([]int32, g.Len()+2)
	for _, to := range g.Index {
		g.firstIn[to+2]++
	}
	for node := range g.Len() {
		g.firstIn[node+2] += g.firstIn[node+1]
	}
	for node := range int32(g.Len()) {
		for arc := g.Start[node]; arc < g.Start[node+1]; arc++ {
			place := &g.firstIn[g.Index[arc]+1]
			g.from[arc], g.in[*place] = node, arc
			*place++
		}
	}
}

// Into lists the arcs that lead to a node.
func (g *Graph) Into(node int32) []int32 { return g.in[g.firstIn[node]:g.firstIn[node+1]] }

func (g *Graph) findCertain() {
	g.only = lo.RangeFrom[int32](0, g.Len())
	for row := g.Len() - 1; row >= int(g.States); row-- {
		index, _ := g.Vector(row)
		if g.only[row] = None; len(index) > 0 && lo.EveryBy(index, func(next int32) bool { return g.only[next] == g.only[index[0]] }) {
			g.only[row] = g.only[index[0]]
		}
	}
}

// foldCosts moves the costs of the rows to the pairs that lead to them, and finds the dead ends.
func (g *Graph) foldCosts(costs []float64) {
	var forbidden []int32
	bulk := make([]float64, len(costs))
	for row := int32(len(costs)) - 1; row >= g.States; row-- {
		if isDead(costs[row]) {
			forbidden, costs[row] = append(forbidden, row), 0
		}
		sum := twofold.Of(costs[row])
		bulk[row] = math.Abs(costs[row])
		index, chance := g.Vector(int(row))
		for e, next := range index {
			sum = sum.AddProduct(chance[e], costs[next])
			bulk[row] += chance[e] * bulk[next]
		}
		costs[row] = sum.Float()
	}
	g.Bulk, g.Living = make([]float64, len(g.Cost)), slices.Repeat(Pairs{true}, len(g.Cost))
	for pair, own := range g.Cost {
		g.Cost[pair], g.Bulk[pair] = own+costs[g.Index[pair]], math.Abs(own)+bulk[g.Index[pair]]
	}
	g.shun(g.Living, forbidden)
}
