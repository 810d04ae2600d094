package series

import (
	"math/rand/v2"
	"testing"
)

func TestSignFindsTheLastChange(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	const tried = 3000
	late := 0
	for range 2000 {
		var p Poly
		for range 2 + rng.IntN(4) {
			p = p.Plus(Poly{{rng.NormFloat64(), rng.IntN(5) / 3, []float64{0.9, 0.98, 1, 1.01, 1.012, 1.03}[rng.IntN(6)]}})
		}
		sign, from := p.Sign()
		want := tried
		for want > 0 && sign*p.At(want-1) >= 0 {
			want--
		}
		if from < tried && from != want {
			t.Fatalf("%v has the sign %v from %d, not from %d", p, sign, want, from)
		}
		if from > 10 && from < tried {
			late++
		}
	}
	if late < 200 {
		t.Errorf("only %d changed late", late)
	}
}
