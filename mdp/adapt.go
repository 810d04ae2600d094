package mdp

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/read/transition"
)

// An adapter checks the caller's periods, and holds them as the solver needs them.
type adapter struct {
	Problem
	sign  float64
	built map[int]*problem.Period
	size  int
}

// mostBuilt is the number of pairs and probabilities from which periods are forgotten.
const mostBuilt = 50_000_000

func adapt(ctx context.Context, p Problem) (*problem.Process, error) {
	process := &problem.Process{Discount: p.Discount, Average: p.Average, Start: p.Start}
	if p.Maximize {
		process.Sense = problem.Maximize
	}
	a := &adapter{Problem: p, sign: process.Sense.Sign(), built: map[int]*problem.Period{}}
	process.Period = a.period
	switch p.Tail.kind {
	case repeats:
		process.Head, process.Cycle = p.Tail.periods, p.Tail.cycle
	case bounded:
		process.Outlook = a.outlook
	case unknown:
		process.Forecast = &problem.Forecast{Known: p.Tail.periods, Outlook: func(n int) (problem.Box, error) { return a.forecast(ctx, n) }}
	case ends:
	}
	first, err := a.period(1)
	if err == nil && (p.Start < 0 || p.Start >= first.States()) {
		err = fmt.Errorf("the start %d is not one of period 1's %d states", p.Start, first.States())
	}
	return process, err
}

func (a *adapter) period(n int) (*problem.Period, error) {
	if head := a.Tail.periods; a.Tail.kind == repeats && n > head {
		n = head + 1 + (n-head-1)%a.Tail.cycle
	}
	if p := a.built[n]; p != nil {
		return p, nil
	}
	states, err := a.Process.Period(n)
	if err != nil {
		return nil, err
	}
	var b transition.Builder
	var places transition.Numbered
	for s, actions := range states {
		if len(actions) == 0 && a.Tail.kind == bounded {
			return nil, fmt.Errorf("state %d of period %d has no action, which its tail rules out", s, n)
		}
		for place, action := range actions {
			if err := a.add(&b, n, action); err != nil {
				return nil, fmt.Errorf("action %d in state %d of period %d %w", place, s, n, err)
			}
			places = append(places, int32(place))
		}
		b.EndState()
	}
	p := b.Period(places)
	a.size += p.Size()
	if a.size > mostBuilt {
		a.built, a.size = map[int]*problem.Period{}, 0
	}
	a.built[n] = p
	return p, nil
}

func (a *adapter) add(b *transition.Builder, n int, action Action) error {
	if tail := a.Tail; tail.kind == bounded {
		grown := math.Pow(tail.growth, float64(n-1))
		if slack := 1e-12 * grown * max(-tail.low, tail.high); action.Amount < tail.low*grown-slack || action.Amount > tail.high*grown+slack {
			return fmt.Errorf("has the amount %v, outside the range of its tail", action.Amount)
		}
	}
	for _, outcome := range action.Next {
		if outcome.State < 0 || outcome.State >= math.MaxInt32 {
			return fmt.Errorf("leads to the state %d", outcome.State)
		}
		b.Outcome(int32(outcome.State), outcome.Probability)
	}
	return b.EndPair(a.sign * action.Amount)
}

// costs is the tail's range as minimized.
func (a *adapter) costs() (least, most float64) {
	return min(a.sign*a.Tail.low, a.sign*a.Tail.high), max(a.sign*a.Tail.low, a.sign*a.Tail.high)
}

// forever is the box of the states that follow period n, if each later period costs within a range.
func (a *adapter) forever(n int, least, most float64) (problem.Box, error) {
	last, err := a.period(max(n, 1))
	if err != nil {
		return problem.Box{}, err
	}
	sum := math.Pow(a.Tail.growth, float64(n)) / (1 - a.Discount*a.Tail.growth)
	margin := 1e-12 * max(-least, most)
	return problem.Box{
		Lower: slices.Repeat([]float64{(least - margin) * sum}, last.Next),
		Upper: slices.Repeat([]float64{(most + margin) * sum}, last.Next),
	}, nil
}

func (a *adapter) outlook(n int) (problem.Box, error) {
	least, most := a.costs()
	return a.forever(n, least, most)
}

// forecast takes in the known periods after n, as well as the unknown.
func (a *adapter) forecast(ctx context.Context, n int) (problem.Box, error) {
	least, most := a.costs()
	hasDeadEnds := false
	for later := n + 1; later <= a.Tail.periods; later++ {
		p, err := a.period(later)
		if err := cmp.Or(err, limit.Check(ctx)); err != nil {
			return problem.Box{}, err
		}
		for _, cost := range p.Cost {
			least, most = min(least, cost), max(most, cost)
		}
		hasDeadEnds = hasDeadEnds || len(slices.Compact(slices.Clone(p.First))) < len(p.First)
	}
	box, err := a.forever(n, least, most)
	for s := 0; hasDeadEnds && s < len(box.Upper); s++ {
		box.Upper[s] = math.Inf(1)
	}
	return box, err
}
