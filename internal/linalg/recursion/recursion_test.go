package recursion_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/shadowlp/shadowlp/internal/linalg/recursion"
	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
)

// chain has rows that sum to a factor, and several closed classes.
func chain(r *rand.Rand, factor float64) (w sparse.Matrix) {
	n := 1 + r.IntN(300)
	for k := range n {
		share := r.Float64()
		w.Add(int32(min(k/50*50+r.IntN(50), n-1)), factor*share)
		w.Add(int32(r.IntN(k+1)/(1+k/100%2*1000)+k/100%2*(k/50*50)), factor*(1-share))
		w.End()
	}
	return w
}

func TestAKnownSolutionIsFoundAtAnyDiscount(t *testing.T) {
	for seed := range uint64(60) {
		r := rand.New(rand.NewPCG(seed, 1))
		w := chain(r, []float64{0.5, 0.99, 0.99999}[seed%3])
		want, c, x := make([]float64, w.Len()), make([]float64, w.Len()), make([]float64, w.Len())
		for k := range want {
			want[k] = 100 + r.NormFloat64()
		}
		for k := range c {
			c[k] = want[k] - w.Dot(k, want)
		}
		recursion.New(w).Solve(x, c, 1, 1e-15)
		for k := range x {
			if !(math.Abs(x[k]-want[k]) < 1e-7) {
				t.Fatalf("seed %d: unknown %d is %v, not %v", seed, k, x[k], want[k])
			}
		}
	}
}

func TestOnlyWeightsThatFadeConverge(t *testing.T) {
	for factor, want := range map[float64]bool{0.9999: true, 1: false, 1.2: false} {
		s := recursion.New(chain(rand.New(rand.NewPCG(4, 1)), factor))
		if got := s.Converges(s.Components[0]); got != want {
			t.Errorf("at %v it is %v", factor, got)
		}
	}
}
