package barrier

import (
	"context"
	"math"
)

// A direction solves Newton's equations for a wanted change in each side's slack·price. The prices' part is in the sides.
type direction struct {
	x, y         []float64
	primal, dual float64 // the longest steps that stay inside, up to 1
}

// advance takes one step. The point must have been measured.
func (it *iterate) advance(ctx context.Context) error {
	if err := it.factor.Factor(ctx, it.numbers, it.threads); err != nil {
		return err
	}
	it.correct(it.predict())
	primal, dual := it.stride(it.step.primal), it.stride(it.step.dual)
	it.eachBlock(func(b *block) { it.move(b, primal, dual) })
	for i := range it.y {
		it.y[i] += dual.length * it.step.y[i]
	}
	return nil
}

// A stride is how far the values, or the prices, go along a direction. None falls below a share of what it was.
//
// Among thousands, a few always meet their bounds long before the rest. So the stride goes well past the first, and
// those few alone stop short. The next step mends what that leaves of the equations.
type stride struct{ length, kept float64 }

func (it *iterate) stride(longest float64) stride {
	kept := min(max(1-longest, 0.0005), 0.05)
	return stride{min(1, it.overshoot*(1-kept)*longest), kept}
}

func (it *iterate) move(b *block, primal, dual stride) {
	x, dx := b.of(it.x), b.of(it.step.x)
	for k := range dx {
		dx[k] *= primal.length
	}
	for _, s := range &b.sides {
		dx, price, change := dx[:len(s.slack)], s.price[:len(s.slack)], s.change[:len(s.slack)]
		for k, slack := range s.slack {
			if least := (primal.kept - 1) * slack; s.sign*dx[k] < least {
				dx[k] = s.sign * least
			}
			price[k] = larger(price[k]+dual.length*change[k], dual.kept*price[k])
		}
	}
	for _, s := range &b.sides {
		for k, change := range dx[:len(s.slack)] {
			s.slack[k] += s.sign * change
		}
	}
	for k, change := range dx {
		x[k] += change
	}
}

// larger is max, without its care for NaN and the sign of 0.
func larger(a, b float64) float64 {
	if b > a {
		return b
	}
	return a
}

// weigh sets Θ. A free variable gets the weight of one that lies well inside its bounds.
func (it *iterate) weigh(b *block) {
	x, unit, weights := b.of(it.x), b.of(it.unit), b.of(it.weights)
	clear(weights)
	for _, s := range &b.sides {
		for k, slack := range s.slack {
			s.per[k] = 1 / slack
			weights[k] += s.price[k] * s.per[k]
		}
	}
	for k := b.sides[0].count; k < len(weights); k++ {
		size := 10 + math.Abs(x[k])
		weights[k] = min(it.mean, 1) * unit[k] / (size * size)
	}
	for k, inverse := range weights {
		size := 1 + math.Abs(x[k])
		weights[k] = size / (size*inverse + leastInverse*unit[k])
	}
}

// leastInverse bounds Θ, lest the few variables furthest from their bounds drown the others in rounding.
const leastInverse = 1e-14

// predict aims at the optimum, and from how far that gets chooses the mean product to aim at instead. As every
// product is to vanish, g is the reduced cost, which measure has put in its place.
func (it *iterate) predict() (target float64) {
	d := &it.step
	it.finish(func(b *block) {
		dx, perUnit := b.of(d.x), b.of(it.perUnit)
		var rise, fall, first, second float64 // the largest shares of a slack, and two sums of products
		for _, s := range &b.sides {
			dx, perUnit, price, change, per := dx[:len(s.slack)], perUnit[:len(s.slack)], s.price[:len(s.slack)], s.change[:len(s.slack)], s.per[:len(s.slack)]
			for k := range s.slack {
				slack := s.sign * dx[k]
				share := slack * per[k]
				rise, fall, change[k] = larger(rise, share), larger(fall, -share), -price[k]*(1+share)
				first, second = first+slack*price[k]*perUnit[k], second+slack*change[k]*perUnit[k]
			}
		}
		b.sums, b.most = [4]float64{first, second}, [4]float64{fall, 1 + rise}
	})
	sums, most := it.gathered()
	primal, dual := 1/max(1, most[0]), 1/max(1, most[1])
	share := 1 - dual + ((primal-dual)*sums[0]+primal*dual*sums[1])/(it.mean*float64(max(1, it.sides)))
	return max(min(0.3, share*share*share)*it.mean, min(it.mean, near/10, it.wrong/1000)) // lest rounding spoil the factor before the equations hold
}

// mostFall is the most, in multiples of itself, by which a slack or a price is believed to fall along the prediction.
const mostFall = 2

// correct finds the step towards a mean product, with the second-order term of the prediction:
//
//	g = dual - Σ sign·change/slack,  dprice = (change - price·sign·dx)/slack.
func (it *iterate) correct(target float64) {
	d := &it.step
	it.begin(func(b *block) {
		g, unit := b.of(d.x), b.of(it.unit)
		for _, s := range &b.sides {
			dx, unit, price, change := g[:len(s.slack)], unit[:len(s.slack)], s.price[:len(s.slack)], s.change[:len(s.slack)]
			for k, slack := range s.slack {
				second := larger(s.sign*dx[k], -mostFall*slack) * larger(change[k], -mostFall*price[k])
				change[k] = target*unit[k] - slack*price[k] - second
			}
		}
		copy(g, b.of(it.dual))
		for _, s := range &b.sides {
			g, per := g[:len(s.change)], s.per[:len(s.change)]
			for k, change := range s.change {
				g[k] -= s.sign * change * per[k]
			}
		}
	})
	it.finish(func(b *block) {
		dx, primal, dual := b.of(d.x), 1.0, 1.0 // the largest shares by which a slack and a price fall
		for _, s := range &b.sides {
			dx, price, change := dx[:len(s.per)], s.price[:len(s.per)], s.change[:len(s.per)]
			for k, per := range s.per {
				slack := s.sign * dx[k]
				change[k], primal = (change[k]-price[k]*slack)*per, larger(primal, -slack*per)
				if -change[k] > dual*price[k] {
					dual = -change[k] / price[k]
				}
			}
		}
		b.most[0], b.most[1] = primal, dual
	})
	_, most := it.gathered()
	d.primal, d.dual = 1/most[0], 1/most[1]
}
