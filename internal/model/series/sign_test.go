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

func TestTrendsHoldAndKeepTheirGrowth(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	mode := func(ratio float64) Series { return Mul.Of(Const(float64(r.IntN(9)-3)), Pow.Of(Const(ratio), Time(0))) }
	var draw func(depth int) Series
	draw = func(depth int) Series {
		switch k := r.IntN(8); {
		case depth > 0 && k < 4:
			return []Op{Add, Sub, Mul, Div}[k].Of(draw(depth-1), draw(depth-1))
		case depth > 0 && k == 4:
			return draw(depth - 1).In(Time(r.IntN(3)))
		case k%2 == 0:
			return Add.Of(Const(float64(r.IntN(5)-2)), Sin.Of(Time(0)))
		}
		return mode([]float64{0.9, 1, 1.02, 1.05}[r.IntN(4)])
	}
	growing := 0
	for k := range 3000 {
		s := draw(3)
		low, high, exact := s.Bounds(5, 2)
		if !low.IsFinite() || !high.IsFinite() {
			continue
		}
		if !exact && low.Outgrows(Flat(1)) && low[0].Coef > 0 {
			growing++
		}
		for since := 0; since < 200; since += 2 {
			x, slack := s.At(5+since), 1e-9*(1+low.Magnitude().At(since)+high.Magnitude().At(since))
			if x < low.At(since)-slack || x > high.At(since)+slack {
				t.Fatalf("series %d is %v after %d periods, outside %v and %v", k, x, since, low, high)
			}
		}
	}
	if growing < 30 {
		t.Errorf("only %d series without a closed form grow from below", growing)
	}
}
