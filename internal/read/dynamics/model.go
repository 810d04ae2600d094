package dynamics

import (
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

// A Spec is what a process's formulas say, besides its choices. Each state must have one segment,
// which is a list, and there must be a state and an action.
type Spec struct {
	Discount    float64
	Horizon     int     // if above 0, no later period counts
	Cost        *Node   // as minimized
	Constraints []*Node // each must be true
	Next        []*Node // for each state, the position of its next value in its list
	Lets        []Let

	Atom func(x float64) problem.Atom
	// Fail describes a mistake in the objective.
	Fail      func(hint, message string) *diag.Error
	Warn      func(string)
	Normalize bool // rescale probabilities however far from 1 they sum
	Threads   int
	Skipped   int // the periods before the first, which messages count too
}

// A Let is a quantity that the plan reports.
type Let struct {
	problem.Member
	IsText bool
	*Node
}

// A Model builds the periods of a process. It is not safe for concurrent use.
type Model struct {
	*Graph
	Spec
	substages             []*substage
	varying               [][]series.Series // by substage
	lastState, lastAction int               // levels
	states                int
	cut                   *cut

	built      map[layerKey]*layer
	kept       int // the size of those layers
	warned     map[*substage]bool
	tracing    []*substage
	tallyCache tallyCache
	enclosed   map[string]*intervalPeriod

	ctx     context.Context // of the solve under way
	allowed limit.Bytes
}

// A layerKey is all that a layer depends on, so that periods share what they can.
type layerKey struct {
	before *layer
	data   string
}

// mostKept is the size, in units of four bytes, from which layers are forgotten.
const mostKept = 100_000_000

// Model schedules the graph's nodes. No choice may be added afterwards.
func (g *Graph) Model(spec Spec) *Model {
	m := &Model{
		Graph: g, Spec: spec, substages: g.substages(), states: 1,
		built: map[layerKey]*layer{}, warned: map[*substage]bool{}, enclosed: map[string]*intervalPeriod{},
		ctx: context.Background(), allowed: limit.DefaultMemory(),
	}
	next := g.Const(0)
	for k, c := range slices.Backward(g.choices) {
		switch c.role {
		case State:
			next = g.Binary(series.Add, next, g.Binary(series.Mul, spec.Next[k], g.Const(float64(m.states)), nil), nil)
			m.states, m.lastState = m.states*c.Segments[0].List.Len(), max(m.lastState, k+1)
		case Action:
			m.lastAction = max(m.lastAction, k+1)
		case Draw:
		}
	}
	m.substages[len(m.substages)-1].next = next
	g.spreadCost(m.substages, m.lastAction, g.Const(1), spec.Cost)
	for _, constraint := range spec.Constraints {
		s := m.substages[max(constraint.level, m.lastAction)-1]
		if s.allowed != nil {
			constraint = g.both(s.allowed, constraint)
		}
		s.allowed = constraint
	}
	g.schedule(m.substages)
	m.varying = lo.Map(m.substages, func(s *substage, _ int) []series.Series { return s.varying() })
	m.cut = m.placeCut()
	return m
}

// Data lists all that changes the process from period to period.
func (m *Model) Data() []series.Series { return slices.Concat(m.varying...) }

// Restrain makes Period fail with a [limit.Reached] rather than outlast ctx or need more memory.
func (m *Model) Restrain(ctx context.Context, memory limit.Bytes) { m.ctx, m.allowed = ctx, memory }

// Period builds period t, or the parts of it that no period so far has had.
func (m *Model) Period(t int) (*problem.Period, error) {
	if m.kept > min(mostKept, int(m.allowed/16)) {
		m.built, m.kept = map[layerKey]*layer{}, 0
	}
	layers, before := make([]*layer, len(m.substages)), &layer{next: frontier{count: 1}}
	for k, s := range m.substages {
		key := layerKey{data: valuesAt(m.varying[k], t)}
		if k > 0 {
			key.before = before
		}
		if m.built[key] == nil {
			l, err := m.build(s, t, &before.next)
			if err != nil {
				return nil, err
			}
			m.built[key], m.kept = l, m.kept+l.size()+100
		}
		layers[k], before = m.built[key], m.built[key]
	}
	if before.period == nil {
		if err := m.check(layers, t); err != nil {
			return nil, err
		}
		before.period = m.assemble(layers)
		m.cut.noteDeadEnds(func() bool { return m.hasDeadEnd(before.period, layers) })
	}
	return before.period, nil
}

func valuesAt(data []series.Series, t int) string {
	key := make([]byte, 0, 8*len(data))
	for _, d := range data {
		key = binary.LittleEndian.AppendUint64(key, math.Float64bits(d.At(t)))
	}
	return string(key)
}

func (m *Model) assemble(layers []*layer) *problem.Period {
	actions := layers[m.lastAction-1]
	p := &problem.Period{
		First: layers[m.lastState].first, Cost: actions.cost, Target: actions.target, Next: m.states,
		Labels: labels{m, layers[m.lastState:m.lastAction]},
	}
	for _, l := range layers[m.lastState+1 : m.lastAction] {
		p.First = lo.Map(p.First, func(edge int32, _ int) int32 { return l.first[edge] })
	}
	for k, l := range layers[m.lastAction:] {
		p.Draws = append(p.Draws, problem.Draw{Matrix: sparse.Matrix{Start: l.first, Index: l.target, Value: l.number}, Cost: l.cost})
		if s := m.substages[m.lastAction+k]; l.rounded != 0 && !m.warned[s] {
			warning := s.Fail("", fmt.Sprintf("the probabilities of %s sum to %.12g, and are rescaled", s.Name, l.rounded))
			m.warned[s] = true
			m.Warn(fmt.Sprintf("%s: %s", warning.Pos, warning.Msg))
		}
	}
	return p
}

// labels names the states and the pairs of a period.
type labels struct {
	*Model
	actions []*layer
}

func (m *Model) stateValues(s int) []float64 {
	values := make([]float64, m.lastState)
	for k, c := range slices.Backward(m.choices[:m.lastState]) {
		list := c.Segments[0].List
		values[k], s = list.At(s%list.Len()), s/list.Len()
	}
	return values
}

// path returns the options that lead to an edge of the last of some action layers, and its state.
func path(actions []*layer, edge int32) (options []float64, state int) {
	options = make([]float64, len(actions))
	for k, l := range slices.Backward(actions) {
		options[k], edge = l.number[edge], l.parent(edge)
	}
	return options, int(edge)
}

func (m *Model) atoms(values []float64) []problem.Atom {
	return lo.Map(values, func(x float64, _ int) problem.Atom { return m.Atom(x) })
}

func (l labels) State(s int) []problem.Atom { return l.atoms(l.stateValues(s)) }

func (l labels) Action(pair int) []problem.Atom {
	options, _ := path(l.actions, int32(pair))
	return l.atoms(options)
}
