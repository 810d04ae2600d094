// Package sparse holds a matrix in compressed form, by rows or by columns.
package sparse

import "github.com/shadowlp/shadowlp/internal/base/hugepage"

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

// Grow makes room for more vectors and entries.
func (m *Matrix) Grow(vectors, entries int) {
	m.Start = hugepage.Grow(m.Start, vectors+1)
	m.Index, m.Value = hugepage.Grow(m.Index, entries), hugepage.Grow(m.Value, entries)
}

// Add appends an entry to the vector that the next End completes.
func (m *Matrix) Add(index int32, value float64) {
	m.Index = append(m.Index, index)
	m.Value = append(m.Value, value)
}

// End completes a vector from the entries added since the last End.
func (m *Matrix) End() {
	if len(m.Start) == 0 {
		m.Start = append(m.Start, 0)
	}
	m.Start = append(m.Start, int32(len(m.Index)))
}

// Transpose returns the same matrix held the other way, with indices ascending.
// All of m's indices lie below width.
func (m *Matrix) Transpose(width int) Matrix {
	t := Matrix{
		Start: make([]int32, width+2),
		Index: make([]int32, len(m.Index)),
		Value: make([]float64, len(m.Value)),
	}
	for _, i := range m.Index {
		t.Start[i+2]++
	}
	for i := range width {
		t.Start[i+2] += t.Start[i+1]
	}
	// Start[i+1] is the next free place in vector i, and so ends as the start of vector i+1.
	for k := range m.Len() {
		index, value := m.Vector(k)
		for e, i := range index {
			at := t.Start[i+1]
			t.Index[at], t.Value[at] = int32(k), value[e]
			t.Start[i+1]++
		}
	}
	t.Start = t.Start[:width+1]
	return t
}
