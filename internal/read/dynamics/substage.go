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
		wanted, s.varying = s.carried, s.findVarying()
	}
}

// dataOf lists the data of some substages that change with the period.
func dataOf(substages []*substage) []series.Series {
	return lo.FlatMap(substages, func(s *substage, _ int) []series.Series { return s.varying })
}

func (s *substage) findVarying() []series.Series {
	data := lo.FlatMap(slices.Concat(s.inputs, s.code), func(n *Node, _ int) []series.Series { return append([]series.Series{n.data}, n.table...) })
	return slices.DeleteFunc(data, func(d series.Series) bool { _, isConstant := d.Constant(); return isConstant })
}

// spreadCost adds each part of factor × cost to the first substage that can pay it. A sum is taken
// apart, also under a factor that is data, so that its early terms need not be carried along.
func (g *Graph) spreadCost(substages []*substage, lastAction int, factor, cost *Node) {
	scaled := func(op series.Op, by *Node) *Node { return g.Binary(op, factor, by, cost.fault) }
	isProduct := cost.kind == binaryNode && (cost.op == series.Mul || cost.op == series.Div)
	switch {
	case cost.level > lastAction && cost.terms != nil:
		g.spreadCost(substages, lastAction, factor, cost.args[0])
		g.spreadCost(substages, lastAction, g.Binary(cost.op, g.Const(0), factor, nil), cost.args[1])
	case cost.level > lastAction && isProduct && cost.args[1].level == 0:
		g.spreadCost(substages, lastAction, scaled(cost.op, cost.args[1]), cost.args[0])
	case cost.level > lastAction && isProduct && cost.op == series.Mul && cost.args[0].level == 0:
		g.spreadCost(substages, lastAction, scaled(cost.op, cost.args[0]), cost.args[1])
	default:
		s, part := substages[max(cost.level, lastAction)-1], scaled(series.Mul, cost)
		if s.cost != nil {
			part = g.Binary(series.Add, s.cost, part, cost.fault)
		}
		s.cost = part
	}
}
