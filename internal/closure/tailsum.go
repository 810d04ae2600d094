package closure

// A Tail bounds what the periods after a truncation can cost, from the variables' bounds alone.
type Tail struct {
	ranges ranges
	from   int // the period from which the bound on one period's cost repeats
}

// Tail prepares the tail sums of a model whose data repeat.
func (m *Model) Tail() *Tail {
	tail := &Tail{ranges: m.impliedRanges(false), from: m.MinHead + 1}
	for _, s := range tail.ranges.spans {
		tail.from = max(tail.from, s.from+m.MaxLag)
	}
	return tail
}

// Least is a lower bound on the cost of all periods after n, in the money of period n+1.
func (tail *Tail) Least(n int) float64 {
	m := tail.ranges.model
	return m.Remaining(tail.leastCost, tail.from, m.Cycle, n+1, n+1)[0]
}

func (tail *Tail) leastCost(t int) float64 {
	m := tail.ranges.model
	sign := m.Sense.Sign()
	cost := sign * m.Objective.Constant.At(t)
	for k := range m.Objective.Terms {
		term := &m.Objective.Terms[k]
		coef := sign * term.Coef.At(t)
		if coef == 0 {
			continue
		}
		least, from := tail.ranges.least(term, t, coef)
		if t < from {
			least = m.given(term.Variable, term.Period(t)).least(coef)
		}
		cost += least
	}
	return cost
}

// Remaining returns, for each period k from first to last, the discounted sum of amount(t) over
// all t ≥ k, in k's money. The amounts repeat with the given length from the given period on.
func (m *Model) Remaining(amount func(t int) float64, from, length, first, last int) []float64 {
	from = max(from, last+1)
	var sum float64
	for t := from + length - 1; t >= from; t-- {
		sum = amount(t) + m.Discount*sum
	}
	sum /= m.share(length)
	sums := make([]float64, last-first+1)
	for t := from - 1; t >= first; t-- {
		if sum = amount(t) + m.Discount*sum; t <= last {
			sums[t-first] = sum
		}
	}
	return sums
}
