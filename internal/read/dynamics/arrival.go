package dynamics

import (
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/model/series"
)

// An arrival rewrites costs that depend only on the next values of several states as formulas of the state that is
// reached. They can then be paid after all the parts have moved, and do not join them.
type arrival struct {
	*Model
	stateOf   map[*Node]*Node // by next value: that of the state
	rewritten map[*Node]*Node // nil for a node that reads anything else
	whole     map[*Node]bool
}

// withoutArrival spreads the cost over fresh substages, and returns apart the sum of such terms, or nil.
func (m *Model) withoutArrival() (substages []*substage, cost *Node) {
	a := &arrival{m, map[*Node]*Node{}, map[*Node]*Node{}, map[*Node]bool{}}
	for k, next := range m.Next {
		// Any other value might only be near the member that it stands for.
		if next.kind == locateNode && a.isWhole(next.args[0]) && a.isWhole(m.choices[k].Value) {
			a.stateOf[next.args[0]] = m.choices[k].Value
		}
	}
	substages = lo.Map(m.substages, func(s *substage, _ int) *substage {
		return &substage{Choice: s.Choice, level: s.level, allowed: s.allowed}
	})
	m.eachTerm(m.Const(1), m.Cost, func(term *Node, level int, fault Fault) {
		if paid := a.rewrite(term); paid != nil && level > m.lastAction && statesIn(paid) > 1 {
			cost = m.plus(cost, paid, fault)
		} else {
			substages[level-1].cost = m.plus(substages[level-1].cost, term, fault)
		}
	})
	return substages, cost
}

func (a *arrival) rewrite(n *Node) *Node {
	if known, isKnown := a.rewritten[n]; isKnown {
		return known
	}
	result := a.stateOf[n]
	switch {
	case n.level == 0:
		result = n
	case result == nil && n.kind != chosenNode:
		if args := lo.Map(n.args, func(arg *Node, _ int) *Node { return a.rewrite(arg) }); !slices.Contains(args, nil) {
			other := *n
			other.args, other.level, other.terms = args, 1, nil
			result = a.intern(&other)
		}
	}
	a.rewritten[n] = result
	return result
}

// statesIn counts the choices that a node reads.
func statesIn(n *Node) int {
	return lo.CountBy(upstream([]*Node{n}), func(n *Node) bool { return n.kind == chosenNode })
}

// isWhole reports whether a node is sure to be a whole number, wherever it has a value.
func (a *arrival) isWhole(n *Node) bool {
	is, isKnown := a.whole[n]
	if isKnown {
		return is
	}
	switch n.kind {
	case dataNode:
		is = isWholeData(n.data)
	case lookupNode:
		is = lo.EveryBy(n.table, isWholeData)
	case chosenNode:
		is = lo.EveryBy(a.choices[n.level-1].Segments, a.hasWholeOptions)
	case binaryNode:
		is = n.op >= series.Equal || n.op == series.Quo || n.op != series.Div && n.op != series.Pow && lo.EveryBy(n.args, a.isWhole)
	case unaryNode:
		is = slices.Contains([]series.Func{series.Floor, series.Ceil, series.Round, series.Whole, series.Truth}, n.f) || n.f == series.Abs && a.isWhole(n.args[0])
	case selectNode:
		is = a.isWhole(n.args[1]) && a.isWhole(n.args[2])
	case locateNode:
		is = true
	case bothNode:
	}
	a.whole[n] = is
	return is
}

func (a *arrival) hasWholeOptions(s Segment) bool {
	if s.List == nil {
		return a.isWhole(s.First) && a.isWhole(s.Step)
	}
	for k := range s.List.Len() {
		if x := s.List.At(k); x != math.Trunc(x) {
			return false
		}
	}
	return true
}

func isWholeData(data series.Series) bool {
	from, length, repeats := data.Repeat()
	for t := 1; repeats && t < from+length; t++ {
		if x := data.At(t); x != math.Trunc(x) {
			return false
		}
	}
	return repeats
}
