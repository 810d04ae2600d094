package cholesky_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/shadowlp/shadowlp/internal/linalg/cholesky"
	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
)

// draw returns columns whose entries lie within a band of the given width.
func draw(rng *rand.Rand, rows, columns, band int) *sparse.Matrix {
	a := &sparse.Matrix{}
	for range columns {
		top := rng.IntN(rows)
		for _, offset := range rng.Perm(band)[:min(band, 1+rng.IntN(5))] {
			if top+offset < rows {
				a.Add(int32(top+offset), rng.NormFloat64())
			}
		}
		a.End()
	}
	return a
}

func times(a *sparse.Matrix, weights, v []float64) []float64 {
	product := make([]float64, len(v))
	for j, weight := range weights {
		index, value := a.Vector(j)
		sum := 0.0
		for e, i := range index {
			sum += value[e] * v[i]
		}
		for e, i := range index {
			product[i] += weight * value[e] * sum
		}
	}
	return product
}

// With few columns some rows are empty, and then the right side is one that has a solution.
func TestSolutionsSatisfyTheEquations(t *testing.T) {
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 1))
		rows := 1 + rng.IntN(400)
		a := draw(rng, rows, rows*(3+rng.IntN(3)), 1+rng.IntN(rows))
		f, err := cholesky.Analyze(t.Context(), a, rows, math.Inf(1))
		if err != nil {
			t.Fatal(err)
		}
		for range 2 {
			weights, v := make([]float64, a.Len()), make([]float64, rows)
			for j := range weights {
				weights[j], v[j%rows] = math.Exp(rng.NormFloat64()), rng.NormFloat64()
			}
			want := times(a, weights, v)
			if err := f.Factor(t.Context(), weights); err != nil {
				t.Fatal(err)
			}
			byStep := make([]float64, rows)
			for i, step := range f.Steps() {
				byStep[step] = want[i]
			}
			f.Solve(byStep)
			for i, step := range f.Steps() {
				v[i] = byStep[step]
			}
			for i, got := range times(a, weights, v) {
				if !(math.Abs(got-want[i]) < 1e-7) {
					t.Fatalf("seed %d: row %d comes to %v, want %v", seed, i, got, want[i])
				}
			}
		}
	}
}

func TestEffortFollowsTheLengthOfABand(t *testing.T) {
	effort := func(rows int, most float64) (float64, error) {
		f, err := cholesky.Analyze(t.Context(), draw(rand.New(rand.NewPCG(1, 1)), rows, 4*rows, 30), rows, most)
		if err != nil {
			return 0, err
		}
		return f.Effort(), nil
	}
	short, _ := effort(1000, math.Inf(1))
	if long, _ := effort(10_000, math.Inf(1)); long < 8*short || long > 12*short {
		t.Errorf("ten times the rows take %v times the effort", long/short)
	}
	if _, err := effort(1000, short/2); !errors.Is(err, cholesky.ErrTooDense) {
		t.Errorf("with half the effort allowed, the error is %v", err)
	}
}
