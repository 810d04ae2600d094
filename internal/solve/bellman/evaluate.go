package bellman

import (
	"context"
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/base/limit"
)

// An evaluation looks for the correction x that makes the guess V the current policy's value, up to
// a constant: r + β·P·x - x is to be the same in every state, where r = TV - V.
type evaluation struct {
	*chain
	right    []float64 // r
	x        []float64
	residual []float64 // r + β·P·x - x, less the middle of its range
	span     float64   // of the residual
}

const (
	// roughly is how far a policy that is still changing is evaluated, as a share of the last span.
	roughly = 0.01
	// fewSweeps is the most that are made in place of a Krylov method, and manySweeps in place of factors.
	fewSweeps, manySweeps = 40, 1000
)

// evaluate makes the guess the values of the current policy at the cycle's start, up to a constant, with a
// span of TV-V near the goal. It picks its way from the policy: its paths where nothing is random, sweeps
// where the states mix quickly, GMRES where a few modes are slow, and else sparse factors.
func (c *cycle) evaluate(ctx context.Context, goal float64) error {
	c.chain.follow(c.phases)
	e := &evaluation{chain: &c.chain, right: make([]float64, len(c.guess)), x: make([]float64, len(c.guess))}
	living := slices.IndexFunc(c.guess, func(value float64) bool { return !isDead(value) })
	c.along(len(c.guess), func(from, to int) {
		for s := from; s < to; s++ {
			like := lo.Ternary(isDead(c.guess[s]), living, s)
			e.right[s] = c.phases[0].value[like] - c.guess[like]
		}
	})
	if successors, isCertain := e.successors(); isCertain {
		e.x = followPaths(successors, e.right, c.share)
	} else if err := c.approach(ctx, e, goal); err != nil {
		return err
	}
	// The constant is free, and values near 0 lose the least to rounding.
	values := c.extentAlong(len(c.guess), func(from, to int) extent {
		values := noExtent()
		for s := from; s < to; s++ {
			if !isDead(c.guess[s]) {
				values = values.with(c.guess[s] + e.x[s])
			}
		}
		return values
	})
	c.addScaled(c.shift(e.x, e.x, -(values.low+values.high)/2), 1, c.guess)
	c.guess = e.x
	return nil
}

func (c *cycle) approach(ctx context.Context, e *evaluation, goal float64) error {
	e.residual = make([]float64, len(e.right))
	e.settle(e.x)
	changing := min(1, 10*float64(c.switches)/float64(len(c.guess)*len(c.phases)))
	enough := max(goal/4, roughly*changing*changing*changing*e.span, 1e-13*e.span)
	for accelerated := c.isSlow; e.span > enough; {
		if err := limit.Check(ctx); err != nil {
			return err
		}
		before, sweeps := e.span, 0
		if accelerated {
			sweeps = c.krylov.reduce(e, enough)
		} else {
			sweeps = e.relax(enough)
		}
		left := float64(sweeps) * math.Log(goal/4/e.span) / min(math.Log(e.span/before), float64(sweeps)*math.Log1p(-c.share))
		switch {
		case e.span <= enough:
		case accelerated && left > manySweeps && c.direct.solve(ctx, e, left):
			return nil
		case e.span >= before && !accelerated:
			return nil // a sweep always gains, unless only rounding is left
		case e.span >= before:
			accelerated = false
		case left > fewSweeps:
			accelerated, c.isSlow = true, true
		}
	}
	return nil
}

// relax makes a few plain sweeps, and returns how many.
func (e *evaluation) relax(enough float64) (sweeps int) {
	for ; sweeps < 4 && e.span > enough; sweeps++ {
		e.addScaled(e.x, 1, e.residual)
		e.measure()
	}
	return sweeps
}

// measure brings the residual up to date with x.
func (e *evaluation) measure() { e.settle(e.times(e.x)) }

// settle sets the residual, given β·P·x.
func (e *evaluation) settle(ahead []float64) {
	all := e.extentAlong(len(ahead), func(from, to int) extent {
		all := noExtent()
		for s := from; s < to; s++ {
			e.residual[s] = e.right[s] + (ahead[s] - e.x[s])
			all = extent{min(all.low, e.residual[s]), max(all.high, e.residual[s])}
		}
		return all
	})
	e.shift(e.residual, e.residual, -(all.low+all.high)/2)
	e.span = all.high - all.low
}

// followPaths solves x[s] = right[s] + β·x[successor[s]], with share = 1-β. Every path ends in a loop,
// which is a geometric series.
func followPaths(successor []int32, right []float64, share float64) []float64 {
	const fresh, onPath, solved = 0, 1, 2
	x, state := make([]float64, len(right)), make([]uint8, len(right))
	var path []int32
	for start := range int32(len(right)) {
		s := start
		for path = path[:0]; state[s] == fresh; s = successor[s] {
			path, state[s] = append(path, s), onPath
		}
		if state[s] == onPath {
			loop, lap := path[slices.Index(path, s):], 0.0
			for _, member := range slices.Backward(loop) {
				lap += right[member] - share*lap
			}
			x[s] = lap / -math.Expm1(float64(len(loop))*math.Log1p(-share))
		}
		for _, member := range slices.Backward(path) {
			later := x[successor[member]]
			x[member], state[member] = later+(right[member]-share*later), solved
		}
	}
	return x
}
