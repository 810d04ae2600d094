package check

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
)

// Process checks an outcome's bounds, and returns the first thing that is wrong. Bellman's equation
// is monotone, so bounds on the values of one period give bounds on those of the period before.
func Process(c *result.Certificate, p *problem.Process, stated result.Outcome) error {
	if c.Horizon < 0 || c.Horizon > longest {
		return errors.New("the certificate's horizon is out of range")
	}
	prove := func(side float64, stored []float64) func() (float64, error) {
		return func() (float64, error) {
			values, err := beyond(c, p, side, stored)
			if err == nil {
				values, err = sweep(p, 1, c.Horizon, values)
			}
			if err != nil {
				return 0, err
			}
			return values[p.Start], nil
		}
	}
	return compare(stated, p.Sense, prove(-1, c.Lower), prove(1, c.Upper))
}

// beyond bounds the values after the horizon from below, for the side -1, or from above.
func beyond(c *result.Certificate, p *problem.Process, side float64, stored []float64) ([]float64, error) {
	outlook := p.Outlook
	switch {
	case p.Forecast != nil && c.Horizon > p.Forecast.Known:
		return nil, errors.New("the horizon lies beyond the data")
	case p.Forecast != nil:
		outlook = p.Forecast.Outlook
	case p.Cycle > 0 && c.Horizon >= p.Head && stored != nil:
		return repeating(c, p, side, stored)
	}
	if outlook == nil {
		return nil, errors.New("the certificate has no evidence for it")
	}
	box, err := outlook(c.Horizon)
	if side > 0 || err != nil {
		return box.Upper, err
	}
	if box.Lower == nil {
		return nil, errors.New("nothing limits what late periods can gain")
	}
	return box.Lower, nil
}

// repeating turns values V into a bound where the periods repeat. If a cycle's sweep moves no value
// to the given side by more than ε, the true values lie no further that way than ε/(1-α^cycle).
func repeating(c *result.Certificate, p *problem.Process, side float64, stored []float64) ([]float64, error) {
	around := func(values []float64) ([]float64, error) { return sweep(p, c.Horizon+1, c.Horizon+p.Cycle, values) }
	first, err := p.Period(c.Horizon + 1)
	if err != nil || len(stored) != first.States() {
		return nil, errors.Join(err, errors.New("the certificate is for a process with other states"))
	}
	values := make([]float64, len(stored))
	for s, value := range stored {
		if value != inf {
			values[s] = value
		}
	}
	var swept []float64
	for spreads := true; spreads; { // dead ends are found here, not taken on trust
		if swept, err = around(values); err != nil {
			return nil, err
		}
		spreads = false
		for s := range values {
			if swept[s] == inf && values[s] != inf {
				values[s], spreads = inf, true
			}
		}
	}
	const rounding = 1e-14
	excess := 0.0
	for s, value := range values {
		if value != inf {
			excess = max(excess, side*(swept[s]-value)-rounding*math.Abs(value))
		}
	}
	for s := range values {
		values[s] += side * excess / (1 - math.Pow(p.Discount, float64(p.Cycle)))
	}
	return values, nil
}

// sweep carries the values of period last+1 back to period first.
func sweep(p *problem.Process, first, last int, values []float64) ([]float64, error) {
	for t := last; t >= first; t-- {
		period, err := p.Period(t)
		if err != nil {
			return nil, err
		}
		if period.Next > len(values) {
			return nil, fmt.Errorf("period %d leads to a state with no value", t)
		}
		values = backUp(period, p.Discount, values)
	}
	return values, nil
}

func backUp(period *problem.Period, discount float64, next []float64) []float64 {
	ahead := slices.Clone(next)
	for s := range ahead {
		ahead[s] *= discount
	}
	for _, draw := range slices.Backward(period.Draws) {
		expected := make([]float64, draw.Len())
		copy(expected, draw.Cost)
		for row := range expected {
			outcomes, chances := draw.Vector(row)
			for k, outcome := range outcomes {
				expected[row] += chances[k] * ahead[outcome]
			}
		}
		ahead = expected
	}
	values := slices.Repeat([]float64{inf}, period.States())
	for s := range values {
		for pair := period.First[s]; pair < period.First[s+1]; pair++ {
			values[s] = min(values[s], period.Cost[pair]+ahead[period.Target[pair]])
		}
	}
	return values
}
