package branch

import (
	"context"
	"math"
	"sync/atomic"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/finite/simplex"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// A node is a part of the program that is yet to be bounded.
type node struct {
	way   *way
	proof *problem.Case // where its derivation goes on
	bound float64
	depth int
	basis simplex.Basis

	heritage *heritage // that proves its bound, or nil
	lesson   lesson    // of its split, but for the gain
}

// A way is the bounds that have been narrowed since the root.
type way struct {
	before *way
	bounds []bounds
}

// A heritage is a case's prices, which are let go of once both its parts have their own.
type heritage struct {
	*problem.Case
	heirs atomic.Int32
}

// release returns the bytes that it frees.
func (h *heritage) release() limit.Bytes {
	if h == nil || h.heirs.Add(-1) > 0 {
		return 0
	}
	size := sizeOf(h.Prices)
	h.Prices = nil
	return size
}

func sizeOf(prices *problem.CasePrices) limit.Bytes {
	if prices == nil {
		return 0
	}
	return limit.Bytes(64 + 12*len(prices.Index))
}

// explore plunges from a node, and then from the best of those that it has opened, until that is worth a round.
func (l *lane) explore(ctx context.Context, n *node) {
	const round = 2e6 // the effort beside which waiting for the other lanes is little
	for began := l.lp.Work().Effort; ; {
		l.load(n)
		for n != nil {
			n = l.expand(ctx, n)
		}
		if len(l.opened) == 0 || l.work.Effort+l.lp.Work().Effort-began > round || ctx.Err() != nil {
			return
		}
		n = lo.MinBy(l.opened, func(a, b *node) bool { return a.bound < b.bound })
		l.opened = lo.Without(l.opened, n)
	}
}

func (l *lane) load(n *node) {
	l.undo(0)
	for w := n.way; w != nil; w = w.before {
		for _, b := range w.bounds {
			l.narrow(b)
		}
	}
	if n.basis.Cols != nil {
		l.lp.SetBasis(n.basis)
		l.work.Effort += l.overhead
	}
}

// expand bounds the node that is loaded, or splits it. It returns the part to go on with, which it has loaded, or nil.
func (l *lane) expand(ctx context.Context, n *node) *node {
	if ctx.Err() != nil {
		l.opened = append(l.opened, n)
		return nil
	}
	l.work.Nodes++
	mark := len(l.trail)
	if n.bound >= l.cutoff() {
		return l.close(n.bound)
	}
	if n.way != nil && !l.propagate(n.lesson.column, n) {
		l.stored -= n.heritage.release()
		return l.close(inf)
	}
	status := l.bound(ctx, n)
	if status != simplex.Optimal || n.bound >= l.cutoff() {
		return l.close(n.bound)
	}
	x, value := l.lp.Values(nil), l.lp.Objective()
	candidates := l.fractions(x, nearlyWhole)
	if len(candidates) == 0 {
		if candidates = l.fractions(x, 0); len(candidates) == 0 {
			l.keep()
			return l.close(n.bound)
		}
		if l.settle(ctx, x); n.bound >= l.cutoff() {
			return l.close(n.bound)
		}
	}
	basis := l.lp.Basis()
	l.fixByCost(n)
	return l.split(n, l.choose(ctx, candidates, x, value), x, value, basis, mark)
}

// close ends a plunge at a leaf.
func (l *lane) close(bound float64) *node {
	l.closed = min(l.closed, bound)
	return nil
}

// bound solves a node, and gives it prices of its own unless those that it inherits show more.
func (l *lane) bound(ctx context.Context, n *node) simplex.Status {
	cutoff := l.cutoff()
	status := l.solve(ctx, cutoff)
	bound, prices := l.weigh(status, cutoff)
	if status == simplex.CutOff && bound < cutoff {
		status = l.solve(ctx, inf)
		bound, prices = l.weigh(status, inf)
	}
	if n.way != nil && status != simplex.Infeasible && bound > -inf {
		l.learn(n.lesson.gaining(bound))
	}
	if !(bound >= n.bound-1e-12*math.Abs(n.bound)) || bound == -inf {
		l.slopes, n.heritage = problem.Vector{}, nil
		return status
	}
	l.stored += sizeOf(prices) - n.heritage.release()
	n.bound, n.proof.Prices, n.heritage = bound, prices, &heritage{Case: n.proof}
	return status
}

// exclude splits a node's case at a whole number, goes on with one side, and returns the place of the other.
func (l *lane) exclude(n *node, j int32, at float64, kept int) **problem.Case {
	const caseSize = 64
	l.narrow(side(j, at, kept))
	c := n.proof
	c.IsSplit, c.Column, c.At, n.proof, l.stored = true, j, at, &problem.Case{}, l.stored+caseSize
	if kept == 0 {
		c.Below = n.proof
		return &c.Above
	}
	c.Above = n.proof
	return &c.Below
}

// fixByCost leaves out the values at which a column's reduced cost alone takes the bound to the cutoff.
func (l *lane) fixByCost(n *node) {
	room := l.cutoff() - n.bound
	for e, j := range l.slopes.Index {
		slope := math.Abs(l.slopes.Value[e])
		steps := math.Floor(room / slope)
		if !l.s.program.Whole[j] || !(steps < min(l.upper[j]-l.lower[j], 1e6)) {
			continue
		}
		if l.slopes.Value[e] > 0 {
			l.exclude(n, j, l.lower[j]+steps, 0)
		} else {
			l.exclude(n, j, l.upper[j]-steps-1, 1)
		}
		l.closed, n.heritage = min(l.closed, n.bound+slope*(steps+1)), nil // its prices stay
	}
}

// split opens one part of a node, and loads the other. The trail from a mark is what the node has narrowed itself.
func (l *lane) split(n *node, j int32, x []float64, value float64, basis simplex.Basis, mark int) *node {
	own := &way{before: n.way}
	for _, b := range l.trail[mark:] {
		own.bounds = append(own.bounds, bounds{b.column, l.lower[b.column], l.upper[b.column]})
	}
	if n.heritage != nil {
		n.heritage.heirs.Store(2)
	}
	at := math.Floor(x[j])
	var parts [2]*node
	for which, distance := range [2]float64{x[j] - at, at + 1 - x[j]} {
		parts[which] = &node{
			way: &way{own, []bounds{side(j, at, which)}}, proof: &problem.Case{}, bound: n.bound, depth: n.depth + 1, basis: basis,
			heritage: n.heritage, lesson: lesson{column: j, side: which, distance: distance, gain: -value},
		}
	}
	n.proof.IsSplit, n.proof.Column, n.proof.At, n.proof.Below, n.proof.Above = true, j, at, parts[0].proof, parts[1].proof
	gains, first := l.costs.gains(j, x[j]), 1
	if gains[0] < gains[1] {
		first = 0
	}
	l.opened, l.stored = append(l.opened, parts[1-first]), l.stored+limit.Bytes(400+len(basis.Cols)+len(basis.Rows))
	l.narrow(side(j, at, first))
	return parts[first]
}
