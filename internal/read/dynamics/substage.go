package dynamics

import (
	"slices"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/model/series"
)

// A substage is the part of a period in which one choice is made, with what must be computed then.
type substage struct {
	*Choice
	level int

	carried []*Node         // from earlier substages: the columns of a case
	inputs  []*Node         // data
	code    []*Node         // of this level, each after its arguments
	live    []*Node         // what later substages need
	varying []series.Series // its data that change with the period

	// What the substage is for. Any of the first three may be nil.
	cost, allowed, next *Node
	watched             []*Node
	parts               []*part // at the end of a trunk: those whose inputs are live
}

func (s *substage) roots() []*Node {
	return lo.Compact(slices.Concat(s.needs(), []*Node{s.Weight, s.cost, s.allowed, s.next}, s.watched))
}

// substages makes a substage for each choice, with nothing to compute yet.
func (g *Graph) substages() []*substage {
	return lo.Map(g.choices, func(c *Choice, k int) *substage { return &substage{Choice: c, level: k + 1} })
}

// schedule works out, from the last substage to the first, what each must compute and pass on.
// The last passes on what is wanted.
func (g *Graph) schedule(substages []*substage, wanted []*Node) {
	for _, s := range slices.Backward(substages) {
		s.live = wanted
		needed := make([]bool, len(g.nodes))
		for _, n := range slices.Concat(wanted, s.roots()) {
			needed[n.id] = true
		}
		for _, n := range slices.Backward(g.nodes) {
			switch {
			case !needed[n.id] || n.kind == chosenNode && n.level == s.level:
			case n.level == 0:
				s.inputs = append(s.inputs, n)
			case n.level < s.level:
				s.carried = append(s.carried, n)
			default:
				s.code = append(s.code, n)
				for _, arg := range n.args {
					needed[arg.id] = true
				}
			}
		}
		slices.Reverse(s.code)
		wanted, s.varying = s.carried, varyingIn(slices.Concat(s.inputs, s.code))
	}
}

// dataOf lists the data of some substages that change with the period.
func dataOf(substages []*substage) []series.Series {
	return lo.FlatMap(substages, func(s *substage, _ int) []series.Series { return s.varying })
}

// varyingIn lists the data of some nodes that change with the period.
func varyingIn(nodes []*Node) []series.Series {
	data := lo.FlatMap(nodes, func(n *Node, _ int) []series.Series { return append([]series.Series{n.data}, n.table...) })
	return slices.DeleteFunc(data, func(d series.Series) bool { _, isConstant := d.Constant(); return isConstant })
}

// eachTerm gives each part of factor × cost with the level of the first substage that can pay it. A sum is taken
// apart, also under a factor that is data, so that its early terms need not be carried along.
func (m *Model) eachTerm(factor, cost *Node, pay func(term *Node, level int, fault Fault)) {
	scaled := func(op series.Op, by *Node) *Node { return m.Binary(op, factor, by, cost.fault) }
	isProduct := cost.kind == binaryNode && (cost.op == series.Mul || cost.op == series.Div)
	switch {
	case cost.level > m.lastAction && cost.terms != nil:
		m.eachTerm(factor, cost.args[0], pay)
		m.eachTerm(m.Binary(cost.op, m.Const(0), factor, nil), cost.args[1], pay)
	case cost.level > m.lastAction && isProduct && cost.args[1].level == 0:
		m.eachTerm(scaled(cost.op, cost.args[1]), cost.args[0], pay)
	case cost.level > m.lastAction && isProduct && cost.op == series.Mul && cost.args[0].level == 0:
		m.eachTerm(scaled(cost.op, cost.args[0]), cost.args[1], pay)
	default:
		pay(scaled(series.Mul, cost), max(cost.level, m.lastAction), cost.fault)
	}
}

// plus adds a term to a sum, which is nil if it has none yet.
func (g *Graph) plus(sum, term *Node, fault Fault) *Node {
	if sum == nil {
		return term
	}
	return g.Binary(series.Add, sum, term, fault)
}

// upstream lists some nodes and all that they read.
func upstream(roots []*Node) []*Node {
	found := lo.Uniq(lo.Compact(roots))
	seen := lo.Keyify(found)
	for k := 0; k < len(found); k++ {
		for _, arg := range found[k].args {
			if !lo.HasKey(seen, arg) {
				found, seen[arg] = append(found, arg), struct{}{}
			}
		}
	}
	return found
}
