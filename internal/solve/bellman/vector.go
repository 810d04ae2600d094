package bellman

import (
	"math"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/base/parallel"
	"github.com/shadowlp/shadowlp/internal/linalg/kernel"
)

// stretch is the part of a vector that one thread takes on at a time.
const stretch = 1 << 13

// along runs a loop over the elements of a vector.
func (w sweeper) along(n int, work func(from, to int)) {
	parallel.For(w.threads, n, stretch, func(_, from, to int) { work(from, to) })
}

// An extent is the least and the greatest of some numbers.
type extent struct{ low, high float64 }

func noExtent() extent { return extent{math.Inf(1), math.Inf(-1)} }

// with takes in one more number, unless that is NaN.
func (e extent) with(x float64) extent {
	if x < e.low {
		e.low = x
	}
	if x > e.high {
		e.high = x
	}
	return e
}

// extentAlong is along for a loop that gives an extent.
func (w sweeper) extentAlong(n int, work func(from, to int) extent) extent {
	whole := noExtent()
	for _, part := range parallel.Collect(w.threads, n, stretch, work) {
		whole = extent{min(whole.low, part.low), max(whole.high, part.high)}
	}
	return whole
}

func (w sweeper) addScaled(x []float64, factor float64, y []float64) {
	w.along(len(x), func(from, to int) { kernel.AddScaled(x[from:to], factor, y[from:to]) })
}

// shift sets each result to x plus an amount.
func (w sweeper) shift(result, x []float64, amount float64) []float64 {
	w.along(len(x), func(from, to int) {
		for s := from; s < to; s++ {
			result[s] = x[s] + amount
		}
	})
	return result
}

func (w sweeper) shifted(x []float64, amount float64) []float64 {
	return w.shift(make([]float64, len(x)), x, amount)
}

// centred takes the mean out of x.
func (w sweeper) centred(x []float64) []float64 {
	sum := parallel.Sum(w.threads, len(x), stretch, func(from, to int) float64 { return lo.Sum(x[from:to]) })
	return w.shift(x, x, -sum/float64(len(x)))
}

// extremes returns the least and the greatest of a - b over the living states, or two zeros.
func (w sweeper) extremes(a, b []float64) (low, high float64) {
	e := w.extentAlong(len(a), func(from, to int) extent {
		e := noExtent()
		for s := from; s < to; s++ {
			e = e.with(a[s] - b[s]) // NaN in a dead end
		}
		return e
	})
	if e.low > e.high {
		return 0, 0
	}
	return e.low, e.high
}

// sizes is the extent of |value + shift| over the living states.
func (w sweeper) sizes(values []float64, shift float64) extent {
	return w.extentAlong(len(values), func(from, to int) extent {
		e := noExtent()
		for _, value := range values[from:to] {
			if !isDead(value) {
				e = e.with(math.Abs(value + shift))
			}
		}
		return e
	})
}
