package average

import (
	"context"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/linalg/twofold"
)

// A cost prices each pair.
type cost func(pair int32) twofold.Number

func free(int32) (nothing twofold.Number) { return nothing }

// An iteration is what the two kinds of policy iteration share.
type iteration struct {
	*equations
	open   check.Pairs
	loops  check.Loops
	cost   cost
	states []int32 // those that have an open pair

	x      check.Potential
	choice []int32
	// An action gives way only to one that is better by some share of their terms, so that ties cannot cycle.
	tie float64

	rounds, switches int
	failures         int  // evaluations that have fallen short
	isAccurate       bool // the last has not
}

func (e *equations) newIteration(open check.Pairs, loops check.Loops, c cost, x check.Potential, choice []int32) iteration {
	it := iteration{equations: e, open: open, loops: loops, cost: c, x: x, choice: slices.Repeat([]int32{check.None}, len(choice)), tie: check.Doubt / 2}
	for pair := range open.All {
		s := e.From(pair)
		if it.choice[s] == check.None {
			it.states = append(it.states, s)
		}
		if it.choice[s] == check.None || choice[s] == pair {
			it.choice[s] = pair
		}
	}
	return it
}

// evaluate solves the equations as they are now.
func (it *iteration) evaluate(ctx context.Context, goal float64) (err error) {
	it.arrange(it.states)
	if it.isAccurate, err = it.solve(ctx, it.x, goal); !it.isAccurate {
		it.failures++
	}
	it.rounds++
	return err
}

// isHopeless reports whether rounding has defeated so many rounds that more would not help.
func (it *iteration) isHopeless() bool {
	const mostFailures, mostRounds = 30, 500
	return it.failures > mostFailures || it.rounds > mostRounds+len(it.states)
}

// q is a pair's cost and the rise that it brings, and the size of their terms.
func (it *iteration) q(pair int32) (twofold.Number, float64) {
	rise, size := it.x.Rise(pair)
	c := it.cost(pair)
	return rise.Plus(c), size + math.Abs(c.Float())
}

// best is the first of a state's best pairs that pass a test, and by how much its q is below a
// given one. It is None unless that is more than a tie, and more than some floor.
func (it *iteration) best(s int32, passes check.Pairs, incumbent twofold.Number, floor float64) (best int32, gain float64) {
	best = check.None
	for pair := it.Start[s]; pair < it.Start[s+1]; pair++ {
		if passes[pair] {
			q, size := it.q(pair)
			if lead := incumbent.Minus(q).Float(); lead > gain+max(floor, it.tie*size) {
				best, gain = pair, lead
			}
		}
	}
	return best, gain
}

// faint is the share of the values below which a difference between them may be noise.
const faint = 1e-24

// scale is the size of a potential at some states.
func scale(x check.Potential, states []int32) (size float64) {
	for _, s := range states {
		size = max(size, math.Abs(x.Values[s].Float()))
	}
	return size
}
