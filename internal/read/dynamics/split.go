package dynamics

import (
	"cmp"
	"slices"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/model/series"
)

// A split is a second schedule for a process whose last draws fall into independent parts. The
// substages up to those draws are its trunk. A case after the trunk is a tuple, of one input for each part.
type split struct {
	trunk []*substage
	parts []*part // those of the last states first; the very last has no draws, and moves the remaining states
	// arrival, if not nil, is the states' substages again. The last passes on what it costs to reach the state.
	arrival []*substage
}

// A part is some draws, with the states, the costs and the constraints that depend on them.
type part struct {
	draws  []*substage // the last leads to what the part's states add to the number of the next state
	inputs []*Node
	stride int // of its last state, or 0 if it has none
}

// findSplit makes the trunk as short as it can, or returns nil if no draws are independent.
func (m *Model) findSplit() *split {
	if m.lastAction+2 > len(m.substages) {
		return nil
	}
	substages, arrival := m.withoutArrival()
	for length := m.lastAction; length+2 <= len(substages); length++ {
		if partOf := m.independent(substages, length); len(lo.Uniq(lo.Map(substages[length:], func(s *substage, _ int) int { return partOf(s.level) }))) > 1 {
			sp := m.splitAt(substages, length, partOf)
			if arrival != nil {
				sp.arrival = m.Graph.substages()[:m.lastState]
				m.schedule(sp.arrival, []*Node{arrival})
			}
			return sp
		}
	}
	return nil
}

// independent joins the draws after a level that any one formula reads together. It returns, for each
// of their levels, one that stands for all that are joined to it.
func (m *Model) independent(substages []*substage, after int) func(level int) int {
	leader := lo.Range(len(m.substages) + 1)
	find := func(level int) int {
		for leader[level] != level {
			leader[level] = leader[leader[level]]
			level = leader[level]
		}
		return level
	}
	seen := make([]bool, len(m.nodes))
	var join func(level int, n *Node)
	join = func(level int, n *Node) {
		if n == nil || n.level <= after {
			return
		}
		if leader[find(n.level)] = find(level); !seen[n.id] {
			seen[n.id] = true
			for _, arg := range n.args {
				join(n.level, arg)
			}
		}
	}
	for _, s := range substages[after:] {
		for _, root := range append(s.needs(), s.Weight, s.cost, s.allowed) {
			join(s.level, root)
		}
	}
	for _, next := range m.Next {
		join(next.level, next)
	}
	return find
}

func (m *Model) splitAt(substages []*substage, length int, partOf func(level int) int) *split {
	sp := &split{trunk: substages[:length]}
	for _, draws := range lo.PartitionBy(substages[length:], func(s *substage) int { return partOf(s.level) }) {
		p := &part{draws: draws}
		p.draws[len(draws)-1].next, p.stride = m.nextOf(func(level int) bool { return level > length && partOf(level) == partOf(draws[0].level) })
		m.schedule(p.draws, nil)
		p.inputs, sp.parts = p.draws[0].carried, append(sp.parts, p)
	}
	slices.SortStableFunc(sp.parts, func(a, b *part) int { return cmp.Compare(a.stride, b.stride) })
	certain, _ := m.nextOf(func(level int) bool { return level <= length })
	sp.parts = append(sp.parts, &part{inputs: []*Node{certain}})
	sp.trunk[length-1].parts = sp.parts
	m.schedule(sp.trunk, lo.FlatMap(sp.parts, func(p *part, _ int) []*Node { return p.inputs }))
	return sp
}

// nextOf is what some states add to the number of the next state, and the stride of the last of them.
// They are those whose next value is known at a level that passes a test.
func (m *Model) nextOf(counts func(level int) bool) (sum *Node, last int) {
	sum, stride := m.Const(0), 1
	for k, next := range slices.Backward(m.Next) {
		if counts(next.level) {
			sum, last = m.Binary(series.Add, sum, m.Binary(series.Mul, next, m.Const(float64(stride)), nil), nil), cmp.Or(last, stride)
		}
		stride *= m.choices[k].Segments[0].List.Len()
	}
	return sum, last
}
