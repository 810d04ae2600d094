// Package dynamics turns the formulas of a decision process into its periods.
//
// The formulas form a graph without branches, in which equal subexpressions are one node. The
// states, the actions and the draws are chosen in turn, and a node's level is the last choice that
// it depends on. Each level is evaluated for thousands of cases at once, an operation at a time.
// Only the values that later levels still need are carried on, and cases that agree in those are
// merged. So a draw is summed out once for each value of, say, stock + order, and not once for each
// pair; and independent draws are summed out one after the other, never jointly. The cases after the
// last action are the post-decision states.
//
// Where the draws fall into parts that no formula reads together, each part is worked out alone, for
// its few distinct inputs, and the period is their product: see split.go.
package dynamics

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

type kind uint8

const (
	dataNode   kind = iota // a series, at level 0
	chosenNode             // set by a Choice
	binaryNode
	unaryNode
	selectNode // the second argument where the first is not 0, and else the third
	bothNode   // 0 where either argument is, even if the other has no value
	locateNode // the position of its arguments in a set
	lookupNode // the entry of a table at a position
)

// A Node is a number that depends on the period and on the choices up to its level. Where it has no
// value it is NaN, which does no harm unless it is used.
type Node struct {
	id, level int
	kind      kind
	args      []*Node
	bounds    series.Enclosure // over all periods and choices
	listed    series.Enclosure // the same, for the outcomes up to the first cut
	fault     Fault

	data    series.Series
	op      series.Op
	f       series.Func
	set     Set
	missing float64 // the position of what is not in the set
	table   []series.Series
	terms   []summand // of a sum, flattened
}

// A Fault says why a node has no value although its arguments have these.
type Fault func(args []float64) *diag.Error

// A Set is an ordered list of members, each of one or more numbers.
type Set interface {
	Len() int
	// At is a member of a set of single numbers.
	At(position int) float64
	// Locate sets each result to the position of the member in the same place of the columns, to
	// missing if that is not in the set, or to NaN if it has no value.
	Locate(result []float64, columns [][]float64, missing float64)
	// Within bounds the positions of the members between two numbers. There may be none.
	Within(low, high float64) (first, last int)
}

// Data reports whether the node depends on the period alone.
func (n *Node) Data() (series.Series, bool) { return n.data, n.kind == dataNode }

// Bounds encloses the node over all periods and choices.
func (n *Node) Bounds() series.Enclosure { return n.bounds }

func (n *Node) withinCut() series.Enclosure { return n.listed }

// A Graph holds the nodes of one process. The zero value is ready for use.
type Graph struct {
	nodes   []*Node // each after its arguments
	choices []*Choice
	known   map[identity]*Node

	isWrittenToCut bool // see Reach
}

// An identity is all that makes two nodes the same.
type identity struct {
	kind       kind
	args       string
	data       series.Series
	op         series.Op
	f          series.Func
	set        Set
	missingNaN bool
}

func (g *Graph) append(n *Node) *Node {
	n.id, g.nodes = len(g.nodes), append(g.nodes, n)
	return n
}

// intern returns the node that is the same as n, which is n itself if there was none.
func (g *Graph) intern(n *Node) *Node {
	var args []byte
	for _, arg := range n.args {
		args, n.level = binary.AppendUvarint(args, uint64(arg.id)), max(n.level, arg.level)
	}
	id := identity{n.kind, string(args), n.data, n.op, n.f, n.set, math.IsNaN(n.missing)}
	if same := g.known[id]; same != nil && n.kind != lookupNode {
		return same
	}
	if g.known == nil {
		g.known = map[identity]*Node{}
	}
	always := func(s series.Series) series.Enclosure { return s.Enclose(1, 1) }
	n.bounds = n.enclose((*Node).Bounds, always)
	n.listed = n.bounds
	if slices.ContainsFunc(n.args, func(arg *Node) bool { return arg.listed != arg.bounds }) {
		n.listed = n.enclose((*Node).withinCut, always)
	}
	g.known[id] = n
	return g.append(n)
}

// Data is a node for a series.
func (g *Graph) Data(data series.Series) *Node { return g.intern(&Node{kind: dataNode, data: data}) }

// Const is a node for a number.
func (g *Graph) Const(x float64) *Node { return g.Data(series.Const(x)) }

// folded is a node for the result of an operation on data.
func (g *Graph) folded(result series.Series, fault Fault, args ...*Node) *Node {
	if fault == nil {
		return g.Data(result)
	}
	return g.Data(result.Explain(func(t int) error {
		return fault(lo.Map(args, func(arg *Node, _ int) float64 { return arg.data.At(t) }))
	}))
}

