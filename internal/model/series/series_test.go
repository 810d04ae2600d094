package series

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
)

// A formula is a series, with a second way to evaluate it that uses no algebra.
type formula struct {
	Series
	text   string
	direct func(t int) float64
}

func number(c float64) formula {
	return formula{Const(c), fmt.Sprint(c), func(int) float64 { return c }}
}

func now() formula { return formula{Time(0), "t", func(t int) float64 { return float64(t) }} }

func binary(op Op, a, b formula) formula {
	return formula{op.Of(a.Series, b.Series), fmt.Sprintf("op%d(%s, %s)", op, a.text, b.text), func(t int) float64 {
		return op.Apply(a.direct(t), b.direct(t))
	}}
}

func unary(f Func, a formula) formula {
	return formula{f.Of(a.Series), fmt.Sprintf("f%d(%s)", f, a.text), func(t int) float64 { return f.Apply(a.direct(t)) }}
}

func oneOf[T Op | Func | float64](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

// randomFormula keeps to operations that are continuous or exact, so that the two ways agree.
func randomFormula(r *rand.Rand, depth int) formula {
	whole := func() formula {
		return binary(Add, binary(Mul, number(oneOf(r, 1., 1, 2, -3)), now()), number(float64(r.IntN(21)-10)))
	}
	if depth == 0 {
		return [...]func() formula{
			whole,
			func() formula { return number(oneOf(r, 0., 1, -2, 0.5, 30)) },
			func() formula { return binary(oneOf(r, Mod, Quo), whole(), number(float64(2+r.IntN(6)))) },
			func() formula { return binary(Pow, number(oneOf(r, 0.9, 1.01, -1)), now()) },
			func() formula { return unary(oneOf(r, Sin, Cos), binary(Mul, number(oneOf(r, math.Pi/6, 1)), now())) },
			func() formula { return unary(oneOf(r, Log, Sqrt), now()) },
		}[r.IntN(6)]()
	}
	a, b := randomFormula(r, depth-1), randomFormula(r, r.IntN(depth))
	switch r.IntN(8) {
	case 0:
		cond := binary(oneOf(r, Less, Equal, GreaterEqual), whole(), number(float64(r.IntN(40))))
		return formula{If(cond.Series, a.Series, b.Series), fmt.Sprintf("if(%s, %s, %s)", cond.text, a.text, b.text), func(t int) float64 {
			if cond.direct(t) != 0 {
				return a.direct(t)
			}
			return b.direct(t)
		}}
	case 1:
		lead := r.IntN(5)
		return formula{a.In(Time(lead)), fmt.Sprintf("%s[t+%d]", a.text, lead), func(t int) float64 { return a.direct(t + lead) }}
	case 2:
		op, totals := oneOf(r, Add, Add, Max), []float64{a.direct(1)}
		return formula{op.Running(a.Series), fmt.Sprintf("running%d(%s)", op, a.text), func(t int) float64 {
			for n := len(totals); n < t; n++ {
				totals = append(totals, op.Apply(totals[n-1], a.direct(n+1)))
			}
			return totals[t-1]
		}}
	case 3:
		return unary(Abs, a)
	}
	return binary(oneOf(r, Add, Sub, Mul, Min, Max), a, b)
}

func TestShapesAgreeWithDirectEvaluation(t *testing.T) {
	shaped := 0
	for seed := range uint64(3000) {
		r := rand.New(rand.NewPCG(seed, 0))
		f := randomFormula(r, r.IntN(4))
		from, _, hasShape := f.extent()
		if hasShape {
			shaped++
		}
		size := 1.0
		for period := 1; period <= 300; period++ {
			want := f.direct(period)
			size = max(size, math.Abs(want))
			got := []float64{f.At(period)}
			if hasShape && period >= from {
				got = append(got, f.phase(period).At(period))
			}
			for _, x := range got {
				if !(math.Abs(x-want) <= 1e-6*size) {
					t.Fatalf("seed %d: %s at %d is %v, want %v", seed, f.text, period, got, want)
				}
			}
		}
	}
	if shaped < 1500 {
		t.Errorf("only %d formulas have a shape", shaped)
	}
}

func TestHowFormulasRepeat(t *testing.T) {
	times := func(c float64) Series { return Mul.Of(Const(c), Time(0)) }
	for name, c := range map[string]struct {
		Series
		from, length int // 0 if it does not repeat
	}{
		"t mod 52":             {Mod.Of(Time(0), Const(52)), 1, 52},
		"cos(2*pi*t/52)":       {Cos.Of(times(2 * math.Pi / 52)), 1, 52},
		"sin(2*pi*t/365.25)":   {Sin.Of(times(2 * math.Pi / 365.25)), 1, 1461},
		"t = 1500":             {Equal.Of(Time(0), Const(1500)), 1501, 1},
		"min(200, 100*1.05^t)": {Min.Of(Const(200), Mul.Of(Const(100), Pow.Of(Const(1.05), Time(0)))), 15, 1},
		"(-1)^t":               {Pow.Of(Const(-1), Time(0)), 1, 2},
		"sin(t)":               {Sin.Of(Time(0)), 0, 0},
		"1 + 0.5^t":            {Add.Of(Const(1), Pow.Of(Const(0.5), Time(0))), 0, 0},
	} {
		if from, length, _ := c.Repeat(); from != c.from || length != c.length {
			t.Errorf("%s repeats from %d with length %d, want %d and %d", name, from, length, c.from, c.length)
		}
	}
}

func TestReserveIsTheLargestSumAhead(t *testing.T) {
	excess := Repeating([]float64{9, 9, -1}, []float64{4, -7, 2, 1})
	reserve, err := Reserve(excess)
	if err != nil {
		t.Fatal(err)
	}
	for period := 1; period < 20; period++ {
		want, sum := 0.0, 0.0
		for later := period + 1; later < 100; later++ {
			sum += excess.At(later)
			want = max(want, sum)
		}
		if got := reserve.At(period); got != want {
			t.Errorf("period %d: got %v, want %v", period, got, want)
		}
	}
}

// wilder wraps a formula in one of the operations that only enclosures can follow.
func wilder(r *rand.Rand, f formula) formula {
	switch r.IntN(3) {
	case 0:
		return unary(oneOf(r, Floor, Round, Truth, Sqrt, Exp, Log, Sin, Cos), f)
	case 1:
		return binary(oneOf(r, Div, Mod, Quo, Pow, Less, Equal), f, randomFormula(r, 0))
	}
	return formula{Series: Mul.Running(Add.Of(Const(1), Mul.Of(Const(0.01), Sin.Of(f.Series)))), text: "product of sines of " + f.text}
}

func TestEnclosuresHold(t *testing.T) {
	informative := 0
	for seed := range uint64(6000) {
		r := rand.New(rand.NewPCG(seed, 1))
		f := randomFormula(r, r.IntN(3))
		if seed%2 == 0 {
			f = wilder(r, f)
		}
		from, step := 1+r.IntN(60), 1+r.IntN(4)
		e := f.Enclose(from, step)
		if isFinite(e.Size) {
			informative++
		}
		for period := from; period < from+300; period += step {
			x := f.At(period)
			slack := 1e-8 * max(1, math.Abs(x))
			if x < e.Low-slack || x > e.High+slack || math.Abs(x) > e.Size*math.Pow(e.Rate, float64(period-from))+slack {
				t.Fatalf("seed %d: %s is %v at %d, outside %+v from %d", seed, f.text, x, period, e, from)
			}
		}
	}
	if informative < 5000 {
		t.Errorf("only %d enclosures bound the growth", informative)
	}
}

func TestVectorsAgreeWithScalars(t *testing.T) {
	numbers := []float64{0, 1, -1, 0.1 + 0.2, 0.3, 1.0001, 999999, 1e12, 1e12 + 1, math.Inf(1), math.NaN()}
	var a, b []float64
	for _, x := range numbers {
		for _, y := range numbers {
			a, b = append(a, x), append(b, y)
		}
	}
	for op := Add; op <= GreaterEqual; op++ {
		result := make([]float64, len(a))
		op.ApplyAll(result, a, b)
		for k, got := range result {
			if want := op.Apply(a[k], b[k]); !same(got, want) {
				t.Errorf("op %d of %v and %v is %v, want %v", op, a[k], b[k], got, want)
			}
		}
	}
}

func TestLargeWholeNumbersStayApart(t *testing.T) {
	if e := Quo.Enclose(Between(2e9-1, 3e9), Exactly(1e9)); e.Low != 1 || e.High != 3 {
		t.Errorf("the quotients 1 to 3 are enclosed by %+v", e)
	}
	if _, err := Reserve(Repeating(nil, []float64{1e12 + 1, -1e12})); !errors.Is(err, ErrUnlimited) {
		t.Errorf("a reserve for 1 more in each cycle gives %v", err)
	}
}
