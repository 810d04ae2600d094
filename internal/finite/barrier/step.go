package barrier

import (
	"context"
	"math"
)

// A direction solves Newton's equations for a wanted change in each side's slack·price. The prices' part is in the sides.
type direction struct {
	x, y         []float64
	primal, dual float64 // the longest steps that stay inside, but no longer than 1/damping
}

func (d *direction) length() float64 { return min(d.primal, 1) + min(d.dual, 1) }

// damping is the most of the way to the nearest bound that a step goes.
const damping = 0.9995

// advance takes one step. The residuals must be up to date.
func (it *iterate) advance(ctx context.Context) error {
	if err := it.factorize(ctx, it.weigh); err != nil {
		return err
	}
	d, target := &it.step, it.predict()
	if min(d.primal, d.dual) < 0.7 {
		it.recentre(target)
	}
	primal, dual := stride(d.primal), stride(d.dual)
	it.eachBlock(func(b *block) {
		x, dx := b.of(it.x), b.of(d.x)
		for _, s := range &b.sides {
			for k, change := range s.change {
				s.slack[k] += primal * s.sign * dx[k]
				s.price[k] += dual * change
			}
		}
		for k, change := range dx {
			x[k] += primal * change
		}
	})
	for i := range it.y {
		it.y[i] += dual * d.y[i]
	}
	return nil
}

// stride stays further from the bound where that cuts a step short.
func stride(longest float64) float64 { return min(1, longest*max(0.99, min(longest, damping))) }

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
		weights[k] = 1 / (inverse + leastInverse*unit[k])
	}
}

// leastInverse bounds Θ, lest the few variables furthest from their bounds drown the others in rounding.
const leastInverse = 1e-12

// predict aims at the optimum, and from how far that gets chooses the mean product to aim at instead.
func (it *iterate) predict() (target float64) {
	d := &it.step
	it.solve(func(_ *block, s *side) {
		for k, slack := range s.slack {
			s.change[k] = -slack * s.price[k]
		}
	})
	primal, dual := min(d.primal, 1), min(d.dual, 1)
	it.eachBlock(func(b *block) {
		sum, dx, perUnit := 0.0, b.of(d.x), b.of(it.perUnit)
		for _, s := range &b.sides {
			for k, slack := range s.slack {
				sum += (slack + primal*s.sign*dx[k]) * (s.price[k] + dual*s.change[k]) * perUnit[k]
			}
		}
		b.sums[0] = sum
	})
	sums, _ := it.gathered()
	share := sums[0] / float64(max(1, it.sides)) / it.mean
	target = min(0.3, share*share*share) * it.mean
	second := min(1, 10*primal*dual) // after a short step, the second-order term would mislead
	it.solve(func(b *block, s *side) {
		dx, unit := b.of(d.x), b.of(it.unit)
		for k, slack := range s.slack {
			s.change[k] = target*unit[k] - slack*s.price[k] - second*s.sign*dx[k]*s.change[k]
		}
	})
	return target
}

// recentre looks a little beyond the step, and corrects the products that would be far from the target
// there. It takes that direction if it gives a longer step.
func (it *iterate) recentre(target float64) {
	const further, spread = 0.25, 10
	it.swap()
	last := &it.trial
	primal, dual := min(last.primal+further, 1), min(last.dual+further, 1)
	it.solve(func(b *block, s *side) {
		dx, unit := b.of(last.x), b.of(it.unit)
		for k, price := range s.trialChange {
			slack := s.sign * dx[k]
			product, aim := (s.slack[k]+primal*slack)*(s.price[k]+dual*price), target*unit[k]
			change := s.price[k]*slack + s.slack[k]*price
			if product < aim*(1.0/spread) {
				change += aim*(1.0/spread) - product
			} else if product > aim*spread {
				change += max(aim*spread-product, -aim*spread)
			}
			s.change[k] = change
		}
	})
	if !(it.step.length() > 1.01*last.length()) {
		it.swap()
	}
}

// swap exchanges the step and the trial.
func (it *iterate) swap() {
	it.step, it.trial = it.trial, it.step
	for k := range it.blocks {
		for c := range it.blocks[k].sides {
			s := &it.blocks[k].sides[c]
			s.change, s.trialChange = s.trialChange, s.change
		}
	}
}

// solve finds the step for the changes that want sets:
//
//	g = dual - Σ sign·change/slack,  dprice = (change - price·sign·dx)/slack.
func (it *iterate) solve(want func(b *block, s *side)) {
	d := &it.step
	it.project(func(b *block) {
		want(b, &b.sides[0])
		want(b, &b.sides[1])
		g := b.of(d.x)
		copy(g, b.of(it.dual))
		for _, s := range &b.sides {
			for k, change := range s.change {
				g[k] -= s.sign * change * s.per[k]
			}
		}
	}, func(b *block) {
		dx, primal, dual := b.of(d.x), damping, damping // the largest shares by which a slack and a price fall
		for _, s := range &b.sides {
			for k, per := range s.per {
				slack, price := s.sign*dx[k], s.price[k]
				change := (s.change[k] - price*slack) * per
				s.change[k] = change
				if -slack*per > primal {
					primal = -slack * per
				}
				if -change > dual*price {
					dual = -change / price
				}
			}
		}
		b.most[0], b.most[1] = primal, dual
	})
	_, most := it.gathered()
	d.primal, d.dual = 1/most[0], 1/most[1]
}
