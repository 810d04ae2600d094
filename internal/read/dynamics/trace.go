package dynamics

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/base/parallel"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

// A tracing is the schedule of the lets. Each goes through only the draws that it reads, so it joins no other parts.
type tracing struct {
	chosen *substage // the states and the actions, all at once
	early  []int     // the lets that read no draw
	trails []*trail
}

// A trail is some draws, and the lets that read just those.
type trail struct {
	draws []*substage
	lets  []int

	// The lets' tallies in each case of the last draw, with the same data. Periods that are alike visit much the same cases.
	data    string
	known   frontier
	tallies [][]problem.Tally
}

func (m *Model) newTracing() *tracing {
	plan, byDraws := &tracing{chosen: &substage{}}, map[string]*trail{}
	for k, let := range m.Lets {
		levels := m.drawsReadBy(let.Node)
		if len(levels) == 0 {
			plan.early, plan.chosen.watched = append(plan.early, k), append(plan.chosen.watched, let.Node)
			continue
		}
		key := fmt.Sprint(levels)
		if byDraws[key] == nil {
			byDraws[key] = &trail{draws: lo.Map(levels, func(level, _ int) *substage { return &substage{Choice: m.choices[level-1], level: level} })}
			plan.trails = append(plan.trails, byDraws[key])
		}
		last := byDraws[key].draws[len(levels)-1]
		byDraws[key].lets, last.watched = append(byDraws[key].lets, k), append(last.watched, let.Node)
	}
	chosen := plan.chosen
	for _, tr := range plan.trails {
		m.schedule(tr.draws, nil)
		chosen.watched = append(chosen.watched, tr.draws[0].carried...)
	}
	needed := upstream(chosen.watched)
	slices.SortFunc(needed, func(a, b *Node) int { return cmp.Compare(a.id, b.id) })
	chosen.inputs = lo.Filter(needed, func(n *Node, _ int) bool { return n.level == 0 })
	chosen.code = lo.Filter(needed, func(n *Node, _ int) bool { return n.level > 0 && n.kind != chosenNode })
	chosen.varying = varyingIn(needed)
	return plan
}

// drawsReadBy lists the levels of the draws that a node reads, and of those that their outcomes and chances depend on.
func (m *Model) drawsReadBy(n *Node) (levels []int) {
	read := upstream([]*Node{n})
	for level := n.level; level > m.lastAction; level-- {
		if slices.ContainsFunc(read, func(r *Node) bool { return r.level == level }) {
			draw := m.choices[level-1]
			levels, read = append(levels, level), upstream(slices.Concat(read, draw.needs(), []*Node{draw.Weight}))
		}
	}
	slices.Reverse(levels)
	return levels
}

// TracedData lists all that changes the lets from period to period.
func (m *Model) TracedData() []series.Series {
	return slices.Concat(m.tracing.chosen.varying, lo.FlatMap(m.tracing.trails, func(tr *trail, _ int) []series.Series { return dataOf(tr.draws) }))
}

// mostTraced is the most visits or cases that are held at once.
const mostTraced = 1 << 15

// Trace tallies each let in period t, over a plan's visits and the draws that follow them. The names are those of the visits' period.
func (m *Model) Trace(t int, names problem.Labels, visits []problem.Visit) []problem.Tally {
	tallies := lo.Map(m.Lets, func(let Let, _ int) problem.Tally { return problem.Tally{Member: let.Member} })
	tracers := lo.Map(m.tracing.trails, func(tr *trail, _ int) *tracer { return m.newTracer(tr, tr.draws, t, tallies) })
	chosen, grain := m.newBatch(m.tracing.chosen, t), 1+mostTraced/(1+len(visits))
	for some := range slices.Chunk(visits, mostTraced) {
		masses := lo.Map(some, func(visit problem.Visit, _ int) float64 { return visit.Chance })
		m.retrace(chosen, names.(labels), some)
		for _, k := range m.tracing.early {
			m.count(&tallies[k], m.Lets[k], chosen.of(m.Lets[k].Node), masses)
		}
		parallel.For(m.Threads, len(tracers), grain, func(_, from, to int) {
			for _, tr := range tracers[from:to] {
				tr.receive(chosen, masses)
			}
		})
	}
	for _, tr := range tracers {
		for ; tr != nil; tr = tr.next {
			tr.release()
		}
	}
	return tallies
}

