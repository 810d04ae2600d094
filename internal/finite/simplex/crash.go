package simplex

import (
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/finite/scaled"
	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
)

// startingBasis returns the variables to try in the basis, best first, in the memory of head.
// A row of unknown place gets its logical, unless enough variables are basic.
func startingBasis(m *scaled.LP, place []Place, mayCrash bool, head []int32) []int32 {
	head = sparse.Zeroed(head, m.Rows)[:0]
	open := 0
	for j, p := range place {
		if p == Basic {
			head = append(head, int32(j))
		} else if p == Unknown && j >= m.Cols {
			open++
		}
	}
	if open == 0 || 2*(m.Rows-len(head)) < open {
		return head
	}
	covered := make([]bool, m.Rows)
	if mayCrash {
		head = crash(m, place, covered, head)
	}
	for i, p := range place[m.Cols:] {
		if p == Unknown && !covered[i] {
			head = append(head, int32(m.Cols+i))
		}
	}
	return head
}

// crash adds columns of unknown place to head, each to cover an equation of unknown place
// and whose logical would have to leave anyway. They form a triangle with large pivots, so that
// they neither depend on one another nor magnify error.
func crash(m *scaled.LP, place []Place, covered []bool, head []int32) []int32 {
	var candidates []int32
	for j, p := range place[:m.Cols] {
		if p == Unknown && (m.Cost[j] == 0 || math.IsInf(m.Lower[j], -1) && math.IsInf(m.Upper[j], 1)) && math.IsInf(m.Upper[j]-m.Lower[j], 1) {
			candidates = append(candidates, int32(j))
		}
	}
	slices.Reverse(candidates)
	touched := make([]bool, m.Rows)
	for _, j := range candidates {
		index, value := m.ByColumn.Vector(int(j))
		row, pivot, largest := int32(none), 0.0, 0.0
		for e, i := range index {
			size, logical := math.Abs(value[e]), int32(m.Cols)+i
			largest = max(largest, size)
			if size > pivot && !touched[i] && place[logical] == Unknown && m.Fixed(logical) {
				row, pivot = i, size
			}
		}
		if row == none || pivot < 0.9*largest {
			continue
		}
		for _, i := range index {
			touched[i] = true
		}
		head, covered[row] = append(head, j), true
	}
	return head
}
