package series

import (
	"math"
	"slices"
	"sort"
)

// Sign returns the sign that p takes in the end, and the first t ≥ 0 from which it never has the other.
// That is very large if it cannot be told.
func (p Poly) Sign() (sign float64, from int) {
	if c, ok := p.Constant(); ok && c == 0 {
		return 0, 0
	} else if ok {
		return math.Copysign(1, c), 0
	}
	sign = math.Copysign(1, p[0].Coef)
	if p.isOneSigned() {
		return sign, 0
	}
	d := derivation{from: 1, length: 1}
	d.sign(p)
	if d.lost {
		return sign, maxFrom
	}
	return sign, slices.Max(append(p.Scaled(sign).signChanges(d.from), 0))
}

func (p Poly) isOneSigned() bool {
	return !slices.ContainsFunc(p, func(m Term) bool { return (m.Coef < 0) != (p[0].Coef < 0) })
}

// signChanges lists the t up to end at which p is below 0 and was not just before, or the reverse.
//
// With g its slowest ratio, p(t)/g^t is monotone wherever p(t+1) - g·p(t) keeps its sign, and that has
// one mode fewer. So bisection finds every change, as in the proof of Descartes' rule.
func (p Poly) signChanges(end int) (changes []int) {
	if len(p) == 0 || p.isOneSigned() && p[0].Coef > 0 {
		return nil
	}
	from := 0
	for _, to := range append(p.difference().signChanges(end), end) {
		if was := p.isNegative(from); was != p.isNegative(to) {
			changes = append(changes, from+sort.Search(to-from, func(k int) bool { return p.isNegative(from+k) != was }))
		}
		from = to
	}
	return changes
}

// difference is p(t+1) - g·p(t) for the slowest ratio g, term by term so that nothing cancels.
func (p Poly) difference() (q Poly) {
	g := p[len(p)-1].Ratio
	for _, m := range p {
		if compareGrowth(Term{Ratio: m.Ratio}, Term{Ratio: g}) != 0 {
			q = q.Plus(Poly{{m.Coef * (m.Ratio - g), m.Power, m.Ratio}})
		}
		for power, coef := m.Power-1, m.Coef*m.Ratio; power >= 0; power-- {
			coef *= float64(power+1) / float64(m.Power-power)
			q = q.Plus(Poly{{coef, power, m.Ratio}})
		}
	}
	return q
}

// isNegative divides by the fastest ratio, so that nothing overflows.
func (p Poly) isNegative(t int) bool {
	sum := 0.0
	for _, m := range p {
		sum += m.Coef * math.Pow(float64(t), float64(m.Power)) * math.Exp(float64(t)*math.Log1p((m.Ratio-p[0].Ratio)/p[0].Ratio))
	}
	return sum < 0
}

// PositiveSum is like Sum for max(p, 0), over a p whose own sum converges.
func (p Poly) PositiveSum(discount float64, step int) float64 {
	// Beyond this, the weight of any term has underflowed.
	end := maxFrom
	if len(p) > 0 {
		end = int(min(maxFrom, -1500/math.Log(discount*p[0].Ratio)))
	}
	rest := func(t int) float64 {
		t = (t + step - 1) / step * step
		faded := slices.Clone(p)
		for k := range faded {
			faded[k].Ratio *= discount
		}
		return faded.Later(t).Sum(1, step)
	}
	sum, sign := 0.0, 1.0
	if p.isNegative(0) {
		sign = -1
	} else {
		sum = p.Sum(discount, step)
	}
	for _, t := range p.signChanges(end) {
		sum, sign = sum-sign*rest(t), -sign
	}
	return max(sum, 0)
}
