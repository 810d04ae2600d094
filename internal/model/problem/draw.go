package problem

import "github.com/shadowlp/shadowlp/internal/linalg/sparse"

// A Draw is a matrix of probabilities by rows. Each row's indices rise, and its entries are above 0
// and sum to 1, unless its cost is +Inf: an action that can lead to such a row is not allowed.
type Draw struct {
	sparse.Matrix
	Cost []float64 // expected, by row; nil is all 0

	// If Width is above 1, the draw is wide: it is the Kronecker product of the matrix with an identity.
	// Stored row r stands for the rows r·Width + i, which lead to Index·Width + i, for each i below Width.
	// Only the periods of [Process.Compact] have such draws, and never as their first.
	Width int
}

// Copies is the number of rows that each stored one stands for.
func (d *Draw) Copies() int { return max(d.Width, 1) }

// Rows is the number of rows that the stored ones stand for.
func (d *Draw) Rows() int { return d.Len() * d.Copies() }

// Expanded is the same draw with every row stored.
func (d *Draw) Expanded() Draw {
	if d.Width <= 1 {
		return *d
	}
	entries := len(d.Index) * d.Width
	all := Draw{Matrix: sparse.Matrix{Start: make([]int32, 1, d.Rows()+1), Index: make([]int32, 0, entries), Value: make([]float64, 0, entries)}}
	for row := range d.Len() {
		index, chance := d.Vector(row)
		for i := range d.Width {
			for e, target := range index {
				all.Add(target*int32(d.Width)+int32(i), chance[e])
			}
			if all.End(); d.Cost != nil {
				all.Cost = append(all.Cost, d.Cost[row])
			}
		}
	}
	return all
}
