package check

import (
	"context"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/linalg/twofold"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// A Process checks evidence about a decision process. Bellman's equation is monotone, so bounds on the
// values of one period give bounds on those of the period before.
type Process struct {
	*problem.Process
	Truncation int // if above 0, only so many periods count
	Threads    int
	Scanner    *Scanner // if not nil, Sweep stores no period; the process must have formulas
}

// A Sweep is the bounds that the checker has carried back to the first period.
type Sweep struct {
	Lower, Upper *Proof // nil where there is no bound
	Infeasible   *Proof // nil unless the start is a dead end

	Boxes []problem.Box // by period from 1, as far as they were asked for and the horizon reaches
	Cycle []problem.Box // by phase after the horizon, if the periods repeat from there

	horizon int
}

// At returns the bounds of period t, unless they were not kept.
func (s *Sweep) At(t int) (problem.Box, bool) {
	switch horizon := s.horizon; {
	case t <= len(s.Boxes):
		return s.Boxes[t-1], true
	case t > horizon && s.Cycle != nil:
		return s.Cycle[(t-horizon-1)%len(s.Cycle)], true
	}
	return problem.Box{}, false
}

// Sweep bounds the values of the first keep+1 periods. Where the periods repeat after the horizon, it starts
// from some guess at bounds on the values there. Otherwise it starts from the process's own bounds on its future.
func (c Process) Sweep(ctx context.Context, horizon int, guess problem.Box, keep int) (*Sweep, error) {
	s := &Sweep{horizon: horizon, Boxes: make([]problem.Box, max(0, min(horizon, keep))+1)}
	box, err := c.beyond(ctx, s, horizon, guess)
	if err != nil {
		return nil, err
	}
	divergence := box.Divergence
	for t := horizon; t > 0; t-- {
		if t < len(s.Boxes) {
			s.Boxes[t] = box
		}
		if box, err = c.carry(ctx, t, box); err != nil {
			return nil, err
		}
	}
	s.Boxes[0], s.Boxes[0].Divergence = box, divergence
	proof := func(values, evidence []float64) *Proof {
		living := slices.DeleteFunc(slices.Clone(values), isDead)
		size := max(slices.Max(append(living, 0)), -slices.Min(append(living, 0)))
		return &Proof{Evidence: Evidence{Horizon: horizon, Values: evidence}, bound: values[c.Start], value: math.NaN(), size: size}
	}
	switch {
	case box.Lower != nil && box.Lower[c.Start] == inf:
		s.Infeasible = proof(box.Lower, guess.Lower)
	case box.Lower != nil && box.Lower[c.Start] > -inf:
		s.Lower = proof(box.Lower, guess.Lower)
	}
	if math.Abs(box.Upper[c.Start]) < inf {
		s.Upper = proof(box.Upper, guess.Upper)
	}
	return s, nil
}

// carry takes bounds back through period t.
func (c Process) carry(ctx context.Context, t int, next problem.Box) (problem.Box, error) {
	if c.Scanner != nil {
		return c.scan(ctx, t, next)
	}
	period, err := c.period(ctx, t, next.Upper)
	if err != nil {
		return problem.Box{}, err
	}
	return c.BackUp(period, next), nil
}

// period returns period t, and checks that it leads only to states that have a value.
func (c Process) period(ctx context.Context, t int, next []float64) (*problem.Period, error) {
	if err := limit.Check(ctx); err != nil {
		return nil, err
	}
	period, err := c.Period(t)
	if err == nil && next != nil {
		err = period.LeadsWithin(t, len(next))
	}
	return period, err
}

// beyond bounds the values after the horizon.
func (c Process) beyond(ctx context.Context, s *Sweep, horizon int, guess problem.Box) (problem.Box, error) {
	outlook := c.Outlook
	switch {
	case c.Truncation > 0 && horizon != c.Truncation, horizon < 0, c.Forecast != nil && horizon > c.Forecast.Known:
		return problem.Box{}, Rejection("the horizon is out of range")
	case c.Truncation > 0 && c.Scanner != nil:
		zeros := make([]float64, c.Formulas.States())
		return problem.Box{Lower: zeros, Upper: zeros}, nil
	case c.Truncation > 0:
		last, err := c.period(ctx, horizon, nil)
		if err != nil {
			return problem.Box{}, err
		}
		zeros := make([]float64, last.Next)
		return problem.Box{Lower: zeros, Upper: zeros}, nil
	case c.Forecast != nil:
		outlook = c.Forecast.Outlook
	case c.Cycle > 0 && horizon >= c.Head && guess.Upper != nil:
		var err error
		if s.Cycle, err = c.repeating(ctx, horizon, guess); err != nil {
			return problem.Box{}, err
		}
		return s.Cycle[0], nil
	}
	if outlook == nil {
		return problem.Box{}, Rejection("nothing bounds the values after the horizon")
	}
	return outlook(horizon)
}

// A Rejection says why evidence about a process proves nothing. Other errors are the process's own.
type Rejection string

func (r Rejection) Error() string { return string(r) }

// repeating turns any values V into bounds for each phase. If a sweep of the cycle moves no value further
// to one side than by ε, the true values lie no further that way than ε/(1-α^cycle) (MacQueen, 1966).
func (c Process) repeating(ctx context.Context, horizon int, guess problem.Box) ([]problem.Box, error) {
	if c.Scanner != nil {
		return c.scanCycle(ctx, horizon, guess)
	}
	periods, boxes := make([]*problem.Period, c.Cycle), make([]problem.Box, c.Cycle)
	for k := range slices.Backward(periods) {
		var err error
		if periods[k], err = c.period(ctx, horizon+1+k, nil); err != nil {
			return nil, err
		}
	}
	for k, period := range periods {
		if err := period.LeadsWithin(horizon+1+k, periods[(k+1)%c.Cycle].States()); err != nil {
			return nil, err
		}
	}
	start, err := withDeadEnds(guess, DeadEnds(periods)[0]) // which are found here, not taken on trust
	if err != nil {
		return nil, err
	}
	box := start
	for k, period := range slices.Backward(periods) {
		if err := limit.Check(ctx); err != nil {
			return nil, err
		}
		box = c.BackUp(period, box)
		boxes[k] = box
	}
	return c.forever(start, boxes), nil
}

// withDeadEnds is a guess that is infinite in the marked states, and only there.
func withDeadEnds(guess problem.Box, marks []float64) (problem.Box, error) {
	if len(guess.Lower) != len(marks) || len(guess.Upper) != len(marks) {
		return problem.Box{}, Rejection("the values are for a process with other states")
	}
	box := problem.Box{Lower: slices.Clone(marks), Upper: slices.Clone(marks)}
	for s, mark := range marks {
		if mark == 0 {
			box.Lower[s], box.Upper[s] = guess.Lower[s], guess.Upper[s]
			if !(math.Abs(guess.Lower[s])+math.Abs(guess.Upper[s]) < inf) {
				return problem.Box{}, Rejection("a state that is no dead end has no value")
			}
		}
	}
	return box, nil
}

// forever moves the values that one sweep from a start gives each phase as far as endless sweeps could.
func (c Process) forever(start problem.Box, boxes []problem.Box) []problem.Box {
	box := boxes[0]
	share := -math.Expm1(float64(c.Cycle) * math.Log(c.Discount))
	below, above := furthest(start.Lower, box.Lower, -1)/share, furthest(start.Upper, box.Upper, 1)/share
	c.spread(len(boxes), len(boxes)*len(box.Upper), func(k int) {
		weight := twofold.Power(c.Discount, c.Cycle-k).Float()
		shift(boxes[k].Lower, weight*below, -1)
		shift(boxes[k].Upper, weight*above, 1)
	})
	return boxes
}

// furthest is the largest move to one side from a living state's value to its next.
func furthest(from, to []float64, side float64) float64 {
	most := -inf
	for s, value := range from {
		if value < inf {
			most = max(most, side*(to[s]-value))
		}
	}
	if most == -inf {
		return 0
	}
	return side * most
}

// shift moves values by an amount, and then outward by the rounding of both.
func shift(values []float64, amount, side float64) {
	amount += side * Rounding * math.Abs(amount)
	for s, value := range values {
		if amount != 0 {
			values[s] = outward(value+amount, side)
		}
	}
}
