package barrier

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/linalg/kernel"
)

// start is Mehrotra's: the least-squares solutions of both sets of equations, moved well inside the bounds.
func (it *iterate) start(ctx context.Context) error {
	d, sizes := &it.step, it.sizes()
	it.eachBlock(func(b *block) {
		for k := b.from; k < b.to; k++ {
			lower, upper := it.bounds(k)
			width := min(upper-lower, sizes[k])
			it.x[k], it.weights[k] = min(max(0, lower), upper), width*width*it.perUnit[k]
		}
		it.share(b)
	})
	it.visitRows()
	if err := it.factor.Factor(ctx, it.numbers, it.threads); err != nil {
		return err
	}
	it.finish(func(b *block) { kernel.Add(b.of(it.x), b.of(it.x), b.of(d.x)) })
	clear(it.primal)
	it.begin(func(b *block) { copy(b.of(d.x), b.of(it.cost)) })
	it.factor.Solve(d.y, it.threads)
	copy(it.y, d.y)
	it.eachBlock(func(b *block) { it.sumViolations(b, sizes) })
	sums, _ := it.gathered()
	typical := func(squares float64) float64 { return 1 + it.margin*math.Sqrt(squares/float64(it.sides+1)) }
	it.eachBlock(func(b *block) { it.moveInside(b, sizes, typical(sums[0]), typical(sums[1])) })
	return nil
}

// sumViolations sums the squares of the slacks below 0, and of the prices.
func (it *iterate) sumViolations(b *block, sizes []float64) {
	it.reduceCosts(b)
	var outside, wrong float64
	for _, s := range &b.sides {
		for k := range s.count {
			j := b.from + k
			s.price[k] = s.sign * it.step.x[j] * it.perUnit[j]
			slack, price := min(it.distance(j, s.sign), 0)/sizes[j], min(s.price[k], 0)*sizes[j]
			outside, wrong = outside+slack*slack, wrong+price*price
		}
	}
	b.sums[0], b.sums[1] = outside, wrong
}

func (it *iterate) moveInside(b *block, sizes []float64, margin, charge float64) {
	for k := b.from; k < b.to; k++ {
		lower, upper := it.bounds(k)
		room := min(margin*sizes[k], (upper-lower)/2)
		it.x[k] = min(max(it.x[k], lower+room), upper-room)
	}
	for _, s := range &b.sides {
		for k := range s.count {
			s.slack[k] = max(it.distance(b.from+k, s.sign), 1e-30)
			s.price[k] = it.unit[b.from+k] * (max(s.price[k], 0) + charge*min(1/sizes[b.from+k], 100*margin/s.slack[k]))
		}
	}
}

func (it *iterate) distance(k int, sign float64) float64 {
	lower, upper := it.bounds(k)
	if sign < 0 {
		return upper - it.x[k]
	}
	return it.x[k] - lower
}

// sizes guesses how large each movable variable is, so that a model that grows starts as far inside in its late periods
// as in its first. Variables with one cost unit are of one period, and are like the mean of its bounds.
func (s *Solver) sizes() []float64 {
	type mean struct{ sum, count float64 }
	byUnit := map[float64]*mean{}
	var period *mean
	for j, unit := range s.Unit {
		if j == 0 || unit != s.Unit[j-1] {
			period = cmp.Or(byUnit[unit], new(mean))
			byUnit[unit] = period
		}
		for _, bound := range [2]float64{s.Lower[j], s.Upper[j]} {
			if bound != 0 && !math.IsInf(bound, 0) {
				period.sum, period.count = period.sum+math.Sqrt(math.Abs(bound)), period.count+1
			}
		}
	}
	sizes, last := slices.Repeat([]float64{1}, len(s.movable)), math.NaN()
	for k, m := range s.movable {
		if unit := s.Unit[m.variable]; unit != last {
			last, period = unit, byUnit[unit]
		}
		if root := period.sum / period.count; root > 1 && len(byUnit) > 1 {
			sizes[k] = root * root
		}
	}
	return sizes
}
