package average

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/linalg/twofold"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

// The checker excuses nothing, as a miss in a loop would add up forever. So each side solves its problem again with every cost
// lowered by more than its doubt. Each inequality then holds with room, and the bound pays only for the pairs that are taken.

// room is the share of a pair's terms by which its cost is lowered.
const room = 2 * check.Doubt

// bothSides has the checker judge both courses. A side that it rejects has no proof.
func (m *Method) bothSides(ctx context.Context, choice []int32, prove func(*check.Course) (*check.Proof, error)) (c stages.Candidate, err error) {
	following, err := m.Graph.Following(ctx, choice)
	if err != nil {
		return c, err
	}
	var errs [2]error
	c.Lower, errs[0] = prove(m.anyPlan)
	c.Upper, errs[1] = prove(following)
	for _, err := range errs {
		if _, isRejected := errors.AsType[check.Rejection](err); err != nil && !isRejected {
			return c, err
		}
	}
	return c, nil
}

// lowered is the relative values of some loops, near a guess, under a cost that leaves room.
func (m *Method) lowered(ctx context.Context, loops check.Loops, guess *circling, sign float64, c func(pair int32) (twofold.Number, float64)) (check.Potential, error) {
	again := m.circle(loops, func(pair int32) twofold.Number {
		amount, size := c(pair)
		_, spread := guess.x.Rise(pair)
		return amount.Add(-room * (size + spread))
	}, guess.x.Scaled(sign), guess.choice, m.opts.Tolerance/1000)
	for _, s := range again.states { // the first state of a loop holds its gain
		again.x.Values[s] = guess.x.Values[s].Minus(guess.x.Values[again.first[loops.Of[s]]]).Plus(guess.gainAt(s)).Scaled(sign)
	}
	err := again.finish(ctx)
	return again.x, err
}

// stopped is the values of a stopping, near a guess, under a cost that leaves room.
func (m *Method) stopped(ctx context.Context, open check.Pairs, loops check.Loops, prices []float64, guess *stopping, sign float64, c func(pair int32) (twofold.Number, float64)) (check.Potential, error) {
	floor := faint * max(scale(guess.x, guess.states), 1e-200)
	for _, price := range prices {
		floor = max(floor, faint*math.Abs(price))
	}
	for pair := range open.All { // the room itself makes values, though all others be 0
		_, size := c(pair)
		floor = max(floor, faint*math.Sqrt(room)*size)
	}
	again := m.stop(open, loops, lo.Map(prices, func(price float64, _ int) twofold.Number { return twofold.Of(price) }), func(pair int32) twofold.Number {
		amount, size := c(pair)
		_, spread := guess.x.Rise(pair)
		return amount.Add(-room*(size+spread) - 4*floor)
	}, guess.x.Scaled(sign), guess.choice)
	again.leaveLike(guess)
	again.tie = check.Doubt / 4
	err := again.finish(ctx, floor)
	return again.x, err
}

func (m *Method) proveGain(ctx context.Context, c *check.Course, fates *stopping) (_ *check.Proof, err error) {
	var p check.Potentials
	p.Relative, err = m.lowered(ctx, c.Loops, m.loops, c.Sign, func(pair int32) (twofold.Number, float64) {
		return twofold.Of(c.Sign * c.Cost[pair]), c.Bulk[pair]
	})
	if err != nil {
		return nil, err
	}
	if gains := c.Gains(p.Relative); len(gains) > 0 && slices.Max(gains)-slices.Min(gains) > m.opts.Tolerance/1000 {
		p.Value, err = m.stopped(ctx, c.Open, c.Loops, gains, fates, c.Sign, func(int32) (nothing twofold.Number, _ float64) { return nothing, 0 })
	}
	if err != nil {
		return nil, err
	}
	return c.Gain(p)
}

func (m *Method) proveTotal(ctx context.Context, c *check.Course, h check.Potential, b *bias) (*check.Proof, error) {
	p := check.Potentials{Relative: h.Scaled(c.Sign), Resting: b.resting.x.Scaled(c.Sign)}
	idle, finite, err := c.Finite(ctx, p.Relative)
	if err != nil {
		return nil, err
	}
	p.Value, err = m.stopped(ctx, finite, idle, c.Rests(idle, p), b.stopping, c.Sign, func(pair int32) (twofold.Number, float64) { return c.Reduced(p.Relative, pair) })
	if err != nil {
		return nil, err
	}
	return c.Total(ctx, p)
}
