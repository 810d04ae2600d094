package dynamics

import (
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/model/series"
)

// enclosures bound each node over all periods, states and actions, and some of the outcomes.
type enclosures []series.Enclosure

func (all enclosures) of(n *Node) series.Enclosure { return all[n.id] }

func (all enclosures) each(nodes []*Node) []series.Enclosure {
	return lo.Map(nodes, func(n *Node, _ int) series.Enclosure { return all.of(n) })
}

// encloseAll bounds the nodes, with one draw, unless that is nil, kept to some of its outcomes.
func (g *Graph) encloseAll(data func(series.Series) series.Enclosure, draw *Choice, outcomes series.Enclosure) enclosures {
	all := make(enclosures, len(g.nodes))
	for _, n := range g.nodes {
		switch {
		case n.kind != chosenNode:
			all[n.id] = n.enclose(all.of, data)
		case draw != nil && n == draw.Value:
			all[n.id] = outcomes
		case g.choices[n.level-1].role == Draw && n == g.choices[n.level-1].Value:
			all[n.id] = g.choices[n.level-1].enclose(all.of, uncut)
		default:
			all[n.id] = n.bounds
		}
	}
	return all
}

// deciding lists the arguments on which a node's value can depend.
func (all enclosures) deciding(n *Node) []*Node {
	switch {
	case n.kind == selectNode && mustHold(all.of(n.args[0])):
		return n.args[1:2]
	case n.kind == selectNode && !mayHold(all.of(n.args[0])):
		return n.args[2:]
	case n.kind == binaryNode && (n.op == series.Min || n.op == series.Max):
		for k, arg := range n.args {
			own, other := all.of(arg), all.of(n.args[1-k])
			if n.op == series.Min && own.High <= other.Low || n.op == series.Max && own.Low >= other.High {
				return n.args[k : k+1]
			}
		}
	}
	return n.args
}

// marks are a set of nodes.
type marks []bool

func (marked marks) has(n *Node) bool { return n != nil && marked[n.id] }

// influenced marks the nodes that may differ between some outcomes of a draw, for which all encloses them.
func (g *Graph) influenced(draw *Choice, all enclosures) marks {
	marked := make(marks, len(g.nodes))
	spread := func(from *Choice) {
		marked[from.Value.id], marked[from.Segment.id] = true, true
		for _, n := range g.nodes[from.Value.id:] {
			isFixed := all.of(n).IsPoint() && all.of(n).IsBounded() // overflow makes a point too
			marked[n.id] = marked.has(n) || !isFixed && slices.ContainsFunc(all.deciding(n), marked.has)
		}
	}
	spread(draw)
	for _, later := range g.choices[draw.Value.level:] {
		if slices.ContainsFunc(append(later.needs(), later.Weight), marked.has) {
			spread(later)
		}
	}
	return marked
}

// strays marks the nodes that need a member of a set, where that is outside it at a far outcome, or is
// still moving on from there to a further one. An enclosure that only overlaps the set shows nothing,
// as that of stock - min(stock, demand) does.
func (g *Graph) strays(far, further enclosures) marks {
	marked := make(marks, len(g.nodes))
	isMoving := func(n *Node) bool {
		return math.Abs(further.of(n).Low-far.of(n).Low) >= 1 || math.Abs(further.of(n).High-far.of(n).High) >= 1
	}
	for _, n := range g.nodes {
		isStray := n.kind == locateNode && n.fault != nil && !n.listed.IsEmpty() && (far.of(n).IsEmpty() || slices.ContainsFunc(n.args, isMoving))
		marked[n.id] = isStray || slices.ContainsFunc(far.deciding(n), marked.has)
	}
	return marked
}
