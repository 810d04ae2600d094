package dynamics

import (
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

// The work of a survey is counted in operations on one lane.
const (
	// censusWork is spent on period 1, and again on all later ones together.
	censusWork = 50_000_000
	// footprintWork is enough to tell the order of a period's size.
	footprintWork = 10_000_000
)

// A survey works out samples of the states, for as long as it has work left.
type survey struct {
	*Model
	left int
}

// A sample is what some states of a period were found to have.
type sample struct {
	states, pairs, work int
}

// Census implements [problem.Formulas].
func (m *Model) Census(periods int) (problem.Census, error) {
	first, err := (&survey{m, censusWork}).largest(1, len(m.substages))
	counted := first
	if first.states < m.states {
		counted, _ = (&survey{m, censusWork / 2}).largest(1, m.lastAction)
	}
	census := problem.Census{States: m.states, Pairs: counted.scaledTo(m.states), IsEstimated: counted.states < m.states, IsPartial: first.states < m.states}
	if err != nil || first.states == 0 {
		return census, err
	}
	later, rest := distinct(m.data, 1, min(periods, series.MaxTable))[1:], &survey{m, censusWork}
	share := 0.8 * censusWork / float64(first.work) / float64(max(1, len(later))) // leaves room for periods that take more
	states := max(1, int(min(share, 1)*float64(first.states)))
	for _, t := range later {
		found, err := rest.take(t, states, len(m.substages))
		if census.IsPartial = census.IsPartial || found.states < m.states; err != nil || found.states == 0 {
			return census, err
		}
	}
	census.IsPartial = census.IsPartial || periods > series.MaxTable
	return census, nil
}

// scaledTo is the number of pairs in so many states like the sample's, or -1 if that has none.
func (s sample) scaledTo(states int) int64 {
	if s.states == 0 {
		return -1
	}
	return int64(math.Round(float64(s.pairs) * float64(states) / float64(s.states)))
}

// distinct lists the periods in a range whose data no earlier one in it has.
func distinct(data []series.Series, first, last int) []int {
	return lo.UniqBy(lo.RangeFrom(first, max(1, last-first+1)), func(t int) string { return valuesAt(data, t) })
}

// largest takes ever larger samples up to a level, and returns the last for which there was work left.
func (s *survey) largest(t, level int) (last sample, err error) {
	for states := 1; last.states < s.states; states = min(8*states, s.states) {
		if last.states > 0 { // the work grows no faster than the sample
			states = min(states, int(float64(s.left)/float64(last.work)*float64(last.states)))
		}
		if states <= last.states {
			break
		}
		next, err := s.take(t, states, level)
		if err != nil || next.states == 0 {
			return last, err
		}
		last = next
	}
	return last, nil
}

// spreadOver picks some of the numbers below n, in order. Steps of the golden ratio fall into step with no state's set.
func spreadOver(n, count int) []int {
	if count == n {
		return lo.Range(n)
	}
	picked := lo.Times(count, func(k int) int { _, share := math.Modf(float64(k) * (math.Phi - 1)); return int(share * float64(n)) })
	slices.Sort(picked)
	return picked
}

// take works out so many states of period t up to a level and, if that is the last, returns the first mistake in them.
// The sample is empty if there is not enough work left.
func (s *survey) take(t, count, level int) (sample, error) {
	substages, before, isWhole := s.substages[:level], s.left, level == len(s.substages)
	if s.left -= count * lo.SumBy(substages[:s.lastState], (*substage).work); s.left < 0 {
		return sample{}, nil
	}
	states := spreadOver(s.states, count)
	isSplit := isWhole && s.split != nil && s.arrivesSoundly(t, states)
	if isSplit {
		substages = s.split.trunk
	}
	b := s.newBlockWriter(substages, t)
	if b.enter(states); !s.advance(b, s.lastState) {
		return sample{}, nil
	}
	fates := s.fatesOfJoint(b.layers)
	if isSplit {
		var motions []*motion
		for k, p := range s.split.parts {
			inputs, part := b.layers[len(b.layers)-1].next.tuples.inputs[k], s.newBlockWriter(p.draws, t)
			part.writers, part.layers = slices.Insert(part.writers, 0, nil), slices.Insert(part.layers, 0, &layer{next: inputs})
			if !s.advance(part, 1) {
				return sample{}, nil
			}
			motions = append(motions, &motion{layers: part.layers[1:], inputs: inputs})
		}
		fates = s.fatesOfParts(b.layers, motions)
	}
	found := sample{count, len(b.layers[s.lastAction-1].target), before - s.left}
	if !isWhole {
		return found, nil
	}
	if mistake := s.firstMistake(b.layers, fates); mistake != nil {
		return found, s.mistakeIn(t, states[mistake.state])
	}
	return found, nil
}

// arrivesSoundly reports whether it has a finite cost to reach each of some states. If not, only the joint
// outcomes can tell whether that matters.
func (s *survey) arrivesSoundly(t int, states []int) bool {
	if s.split.arrival == nil {
		return true
	}
	s.left -= len(states) * lo.SumBy(s.split.arrival, (*substage).work)
	b := s.newBlockWriter(s.split.arrival, t)
	b.enter(states)
	return allFinite(b.layers[s.lastState-1].next.values)
}

// advance fills a block's layers from one on, and reports whether there was enough work left.
func (s *survey) advance(b *blockWriter, from int) bool {
	const toBegin = 2000
	for k := from; k < len(b.layers); k++ {
		w := b.writers[k]
		if s.left -= toBegin + len(s.nodes) + b.layers[k-1].next.count*w.usualOptions()*w.work(); s.left < 0 {
			return false
		}
		b.advance(k)
		s.warnOfRounding(w.substage, b.layers[k])
	}
	return true
}

// work is what one lane takes. To carry a value on takes several operations.
func (s *substage) work() int { return 4 + len(s.code) + len(s.carried) + 4*len(s.live) }

// Footprint implements [problem.Formulas]. Periods share all of their pairs that their data do not change.
func (m *Model) Footprint(first, last int) limit.Bytes {
	const ofCost, ofRest = 8, 12 // by pair; to join a layer's pieces takes as much again
	actions := m.substages[m.lastState:m.lastAction]
	shaping := lo.FlatMap(actions, func(s *substage, _ int) []*Node { return append(s.needs(), s.Weight, s.allowed, s.next) })
	shaping = append(shaping, actions[len(actions)-1].live...)
	forms := func(roots ...*Node) float64 { return float64(len(distinct(varyingIn(upstream(roots)), first, last))) }
	each := ofRest*(1+forms(shaping...)) + ofCost*(1+forms(append(shaping, actions[len(actions)-1].cost)...))
	pairs := float64(m.states) * lo.ProductBy(actions, func(s *substage) float64 { return float64(s.usualOptions()) })
	if pairs > lanesAPiece {
		if counted, _ := (&survey{m, footprintWork}).largest(first, m.lastAction); counted.states > 0 {
			pairs = float64(counted.scaledTo(m.states))
		}
	}
	return limit.Bytes(min(pairs*each, 1<<62))
}
