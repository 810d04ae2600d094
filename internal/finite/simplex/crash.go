package simplex

import (
	"math"
	"slices"
)

func logicals(m *model) []int32 {
	head := make([]int32, m.rows)
	for i := range head {
		head[i] = int32(m.cols + i)
	}
	return head
}

// readHint returns a place for every variable, and the variables to try in the basis, best first.
// A row that the hint leaves open gets its logical, unless the hint has enough basic variables.
func readHint(m *model, hint *Basis, mayCrash bool) (head []int32, place []Place) {
	place = make([]Place, m.variables())
	if hint != nil {
		copy(place[:m.cols], hint.Cols)
		copy(place[m.cols:], hint.Rows)
	}
	head = make([]int32, 0, m.rows)
	open := 0
	for j, p := range place {
		if p == Basic {
			head = append(head, int32(j))
		} else if p == Unknown && j >= m.cols {
			open++
		}
	}
	if open == 0 || 2*(m.rows-len(head)) < open {
		return head, place
	}
	covered := make([]bool, m.rows)
	if mayCrash {
		head = crash(m, place, covered, head)
	}
	for i, p := range place[m.cols:] {
		if p == Unknown && !covered[i] {
			head = append(head, int32(m.cols+i))
		}
	}
	return head, place
}

// crash adds columns of unknown place to head, each to cover an equation that the hint leaves open
// and whose logical would have to leave anyway. They form a triangle with large pivots, so that
// they neither depend on one another nor magnify error.
func crash(m *model, place []Place, covered []bool, head []int32) []int32 {
	var candidates []int32
	for j, p := range place[:m.cols] {
		if p == Unknown && (m.cost[j] == 0 || math.IsInf(m.lower[j], -1) && math.IsInf(m.upper[j], 1)) && math.IsInf(m.upper[j]-m.lower[j], 1) {
			candidates = append(candidates, int32(j))
		}
	}
	slices.Reverse(candidates)
	touched := make([]bool, m.rows)
	for _, j := range candidates {
		index, value := m.byColumn.Vector(int(j))
		row, pivot, largest := int32(none), 0.0, 0.0
		for e, i := range index {
			size, logical := math.Abs(value[e]), int32(m.cols)+i
			largest = max(largest, size)
			if size > pivot && !touched[i] && place[logical] == Unknown && m.fixed(logical) {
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
