package check

import (
	"encoding/binary"
	"math"

	"github.com/shadowlp/shadowlp/internal/linalg/twofold"
)

// A Potential is a number for each state of a graph, and its expectation at each row. It has twice the precision, as
// only its differences count, and those may be as faint as the faintest chance.
type Potential struct {
	graph  *Graph
	Values []twofold.Number // by node
	spread []float64        // by node: the size of the differences that its expectation is made of
}

// Doubt is the share of its terms' size by which rounding, of the data or of a sum, may have moved a sum over a graph.
const Doubt = 0x1p-50

// NewPotential is 0 everywhere.
func (g *Graph) NewPotential() Potential {
	return Potential{g, make([]twofold.Number, g.Len()), make([]float64, g.Len())}
}

// Scaled is a multiple of the potential, in memory of its own.
func (x Potential) Scaled(factor float64) Potential {
	scaled := x.graph.NewPotential()
	for node, value := range x.Values {
		scaled.Values[node], scaled.spread[node] = value.Scaled(factor), x.spread[node]*math.Abs(factor)
	}
	return scaled
}

// Expect brings all the rows up to date with the states.
func (x Potential) Expect() {
	for row := int32(x.graph.Len()) - 1; row >= x.graph.States; row-- {
		x.ExpectAt(row)
	}
}

// ExpectAt does so for one row. It takes the chances to sum to 1 exactly, so the mean of equal values is that value.
func (x Potential) ExpectAt(row int32) {
	index, chance := x.graph.Vector(int(row))
	if len(index) == 0 {
		return
	}
	likeliest := 0
	for e, p := range chance {
		if p > chance[likeliest] {
			likeliest = e
		}
	}
	base, spread := x.Values[index[likeliest]], 0.0
	var mean twofold.Number
	for e, next := range index {
		step, size := difference(x.Values[next], base)
		mean, spread = mean.Plus(step.Scaled(chance[e])), spread+chance[e]*(size+x.spread[next])
		if size > 0 {
			spread += twofold.Underflow
		}
	}
	x.Values[row], x.spread[row] = base, spread
	if spread > 0 {
		x.Values[row], x.spread[row] = base.Plus(mean), spread+0x1p-50*math.Abs(base.Float())
	}
}

// difference is a - b, and a size whose Doubt covers its rounding. That is 0 only if they are the same.
func difference(a, b twofold.Number) (step twofold.Number, size float64) {
	if a == b {
		return step, 0
	}
	step = a.Minus(b)
	return step, math.Abs(step.Float()) + 0x1p-50*math.Abs(b.Float())
}

// Rise is by how much a pair is expected to raise the potential, and the size of the terms of that.
func (x Potential) Rise(pair int32) (rise twofold.Number, size float64) {
	to := x.graph.Index[pair]
	rise, size = difference(x.Values[to], x.Values[x.graph.from[pair]])
	return rise, size + x.spread[to]
}

// stored lists the two parts of each state's value, as little-endian doubles.
func (x Potential) stored() (text []byte) {
	if x.graph == nil {
		return nil
	}
	for _, value := range x.Values[:x.graph.States] {
		high, low := value.Parts()
		text = binary.LittleEndian.AppendUint64(binary.LittleEndian.AppendUint64(text, math.Float64bits(high)), math.Float64bits(low))
	}
	return text
}

// open reads a stored potential. None at all is 0 everywhere.
func (g *Graph) open(text []byte) (Potential, error) {
	const bytesEach, largest = 16, 1e300
	x := g.NewPotential()
	if len(text) != 0 && len(text) != bytesEach*int(g.States) {
		return x, Rejection("the values are for a process with other states")
	}
	part := func(at int) float64 { return math.Float64frombits(binary.LittleEndian.Uint64(text[at:])) }
	for s := range len(text) / bytesEach {
		high, low := part(s*bytesEach), part(s*bytesEach+bytesEach/2)
		if !(math.Abs(high)+math.Abs(low) < largest) {
			return x, Rejection("a state has no value")
		}
		x.Values[s] = twofold.Of(high).Add(low)
	}
	x.Expect()
	return x, nil
}
