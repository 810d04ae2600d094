package bellman

import (
	"context"
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/linalg/kernel"
	"github.com/shadowlp/shadowlp/internal/linalg/krylov"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
)

// A ledger adds up the lets of a plan by how often it is in each state, which one solve gives for them all.
type ledger struct {
	*run
	stepAt func(t int) *result.Step

	t    int       // the first period that is not yet counted
	mass []float64 // on its states, discounted
	lets []problem.Tally
}

// totals gives each let's discounted sum over a policy, or its mean per period. The policy ends after so many periods, or else
// that is 0. A total is NaN if it has no limit, or has not been found with an effort like that of the solve.
func (r *run) totals(ctx context.Context, periods int, stepAt func(t int) *result.Step) (lines result.Lines) {
	l := &ledger{run: r, stepAt: stepAt, t: 1, mass: make([]float64, stepAt(1).States())}
	l.mass[r.process.Start], l.lets = 1, r.process.Trace(1, nil, nil)
	var sums []float64
	switch p := r.process; {
	case periods == 0 && p.TraceCycle > 0 && p.TraceHead <= r.MaxHorizon:
		sums = l.endless(ctx)
	case periods == 0 && p.Discount < 1:
		sums = l.fading(ctx, min(r.MaxHorizon, r.effectiveHorizon(negligibleWeight), longestKept/len(l.mass)))
	case r.Horizon > 0:
		sums, _ = l.count(ctx, periods)
	case periods > 0:
		sums = l.fading(ctx, periods)
	}
	for k, let := range l.lets {
		if !let.Typical().IsText {
			lines = append(lines, result.Line{Member: let.Member, Once: true, Values: []float64{lo.NthOr(sums, k, math.NaN())}})
		}
	}
	return lines
}

// count moves the mass on by some periods, and returns each let's sum there and its size. They are nil if ctx has ended.
func (l *ledger) count(ctx context.Context, periods int) (sums, sizes []float64) {
	sums, sizes = make([]float64, len(l.lets)), make([]float64, len(l.lets))
	for end := l.t + periods; l.t < end; l.t++ {
		if limit.Check(ctx) != nil {
			return nil, nil
		}
		step, all := l.stepAt(l.t), 0.0
		var visits []problem.Visit
		for s, mass := range l.mass {
			if mass > 0 && step.Choice[s] != result.DeadEnd {
				visits, all = append(visits, problem.Visit{State: s, Pair: int(step.Choice[s]), Chance: mass}), all+mass
			}
		}
		for k, let := range l.process.Trace(l.t, step.Labels, visits) {
			typical := let.Typical()
			sums[k], sizes[k] = sums[k]+all*typical.Number, sizes[k]+all*(math.Abs(typical.Number)+let.Spread())
			if typical.IsText {
				l.lets[k] = let
			}
		}
		l.mass = slices.Clone(l.carried(l.t, l.mass))
	}
	return sums, sizes
}

// carried is move with the discount.
func (l *ledger) carried(t int, mass []float64) []float64 {
	step := l.stepAt(t)
	moved := l.move(step.Period, step.Choice, mass)
	for s := range moved {
		moved[s] *= l.discount
	}
	return moved
}

// fading counts periods one by one, and keeps the sums to which the last eighth of them adds next to nothing.
func (l *ledger) fading(ctx context.Context, periods int) []float64 {
	sums, sizes := l.count(ctx, periods-periods/8-1)
	rest, late := l.count(ctx, periods/8+1)
	if rest == nil {
		return nil
	}
	for k := range sums {
		if sums[k] += rest[k]; late[k] > max(1e-6, 1000*l.Tolerance)*sizes[k] {
			sums[k] = math.NaN()
		}
	}
	return sums
}

// endless counts the head, and then one cycle with the mass of all. With C a cycle's move, that is the x of x - Cx = m.
// With no discount, m has a part that stays forever. That gives the means, and the rest gives the totals.
func (l *ledger) endless(ctx context.Context) []float64 {
	const accuracy = 1e-10
	p := l.process
	sums, _ := l.count(ctx, p.TraceHead)
	arriving := make([]float64, l.stepAt(l.t).States())
	copy(arriving, l.mass)
	var lasting []float64
	if p.Discount == 1 {
		moving := slices.Clone(arriving)
		l.lessCycled(moving, arriving)
		passing := l.settle(ctx, moving, accuracy/1000)
		if passing == nil {
			return nil
		}
		kernel.AddScaled(arriving, -1, passing)
		l.mass, arriving = lo.Map(arriving, func(mass float64, _ int) float64 { return lo.Ternary(mass > accuracy/1000, mass, 0) }), passing
		var means []float64
		if means, lasting = l.count(ctx, p.TraceCycle); p.Average {
			return lo.Map(means, func(sum float64, _ int) float64 { return sum / float64(p.TraceCycle) })
		}
	}
	if l.mass = l.settle(ctx, arriving, accuracy); l.mass == nil {
		return nil
	}
	rest, sizes := l.count(ctx, p.TraceCycle)
	for k := range rest {
		if rest[k] += sums[k]; lasting != nil && lasting[k] > 1e-9*sizes[k] {
			rest[k] = math.NaN()
		}
	}
	return rest
}

// lessCycled takes Cx from a vector.
func (l *ledger) lessCycled(vector, x []float64) {
	for t := l.t; t < l.t+l.process.TraceCycle; t++ {
		x = l.carried(t, x)
	}
	kernel.AddScaled(vector[:len(x)], -1, x)
}

// settle solves x - Cx = m by GMRES, or gives nil. Where C keeps some mass forever, x has none of that.
func (l *ledger) settle(ctx context.Context, m []float64, accuracy float64) []float64 {
	const leastEffort, mostCycles = 500_000_000, 600
	steps := min(len(m), max(30, int(math.Sqrt(leastEffort/2/float64(len(m))))))
	each := steps*len(m)/8 + l.process.TraceCycle*(len(m)+effort(l.stepAt(l.t).Draws))
	space := krylov.Space{Threads: l.Threads}
	x, residual := make([]float64, len(m)), slices.Clone(m)
	for left := max(mostCycles, leastEffort/each); left > 0 && limit.Check(ctx) == nil; left-- {
		norm, enough := math.Sqrt(kernel.Dot(residual, residual)), accuracy*math.Sqrt(kernel.Dot(m, m))+roundoff*math.Sqrt(kernel.Dot(x, x))
		if norm <= enough {
			return x
		}
		correction, products := space.Solve(residual, steps, enough/norm/2, l.lessCycled)
		kernel.AddScaled(x, 1, correction)
		lost := slices.Clone(x)
		l.lessCycled(lost, x)
		copy(residual, m)
		kernel.AddScaled(residual, -1, lost)
		left -= products
	}
	return nil
}

// hasTotals reports whether they are to be worked out.
func (r *run) hasTotals() bool { return r.process.Trace != nil && !r.Terse }

// totalsToHorizon sweeps once more, to keep the policy of every period up to the horizon.
func (r *run) totalsToHorizon(ctx context.Context, c *result.Certificate) result.Lines {
	if c.Horizon*len(r.swept.Boxes[0].Upper) > longestKept {
		return nil
	}
	if _, err := r.confirm(ctx, c.Horizon, problem.Box{Lower: c.Lower, Upper: c.Upper}, c.Horizon); err != nil {
		return nil
	}
	steps, err := r.steps()
	if err != nil || len(steps) == 0 {
		return nil
	}
	return r.totals(ctx, len(steps), func(t int) *result.Step { return &steps[t-1] })
}
