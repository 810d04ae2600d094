package dynamics

import (
	"slices"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

// Trace tallies each let in period t, over a plan's visits and the draws that follow them.
func (m *Model) Trace(t int, visits []problem.Visit) []problem.Tally {
	tallies := lo.Map(m.Lets, func(let Let, _ int) problem.Tally { return problem.Tally{Member: let.Member} })
	chosen := make([][]float64, m.lastAction) // by level, then by visit
	masses := make([]float64, len(visits))
	for v, visit := range visits {
		if visit.Labels == nil {
			period, err := m.Compact(t)
			if err != nil {
				return tallies // it was built before, or there would be no visits
			}
			visit.Labels = period.Labels
		}
		options, _ := path(visit.Labels.(labels).actions, int32(visit.Pair))
		for k, x := range append(m.stateValues(visit.State), options...) {
			chosen[k] = append(chosen[k], x)
		}
		masses[v] = visit.Chance
	}
	cases := &frontier{count: len(visits)}
	for k, s := range m.tracingSubstages() {
		tracer := &tracer{Model: m, batch: m.newBatch(s, t), tallies: tallies, masses: masses, next: frontier{width: len(s.live)}}
		switch {
		case k < m.lastAction:
			tracer.given(cases, chosen[k])
			tracer.record()
		case k < len(m.tracing)-1:
			tracer.each(cases, 0, cases.count, tracer.record)
		default:
			tracer.recall(cases)
		}
		cases, masses = &tracer.next, tracer.moved
	}
	return tallies
}

// TracedData lists all that changes the lets from period to period.
func (m *Model) TracedData() []series.Series { return dataOf(m.tracingSubstages()) }

// tracingSubstages are the substages as far as the last that a let needs, with the lets as their purpose.
func (m *Model) tracingSubstages() []*substage {
	if m.tracing == nil {
		substages, last := m.Graph.substages(), 0
		for _, let := range m.Lets {
			level := max(let.level, 1)
			substages[level-1].watched, last = append(substages[level-1].watched, let.Node), max(last, level)
		}
		m.tracing = substages[:last]
		m.schedule(m.tracing, nil)
	}
	return m.tracing
}

// A tracer moves the probability of each case through one substage.
type tracer struct {
	*Model
	*batch
	tallies []problem.Tally
	masses  []float64 // by case
	byLane  []float64

	next  frontier
	moved []float64
}

func (tr *tracer) record() {
	tr.byLane = slices.Grow(tr.byLane[:0], tr.lanes())
	masses := tr.byLane[:tr.lanes()]
	for c := range len(tr.start) - 1 {
		for lane := tr.start[c]; lane < tr.start[c+1]; lane++ {
			masses[lane] = tr.masses[tr.first+c]
			if tr.role == Draw {
				masses[lane] *= tr.prob[lane]
			}
		}
	}
	tr.tally(tr.tallies, 0, masses)
	if tr.level == len(tr.tracing) {
		return
	}
	values := make([]float64, len(tr.live))
	for lane, mass := range masses {
		for k, n := range tr.live {
			values[k] = tr.of(n)[lane]
		}
		switch {
		case tr.level < tr.lastAction:
			tr.next.add(values)
			tr.moved = append(tr.moved, mass)
		case mass > 0:
			c := int(tr.next.merge(values))
			if c == len(tr.moved) {
				tr.moved = append(tr.moved, 0)
			}
			tr.moved[c] += mass
		}
	}
}

// tally counts the lets of this substage in the lanes from one on.
func (tr *tracer) tally(tallies []problem.Tally, from int, masses []float64) {
	for k, let := range tr.Lets {
		switch {
		case max(let.level, 1) != tr.level:
		case let.IsText:
			for lane, mass := range masses {
				tallies[k].Add(tr.Atom(tr.of(let.Node)[from+lane]), mass)
			}
		default:
			tallies[k].AddNumbers(tr.of(let.Node)[from:], masses)
		}
	}
}

// A tallyCache holds the tallies of each case that the last draw has been traced for, with the same data.
type tallyCache struct {
	data    string
	cases   frontier
	tallies [][]problem.Tally
}

// recall is record for the last draw. Periods that are alike visit much the same cases.
func (tr *tracer) recall(cases *frontier) {
	known := &tr.tallyCache
	if data := valuesAt(tr.varying, tr.t); data != known.data || known.tallies == nil {
		*known = tallyCache{data: data, cases: frontier{width: cases.width}}
	}
	places := lo.Times(cases.count, func(c int) int32 { return known.cases.merge(cases.at(c)) })
	tr.each(&known.cases, len(known.tallies), known.cases.count, func() {
		for c, from := range tr.start[:len(tr.start)-1] {
			tallies := make([]problem.Tally, len(tr.Lets))
			tr.tally(tallies, from, tr.prob[from:tr.start[c+1]])
			known.tallies = append(known.tallies, tallies)
		}
	})
	for c, place := range places {
		for k := range tr.tallies {
			tr.tallies[k].Merge(&known.tallies[place][k], tr.masses[c])
		}
	}
}
