package bellman

import (
	"slices"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
)

// Follow returns the choices that a plan from a start may make in each step, with their chances.
func Follow(steps []result.Step, start int) [][]problem.Visit {
	visits, chances := make([][]problem.Visit, len(steps)), make([]float64, start+1)
	chances[start] = 1
	for t, step := range steps {
		for s, chance := range chances {
			if chance > 0 && step.Choice[s] != result.DeadEnd {
				visits[t] = append(visits[t], problem.Visit{State: s, Pair: int(step.Choice[s]), Chance: chance})
			}
		}
		if t+1 < len(steps) {
			chances = carry(step.Period, step.Choice, chances)
		}
	}
	return visits
}

// A Cycle says from which period, and how often, a plan repeats.
type Cycle struct{ From, Length int }

// longestPath is the most periods that a plan is followed to see it repeat.
const longestPath = 4_000_000

// findCycle follows a plan in which nothing is random until it is back in a state and phase.
func (r *run) findCycle(stepAt func(t int) *result.Step) *Cycle {
	head, length := r.process.Head, r.process.Cycle
	var path, seenAt []int32
	for t, s := 1, int32(r.process.Start); t <= longestPath; t++ {
		step := stepAt(t)
		path = append(path, s)
		if t > head && (t-head-1)%length == 0 {
			if seenAt == nil {
				seenAt = make([]int32, step.States())
			}
			if first := int(seenAt[s]); first > 0 {
				return r.shortened(Cycle{first, t - first}, path, stepAt)
			}
			seenAt[s] = int32(t)
		}
		s = certainOutcome(step.Period, step.Choice[s])
		if s < 0 {
			return nil
		}
	}
	return nil
}

// shortened is the shortest and earliest cycle with the same states and actions. A process with
// other quantities keeps to multiples of its data's cycle, as those may differ within it.
func (r *run) shortened(c Cycle, path []int32, stepAt func(t int) *result.Step) *Cycle {
	alike := func(t, later int) bool {
		a, b, s, z := stepAt(t), stepAt(later), int(path[t-1]), int(path[later-1])
		return slices.Equal(a.State(s), b.State(z)) && slices.Equal(a.Action(int(a.Choice[s])), b.Action(int(b.Choice[z])))
	}
	unit, earliest := 1, 1
	if r.process.Trace != nil {
		unit, earliest = r.process.Cycle, r.process.Head+1
	}
	for length := unit; length < c.Length; length += unit {
		t := c.From
		for c.Length%length == 0 && t+length <= c.From+c.Length && alike(t, t+length) {
			t++
		}
		if t+length > c.From+c.Length {
			c.Length = length
		}
	}
	for c.From > earliest && alike(c.From-1, c.From-1+c.Length) {
		c.From--
	}
	return &c
}

// certainOutcome is the one state that a pair can lead to, or -1 if there are several.
func certainOutcome(p *problem.Period, pair int32) int32 { return onlyOutcome(p.Draws, p.Target[pair]) }

// onlyOutcome is the same for a row of the first of some draws.
func onlyOutcome(draws []problem.Draw, at int32) int32 {
	for k := range draws {
		copies := int32(draws[k].Copies())
		outcomes, _ := draws[k].Vector(int(at / copies))
		if len(outcomes) != 1 {
			return -1
		}
		at = outcomes[0]*copies + at%copies
	}
	return at
}
