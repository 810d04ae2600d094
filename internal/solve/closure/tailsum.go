package closure

import (
	"math"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

// A TailSum bounds what all the periods after a truncation can cost, in the next period's value. It
// is the paper's bound, and uses only the variables' ranges.
type TailSum struct {
	Least, Most float64
}

// ImpliedFrom is the first period of the ranges that bound what follows period n.
func (m *Model) ImpliedFrom(n int) int { return max(n/2, min(m.MinHead, n), m.ShortestHead) + 1 }

// TailSum bounds the cost of the periods after n.
func (m *Model) TailSum(n int) TailSum {
	var sum TailSum
	ranges := check.RangesOf(m.LP, m.ImpliedFrom(n), m.Cycle, false)
	regular := max(n+1, ranges.From()+m.MaxLag)
	for t := n + 1; t < regular+m.Cycle; t++ {
		step := m.Cycle
		if t < regular {
			step = 0
		}
		cost := m.encloseCost(ranges, t, step)
		sum.Least += m.Weight(t-n-1) * m.repeated(cost, cost.Low, step)
		sum.Most += m.Weight(t-n-1) * m.repeated(cost, cost.High, step)
	}
	if math.IsNaN(sum.Least) || math.IsNaN(sum.Most) {
		sum.Least, sum.Most = math.Inf(-1), math.Inf(1)
	}
	return sum
}

// repeated is the discounted sum of one end of an enclosure over every step periods, or once for step 0.
func (m *Model) repeated(cost series.Enclosure, end float64, step int) float64 {
	switch {
	case step == 0:
		return end
	case math.IsInf(end, 0):
		return series.Poly{{Coef: math.Copysign(cost.Size, end), Ratio: cost.Rate}}.Sum(m.Discount, step)
	}
	return end / m.share(step)
}

// encloseCost bounds the objective, as minimized, at t and every step periods later, or once for step 0.
func (m *Model) encloseCost(ranges *check.Ranges, t, step int) series.Enclosure {
	enclose := func(data series.Series, t, step int) series.Enclosure {
		if step == 0 {
			return series.Exactly(data.At(t))
		}
		return data.Enclose(t, step)
	}
	cost := enclose(m.Objective.Constant, t, step)
	for _, term := range m.Objective.Terms {
		coef, variable, read, every := enclose(term.Coef, t, step), &m.Variables[term.Variable], term.Period(t), step
		if coef.Size == 0 {
			continue
		}
		if term.Fixed {
			every = 0
		}
		lower, upper := enclose(variable.Lower, read, every), enclose(variable.Upper, read, every)
		if implied := ranges.At(term.Variable, read); !term.Fixed && read >= implied.From {
			if math.IsInf(lower.Size, 0) {
				lower = series.Exactly(implied.Lower)
			}
			if math.IsInf(upper.Size, 0) {
				upper = series.Exactly(implied.Upper)
			}
		}
		cost = series.Add.Enclose(cost, series.Mul.Enclose(coef, lower.Hull(upper)))
	}
	if cost.IsEmpty() {
		return series.Anything()
	}
	return series.Mul.Enclose(series.Exactly(m.Sense.Sign()), cost)
}

// Remaining returns, for each period k from first to last, the discounted sum of amount(t) over
// all t ≥ k, in k's value. The amounts repeat with the given length from the given period on.
func (m *Model) Remaining(amount func(t int) float64, from, length, first, last int) []float64 {
	from = max(from, last+1)
	var sum float64
	for t := from + length - 1; t >= from; t-- {
		sum = amount(t) + m.Discount*sum
	}
	return m.Accumulated(amount, sum/m.share(length), from-1, first, last)
}

// Accumulated is like Remaining, given the sum of all that follows period end, in the next period's value.
func (m *Model) Accumulated(amount func(t int) float64, sum float64, end, first, last int) []float64 {
	sums := make([]float64, last-first+1)
	for t := end + 1; t >= first; t-- {
		if t <= end {
			sum = amount(t) + m.Discount*sum
		}
		if t <= last {
			sums[t-first] = sum
		}
	}
	return sums
}
