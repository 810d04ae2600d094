package barrier

import (
	"math"

	"github.com/shadowlp/shadowlp/internal/base/parallel"
)

// A block is some consecutive variables, which a thread takes through several steps while they are in its
// cache. Those with two bounds come first, and the free ones last. One with only an upper bound is negated.
type block struct {
	from, to int
	sides    [2]side // the lower and the upper bounds of its first variables
	apart    []apart

	sums, most [4]float64 // what the last pass has found in it
}

// A side is some finite bounds, each with a slack and a price that are both above 0.
type side struct {
	count             int
	sign              float64   // of the way inward
	slack, price, per []float64 // per is 1/slack
	change            []float64 // of the price in a direction; until that is solved, the one wanted in slack·price
}

// blockSize keeps a block within the second cache.
const blockSize = 1024

// of returns the block's part of a list by variable.
func (b *block) of(v []float64) []float64 { return v[b.from:b.to] }

// A movable variable is one of the problem's that is not fixed.
type movable struct {
	variable  int32
	isNegated bool
}

func (m movable) sign() float64 {
	if m.isNegated {
		return -1
	}
	return 1
}

// arrange puts the movable variables in blocks, and copies their columns.
func (s *Solver) arrange() {
	s.movable = make([]movable, 0, len(s.Cost))
	s.columns.Grow(len(s.Cost), len(s.ByColumn.Index))
	var bySides [3][]movable
	for from := 0; from < len(s.Cost); from += blockSize {
		for j := from; j < min(from+blockSize, len(s.Cost)); j++ {
			sides, hasLower := 0, !math.IsInf(s.Lower[j], 0)
			if hasLower {
				sides++
			}
			if !math.IsInf(s.Upper[j], 0) {
				sides++
			}
			if s.Lower[j] < s.Upper[j] {
				bySides[sides] = append(bySides[sides], movable{int32(j), sides == 1 && !hasLower})
			}
		}
		b := block{from: len(s.movable), sides: [2]side{{count: len(bySides[2]) + len(bySides[1]), sign: 1}, {count: len(bySides[2]), sign: -1}}}
		for sides := 2; sides >= 0; sides-- {
			s.movable, bySides[sides] = append(s.movable, bySides[sides]...), bySides[sides][:0]
		}
		b.to = len(s.movable)
		s.blocks, s.sides = append(s.blocks, b), s.sides+b.sides[0].count+b.sides[1].count
	}
	for _, m := range s.movable {
		index, value := s.ByColumn.Vector(int(m.variable))
		for e, i := range index {
			s.columns.Add(i, m.sign()*value[e])
		}
		s.columns.End()
	}
}

// bounds are those of a movable variable.
func (s *Solver) bounds(k int) (lower, upper float64) {
	m := s.movable[k]
	if m.isNegated {
		return -s.Upper[m.variable], -s.Lower[m.variable]
	}
	return s.Lower[m.variable], s.Upper[m.variable]
}

func (it *iterate) eachBlock(do func(b *block)) {
	parallel.For(it.threads, len(it.blocks), 1, func(_, k, _ int) { do(&it.blocks[k]) })
}

// gathered adds up the blocks' sums in their order, and takes the largest of their mosts.
func (it *iterate) gathered() (sums, most [4]float64) {
	for k := range it.blocks {
		for c := range sums {
			sums[c], most[c] = sums[c]+it.blocks[k].sums[c], max(most[c], it.blocks[k].most[c])
		}
	}
	return sums, most
}
