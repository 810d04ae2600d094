package dynamics

import (
	"context"
	"slices"
	"weak"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/base/limit"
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
	split                 *split // nil unless some draws are independent
	tracing               *tracing
	data                  []series.Series // all that changes from period to period
	lastState, lastAction int             // levels
	states                int
	cut                   *cut

	root         *frontier // the one case before all choices
	store        store
	inUse        map[string]weak.Pointer[builtPeriod] // by their data: those that someone still holds, even if the store does not
	lastExpanded []problem.Draw
	warned       map[*Choice]bool
	enclosed     map[string]*intervalPeriod

	ctx     context.Context // of the solve under way
	allowed limit.Bytes
}

// Model schedules the graph's nodes. No choice may be added afterwards.
func (g *Graph) Model(spec Spec) *Model {
	m := &Model{
		Graph: g, Spec: spec, substages: g.substages(), states: 1,
		root: &frontier{count: 1}, inUse: map[string]weak.Pointer[builtPeriod]{}, warned: map[*Choice]bool{}, enclosed: map[string]*intervalPeriod{},
		ctx: context.Background(), allowed: limit.DefaultMemory(),
	}
	for k, c := range g.choices {
		switch c.role {
		case State:
			m.states, m.lastState = m.states*c.Segments[0].List.Len(), k+1
		case Action:
			m.lastAction = k + 1
		case Draw:
		}
	}
	m.substages[len(m.substages)-1].next, _ = m.nextOf(func(int) bool { return true })
	m.eachTerm(g.Const(1), spec.Cost, func(term *Node, level int, fault Fault) {
		m.substages[level-1].cost = g.plus(m.substages[level-1].cost, term, fault)
	})
	for _, constraint := range spec.Constraints {
		s := m.substages[max(constraint.level, m.lastAction)-1]
		if s.allowed != nil {
			constraint = g.both(s.allowed, constraint)
		}
		s.allowed = constraint
	}
	g.schedule(m.substages, nil)
	m.data, m.cut = dataOf(m.substages), m.placeCut()
	m.split, m.tracing = m.findSplit(), m.newTracing()
	return m
}

// Data lists all that changes the process from period to period.
func (m *Model) Data() []series.Series { return m.data }

// Restrain makes Period fail with a [limit.Reached] rather than outlast ctx or need more memory.
func (m *Model) Restrain(ctx context.Context, memory limit.Bytes) { m.ctx, m.allowed = ctx, memory }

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
