package sparse_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
)

func TestTransposeKeepsEveryEntry(t *testing.T) {
	for seed := range uint64(200) {
		r := rand.New(rand.NewPCG(seed, 0))
		height, width := r.IntN(8), r.IntN(8)
		var m sparse.Matrix
		want := map[[2]int]float64{}
		for i := range height {
			for _, j := range r.Perm(width)[:r.IntN(width+1)] {
				want[[2]int{i, j}] = r.NormFloat64()
				m.Add(int32(j), want[[2]int{i, j}])
			}
			m.End()
		}
		got := m.Transpose(width)
		if m.Len() != height || got.Len() != width || len(got.Index) != len(want) {
			t.Fatalf("seed %d: %+v became %+v", seed, m, got)
		}
		for j := range width {
			index, value := got.Vector(j)
			for e, i := range index {
				if value[e] != want[[2]int{int(i), j}] || slices.Index(index, i) != e || !slices.IsSorted(index) {
					t.Fatalf("seed %d: vector %d of %+v became %v, %v", seed, j, m, index, value)
				}
			}
		}
	}
}
