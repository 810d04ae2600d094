package kernel

import "math/bits"

// These kernels work on dense matrices that are held by columns, which begin a stride apart.

const (
	// TileWidth is how many columns are best taken together.
	TileWidth = 4
	// TileHeight is how many rows are.
	TileHeight = 12
	// Spill is how far beyond its rows and columns a kernel may read, and leave numbers of no meaning.
	Spill = TileWidth - 1
)

func wholeFours(n int) int { return (n + Spill) &^ Spill }

// SubtractProducts subtracts a·bᵀ from c, which has the stride of a. No size may be 0. It spills.
func SubtractProducts(c, a, b []float64, stride, bStride, rows, columns, depth int) {
	if hasVectors {
		subtractProductsVector(c, a, b, stride, bStride, wholeFours(rows), columns, depth)
	} else {
		subtractProductsGo(c, a, b, stride, bStride, rows, columns, depth)
	}
}

func subtractProductsGo(c, a, b []float64, stride, bStride, rows, columns, depth int) {
	for j := range columns {
		target, k := c[j*stride:][:rows], 0
		for ; k+TileWidth <= depth; k += TileWidth {
			row := b[k*bStride+j:]
			subtractFourGo(target, a[k*stride:], stride, &[4]float64{row[0], row[bStride], row[2*bStride], row[3*bStride]})
		}
		for ; k < depth; k++ {
			subtractScaled(target, a[k*stride:], b[k*bStride+j])
		}
	}
}

func subtractScaled(v, a []float64, x float64) {
	for r, y := range a[:len(v)] {
		v[r] -= x * y
	}
}

// Eliminate sets l to inverse times a column, and subtracts row[k]·l from the k-th column after that. It spills in its rows.
func Eliminate(l, column, row []float64, stride int, inverse float64) {
	if hasVectors {
		eliminateVector(l[:wholeFours(len(l))], column, row, stride, inverse)
	} else {
		eliminateGo(l, column, row, stride, inverse)
	}
}

func eliminateGo(l, column, row []float64, stride int, inverse float64) {
	for r, x := range column[:len(l)] {
		l[r] = x * inverse
	}
	for k, x := range row {
		subtractScaled(column[(k+1)*stride:][:len(l)], l, x)
	}
}

// SubtractFour subtracts from v four columns, each times its x.
func SubtractFour(v, a []float64, stride int, x *[4]float64) {
	if hasVectors {
		subtractFourVector(v, a, stride, x)
	} else {
		subtractFourGo(v, a, stride, x)
	}
}

func subtractFourGo(v, a []float64, stride int, x *[4]float64) {
	a0, a1, a2, a3 := a[:len(v)], a[stride:][:len(v)], a[2*stride:][:len(v)], a[3*stride:][:len(v)]
	x0, x1, x2, x3 := x[0], x[1], x[2], x[3]
	for r := range v {
		v[r] -= x0*a0[r] + x1*a1[r] + x2*a2[r] + x3*a3[r]
	}
}

// DotFour sets x to the products of v with four columns.
func DotFour(v, a []float64, stride int, x *[4]float64) {
	if hasVectors {
		dotFourVector(v, a, stride, x)
	} else {
		dotFourGo(v, a, stride, x)
	}
}

func dotFourGo(v, a []float64, stride int, x *[4]float64) {
	for c := range x {
		x[c] = dotGo(v, a[c*stride:])
	}
}

// Padded is the least length from n on that [AddOuter] takes for a row.
func Padded(n int) int { return (n + 3) &^ 3 }

// AddOuter adds factor·column·rowᵀ to a matrix that is held by rows. The length of a row must be [Padded].
func AddOuter(m, column, row []float64, factor float64) {
	if m = m[:len(column)*len(row)]; hasVectors && len(m) > 0 {
		addOuterVector(m, column, row, factor)
		return
	}
	for k, entry := range column {
		if entry != 0 {
			AddScaled(m[k*len(row):][:len(row)], factor*entry, row)
		}
	}
}

// Above appends to a list each k with factor·a[k]·b[k] above a floor. The length of a must be [Padded].
func Above(list []int32, a, b []float64, factor, floor float64) []int32 {
	const word = 64
	b = b[:len(a)]
	for from := 0; from < len(a) && hasVectors; from += word {
		for mask := aboveVector(a[from:min(from+word, len(a))], b[from:], factor, floor); mask != 0; mask &= mask - 1 {
			list = append(list, int32(from+bits.TrailingZeros64(mask)))
		}
	}
	for k := 0; k < len(a) && !hasVectors; k++ {
		if factor*a[k]*b[k] > floor {
			list = append(list, int32(k))
		}
	}
	return list
}
