package dynamics

import (
	"slices"
)

// blockLayers works out some states on their own, given the layers of all the states. It keeps nothing, and takes one thread.
func (m *Model) blockLayers(states []*layer, t, from, to int) ([]*layer, error) {
	layers, all := slices.Clone(states), states[len(states)-1].next
	cases := &frontier{width: all.width, count: to - from, values: all.values[from*all.width : to*all.width]}
	for _, s := range m.substages[m.lastState:] {
		l, err := m.build(s, t, cases, 1)
		if err != nil {
			return nil, err
		}
		layers, cases = append(layers, l), l.next
	}
	return layers, nil
}

// mistakeIn returns the first mistake that an allowed action of a state can lead to, or nil.
func (m *Model) mistakeIn(t, state int) error {
	layers, err := m.work(m.substages[:m.lastState], t, m.root)
	if err == nil {
		layers, err = m.blockLayers(layers, t, state, state+1)
	}
	if err == nil {
		_, err = m.complete(layers, t, state)
	}
	return err
}
