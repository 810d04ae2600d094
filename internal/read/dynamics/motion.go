package dynamics

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// A motion is what one part does in one period. Cases with the same future are one class: a pump that is
// replaced has one row, however worn it was.
type motion struct {
	classOf []int32        // by input
	classes int            // of the inputs
	draws   []problem.Draw // by class; the last leads to a place among the offsets
	offsets []int32        // what the part can add to the number of the next state, in order
	shape   string         // all of these but the probabilities and the costs
	layers  []*layer
	inputs  *frontier
}

func newMotion(inputs *frontier, layers []*layer) *motion {
	mo := &motion{layers: layers, inputs: inputs, draws: make([]problem.Draw, len(layers))}
	var reached []int32
	if len(layers) > 0 {
		reached = layers[len(layers)-1].target
	} else { // the one input is the offset, or a mistake
		reached = lo.Map(inputs.values, func(x float64, _ int) int32 { return int32(lo.Ternary(math.IsNaN(x), 0, x)) })
	}
	if mo.offsets = lo.Uniq(reached); len(reached) == 0 {
		mo.offsets = []int32{0}
	}
	slices.Sort(mo.offsets)
	rename := func(offset int32) int32 { at, _ := slices.BinarySearch(mo.offsets, offset); return int32(at) }
	if mo.classes = len(mo.offsets); len(layers) == 0 {
		mo.classOf = lo.Map(reached, func(offset int32, _ int) int32 { return rename(offset) })
	}
	shape := appendAll(nil, mo.offsets)
	for k, l := range slices.Backward(layers) {
		draw, classOf := distinctRows(l, rename)
		mo.draws[k], mo.classOf, mo.classes, rename = draw, classOf, draw.Len(), func(c int32) int32 { return classOf[c] }
		shape = appendAll(appendAll(shape, draw.Start), draw.Index)
	}
	mo.shape = string(appendAll(shape, mo.classOf))
	return mo
}

// distinctRows renames the targets of a draw, and keeps one of each kind of row.
func distinctRows(l *layer, rename func(target int32) int32) (draw problem.Draw, classOf []int32) {
	var sorter sparse.Sorter
	var index []int32
	var chance []float64
	var key []byte
	known := map[string]int32{}
	draw.Start = []int32{0}
	for c, cost := range l.cost {
		index, chance = index[:0], chance[:0]
		for e := l.first[c]; e < l.first[c+1] && !math.IsInf(cost, 1); e++ {
			index, chance = append(index, rename(l.target[e])), append(chance, l.number[e])
		}
		n := sorter.Sort(index, chance)
		key = binary.LittleEndian.AppendUint64(appendAll(appendAll(key[:0], index[:n]), chance[:n]), math.Float64bits(cost))
		class, isKnown := known[string(key)]
		if !isKnown {
			class, known[string(key)] = int32(len(draw.Cost)), int32(len(draw.Cost))
			draw.Index, draw.Value, draw.Cost = append(draw.Index, index[:n]...), append(draw.Value, chance[:n]...), append(draw.Cost, cost)
			draw.Start = append(draw.Start, int32(len(draw.Index)))
		}
		classOf = append(classOf, class)
	}
	return draw, classOf
}

// appendAll spells a list, with its length, for use in a key.
func appendAll[T int32 | float64](key []byte, list []T) []byte {
	key, _ = binary.Append(binary.AppendUvarint(key, uint64(len(list))), binary.LittleEndian, list)
	return key
}

func (mo *motion) hasMistake() bool {
	return slices.ContainsFunc(mo.layers, (*layer).isFaulty) || len(mo.layers) == 0 && slices.ContainsFunc(mo.inputs.values, math.IsNaN)
}

// fates returns the fate of each input, in a process of so many states.
func (mo *motion) fates(states int) []fate {
	if len(mo.layers) > 0 {
		return fatesOf(mo.layers, make([]fate, states))[0]
	}
	return lo.Map(mo.inputs.values, func(x float64, _ int) fate { return lo.Ternary(math.IsNaN(x), mistaken, sound) })
}
