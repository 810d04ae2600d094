package barrier

import (
	"context"
	"math"
)

// A direction solves Newton's equations for a wanted change in each side's slack·price.
type direction struct {
	x, y         []float64
	prices       []float64 // by side; until it is solved, the changes that are wanted
	primal, dual float64   // the longest steps that stay inside, but no longer than 1/damping
}

func (it *iterate) newDirection() direction {
	return direction{x: make([]float64, len(it.x)), y: make([]float64, it.Rows), prices: make([]float64, len(it.sides))}
}

// damping is the most of the way to the nearest bound that a step goes.
const damping = 0.9995

// advance takes one step. The residuals must be up to date.
func (it *iterate) advance(ctx context.Context) error {
	it.weigh()
	if err := it.factor.Factor(ctx, it.weights); err != nil {
		return err
	}
	target := it.predict()
	if min(it.step.primal, it.step.dual) < 0.7 && it.recentre(target) {
		it.step, it.trial = it.trial, it.step
	}
	d := &it.step
	primal, dual := stride(d.primal), stride(d.dual)
	for k := range it.sides {
		s := &it.sides[k]
		s.slack += primal * s.sign() * d.x[s.variable]
		s.price += dual * d.prices[k]
	}
	for k := range it.x {
		it.x[k] += primal * d.x[k]
	}
	for i := range it.y {
		it.y[i] += dual * d.y[i]
	}
	return nil
}

// stride stays further from the bound where that cuts a step short.
func stride(longest float64) float64 { return min(1, longest*max(0.99, min(longest, damping))) }

// weigh sets Θ. A free variable gets the weight of one that lies well inside its bounds.
func (it *iterate) weigh() {
	clear(it.weights)
	for k := range it.sides {
		s := &it.sides[k]
		it.weights[s.variable] += s.price / s.slack
	}
	for _, k := range it.free {
		size := 10 + math.Abs(it.x[k])
		it.weights[k] = min(it.mean, 1) * it.unit[k] / (size * size)
	}
	for k, inverse := range it.weights {
		it.weights[k] = 1 / (inverse + leastInverse*it.unit[k])
	}
}

// leastInverse bounds Θ, lest the few variables furthest from their bounds drown the others in rounding.
const leastInverse = 1e-12

// predict aims at the optimum, and from how far that gets chooses the mean product to aim at instead.
func (it *iterate) predict() (target float64) {
	d := &it.step
	for k := range it.sides {
		d.prices[k] = -it.sides[k].slack * it.sides[k].price
	}
	it.solve(d)
	primal, dual, sum := min(d.primal, 1), min(d.dual, 1), 0.0
	for k := range it.sides {
		s := &it.sides[k]
		sum += (s.slack + primal*s.sign()*d.x[s.variable]) * (s.price + dual*d.prices[k]) / it.unit[s.variable]
	}
	share := sum / float64(max(1, len(it.sides))) / it.mean
	target = min(0.3, share*share*share) * it.mean
	second := min(1, 10*primal*dual) // after a short step, the second-order term would mislead
	for k := range it.sides {
		s := &it.sides[k]
		d.prices[k] = target*it.unit[s.variable] - s.slack*s.price - second*s.sign()*d.x[s.variable]*d.prices[k]
	}
	it.solve(d)
	return target
}

// recentre looks a little beyond the step, and corrects the products that would be far from the target
// there. It reports whether that gives a longer step.
func (it *iterate) recentre(target float64) bool {
	const further, spread = 0.25, 10
	d := &it.step
	primal, dual := min(d.primal+further, 1), min(d.dual+further, 1)
	for k := range it.sides {
		s := &it.sides[k]
		slack, price := s.sign()*d.x[s.variable], d.prices[k]
		product, aim := (s.slack+primal*slack)*(s.price+dual*price), target*it.unit[s.variable]
		change := s.price*slack + s.slack*price
		if product < aim/spread {
			change += aim/spread - product
		} else if product > aim*spread {
			change += max(aim*spread-product, -aim*spread)
		}
		it.trial.prices[k] = change
	}
	it.solve(&it.trial)
	return min(it.trial.primal, 1)+min(it.trial.dual, 1) > 1.01*(min(d.primal, 1)+min(d.dual, 1))
}

// solve completes a direction from its changes. With g = dual - Σ sign·change/slack,
//
//	M·Θ·Mᵀ·dy = primal + M·Θ·g,  dx = Θ·(Mᵀ·dy - g),  dprice = (change - price·sign·dx)/slack.
func (it *iterate) solve(d *direction) {
	copy(d.x, it.dual)
	for k := range it.sides {
		s := &it.sides[k]
		d.x[s.variable] -= s.sign() * d.prices[k] / s.slack
	}
	it.project(d, it.primal)
	primal, dual := 1/damping, 1/damping
	for k := range it.sides {
		s := &it.sides[k]
		slack := s.sign() * d.x[s.variable]
		price := (d.prices[k] - s.price*slack) / s.slack
		d.prices[k] = price
		if s.slack+primal*slack < 0 {
			primal = -s.slack / slack
		}
		if s.price+dual*price < 0 {
			dual = -s.price / price
		}
	}
	d.primal, d.dual = primal, dual
}

// project finds dy and dx, given g in d.x.
func (it *iterate) project(d *direction, residual []float64) {
	y, a := d.y, it.factor.Columns()
	copy(y, residual)
	for k, g := range d.x {
		index, value := a.Vector(k)
		g *= it.weights[k]
		for e, i := range index {
			y[i] += g * value[e]
		}
	}
	it.factor.Solve(y)
	for k, g := range d.x {
		index, value := a.Vector(k)
		for e, i := range index {
			g -= y[i] * value[e]
		}
		d.x[k] = -g * it.weights[k]
	}
}
