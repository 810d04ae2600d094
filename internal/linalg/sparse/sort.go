package sparse

import (
	"cmp"
	"slices"
)

// A Sorter puts vectors in order. It keeps its memory from one to the next.
type Sorter struct{ entries []entry }

type entry struct {
	index int32
	value float64
}

// Sort makes a vector's indices rise, adds up the values of equal ones, and returns how many are left.
func (s *Sorter) Sort(index []int32, value []float64) int {
	if len(index) > 1 && index[0] > index[len(index)-1] {
		slices.Reverse(index)
		slices.Reverse(value)
	}
	rises := true
	for k := 1; k < len(index) && rises; k++ {
		rises = index[k-1] < index[k]
	}
	if rises {
		return len(index)
	}
	s.entries = s.entries[:0]
	for k, i := range index {
		s.entries = append(s.entries, entry{i, value[k]})
	}
	slices.SortFunc(s.entries, func(a, b entry) int { return cmp.Compare(a.index, b.index) })
	n := 0
	for _, e := range s.entries {
		if n > 0 && index[n-1] == e.index {
			value[n-1] += e.value
		} else {
			index[n], value[n], n = e.index, e.value, n+1
		}
	}
	return n
}
