package dynamics

import (
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/linalg/kernel"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

// evaluate computes the node in period t, for many cases at once.
func (n *Node) evaluate(result []float64, args [][]float64, t int) {
	switch n.kind {
	case binaryNode:
		n.op.ApplyAll(result, args[0], args[1])
	case unaryNode:
		for k, x := range args[0] {
			result[k] = n.f.Apply(x)
		}
	case selectNode:
		kernel.Select(result, args[0], args[1], args[2])
	case bothNode:
		kernel.Both(result, args[0], args[1])
	case locateNode:
		n.set.Locate(result, args, n.missing)
	case lookupNode:
		for k, position := range args[0] {
			result[k] = position
			if !math.IsNaN(position) {
				result[k] = n.table[int(position)].At(t)
			}
		}
	case dataNode:
		fill(result, n.data.At(t))
	case chosenNode:
	}
}

func fill(values []float64, x float64) {
	for k := range values {
		values[k] = x
	}
}

// apply computes, for one case, a node that does not depend on the period itself.
func (n *Node) apply(args []float64) float64 { return n.applyAt(args, 1) }

func (n *Node) applyAt(args []float64, t int) float64 {
	result := make([]float64, 1)
	n.evaluate(result, slices.Collect(slices.Chunk(args, 1)), t)
	return result[0]
}

// enclose bounds the node, given bounds on its arguments and on data.
func (n *Node) enclose(arg func(*Node) series.Enclosure, data func(series.Series) series.Enclosure) series.Enclosure {
	switch n.kind {
	case binaryNode:
		return n.op.Enclose(arg(n.args[0]), arg(n.args[1]))
	case unaryNode:
		return n.f.Enclose(arg(n.args[0]))
	case selectNode:
		e, cond := series.Nothing(), arg(n.args[0])
		if mayHold(cond) {
			e = arg(n.args[1])
		}
		if cond.MayBe(0) {
			e = e.Hull(arg(n.args[2]))
		}
		return e
	case bothNode:
		a, b := arg(n.args[0]), arg(n.args[1])
		return series.Between(truth(mustHold(a) && mustHold(b)), truth(mayHold(a) && mayHold(b)))
	case locateNode:
		return n.enclosePosition(arg)
	case lookupNode:
		e, positions := series.Nothing(), arg(n.args[0])
		for k := max(0, math.Ceil(positions.Low)); k <= min(positions.High, float64(len(n.table)-1)); k++ {
			e = e.Hull(data(n.table[int(k)]))
		}
		return e
	default:
		return data(n.data)
	}
}

func (n *Node) enclosePosition(arg func(*Node) series.Enclosure) series.Enclosure {
	var room [4]float64
	member := room[:0]
	for _, part := range n.args {
		if e := arg(part); e.IsEmpty() {
			return e
		} else if e.IsPoint() {
			member = append(member, e.Low)
		}
	}
	first, last := 0, n.set.Len()-1
	if e := arg(n.args[0]); len(n.args) == 1 {
		first, last = n.set.Within(e.Low, e.High)
	}
	switch {
	case len(member) < len(n.args):
	case len(member) == 1 && first == last:
		return series.Exactly(float64(first))
	default:
		return series.Exactly(n.apply(append([]float64(nil), member...)))
	}
	return series.Between(float64(first), float64(last)).Hull(series.Exactly(n.missing))
}

// mayHold reports whether a condition can be true.
func mayHold(cond series.Enclosure) bool { return !cond.IsEmpty() && (cond.Low != 0 || cond.High != 0) }

// mustHold reports whether a condition is always true.
func mustHold(cond series.Enclosure) bool { return !cond.IsEmpty() && !cond.MayBe(0) }

func truth(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}
