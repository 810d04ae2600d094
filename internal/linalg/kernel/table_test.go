package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// wholes keeps every sum exact, in whatever order it is made.
func wholes(r *rand.Rand, n int) []float64 {
	list := make([]float64, n)
	for k := range list {
		list[k] = float64(r.IntN(41) - 20)
	}
	return list
}

func TestATableFindsTheLeastProductOfEachLane(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for size := range 100 {
		var table Table
		weights, want := wholes(r, 1+size%7), [Lanes]float64{-5, -5, -5, -5}
		var products []float64
		for k := range size {
			vector := wholes(r, len(weights))
			table.Append(vector)
			products = append(products, dotGo(vector, weights))
			want[k%Lanes] = math.Min(want[k%Lanes], products[k])
		}
		found, least := table.Least(weights, -5)
		for lane, k := range found {
			if least != want || (k < 0) != (want[lane] == -5) || k >= 0 && products[k] != want[lane] {
				t.Fatalf("among %d: %v at %v, not %v", size, least, found, want)
			}
		}
	}
}

func TestOuterProductsAndComparisons(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 3))
	for size := range 140 {
		column, row, other := wholes(r, size%5), wholes(r, Padded(size)), wholes(r, Padded(size))
		m := wholes(r, len(column)*len(row))
		want := slices.Clone(m)
		for k := range want {
			want[k] -= 2 * column[k/len(row)] * row[k%len(row)]
		}
		var above []int32
		for k := range row {
			if -row[k]*other[k] > 6 {
				above = append(above, int32(k))
			}
		}
		if AddOuter(m, column, row, -2); !slices.Equal(m, want) || !slices.Equal(Above(nil, row, other, -1, 6), above) {
			t.Fatalf("they are wrong for %d", size)
		}
	}
}
