package dynamics

import (
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/base/parallel"
)

// tuples are the cases after a trunk. Each part has few distinct inputs, so a case takes a few bits for each.
type tuples struct {
	inputs []*frontier // by part
	blocks []tupleBlock
}

// A tupleBlock is the cases of one piece of a layer.
type tupleBlock struct {
	first, count int
	columns      []column // by part
}

// A column holds one part's input in each case of a block.
type column struct {
	words   []uint64
	bits    uint    // of each code: a power of two
	inputOf []int32 // by code
}

func packed(codes []int32, distinct int) column {
	c := column{bits: 1}
	for int(c.bits) < bits.Len(uint(max(distinct-1, 0))) {
		c.bits *= 2
	}
	c.words = make([]uint64, (uint(len(codes))*c.bits+63)/64)
	for k, code := range codes {
		at := uint(k) * c.bits
		c.words[at/64] |= uint64(code) << (at % 64)
	}
	return c
}

func (c *column) code(k int) uint64 {
	at := uint(k) * c.bits
	return c.words[at/64] >> (at % 64) & (1<<(c.bits%64) - 1)
}

// A tupleWriter collects the cases of one piece.
type tupleWriter struct {
	inputs []*frontier
	codes  [][]int32 // by part and case
	lanes  []int     // of the batch, that have become cases
}

func inputsOf(parts []*part) []*frontier {
	return lo.Map(parts, func(p *part, _ int) *frontier { return &frontier{width: len(p.inputs)} })
}

// reset begins a piece.
func (w *tupleWriter) reset(parts []*part) {
	w.inputs = inputsOf(parts)
	w.codes = lo.Times(len(parts), func(k int) []int32 { return lo.NthOrEmpty(w.codes, k)[:0] })
}

// flush adds the lanes, given the columns of all the parts' inputs in turn.
func (w *tupleWriter) flush(columns [][]float64) {
	for k, known := range w.inputs {
		own, values, code := columns[:known.width], make([]float64, known.width), int32(-1)
		codes := extended(w.codes[k], len(w.lanes))
		for at, lane := range w.lanes {
			isNew := code < 0
			for i, column := range own {
				if x := column[lane]; x != values[i] {
					values[i], isNew = x, true
				}
			}
			if isNew {
				code = known.merge(values)
			}
			codes[len(w.codes[k])+at] = code
		}
		w.codes[k], columns = codes, columns[known.width:]
	}
	w.lanes = w.lanes[:0]
}

// tuples ends a piece.
func (w *tupleWriter) tuples() *tuples {
	block := tupleBlock{count: len(w.codes[0])}
	for k, known := range w.inputs {
		c := packed(w.codes[k], known.count)
		c.inputOf = lo.RangeFrom(int32(0), known.count)
		block.columns = append(block.columns, c)
	}
	return &tuples{w.inputs, []tupleBlock{block}}
}

// absorb appends the cases of a piece to the given number that it has.
func (all *tuples) absorb(piece *tuples, count int) {
	block := piece.blocks[0]
	for k, known := range piece.inputs {
		for code := range known.count {
			block.columns[k].inputOf[code] = all.inputs[k].merge(known.at(code))
		}
	}
	block.first = count
	all.blocks = append(all.blocks, block)
}

func (all *tuples) equal(other *tuples) bool {
	return slices.EqualFunc(all.inputs, other.inputs, (*frontier).equal) && slices.EqualFunc(all.blocks, other.blocks, func(a, b tupleBlock) bool {
		return a.count == b.count && slices.EqualFunc(a.columns, b.columns, func(a, b column) bool {
			return slices.Equal(a.inputOf, b.inputOf) && slices.Equal(a.words, b.words)
		})
	})
}

// A member is a class of one part's inputs, and a tail: the number of a member of the next part.
type member struct{ tail, class int32 }

// extend takes the tail of each case, and puts in its place the number of the member that a part makes
// of it. It returns all those members, in the order of their tails and classes.
func (all *tuples) extend(tails []int32, count, part int, classOf []int32, classes, threads int) []member {
	each := func(use func(tails []int32, c *column, classOf []int32)) {
		parallel.For(threads, len(all.blocks), 1, func(_, k, _ int) {
			block := all.blocks[k]
			c := &block.columns[part]
			use(tails[block.first:][:block.count], c, lo.Map(c.inputOf, func(input int32, _ int) int32 { return classOf[input] }))
		})
	}
	present := make([]atomic.Uint64, (count*classes+63)/64)
	each(func(tails []int32, c *column, classOf []int32) {
		for k, tail := range tails {
			key := uint(tail)*uint(classes) + uint(classOf[c.code(k)])
			tails[k] = int32(key)
			if word, bit := &present[key/64], uint64(1)<<(key%64); word.Load()&bit == 0 {
				word.Or(bit)
			}
		}
	})
	before, total := make([]int32, len(present)), 0
	for k := range present {
		before[k], total = int32(total), total+bits.OnesCount64(present[k].Load())
	}
	members := make([]member, total)
	parallel.For(threads, len(present), 1<<12, func(_, from, to int) {
		for k := from; k < to; k++ {
			for at, word := before[k], present[k].Load(); word != 0; at, word = at+1, word&(word-1) {
				key := uint32(64*k + bits.TrailingZeros64(word))
				members[at] = member{int32(key / uint32(classes)), int32(key % uint32(classes))}
			}
		}
	})
	parallel.For(threads, len(tails), lanesAPiece, func(_, from, to int) {
		for k := from; k < to; k++ {
			key := uint(tails[k])
			tails[k] = before[key/64] + int32(bits.OnesCount64(present[key/64].Load()&(1<<(key%64)-1)))
		}
	})
	return members
}

// fates returns the worst fate among the inputs of each of so many cases.
func (all *tuples) fates(count int, byPart [][]fate) []fate {
	fates := make([]fate, count)
	for _, block := range all.blocks {
		for part, c := range block.columns {
			for k := range block.count {
				fates[block.first+k] = max(fates[block.first+k], byPart[part][c.inputOf[c.code(k)]])
			}
		}
	}
	return fates
}
