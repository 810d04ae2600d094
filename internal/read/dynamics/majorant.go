package dynamics

import (
	"math"

	"github.com/shadowlp/shadowlp/internal/model/series"
)

// A majorant bounds how a quantity grows with the rarity of the outcomes. If no endless draw is past
// its cut of depth+j, for any j ≥ 0, the quantity's magnitude in period t is at most
//
//	size · exp(slope·j) · rate^(t-1).
//
// If it is linear, 1 + slope·j may stand for the exponential. An infinite size is no bound.
type majorant struct {
	size, slope, rate float64
	isLinear          bool
}

// level is the majorant of a quantity whose enclosure holds for all outcomes.
func level(e series.Enclosure) majorant { return majorant{e.Size, 0, e.Rate, true} }

func fixed(size float64) majorant { return level(series.Exactly(size)) }

// ofDepth is the majorant of depth+j itself.
func ofDepth(depth float64) majorant { return majorant{depth, 1 / depth, 1, true} }

func (a majorant) exists() bool { return a.size < math.Inf(1) }

func (a majorant) plus(b majorant) majorant {
	sum := majorant{a.size + b.size, max(a.slope, b.slope), max(a.rate, b.rate), a.isLinear && b.isLinear}
	if sum.isLinear && sum.size > 0 && sum.exists() {
		sum.slope = (a.size*a.slope + b.size*b.slope) / sum.size
	}
	return sum
}

// or bounds a quantity that is one of two.
func (a majorant) or(b majorant) majorant {
	return majorant{max(a.size, b.size), max(a.slope, b.slope), max(a.rate, b.rate), a.isLinear && b.isLinear}
}

func (a majorant) times(b majorant) majorant {
	if a.size == 0 || b.size == 0 {
		return fixed(0)
	}
	return majorant{a.size * b.size, a.slope + b.slope, a.rate * b.rate, a.isLinear && b.isLinear && min(a.slope, b.slope) == 0}
}

// raised bounds the powers from 0 to most.
func (a majorant) raised(most float64) majorant {
	return majorant{math.Pow(max(1, a.size), most), a.slope * most, math.Pow(a.rate, most), a.isLinear && most <= 1}
}

// exp bounds the exponential of the quantity.
func (a majorant) exp() majorant {
	if !a.isLinear || a.rate > 1 || !a.exists() {
		return fixed(math.Inf(1))
	}
	return majorant{math.Exp(a.size), a.size * a.slope, 1, false}
}

// beyond bounds the quantity's mean magnitude in period 1 over an event of at most the given chance,
// if the outcomes are past depth+j with at most exp(-j) times that. It sums over j = 0, 1, ….
func (a majorant) beyond(chance float64) float64 {
	if a.slope >= 1 {
		return math.Inf(1)
	}
	return chance * a.size * (1 - math.Exp(a.slope)/math.Expm1(a.slope-1))
}

// majorants bounds each node, given its enclosure over all outcomes.
func (g *Graph) majorants(all enclosures, depth float64) []majorant {
	sizes := make([]majorant, len(g.nodes))
	of := func(n *Node) majorant { return sizes[n.id] }
	for _, n := range g.nodes {
		switch sizes[n.id] = level(all.of(n)); {
		case of(n).exists():
		case n.kind == chosenNode:
			sizes[n.id] = g.choices[n.level-1].majorant(of, all, depth)
		default:
			sizes[n.id] = n.majorant(of, all)
		}
	}
	return sizes
}

func (c *Choice) majorant(of func(*Node) majorant, all enclosures, depth float64) majorant {
	if c.Distribution != nil {
		return c.Distribution.majorant(all.each(c.Params), of(c.Params[0]), depth)
	}
	size := fixed(0)
	for _, s := range c.Segments {
		if s.List != nil {
			size = size.or(level(s.enclose(all.of)))
		} else {
			size = size.or(of(s.First).plus(of(s.Count).times(of(s.Step))))
		}
	}
	return size
}

// majorant bounds a node that its enclosure does not.
func (n *Node) majorant(of func(*Node) majorant, all enclosures) majorant {
	switch n.kind {
	case binaryNode:
		return n.binaryMajorant(of, all)
	case unaryNode:
		switch x := n.args[0]; n.f {
		case series.Exp:
			return of(x).exp()
		case series.Log:
			return of(x).plus(fixed(math.Abs(math.Log(max(all.of(x).Low, 0)))))
		default:
			return of(x).plus(fixed(1))
		}
	case selectNode:
		return of(n.args[1]).or(of(n.args[2]))
	default:
		return fixed(math.Inf(1))
	}
}

func (n *Node) binaryMajorant(of func(*Node) majorant, all enclosures) majorant {
	a, b := n.args[0], n.args[1]
	switch n.op {
	case series.Add, series.Sub:
		return of(a).plus(of(b))
	case series.Mul:
		return of(a).times(of(b))
	case series.Div, series.Quo:
		quotient := of(a).times(level(series.Div.Enclose(series.Exactly(1), all.of(b))))
		return quotient.plus(fixed(truth(n.op == series.Quo)))
	case series.Pow:
		if exponent := all.of(b); exponent.Low >= 0 && exponent.IsBounded() {
			return of(a).raised(exponent.High)
		}
		base := series.Abs.Enclose(all.of(a))
		steepest := math.Log(max(base.High, 1))
		if all.of(b).Low < 0 {
			steepest = max(steepest, -math.Log(base.Low))
		}
		return of(b).times(fixed(steepest)).exp()
	default: // a remainder, the least or the greatest
		return of(a).or(of(b))
	}
}