// Binary applies an operation. The fault may be nil if it always has a result.
func (g *Graph) Binary(op series.Op, a, b *Node, fault Fault) *Node {
	switch data, rest := g.Split(b); {
	case a.level+b.level == 0:
		return g.folded(op.Of(a.data, b.data), fault, a, b)
	case op == series.Add || op == series.Sub:
		return g.sum(append(a.summands(series.Add), b.summands(op)...), fault)
	case op == series.Mul && a.level == 0 && a.data.Is(1):
		return b
	case (op == series.Mul || op == series.Div) && b.level == 0 && b.data.Is(1):
		return a
	case op == series.Pow && a.level == 0 && a.bounds.Low > 0 && !data.Is(0):
		// In g^(t - age), g^t is data, whose growth is known exactly.
		return g.Binary(series.Mul, g.Binary(op, a, g.Data(data), fault), g.Binary(op, a, rest, fault), fault)
	}
	return g.intern(&Node{kind: binaryNode, op: op, args: []*Node{a, b}, fault: fault})
}

// A summand is a node with a sign.
type summand struct {
	*Node
	op series.Op // Add or Sub
}

// longestSum is the most terms that a sum is reordered over.
const longestSum = 64

func (n *Node) summands(op series.Op) []summand {
	if n.terms == nil || len(n.terms) > longestSum {
		return []summand{{n, op}}
	}
	terms := slices.Clone(n.terms)
	for k := range terms {
		if op == series.Sub {
			terms[k].op = series.Add + series.Sub - terms[k].op
		}
	}
	return terms
}

// sum adds its terms in the order of their levels, so that what is known early is one number.
func (g *Graph) sum(terms []summand, fault Fault) *Node {
	slices.SortStableFunc(terms, func(x, y summand) int { return cmp.Or(cmp.Compare(x.level, y.level), cmp.Compare(x.id, y.id)) })
	total := g.Const(0)
	for _, term := range terms {
		switch isZero := total.level == 0 && total.data.Is(0); {
		case term.level == 0:
			total = g.Binary(term.op, total, term.Node, fault)
		case isZero && term.op == series.Add:
			total = term.Node
		default:
			flat := append(total.summands(series.Add), term)
			total = g.intern(&Node{kind: binaryNode, op: term.op, args: []*Node{total, term.Node}, terms: flat, fault: fault})
		}
	}
	return total
}

// Split writes a node as data plus the rest.
func (g *Graph) Split(n *Node) (data series.Series, rest *Node) {
	if terms := n.summands(series.Add); n.level > 0 && terms[0].level == 0 && !terms[0].data.Is(0) {
		return terms[0].op.Of(series.Series{}, terms[0].data), g.sum(terms[1:], n.fault)
	}
	return series.Series{}, n
}

// Unary applies a function.
func (g *Graph) Unary(f series.Func, x *Node, fault Fault) *Node {
	switch {
	case x.level == 0:
		return g.folded(f.Of(x.data), fault, x)
	case f == series.Truth && x.kind == binaryNode && x.op >= series.Equal:
		return x
	}
	return g.intern(&Node{kind: unaryNode, f: f, args: []*Node{x}, fault: fault})
}

// Select is yes where cond is not 0, and no where it is.
func (g *Graph) Select(cond, yes, no *Node) *Node {
	if c, isConstant := cond.data.Constant(); cond.level == 0 && isConstant {
		if c != 0 {
			return yes
		}
		return no
	}
	if cond.level+yes.level+no.level == 0 {
		return g.Data(series.If(cond.data, yes.data, no.data))
	}
	return g.intern(&Node{kind: selectNode, args: []*Node{cond, yes, no}})
}

// both is true where a and b are. Either being false decides it.
func (g *Graph) both(a, b *Node) *Node {
	return g.intern(&Node{kind: bothNode, args: []*Node{a, b}, level: 1})
}

// Position is the position of a member in a set. Outside the set it is -1 or, given a fault, NaN.
func (g *Graph) Position(set Set, member []*Node, fault Fault) *Node {
	n := &Node{kind: locateNode, set: set, args: member, missing: -1, fault: fault}
	if fault != nil {
		n.missing = math.NaN()
	}
	if slices.ContainsFunc(member, func(part *Node) bool { return part.level > 0 }) {
		return g.intern(n)
	}
	operands := lo.Map(member, func(part *Node, _ int) series.Series { return part.data })
	if slices.ContainsFunc(operands, func(s series.Series) bool { _, _, repeats := s.Repeat(); return !repeats }) && len(g.choices) > 0 {
		n.level = 1 // as a node it can still be enclosed
		return g.intern(n)
	}
	return g.folded(series.Combine(operands, n.apply), fault, member...)
}

// Lookup is the entry of a table at a position, which must be one of its own or NaN.
func (g *Graph) Lookup(table []series.Series, position *Node) *Node {
	if position.level == 0 {
		return g.Data(series.Pick(position.data, table))
	}
	return g.intern(&Node{kind: lookupNode, table: table, args: []*Node{position}})
}
