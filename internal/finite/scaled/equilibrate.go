package scaled

import (
	"cmp"
	"math"

	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
)

const (
	scalingPasses = 4
	// evenEntries bounds the entries, and their reciprocals, of a matrix that is left unscaled.
	evenEntries = 5
)

// equilibrate returns powers of two s, for the columns and then the rows, such that the entries
// a[i,j]·s[j]/s[cols+i] are near 1: geometric means first, then the largest in each row.
func equilibrate(a *sparse.Matrix, cols, rows int) []float64 {
	scale := make([]float64, cols+rows)
	for j := range scale {
		scale[j] = 1
	}
	if isEven(a) {
		return scale
	}
	colScale, rowScale := scale[:cols], scale[cols:]
	extents := make([]extent, cols)
	for range scalingPasses {
		clear(extents)
		for i := range rowScale {
			index, value := a.Vector(i)
			shrink := 1 / rowExtent(index, value, colScale).middle()
			for e, j := range index {
				extents[j].add(value[e] * shrink)
			}
		}
		for j := range colScale {
			colScale[j] = 1 / extents[j].middle()
		}
	}
	for j, s := range colScale {
		colScale[j] = nearestPowerOfTwo(s)
	}
	for i := range rowScale {
		index, value := a.Vector(i)
		if most := rowExtent(index, value, colScale).most; most > 0 {
			rowScale[i] = nearestPowerOfTwo(most)
		}
	}
	return scale
}

func isEven(a *sparse.Matrix) bool {
	for _, x := range a.Value {
		x = math.Abs(x)
		if x > evenEntries || x != 0 && x*evenEntries < 1 {
			return false
		}
	}
	return true
}

// An extent is the range of some nonzero magnitudes.
type extent struct{ least, most float64 }

func (e *extent) add(x float64) {
	x = math.Abs(x)
	if x > e.most {
		e.most = x
	}
	if x != 0 && (x < e.least || e.least == 0) {
		e.least = x
	}
}

// middle is the geometric mean of the ends, but an entry far below the rest cannot drag it along.
func (e extent) middle() float64 {
	if e.most == 0 {
		return 1
	}
	return e.most * math.Sqrt(max(e.least/e.most, 1e-8))
}

func rowExtent(index []int32, value, colScale []float64) (e extent) {
	for k, j := range index {
		e.add(value[k] * colScale[j])
	}
	return e
}

func nearestPowerOfTwo(x float64) float64 {
	const fraction = 1<<52 - 1
	return math.Float64frombits(math.Float64bits(x*math.Sqrt2) &^ fraction)
}

// magnitudes counts finite nonzero numbers by their binary exponent, up to a limit either way.
type magnitudes struct {
	byExponent [2*widestExponent + 1]int32
	count      int
}

const widestExponent = 200

func (m *magnitudes) add(x float64) {
	if x == 0 || math.IsInf(x, 0) {
		return
	}
	exponent := int(math.Float64bits(x)>>52&0x7ff) - 1023
	m.byExponent[widestExponent+min(max(exponent, -widestExponent), widestExponent)]++
	m.count++
}

// quantile returns the power of two that the given share of the numbers lie below, or 1.
func (m *magnitudes) quantile(share float64) float64 {
	rank := int32(share * float64(m.count))
	for k, n := range &m.byExponent {
		rank -= n
		if rank < 0 {
			return math.Ldexp(1, k-widestExponent)
		}
	}
	return 1
}

// RowScale is the scale for a new row with these entries.
func (m *LP) RowScale(index []int32, value []float64) float64 {
	return nearestPowerOfTwo(cmp.Or(rowExtent(index, value, m.Scale).most, m.typical))
}

// ColScale is the scale for a new column with these entries.
func (m *LP) ColScale(index []int32, value []float64) float64 {
	var e extent
	for k, i := range index {
		e.add(value[k] * m.typical / m.Scale[m.Cols+int(i)])
	}
	return nearestPowerOfTwo(m.typical / e.middle())
}
