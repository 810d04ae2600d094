package twofold

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

func exact(x float64) *big.Rat { return new(big.Rat).SetFloat64(x) }

func TestArithmeticKeepsTwiceTheDigits(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		a, b, c, k := 0.5+rng.Float64(), rng.NormFloat64(), 1e10*rng.NormFloat64(), rng.IntN(80)-40
		power := big.NewRat(1, 1)
		for range max(k, -k) {
			power.Mul(power, exact(a))
		}
		if k < 0 {
			power.Inv(power)
		}
		sum := new(big.Rat).Add(exact(c), new(big.Rat).Mul(exact(a), exact(b)))
		for name, test := range map[string]struct {
			got  Number
			want *big.Rat
		}{
			"power":    {Power(a, k), power},
			"sum":      {Of(c).AddProduct(a, b), sum},
			"quotient": {Of(c).AddProduct(a, b).Over(Power(a, k)), new(big.Rat).Quo(sum, power)},
		} {
			got := new(big.Rat).Add(exact(test.got.high), exact(test.got.low))
			if miss, _ := got.Quo(got.Sub(got, test.want), test.want).Float64(); math.Abs(miss) > 1e-29 {
				t.Errorf("the %s of %v, %v, %v and %d is off by %g", name, a, b, c, k, miss)
			}
		}
	}
}
