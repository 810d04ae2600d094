package lu

import (
	"math"

	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
)

// leastPivot is the size below which an entry counts as zero in judging rank.
const leastPivot = 1e-11

type pivot struct {
	row, position int32
	value         float64
}

// An ordering finds the pivots that need no arithmetic.
type ordering struct {
	columnPivots, rowPivots []pivot // column singletons and row singletons, as found

	// The number of entries left in each row and column, or none once it has its pivot.
	rowCount, columnCount []int32

	start, positions []int32 // the pattern of the matrix by rows
	pending          []int32
}

func (o *ordering) findSingletons(columns *sparse.Matrix, basis []int32, size int) {
	o.columnPivots, o.rowPivots = resized(o.columnPivots, size)[:0], resized(o.rowPivots, size)[:0]
	o.findPattern(columns, basis, size)
	for k := range basis {
		if o.columnCount[k] == 1 {
			o.peelColumns(columns, basis, int32(k))
		}
	}
	for i := range size {
		if o.rowCount[i] == 1 {
			o.peelRows(columns, basis, int32(i))
		}
	}
}

func (o *ordering) findPattern(columns *sparse.Matrix, basis []int32, size int) {
	o.rowCount = filled(o.rowCount, size, 0)
	o.columnCount = resized(o.columnCount, len(basis))
	for k, j := range basis {
		index, _ := columns.Vector(int(j))
		o.columnCount[k] = int32(len(index))
		for _, i := range index {
			o.rowCount[i]++
		}
	}
	o.start = resized(o.start, size+1)
	total := int32(0)
	for i, count := range o.rowCount {
		total += count
		o.start[i] = total // counts down to the true start as the row fills
	}
	o.start[size] = total
	o.positions = resized(o.positions, int(total))
	for k, j := range basis {
		index, _ := columns.Vector(int(j))
		for _, i := range index {
			o.start[i]--
			o.positions[o.start[i]] = int32(k)
		}
	}
}

func (o *ordering) row(i int32) []int32 { return o.positions[o.start[i]:o.start[i+1]] }

// peelColumns pivots on a column singleton, and on all that this leaves.
func (o *ordering) peelColumns(columns *sparse.Matrix, basis []int32, first int32) {
	o.pending = append(o.pending[:0], first)
	for next := 0; next < len(o.pending); next++ {
		k := o.pending[next]
		if o.columnCount[k] != 1 {
			continue
		}
		index, value := columns.Vector(int(basis[k]))
		e := 0
		for o.rowCount[index[e]] == none {
			e++
		}
		if math.Abs(value[e]) < leastPivot {
			continue
		}
		i := index[e]
		o.columnPivots = append(o.columnPivots, pivot{i, k, value[e]})
		for _, other := range o.row(i) {
			o.columnCount[other]--
			if o.columnCount[other] == 1 {
				o.pending = append(o.pending, other)
			}
		}
		o.rowCount[i], o.columnCount[k] = none, none
	}
}

// peelRows pivots on a row singleton, and on all that this leaves.
func (o *ordering) peelRows(columns *sparse.Matrix, basis []int32, first int32) {
	o.pending = append(o.pending[:0], first)
	for next := 0; next < len(o.pending); next++ {
		i := o.pending[next]
		if o.rowCount[i] != 1 {
			continue
		}
		positions := o.row(i)
		for o.columnCount[positions[0]] == none {
			positions = positions[1:]
		}
		k := positions[0]
		index, value := columns.Vector(int(basis[k]))
		e := 0
		for index[e] != i {
			e++
		}
		if math.Abs(value[e]) < leastPivot {
			continue
		}
		o.rowPivots = append(o.rowPivots, pivot{i, k, value[e]})
		o.rowCount[i], o.columnCount[k] = none, none
		for _, other := range index {
			if o.rowCount[other] == none {
				continue
			}
			o.rowCount[other]--
			if o.rowCount[other] == 1 {
				o.pending = append(o.pending, other)
			}
		}
	}
}
