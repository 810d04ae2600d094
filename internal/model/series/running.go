package series

import (
	"errors"
	"math"
	"sync"
)

// cycleRoundoff is the relative error allowed to a sum or product over a cycle that should come to 0 or 1.
const cycleRoundoff = 1e-14

// Running combines in period t the values of periods 1..t. The operation is Add, Mul, Min or Max.
func (op Op) Running(s Series) Series {
	totals := &prefixes{op: op, of: s}
	d := derive(s)
	d.lost = !d.fits()
	var rule func(t int) Poly
	switch {
	case d.lost:
	case op == Add:
		rule = runningSum(&d, s, totals)
	case !s.repeats():
		d.lost = true
	case op == Mul:
		rule = runningProduct(&d, s, totals)
	default: // a whole cycle has shown every value
		d.from, d.length = d.from+d.length, 1
		rule = func(t int) Poly { return constant(totals.at(t)) }
	}
	return d.build(totals.at, rule).Explain(func(t int) error {
		for period := 1; period <= min(t, maxPrefixes); period++ {
			if math.IsNaN(s.At(period)) {
				return s.Fault(period)
			}
		}
		return nil
	}).madeOf(s).enclosedBy(op.encloseRunning(s, totals))
}

// maxPrefixes is the last period for which a running total is worked out one period at a time.
const maxPrefixes = 4 * MaxTable

// prefixes remembers the running totals that have been asked for so far.
type prefixes struct {
	op Op
	of Series

	mu     sync.Mutex
	totals []float64
}

func (p *prefixes) at(t int) float64 {
	if t > maxPrefixes {
		return math.NaN()
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	for n := len(p.totals); n < t; n++ {
		v := p.of.At(n + 1)
		if n > 0 {
			v = p.op.Apply(p.totals[n-1], v)
		}
		p.totals = append(p.totals, v)
	}
	return p.totals[t-1]
}

// runningSum solves F(t) - F(t-length) = s(t) + … + s(t-length+1) for one phase, and goes on to
// the others by F(t) = F(t-1) + s(t).
func runningSum(d *derivation, s Series, totals *prefixes) func(t int) Poly {
	d.from += d.length - 1
	first := d.from
	if total := totals.at(first); !isFinite(total) {
		d.lost = !s.repeats() || !math.IsNaN(total)
		return func(int) Poly { return constant(total) }
	}
	var window Poly
	size := 0.0
	for back := range d.length {
		window = window.Plus(s.phase(first - back).earlier(back))
		size += math.Abs(s.At(first - back))
	}
	if c, ok := window.Constant(); ok && math.Abs(c) <= min(cycleRoundoff*size, widestGap) {
		window = nil
	}
	sum := window.antidifference(d.length)
	sum = sum.Plus(constant(totals.at(first) - sum.At(first)))
	return func(t int) Poly {
		if t > first {
			sum = sum.earlier(1).Plus(s.phase(t))
		}
		return sum
	}
}

// runningProduct uses that each cycle multiplies the product by the same factor.
func runningProduct(d *derivation, s Series, totals *prefixes) func(t int) Poly {
	end, length := d.from+d.length, d.length
	logFactor, size, negative := 0.0, 0.0, false
	for t := 1; t < end; t++ {
		v := s.At(t)
		switch {
		case math.IsInf(v, 0):
			d.lost = true
		case v == 0 || math.IsNaN(v):
			d.from, d.length = end, 1
			return func(t int) Poly { return constant(totals.at(t)) }
		case t >= d.from:
			logFactor += math.Log(math.Abs(v))
			size += math.Abs(math.Log(math.Abs(v)))
			negative = negative != (v < 0)
		}
	}
	if negative {
		d.lengthen(2 * length)
	}
	ratio := math.Exp(logFactor / float64(length))
	switch {
	case length == 1:
		ratio = math.Abs(s.At(end))
	case math.Abs(logFactor) <= roundoff*min(size, 1)*float64(length):
		ratio = 1
	}
	return func(t int) Poly { return single(totals.at(t)/math.Pow(ratio, float64(t)), 0, ratio) }
}

// The reasons for which Reserve fails.
var (
	ErrNoRepeat  = errors.New("the data do not repeat")
	ErrUnlimited = errors.New("the sums grow without limit")
)

// Reserve has in period t the largest of 0 and all sums of s over periods t+1..m.
func Reserve(s Series) (Series, error) {
	from, length, ok := s.Repeat()
	if !ok {
		return Series{}, ErrNoRepeat
	}
	sum, size := 0.0, 0.0
	for t := from; t < from+length; t++ {
		sum += s.At(t)
		size += math.Abs(s.At(t))
	}
	// The data are mostly differences of larger numbers, whose rounding errors they keep.
	if sum > min(100*cycleRoundoff*size, widestGap) {
		return Series{}, ErrUnlimited
	}
	// No cycle adds anything, so looking one cycle ahead is enough.
	end := from - 1 + length
	values := make([]float64, end+length)
	for t := len(values) - 1; t >= 1; t-- {
		values[t-1] = max(0, s.At(t+1)+values[t])
	}
	return Repeating(values[:from-1], values[from-1:end]).Explain(func(t int) error {
		for period := t + 1; period <= max(t, from)+length; period++ {
			if math.IsNaN(s.At(period)) {
				return s.Fault(period)
			}
		}
		return nil
	}), nil
}
