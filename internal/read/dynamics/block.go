package dynamics

import (
	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// A blockWriter works out a few states on their own, on one thread. Each block takes the memory of the last.
type blockWriter struct {
	*Model
	writers []*writer
	layers  []*layer // by substage; those of the states have only their cases
}

func (m *Model) newBlockWriter(substages []*substage, t int) *blockWriter {
	return &blockWriter{
		Model: m, writers: lo.Map(substages, func(s *substage, _ int) *writer { return m.newWriter(s, t) }),
		layers: lo.Map(substages, func(s *substage, _ int) *layer { return &layer{next: &frontier{width: len(s.live)}} }),
	}
}

// write fills the layers for some states.
func (b *blockWriter) write(states []int) {
	b.enter(states)
	for k := b.lastState; k < len(b.layers); k++ {
		b.advance(k)
	}
}

// enter finds the cases of some states, one for each.
func (b *blockWriter) enter(states []int) {
	cases, stride := &frontier{count: len(states)}, b.states
	for k, w := range b.writers[:b.lastState] {
		list, next := w.Segments[0].List, b.layers[k].next
		stride /= list.Len()
		w.given(cases, lo.Map(states, func(s, _ int) float64 { return list.At(s / stride % list.Len()) }))
		next.count, next.values = len(states), extended(next.values[:0], len(states)*next.width)
		for i, n := range w.substage.live {
			for c, x := range w.of(n) {
				next.values[c*next.width+i] = x
			}
		}
		cases = next
	}
}

// advance fills layer k from the cases before it. Where it merges cases, those of earlier blocks keep their numbers.
func (b *blockWriter) advance(k int) {
	w, l, cases := b.writers[k], b.layers[k], b.layers[k-1].next
	if !w.merges {
		l.next.values, l.next.count = l.next.values[:0], 0
	}
	*l = layer{first: append(l.first[:0], 0), target: l.target[:0], number: l.number[:0], cost: l.cost[:0], next: l.next}
	w.fill(l, cases, 0, cases.count)
}

// mistakeIn returns the first mistake that an allowed action of a state can lead to, or nil.
func (m *Model) mistakeIn(t, state int) error {
	b := m.newBlockWriter(m.substages, t)
	b.enter([]int{state})
	for k, s := range m.substages[m.lastState:] {
		lanes := b.layers[m.lastState+k-1].next.count * s.usualOptions()
		if err := limit.Foresee("to place a mistake in the formulas", 2*limit.Bytes(lanes*(20+8*len(s.live))), m.allowed); err != nil {
			return err
		}
		b.advance(m.lastState + k)
	}
	if found := m.firstMistake(b.layers, m.fatesOfJoint(b.layers)); found != nil {
		return m.account(found, b.layers, t, state)
	}
	return nil
}

// pairsOf is a period without its draws, from the layers up to the last action.
func (m *Model) pairsOf(layers []*layer) problem.Period {
	actions, names := layers[m.lastAction-1], labels{Model: m}
	for _, l := range layers[m.lastState:m.lastAction] {
		names.actions = append(names.actions, &layer{first: l.first, number: l.number})
	}
	p := problem.Period{First: layers[m.lastState].first, Cost: actions.cost, Target: actions.target, Next: m.states, Labels: names}
	for _, l := range layers[m.lastState+1 : m.lastAction] {
		p.First = lo.Map(p.First, func(edge int32, _ int) int32 { return l.first[edge] })
	}
	return p
}