// retrace evaluates the states and the actions of some visits, with a lane for each.
func (m *Model) retrace(b *batch, names labels, visits []problem.Visit) {
	b.start = []int{0, len(visits)}
	columns := lo.Map(m.choices[:m.lastAction], func(c *Choice, _ int) []float64 { return b.resize(c.Value) })
	parallel.For(m.Threads, len(visits), mostTraced/8, func(_, from, to int) {
		for lane := from; lane < to; lane++ {
			options, state := path(names.actions, int32(visits[lane].Pair))
			for k, x := range m.stateValues(state) {
				columns[k][lane] = x
			}
			for k, x := range options {
				columns[m.lastState+k][lane] = x
			}
		}
	})
	b.execute()
}

// count adds some values of a let to a tally, each with its mass.
func (m *Model) count(tally *problem.Tally, let Let, values, masses []float64) {
	if !let.IsText {
		tally.AddNumbers(values, masses)
		return
	}
	for lane, mass := range masses {
		tally.Add(m.Atom(values[lane]), mass)
	}
}

// A tracer gathers the cases of one draw of a trail, and moves their mass on through it.
type tracer struct {
	*batch
	model *Model
	trail *trail
	all   []problem.Tally // by let
	next  *tracer         // nil at the last draw

	cases  frontier
	masses []float64 // by case
}

func (m *Model) newTracer(tr *trail, draws []*substage, t int, all []problem.Tally) *tracer {
	if len(draws) == 0 {
		return nil
	}
	return &tracer{batch: m.newBatch(draws[0], t), model: m, trail: tr, all: all, next: m.newTracer(tr, draws[1:], t, all), cases: frontier{width: len(draws[0].carried)}}
}

// receive takes the mass of each lane of an earlier batch.
func (tr *tracer) receive(from *batch, masses []float64) {
	columns, values := lo.Map(tr.carried, func(n *Node, _ int) []float64 { return from.of(n) }), make([]float64, len(tr.carried))
	for lane, mass := range masses {
		if mass == 0 {
			continue
		}
		for k, column := range columns {
			values[k] = column[lane]
		}
		c := int(tr.cases.merge(values))
		if c == len(tr.masses) {
			tr.masses = append(tr.masses, 0)
		}
		tr.masses[c] += mass
	}
	if tr.cases.count >= mostTraced {
		tr.release()
	}
}

// release moves on all that the tracer holds.
func (tr *tracer) release() {
	if tr.next == nil {
		tr.tally()
	} else {
		tr.each(&tr.cases, 0, tr.cases.count, func() {
			for c, mass := range tr.masses[tr.first:][:len(tr.start)-1] {
				for lane := tr.start[c]; lane < tr.start[c+1]; lane++ {
					tr.prob[lane] *= mass
				}
			}
			tr.next.receive(tr.batch, tr.prob)
		})
	}
	tr.cases, tr.masses = frontier{width: tr.cases.width, values: tr.cases.values[:0]}, tr.masses[:0]
}

// tally counts the lets after the last draw.
func (tr *tracer) tally() {
	trail := tr.trail
	if data := valuesAt(tr.varying, tr.t); data != trail.data || trail.tallies == nil || trail.known.count > mostTraced {
		trail.data, trail.known, trail.tallies = data, frontier{width: tr.cases.width}, nil
	}
	places := lo.Times(tr.cases.count, func(c int) int32 { return trail.known.merge(tr.cases.at(c)) })
	tr.each(&trail.known, len(trail.tallies), trail.known.count, func() {
		for c, from := range tr.start[:len(tr.start)-1] {
			trail.tallies = append(trail.tallies, lo.Map(trail.lets, func(k, _ int) (tally problem.Tally) {
				let := tr.model.Lets[k]
				tr.model.count(&tally, let, tr.of(let.Node)[from:], tr.prob[from:tr.start[c+1]])
				return tally
			}))
		}
	})
	for c, place := range places {
		for at, k := range trail.lets {
			tr.all[k].Merge(&trail.tallies[place][at], tr.masses[c])
		}
	}
}
