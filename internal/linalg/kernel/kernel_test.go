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

// The kernels work one after another on the same matrix, whose spill is left out of the comparison.
func TestPanelsAgreeWithTheirTwins(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for trial := range 500 {
		rows, columns, depth := 1+trial%40, 4+trial%7, 4+trial%9
		stride := rows + Spill
		_, _, a := draw(r, 0, stride*depth)
		_, _, b := draw(r, 0, columns*depth)
		_, _, got := draw(r, 0, stride*(columns+Spill))
		want, x, row := slices.Clone(got), (*[4]float64)(b), b[:trial%4]
		SubtractProducts(got, a, b, stride, columns, rows, columns, depth)
		subtractProductsGo(want, a, b, stride, columns, rows, columns, depth)
		SubtractFour(got[:rows], a, stride, x)
		subtractFourGo(want[:rows], a, stride, x)
		gotL, wantL := make([]float64, stride), make([]float64, stride)
		Eliminate(gotL[:rows], got, row, stride, 0.5)
		eliminateGo(wantL[:rows], want, row, stride, 0.5)
		DotFour(slices.Clone(gotL[:rows]), a, stride, (*[4]float64)(gotL))
		dotFourGo(slices.Clone(wantL[:rows]), a, stride, (*[4]float64)(wantL))
		near := func(x, y float64) bool { return math.Abs(x-y) < 1e-11 }
		for c := range columns {
			if !slices.EqualFunc(got[c*stride:][:rows], want[c*stride:][:rows], near) {
				t.Fatalf("trial %d: column %d is %v, want %v", trial, c, got[c*stride:][:rows], want[c*stride:][:rows])
			}
		}
		if n := max(rows, 4); !slices.EqualFunc(gotL[:n], wantL[:n], near) {
			t.Fatalf("trial %d: the products and the scaled column are %v, want %v", trial, gotL[:n], wantL[:n])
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

func TestMixIsAnExpectationInEachPlace(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for width := 1; width < 90; width++ {
		start, constants := []int32{0}, [][]float64{nil, {2, 3, 4, 5, 6}}[width/2%2]
		var index []int32
		var weight []float64
		for row := range 5 {
			ownIndex, ownWeight, _ := draw(r, (row+width)%5, 6)
			index, weight = append(index, ownIndex...), append(weight, ownWeight...)
			start = append(start, int32(len(index)))
		}
		_, _, value := draw(r, 0, 9*width)
		from := r.IntN(2 * width)
		result := make([]float64, 5*width-from-r.IntN(width))
		Mix(result, from, start, index, weight, value, constants, width)
		for k, got := range result {
			row, i, want := (from+k)/width, (from+k)%width, 0.0
			if constants != nil {
				want = constants[row]
			}
			for e := start[row]; e < start[row+1]; e++ {
				want += weight[e] * value[int(index[e])*width+i]
			}
			if math.Abs(got-want) > 1e-13 {
				t.Fatalf("place %d of row %d, of width %d, is %v, want %v", i, row, width, got, want)
			}
		}
	}
}

func TestEachRowAgreesWithOneAtATime(t *testing.T) {
	t.Parallel()
	r, start := rand.New(rand.NewPCG(3, 4)), []int32{0}
	var index []int32
	var weight []float64
	value := make([]float64, 100)
	for k := range value {
		value[k] = r.NormFloat64()
	}
	for length := range 50 {
		for k := range length {
			index, weight = append(index, int32(2*k+r.IntN(2))), append(weight, r.Float64())
		}
		start = append(start, int32(len(index)))
	}
	means, least := make([]float64, 50), make([]float64, 50)
	ExpectEach(means, start, index, weight, value)
	LeastEach(least, start, index, weight, value)
	for row := range means {
		index, weight := index[start[row]:start[row+1]], weight[start[row]:start[row+1]]
		if means[row] != Expect(index, weight, value) || least[row] != LeastSum(index, weight, value) {
			t.Errorf("a row of %d gives %v and %v, unlike on its own", row, means[row], least[row])
		}
	}
}
