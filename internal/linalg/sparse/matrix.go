// Package sparse holds a matrix in compressed form, by rows or by columns.
package sparse

import (
	"slices"

	"github.com/shadowlp/shadowlp/internal/base/hugepage"
)

// A Matrix is a list of sparse vectors: its rows or its columns, as its owner says.
// No vector holds an index twice. The zero value is an empty matrix, ready to be added to.
type Matrix struct {
	Start []int32 // vector k is at Start[k]:Start[k+1] of Index and Value
	Index []int32
	Value []float64
}

// Len is the number of vectors.
func (m *Matrix) Len() int { return max(len(m.Start)-1, 0) }

// Vector returns the entries of vector k. They share the matrix's memory.
func (m *Matrix) Vector(k int) (index []int32, value []float64) {
	from, to := m.Start[k], m.Start[k+1]
	return m.Index[from:to], m.Value[from:to]
}

// Dot is the product of vector k with a dense one.
func (m *Matrix) Dot(k int, v []float64) (sum float64) {
	index, value := m.Index[m.Start[k]:m.Start[k+1]], m.Value[m.Start[k]:]
	for e, i := range index {
		sum += value[e] * v[i]
	}
	return sum
}

// Grow makes room for more vectors and entries.
func (m *Matrix) Grow(vectors, entries int) {
	m.Start = hugepage.Grow(m.Start, vectors+1)
	m.Index, m.Value = hugepage.Grow(m.Index, entries), hugepage.Grow(m.Value, entries)
}

// Reset removes all vectors, and leaves room for the given numbers of vectors and entries.
func (m *Matrix) Reset(vectors, entries int) {
	m.Start = append(slices.Grow(m.Start[:0], vectors+1), 0)
	m.Index, m.Value = slices.Grow(m.Index[:0], entries), slices.Grow(m.Value[:0], entries)
}

// Add appends an entry to the vector that the next End completes.
func (m *Matrix) Add(index int32, value float64) {
	m.Index = append(m.Index, index)
	m.Value = append(m.Value, value)
}

// Append is Add for a list of entries.
func (m *Matrix) Append(index []int32, value []float64) {
	m.Index, m.Value = append(m.Index, index...), append(m.Value, value...)
}

// End completes a vector from the entries added since the last End.
func (m *Matrix) End() {
	if len(m.Start) == 0 {
		m.Start = append(m.Start, 0)
	}
	m.Start = append(m.Start, int32(len(m.Index)))
}

// Delete removes the marked vectors and indices. The others close up in order.
func (m *Matrix) Delete(isVectorGone, isIndexGone []bool) {
	renumbered, next := make([]int32, len(isIndexGone)), int32(0)
	for i, isGone := range isIndexGone {
		renumbered[i] = next
		if !isGone {
			next++
		}
	}
	kept := Matrix{Index: m.Index[:0], Value: m.Value[:0]} // it never overtakes what is still to be read
	for k, isGone := range isVectorGone {
		if isGone {
			continue
		}
		index, value := m.Vector(k)
		for e, i := range index {
			if !isIndexGone[i] {
				kept.Add(renumbered[i], value[e])
			}
		}
		kept.End()
	}
	*m = kept
}

// Transpose returns the same matrix held the other way, with indices ascending.
// All of m's indices lie below width.
func (m *Matrix) Transpose(width int) (t Matrix) {
	t.SetTranspose(m, width)
	return t
}

// SetTranspose makes m the transpose of a, in its own memory if that is enough.
func (m *Matrix) SetTranspose(a *Matrix, width int) {
	start := Zeroed(m.Start, width+1)
	for _, i := range a.Index {
		start[i]++
	}
	for i := range width {
		start[i+1] += start[i] // counts down to the true start as the vector fills
	}
	index, value := Zeroed(m.Index, len(a.Index)), Zeroed(m.Value, len(a.Index))
	k := int32(a.Len())
	for e := int32(len(a.Index)) - 1; e >= 0; e-- {
		for a.Start[k] > e {
			k--
		}
		i := a.Index[e]
		start[i]--
		index[start[i]], value[start[i]] = k, a.Value[e]
	}
	*m = Matrix{Start: start, Index: index, Value: value}
}

// Zeroed returns n zeros, in the memory of s if that is enough. A list that has to grow gets room to spare.
func Zeroed[T any](s []T, n int) []T {
	if n > cap(s) {
		return make([]T, n, n+cap(s)/4)
	}
	clear(s[:n])
	return s[:n]
}
