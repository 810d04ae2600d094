package average

import (
	"context"
	"slices"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/linalg/twofold"
)

// A stopping looks for the least cost of getting to one of some loops and staying there, at a price. Moving within
// a loop is free, so its states have one value and one choice: to stay, or to leave by some pair of one of them.
type stopping struct {
	iteration
	prices []twofold.Number // by loop
	exit   []int32          // by loop: a pair, or None to stay

	members [][]int32 // by loop
}

// stop starts from some values and choices, which need not be any good. It overwrites the values. From each state
// with an open pair, such pairs must lead to a loop, and no plan may gain by going round forever elsewhere.
func (e *equations) stop(open check.Pairs, loops check.Loops, prices []twofold.Number, c cost, x check.Potential, choice []int32) *stopping {
	m := &stopping{iteration: e.newIteration(open, loops, c, x, choice), prices: prices, exit: slices.Repeat([]int32{check.None}, loops.Count)}
	m.members = make([][]int32, loops.Count)
	for _, s := range loops.Members() {
		m.members[loops.Of[s]] = append(m.members[loops.Of[s]], s)
	}
	m.Steer(open, loops.Members(), m.choice)
	return m
}

// leaveLike starts from the exits of another stopping, where they are exits here too.
func (m *stopping) leaveLike(other *stopping) {
	for _, exit := range other.exit {
		if exit != check.None && m.open[exit] && m.loops.Of[m.From(exit)] != check.None && !m.loops.Pairs[exit] {
			m.exit[m.loops.Of[m.From(exit)]] = exit
		}
	}
}

// finish runs policy iteration to its end. No switch is made that gains less than some floor.
func (m *stopping) finish(ctx context.Context, floor float64) error {
	leaving := m.open.Where(func(pair int32) bool { return !m.loops.Pairs[pair] })
	for {
		m.write()
		if err := m.evaluate(ctx, 0); err != nil {
			return err
		}
		m.level()
		before := m.switches
		if m.improve(leaving, max(floor, faint*scale(m.x, m.states))); m.switches == before || m.isHopeless() {
			return nil
		}
	}
}

// write sets the policy's equations.
func (m *stopping) write() {
	for _, s := range m.states {
		pair, loop := m.choice[s], m.loops.Of[s]
		if m.gain[s] = check.None; loop != check.None {
			pair = m.exit[loop]
		}
		switch {
		case pair == check.None:
			m.pay[s], m.next[s], m.x.Values[s] = m.prices[loop], check.None, m.prices[loop]
		case m.From(pair) != s:
			m.pay[s], m.next[s] = twofold.Number{}, m.From(pair)
		default:
			m.pay[s], m.next[s] = m.cost(pair), m.Index[pair]
		}
	}
}

// level gives the states of a loop the very same value.
func (m *stopping) level() {
	for _, s := range m.states {
		if loop := m.loops.Of[s]; loop != check.None && m.exit[loop] == check.None {
			m.x.Values[s] = m.prices[loop]
		} else if loop != check.None {
			m.x.Values[s] = m.x.Values[m.From(m.exit[loop])]
		}
	}
	m.x.Expect()
}

// improve switches where that gains, and lowers the value there at once. The news then travels back along the arcs, for
// about as long as three passes take, and so crosses a long chain in one round. A loop that has left stays again if its price is the better.
func (m *stopping) improve(leaving check.Pairs, floor float64) {
	queue, isQueued := slices.Clone(m.states), make([]bool, m.Len())
	for _, s := range queue {
		isQueued[s] = true
	}
	tell := func(node int32) {
		for _, arc := range m.Into(node) {
			if from := m.From(arc); !isQueued[from] && (from >= m.States || leaving[arc]) {
				isQueued[from], queue = true, append(queue, from)
			}
		}
	}
	for budget := 3 * len(m.Index); len(queue) > 0 && budget > 0; queue = queue[1:] {
		node := queue[0]
		isQueued[node], budget = false, budget-int(m.Start[node+1]-m.Start[node])
		if node >= m.States {
			m.x.ExpectAt(node)
			tell(node)
			continue
		}
		for _, s := range m.improveAt(node, leaving, floor) {
			tell(s)
			budget--
		}
	}
}

// improveAt returns the states whose value it has lowered by a switch.
func (m *stopping) improveAt(s int32, leaving check.Pairs, floor float64) []int32 {
	choice, alike, loop := &m.choice[s], []int32{s}, m.loops.Of[s]
	if loop != check.None {
		choice, alike = &m.exit[loop], m.members[loop]
	}
	var incumbent twofold.Number
	if *choice != check.None {
		incumbent, _ = m.q(*choice)
	}
	var value twofold.Number
	switch best, _ := m.best(s, leaving, incumbent, floor); {
	case best != check.None:
		q, _ := m.q(best)
		*choice, value = best, m.x.Values[s].Plus(q)
	case loop != check.None && m.x.Values[s].Plus(incumbent).Minus(m.prices[loop]).Float() > floor:
		*choice, value = check.None, m.prices[loop]
	default:
		return nil
	}
	m.switches++
	for _, member := range alike {
		m.x.Values[member] = value
	}
	return alike
}

// policy makes the choices whole: a loop keeps to some given ones, or else heads for its exit.
func (m *stopping) policy(staying []int32) []int32 {
	choice := slices.Clone(m.choice)
	var exits []int32
	for _, s := range m.loops.Members() {
		choice[s] = staying[s]
		if exit := m.exit[m.loops.Of[s]]; exit != check.None && m.From(exit) == s {
			choice[s], exits = exit, append(exits, s)
		}
	}
	m.Steer(m.loops.Pairs, exits, choice)
	return choice
}
