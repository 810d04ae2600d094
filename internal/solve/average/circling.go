package average

import (
	"context"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/linalg/twofold"
)

// A circling looks for the least gain of staying in each of some loops, by Howard's policy iteration. Within
// a loop each policy has one closed class, and its relative values have the gain at the loop's first state.
type circling struct {
	iteration
	first   []int32   // by loop
	lead    []float64 // by state: how far its choice, when made, was below the gain
	goal    float64   // for the residuals in the end
	roughly float64   // and for those of the next round
}

// circle starts from some values and choices, which need not be any good. It overwrites the values.
func (e *equations) circle(loops check.Loops, c cost, x check.Potential, choice []int32, goal float64) *circling {
	m := &circling{iteration: e.newIteration(loops.Pairs, loops, c, x, choice), first: make([]int32, loops.Count), lead: make([]float64, e.States), goal: goal}
	for _, s := range slices.Backward(m.states) {
		m.first[loops.Of[s]] = s
	}
	return m
}

// gainAt is that of a state's loop.
func (m *circling) gainAt(s int32) twofold.Number { return m.x.Values[m.first[m.loops.Of[s]]] }

// run makes at most so many rounds, and reports whether the policy is then the best.
func (m *circling) run(ctx context.Context, rounds int) (isOver bool, err error) {
	const ahead = 1e-3 // a policy that is still changing is evaluated to this share of its last change
	for ; rounds > 0; rounds-- {
		m.x.Expect()
		isRough := m.rounds == 0 || m.roughly > m.goal
		change := m.improve()
		if change == 0 && !isRough || m.isHopeless() {
			return true, nil
		}
		if m.rounds == 0 || ahead*change < m.roughly/2 {
			m.roughly = ahead * change
		} else if m.roughly /= 2; m.roughly < faint*scale(m.x, m.states) {
			m.roughly = 0
		}
		if err := m.unite(ctx); err != nil {
			return false, err
		}
		for _, s := range m.states {
			m.pay[s], m.next[s], m.gain[s] = m.cost(m.choice[s]), m.Index[m.choice[s]], m.first[m.loops.Of[s]]
		}
		if err := m.evaluate(ctx, max(m.goal, m.roughly)); err != nil {
			return false, err
		}
	}
	m.x.Expect()
	return false, nil
}

// finish runs to the end.
func (m *circling) finish(ctx context.Context) error {
	_, err := m.run(ctx, math.MaxInt)
	return err
}

// improve returns what the best switch is worth.
func (m *circling) improve() (change float64) {
	floor := max(m.goal, m.roughly, faint*scale(m.x, m.states))
	for _, s := range m.states {
		incumbent, _ := m.q(m.choice[s])
		best, lead := m.best(s, m.open, incumbent, floor)
		if m.lead[s] = m.gainAt(s).Minus(incumbent).Float() + lead; best != check.None {
			m.choice[s], change = best, max(change, lead)
			m.switches++
		}
	}
	return change
}

// unite leads each loop's states to one of the policy's closed classes there: that whose switches promise most.
func (m *circling) unite(ctx context.Context) error {
	classes, err := m.Loops(ctx, m.Chosen(m.choice))
	if err != nil || classes.Count == m.loops.Count {
		return err
	}
	sums, sizes, members := make([]float64, classes.Count), make([]float64, classes.Count), classes.Members()
	for _, s := range members {
		sums[classes.Of[s]] += m.lead[s]
		sizes[classes.Of[s]]++
	}
	promise := func(s int32) float64 { return sums[classes.Of[s]] / sizes[classes.Of[s]] }
	goals := slices.Repeat([]int32{check.None}, m.loops.Count)
	for _, s := range members {
		if goal := &goals[m.loops.Of[s]]; *goal == check.None || promise(s) > promise(*goal) {
			*goal = s
		}
	}
	m.Steer(m.open, goals, m.choice)
	return nil
}
