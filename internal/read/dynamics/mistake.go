package dynamics

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/base/diag"
)

var errNoValue = errors.New("a parameter has no value")

// A fate is the worst that can follow a case. An action that is not allowed makes no mistakes.
type fate uint8

const (
	sound fate = iota
	mistaken
	forbidden
)

// A mistake is where an allowed action leads to one.
type mistake struct {
	state   int       // among those of the layers
	options []float64 // of the actions so far
	then    int32     // the case of the next substage that holds it, or -1 if the last action does
	fates   [][]fate  // by draw
}

// A foresight knows what can follow the pairs.
type foresight struct {
	isFaulty bool            // some draw holds a mistake, even if nothing allowed leads there
	fates    func() [][]fate // by draw
}

// fatesOfJoint takes a layer for each substage.
func (m *Model) fatesOfJoint(layers []*layer) foresight {
	draws := layers[m.lastAction:]
	return foresight{slices.ContainsFunc(draws, (*layer).isFaulty), func() [][]fate { return fatesOf(draws, make([]fate, m.states)) }}
}

// fatesOfParts takes the layers of a trunk, and the motions that follow it.
func (m *Model) fatesOfParts(trunk []*layer, motions []*motion) foresight {
	draws, cases := trunk[m.lastAction:], trunk[len(trunk)-1].next
	return foresight{slices.ContainsFunc(draws, (*layer).isFaulty) || slices.ContainsFunc(motions, (*motion).hasMistake), func() [][]fate {
		byPart := lo.Map(motions, func(mo *motion, _ int) []fate { return mo.fates(m.states) })
		return fatesOf(draws, cases.tuples.fates(cases.count, byPart))
	}}
}

// firstMistake looks through the layers from the first on. It returns nil if there is none.
func (m *Model) firstMistake(layers []*layer, ahead foresight) *mistake {
	for k, l := range layers[:m.lastAction] {
		if len(l.unlisted) > 0 {
			options, state := path(layers[m.lastState:k], l.unlisted[0])
			return &mistake{state, options, l.unlisted[0], nil}
		}
	}
	actions := layers[m.lastAction-1]
	if !ahead.isFaulty && !actions.isFaulty() {
		return nil
	}
	fates := ahead.fates()
	for edge, target := range actions.target {
		_, isFaulty := slices.BinarySearch(actions.faulty, int32(edge))
		if then := fates[0][target]; then == mistaken || isFaulty && then == sound {
			options, state := path(layers[m.lastState:m.lastAction], int32(edge))
			return &mistake{state, options, lo.Ternary(isFaulty, -1, target), fates}
		}
	}
	return nil
}

// account says what a mistake is, given a layer for each substage, and the number of its state among all.
func (m *Model) account(found *mistake, layers []*layer, t, state int) error {
	chosen := append(m.stateValues(state), found.options...)
	if found.then < 0 {
		return m.explain(m.substages[m.lastAction-1], t, chosen, nil)
	}
	return m.inquire(layers, t, chosen, found.then, append(make([][]fate, m.lastAction), found.fates...))
}

// fatesOf returns the fate of each case of some draws, and last the given ones of what they lead to.
func fatesOf(draws []*layer, last []fate) [][]fate {
	fates := append(make([][]fate, len(draws)), last)
	for k, l := range slices.Backward(draws) {
		for c, cost := range l.cost {
			worst := sound
			if _, isFaulty := slices.BinarySearch(l.faulty, int32(c)); isFaulty {
				worst = mistaken
			} else if math.IsInf(cost, 1) {
				worst = forbidden
			}
			for _, target := range l.target[l.first[c]:l.first[c+1]] {
				worst = max(worst, fates[k+1][target])
			}
			fates[k] = append(fates[k], worst)
		}
	}
	return fates
}

// inquire follows a case of the substage after the chosen ones to its mistake.
func (m *Model) inquire(layers []*layer, t int, chosen []float64, c int32, fates [][]fate) error {
	k := len(chosen)
	s, cases := m.substages[k], layers[k-1].next
	w := &writer{batch: m.newBatch(s, t), values: make([]float64, len(s.live)), layer: &layer{next: &frontier{width: len(s.live)}}}
	w.each(cases, int(c), int(c)+1, w.bind)
	if weights := w.of(s.Weight); slices.ContainsFunc(weights, math.IsNaN) {
		return m.explain(s, t, append(chosen, w.of(s.Value)[slices.IndexFunc(weights, math.IsNaN)]), w.mistakes[0])
	}
	if w.mistakes[0] != nil {
		return m.explain(s, t, chosen, w.mistakes[0])
	}
	known := frontier{width: len(s.live)}
	for next := range layers[k].next.count {
		known.merge(layers[k].next.at(next))
	}
	for lane, outcome := range w.of(s.Value) {
		_, _, ok := w.follow(lane)
		switch {
		case w.prob[lane] == 0:
		case !ok:
			return m.explain(s, t, append(chosen, outcome), nil)
		case s.next == nil && fates[k+1][known.merge(w.values)] == mistaken:
			return m.inquire(layers, t, append(chosen, outcome), known.merge(w.values), fates)
		}
	}
	return m.explain(s, t, chosen, nil)
}

// explain finds the first operation without a result in a substage, given the options chosen so far.
// If there is none, the mistake is the one given or, failing that, an infinite cost.
func (m *Model) explain(s *substage, t int, chosen []float64, otherwise *diag.Error) error {
	values := make([]float64, len(m.nodes))
	for k, option := range chosen {
		values[m.choices[k].Value.id] = option
	}
	for _, n := range m.nodes {
		if n.kind != chosenNode && n.level <= len(chosen) {
			values[n.id] = n.applyAt(argsOf(n, values), t)
		}
	}
	var err error
	for _, root := range s.roots() {
		if err == nil && math.IsNaN(values[root.id]) {
			err = blame(root, values, t)
		}
	}
	placed, _ := errors.AsType[*diag.Error](err)
	placed = cmp.Or(placed, otherwise, m.Fail("inf is for bounds only; rule an action out with a constraint", "the objective is not a finite number"))
	where := []string{fmt.Sprint("period ", m.Skipped+t)}
	for k, atom := range m.atoms(chosen) {
		where = append(where, m.choices[k].Name+" = "+atom.String())
	}
	told := *placed
	told.Msg += ", in " + strings.Join(where, ", ")
	return &told
}

func argsOf(n *Node, values []float64) []float64 {
	return lo.Map(n.args, func(arg *Node, _ int) float64 { return values[arg.id] })
}

// blame follows a NaN to where it arose.
func blame(n *Node, values []float64, t int) error {
	args := argsOf(n, values)
	cause := slices.IndexFunc(args, math.IsNaN)
	if n.kind == selectNode && cause > 0 && args[0] == 0 {
		cause = 2
	}
	switch {
	case n.kind == dataNode:
		return n.data.Fault(t)
	case cause >= 0:
		return blame(n.args[cause], values, t)
	case n.kind == lookupNode:
		return n.table[int(args[0])].Fault(t)
	case n.fault != nil:
		return n.fault(args)
	}
	return nil
}
