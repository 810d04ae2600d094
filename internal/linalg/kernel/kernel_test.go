package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func draw(r *rand.Rand, n, spread int) (index []int32, a, value []float64) {
	for range 3 + spread {
		value = append(value, r.NormFloat64())
	}
	for _, i := range r.Perm(spread)[:n] {
		index, a = append(index, int32(i+3)), append(a, r.Float64())
	}
	slices.Sort(index)
	return index, a, value
}

func TestVectorsAgreeWithTheirTwins(t *testing.T) {
	if !hasVectors {
		t.Skip("this processor runs the plain loops")
	}
	r := rand.New(rand.NewPCG(1, 1))
	for trial := range 2000 {
		n := trial % 70
		index, a, value := draw(r, n, n+trial%3*50)
		if trial%7 == 0 {
			value[r.IntN(len(value))] = math.Inf(1)
		}
		if got, want := Expect(index, a, value), gatherDotGo(index, a, value); got != want && !(math.Abs(got-want) < 1e-13) {
			t.Fatalf("trial %d: the expectation is %v, want %v", trial, got, want)
		}
		if got, want := Dot(a, a), dotGo(a, a); math.Abs(got-want) > 1e-13 {
			t.Fatalf("trial %d: the product is %v, want %v", trial, got, want)
		}
		sum, difference, product := make([]float64, n), make([]float64, n), make([]float64, n)
		Add(sum, a, value)
		Subtract(difference, a, value)
		Multiply(product, a, value)
		for k, x := range a {
			if sum[k] != x+value[k] || difference[k] != x-value[k] || product[k] != x*value[k] {
				t.Fatalf("trial %d: %v and %v give %v, %v and %v", trial, x, value[k], sum[k], difference[k], product[k])
			}
		}
		if got, want := LeastSum(index, a, value), leastSumGo(index, a, value); got != want {
			t.Fatalf("trial %d: the least sum is %v, want %v", trial, got, want)
		}
	}
}

func TestPanelsAgreeWithTheirTwins(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for trial := range 500 {
		rows, depth := 1+trial%40, 1+trial%9
		_, _, panel := draw(r, 0, rows*depth+TileHeight)
		got, want := make([]float64, TileWidth*(rows+TileHeight)), make([]float64, TileWidth*(rows+TileHeight))
		height := Products(got, panel, rows, rows, depth)
		productsGo(want, panel, height, rows, depth)
		AddScaled(got[:rows], panel, 3)
		for k := range got {
			if k < rows {
				want[k] += 3 * panel[k]
			}
			if math.Abs(got[k]-want[k]) > 1e-13 {
				t.Fatalf("trial %d: entry %d is %v, want %v", trial, k, got[k], want[k])
			}
		}
	}
}

func BenchmarkKernels(b *testing.B) {
	r := rand.New(rand.NewPCG(1, 1))
	for _, c := range []struct {
		name   string
		spread int
		run    func(index []int32, a, value []float64) float64
	}{
		{"run", 100, Expect}, {"scattered", 1000, Expect}, {"scattered plain", 1000, gatherDotGo},
		{"least", 1000, LeastSum}, {"least plain", 1000, leastSumGo},
	} {
		index, a, value := draw(r, 100, c.spread)
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				c.run(index, a, value)
			}
		})
	}
}
