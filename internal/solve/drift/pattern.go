package drift

import (
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/finite/simplex"
)

// A pattern says which sums a program's basis holds tight, and how far each lies from its limit. That offset need not be
// 0, since a sum counts as tight throughout a slot if most of its coefficients are. The zero value has none.
type pattern struct {
	offsets []float64 // by period from 1, then by sum; NaN if it is not tight
	sums    int
	reach   int // how many periods may be reopened to keep to it
}

func (p pattern) offset(sum, t int) (offset float64, isTight bool) {
	if at := (t-1)*p.sums + sum; at < len(p.offsets) {
		return p.offsets[at], !math.IsNaN(p.offsets[at])
	}
	return 0, false
}

// A placedSum is a sum in a slot, with the first of its rows or columns.
type placedSum struct {
	sum   int
	slot  slot
	index int
}

// pattern takes the offset of each row, or each column, and whether it is tight.
func (p *program) pattern(sums int, coefficient func(index int) (offset float64, isTight bool)) pattern {
	found := pattern{slices.Repeat([]float64{math.NaN()}, (p.tail.origin+p.tail.shared)*sums), sums, 2 * (p.basis.cycle + p.tail.shared)}
	for _, s := range p.sums {
		var offsets [terms]float64
		size, tight, sh := s.slot.size(), 0, p.basis.on(s.slot)
		for j := range size {
			offset, isTight := coefficient(s.index + j)
			if offsets[j] = offset; isTight {
				offsets[j], tight = 0, tight+1
			}
		}
		for k := 0; k < s.slot.count && 2*tight > size; k++ {
			found.offsets[(s.slot.first+k*p.basis.cycle-1)*sums+s.sum] = sh.value(offsets[:size], k)
		}
	}
	return found
}

// tightRows is the pattern of an upper program.
func (s solved) tightRows() pattern {
	return s.pattern(len(s.tail.Constraints), func(i int) (float64, bool) {
		var activity float64
		index, values := s.Matrix.Vector(i)
		for e, j := range index {
			activity += values[e] * s.X[j]
		}
		return nearerZero(activity-s.Rows.Lower[i], activity-s.Rows.Upper[i]), s.Basis.Rows[i] != simplex.Basic
	})
}

// tightColumns is the pattern of a lower program.
func (s solved) tightColumns() pattern {
	return s.pattern(len(s.tail.Variables), func(j int) (float64, bool) { return s.Reduced[j], s.Basis.Cols[j] == simplex.Basic })
}

func nearerZero(a, b float64) float64 {
	if math.Abs(b) < math.Abs(a) {
		return b
	}
	return a
}
