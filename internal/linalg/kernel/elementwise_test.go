package kernel

import (
	"math"
	"testing"
)

func TestElementwiseOnEveryKindOfNumber(t *testing.T) {
	t.Parallel()
	nan := math.NaN()
	kinds := []float64{0, math.Copysign(0, -1), 1, 1.001, -1, -2.5, 7, 500, -500, math.Inf(1), math.Inf(-1), nan, math.SmallestNonzeroFloat64}
	var a, b, c []float64
	for _, x := range kinds {
		for _, y := range kinds {
			a, b, c = append(a, x), append(b, y), append(c, float64(len(c)))
		}
	}
	pick := func(isFirst bool, first, second float64) float64 {
		if isFirst {
			return first
		}
		return second
	}
	compare := func(result, a, b []float64) {
		if !Compare(result, a, b, [3]float64{10, 20, 30}, 0.01, 100) {
			t.Error("Compare does not say that it left some open")
		}
	}
	for name, kernel := range map[string]struct {
		all  func(result, a, b []float64)
		each func(x, y, z float64) float64
	}{
		"Min":    {Min, func(x, y, _ float64) float64 { return min(x, y) }},
		"Max":    {Max, func(x, y, _ float64) float64 { return max(x, y) }},
		"Both":   {Both, func(x, y, _ float64) float64 { return pick(x == 0 || y == 0, 0, max(math.Abs(x), math.Abs(y))) }},
		"Select": {func(result, a, b []float64) { Select(result, a, b, c) }, func(x, y, z float64) float64 { return pick(math.IsNaN(x), nan, pick(x == 0, z, y)) }},
		"Compare": {compare, func(x, y, _ float64) float64 {
			return pick(x == y, 20, pick(math.Abs(x) < 100 && math.Abs(x-y) > 0.01, pick(x < y, 10, 30), nan))
		}},
	} {
		result := make([]float64, len(a))
		kernel.all(result, a, b)
		for k, got := range result {
			if want := kernel.each(a[k], b[k], c[k]); math.Float64bits(got) != math.Float64bits(want) && (!math.IsNaN(got) || !math.IsNaN(want)) {
				t.Errorf("%s of %v and %v is %v, want %v", name, a[k], b[k], got, want)
			}
		}
	}
}
