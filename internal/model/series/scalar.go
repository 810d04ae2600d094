package series

import "math"

// An Op is an operation on two numbers. Its result is NaN if either of them is.
type Op uint8

// The operations. Comparisons give 1 or 0, and take numbers that are Near as equal.
const (
	Add Op = iota
	Sub
	Mul
	Div
	Mod // the remainder of Quo
	Quo // division rounded down
	Pow
	Min
	Max
	Equal
	NotEqual
	Less
	LessEqual
	Greater
	GreaterEqual
)

// Apply is the operation of two numbers.
func (op Op) Apply(a, b float64) float64 {
	if math.IsNaN(a) || math.IsNaN(b) {
		return math.NaN()
	}
	return op.ofNumbers(a, b) + 0 // turns -0 into 0
}

func (op Op) ofNumbers(a, b float64) float64 {
	switch op {
	case Add:
		return a + b
	case Sub:
		return a - b
	case Mul:
		return a * b
	case Div:
		if b == 0 {
			return math.NaN()
		}
		return a / b
	case Mod:
		_, rest := divide(a, b)
		return rest
	case Quo:
		whole, _ := divide(a, b)
		return whole
	case Pow:
		if a == 0 && b < 0 {
			return math.NaN()
		}
		return math.Pow(a, b)
	case Min:
		return min(a, b)
	case Max:
		return max(a, b)
	default:
		if Near(a, b) {
			return op.verdict(0)
		}
		return op.verdict(a - b)
	}
}

// verdict is the result of a comparison whose left side exceeds its right by gap.
func (op Op) verdict(gap float64) float64 {
	switch {
	case gap < 0:
		return truth(op == Less || op == LessEqual || op == NotEqual)
	case gap > 0:
		return truth(op == Greater || op == GreaterEqual || op == NotEqual)
	}
	return truth(op == Equal || op == LessEqual || op == GreaterEqual)
}

// divide rounds a/b down. It is exact for whole numbers.
func divide(a, b float64) (whole, rest float64) {
	switch {
	case b == 0 || !isFinite(a) || !isFinite(b):
		return math.NaN(), math.NaN()
	case isWhole(a) && isWhole(b) && a >= 0 && a < 1<<53 && b > 0 && b < 1<<53:
		return float64(int64(a) / int64(b)), float64(int64(a) % int64(b))
	case isWhole(a) && isWhole(b):
		rest = math.Mod(a, b)
		if rest != 0 && (rest < 0) != (b < 0) {
			rest += b
		}
		return (a - rest) / b, rest
	}
	whole = math.Round(a / b)
	if Near(whole, a/b) && Near(whole*b, a) {
		return whole, 0
	}
	whole = math.Floor(a / b)
	return whole, a - whole*b
}

// A Func is a function of one number. Its result is NaN if the number is.
type Func uint8

// The functions.
const (
	Abs   Func = iota
	Floor      // a number Near a whole one counts as whole
	Ceil       // likewise
	Round      // halves go away from 0
	Whole      // the whole number that it is Near, or NaN
	Truth      // 1 for any number but 0
	Sqrt
	Exp
	Log
	Sin
	Cos
)

// Apply is the function of a number.
func (f Func) Apply(x float64) float64 {
	if math.IsNaN(x) {
		return x
	}
	return f.ofNumber(x) + 0 // turns -0 into 0
}

func (f Func) ofNumber(x float64) float64 {
	switch f {
	case Abs:
		return math.Abs(x)
	case Floor:
		return wholeOr(x, math.Floor(x))
	case Ceil:
		return wholeOr(x, math.Ceil(x))
	case Round:
		return math.Round(x)
	case Whole:
		if math.Abs(x) > 1<<53 {
			return math.NaN()
		}
		return wholeOr(x, math.NaN())
	case Truth:
		return truth(x != 0)
	case Sqrt:
		return math.Sqrt(x)
	case Exp:
		return math.Exp(x)
	case Log:
		if x == 0 {
			return math.NaN()
		}
		return math.Log(x)
	case Sin:
		return exactZero(math.Sin(x), x)
	default:
		return exactZero(math.Cos(x), x)
	}
}

func wholeOr(x, otherwise float64) float64 {
	if whole := math.Round(x); Near(x, whole) {
		return whole
	}
	return otherwise
}

// exactZero makes 0 of a sine or cosine that differs from it only by the rounding of its angle,
// since a coefficient of 1e-16 would spoil the scaling of a linear program.
func exactZero(value, angle float64) float64 {
	if math.Abs(value) <= min(roundoff*math.Abs(angle), tolerance) {
		return 0
	}
	return value
}

func isWhole(x float64) bool { return x == math.Trunc(x) }

func truth(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}
