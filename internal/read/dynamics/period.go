package dynamics

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"weak"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// A builtPeriod is a period as it is built, and with its wide draws written out once that is asked for.
type builtPeriod struct {
	compact  problem.Period
	expanded *problem.Period
}

// mostKept is the size from which the pieces of earlier periods are forgotten.
const mostKept = 400 * limit.MiB

// Compact builds period t, or the pieces of it that no period so far has had. Its draws may be wide.
func (m *Model) Compact(t int) (*problem.Period, error) {
	built, err := m.period(t)
	if err != nil {
		return nil, err
	}
	return &built.compact, nil
}

// Period is like Compact, but no draw is wide.
func (m *Model) Period(t int) (*problem.Period, error) {
	built, err := m.period(t)
	switch {
	case err != nil:
		return nil, err
	case !built.compact.HasWideDraw():
		return &built.compact, nil
	case built.expanded != nil:
		return built.expanded, nil
	}
	p := built.compact
	if err := limit.Foresee("one period", 14*limit.Bytes(lo.SumBy(p.Draws, func(d problem.Draw) int { return len(d.Index) * d.Copies() })), m.allowed); err != nil {
		return nil, err
	}
	p.Draws = slices.Clone(p.Draws)
	for k, draw := range p.Draws {
		if draw.Width > 1 {
			p.Draws[k] = m.expand(&draw, lo.NthOrEmpty(m.lastExpanded, k))
		}
	}
	built.expanded, m.lastExpanded = &p, p.Draws
	return &p, nil
}

// expand writes out a wide draw, with the arrays of an older one where they are the same.
func (m *Model) expand(wide *problem.Draw, older problem.Draw) problem.Draw {
	if len(wide.Value) == 0 {
		return wide.Expanded()
	}
	draw, _ := recall(&m.store, &m.store.expanded, &wide.Value[0], func() (problem.Draw, int, error) {
		draw := wide.Expanded()
		return draw, 4*(shared(&draw.Start, older.Start)+shared(&draw.Index, older.Index)) + 8*(len(draw.Value)+len(draw.Cost)), nil
	})
	return draw
}

func (m *Model) period(t int) (*builtPeriod, error) {
	key := valuesAt(m.data, t)
	if built := m.inUse[key].Value(); built != nil {
		return built, nil
	}
	if limit.Bytes(m.store.size) > min(mostKept, m.allowed/4) {
		m.store.forget()
		m.inUse = lo.OmitBy(m.inUse, func(_ string, p weak.Pointer[builtPeriod]) bool { return p.Value() == nil })
	}
	m.store.round++
	built, err := recall(&m.store, &m.store.periods, key, func() (*builtPeriod, int, error) {
		p, err := m.buildPeriod(t)
		return &builtPeriod{compact: p}, 4 * m.states, err
	})
	if err != nil {
		return nil, err
	}
	if m.inUse[key] = weak.Make(built); len(m.data) == 0 { // no other period will be built
		m.store = store{periods: m.store.periods}
	}
	return built, nil
}

// errJoint says that a split does not pay.
var errJoint = errors.New("the parts are better drawn jointly")

func (m *Model) buildPeriod(t int) (problem.Period, error) {
	if m.split != nil {
		p, err := m.buildInParts(t)
		if !errors.Is(err, errJoint) {
			return p, err
		}
		m.split, m.store.layers, m.store.latest = nil, nil, nil
	}
	layers, err := m.work(m.substages, t, m.root)
	if err != nil {
		return problem.Period{}, err
	}
	return m.complete(layers, t)
}

// work returns the layers of some substages in turn, from the cases of the first.
func (m *Model) work(substages []*substage, t int, cases *frontier) ([]*layer, error) {
	layers := make([]*layer, len(substages))
	for k, s := range substages {
		l, err := recall(&m.store, &m.store.layers, layerKey{s, cases, valuesAt(s.varying, t)}, func() (*layer, int, error) {
			l, err := m.build(s, t, cases, m.Threads)
			if err != nil {
				return nil, 0, err
			}
			return l, m.store.share(s, l), nil
		})
		if err != nil {
			return nil, err
		}
		m.warnOfRounding(s, l)
		layers[k], cases = l, l.next
	}
	return layers, nil
}

func (m *Model) warnOfRounding(s *substage, l *layer) {
	if l.rounded != 0 && !m.warned[s.Choice] {
		warning := s.Fail("", fmt.Sprintf("the probabilities of %s sum to %.12g, and are rescaled", s.Name, l.rounded))
		m.warned[s.Choice] = true
		m.Warn(fmt.Sprintf("%s: %s", warning.Pos, warning.Msg))
	}
}

// complete makes a period of a layer for each substage.
func (m *Model) complete(layers []*layer, t int) (problem.Period, error) {
	ahead := m.fatesOfJoint(layers)
	if found := m.firstMistake(layers, ahead); found != nil {
		return problem.Period{}, m.account(found, layers, t, found.state)
	}
	return m.assemble(layers, ahead), nil
}

func (m *Model) assemble(layers []*layer, ahead foresight) problem.Period {
	p := m.pairsOf(layers)
	p.Draws = drawsOf(layers[m.lastAction:])
	m.cut.noteDeadEnds(func() bool { return hasDeadEnd(&p, ahead.fates()[0]) })
	return p
}

func drawsOf(layers []*layer) []problem.Draw {
	return lo.Map(layers, func(l *layer, _ int) problem.Draw { return l.draw() })
}

func (l *layer) draw() problem.Draw {
	return problem.Draw{Matrix: sparse.Matrix{Start: l.first, Index: l.target, Value: l.number}, Cost: l.cost}
}

func (m *Model) buildInParts(t int) (p problem.Period, err error) {
	trunk, err := m.work(m.split.trunk, t, m.root)
	if err != nil {
		return p, err
	}
	last := trunk[len(trunk)-1]
	motions, err := m.motions(t, last.next.tuples)
	if err != nil {
		return p, err
	}
	ahead := m.fatesOfParts(trunk, motions)
	if found := m.firstMistake(trunk, ahead); found != nil {
		return p, cmp.Or(m.mistakeIn(t, found.state), errJoint)
	}
	p = m.assemble(trunk, ahead)
	return p, m.addParts(&p, t, last, motions)
}

func (m *Model) motions(t int, cases *tuples) ([]*motion, error) {
	motions := make([]*motion, len(m.split.parts))
	for k, p := range m.split.parts {
		layers, err := m.work(p.draws, t, cases.inputs[k])
		if err != nil {
			return nil, err
		}
		motions[k], _ = recall(&m.store, &m.store.motions, motionKey{cases.inputs[k], valuesAt(dataOf(p.draws), t)}, func() (*motion, int, error) {
			return newMotion(cases.inputs[k], layers), lo.SumBy(layers, (*layer).bytes), nil
		})
	}
	return motions, nil
}

// addParts makes the trunk of a period, which ends in the given layer, lead on through the parts.
func (m *Model) addParts(p *problem.Period, t int, last *layer, motions []*motion) error {
	shapes := strings.Join(lo.Map(motions, func(mo *motion, _ int) string { return mo.shape }), "")
	whole, err := recall(&m.store, &m.store.products, productKey{last.next, shapes}, func() (*product, int, error) {
		whole := m.newProduct(last.next, motions)
		if whole == nil {
			return nil, 0, errJoint
		}
		return whole, 4*len(whole.rows) + lo.SumBy(whole.factors, func(f factor) int { return 8*len(f.start) + 4*len(f.index) }), nil
	})
	if err != nil {
		return err
	}
	if len(p.Draws) == 0 { // each pair is a case of its own
		p.Target = whole.rows
	} else {
		common := &layer{first: slices.Clone(last.first), number: slices.Clone(last.number), cost: last.cost}
		common.target = lo.Map(last.target, func(c int32, _ int) int32 { return whole.rows[c] })
		common.sortRows()
		p.Draws[len(p.Draws)-1], m.store.size = common.draw(), m.store.size+4*len(common.first)+12*cap(common.target)
	}
	for k := range whole.factors {
		f := &whole.factors[k]
		draw, _ := recall(&m.store, &m.store.weighed, weighedKey{f, motions[f.part]}, func() (*problem.Draw, int, error) {
			draw := f.weighed(motions[f.part], m.Threads)
			return draw, 8 * (len(draw.Value) + len(draw.Cost)), nil
		})
		p.Draws = append(p.Draws, *draw)
	}
	if p.Draws = append(p.Draws, whole.ending...); m.split.arrival != nil {
		p.Draws[len(p.Draws)-1].Cost, err = m.arrivalCosts(t, whole)
	}
	return err
}

// arrivalCosts returns what each row of a product's ending costs.
func (m *Model) arrivalCosts(t int, whole *product) ([]float64, error) {
	layers, err := m.work(m.split.arrival, t, m.root)
	if err != nil {
		return nil, err
	}
	byState := layers[len(layers)-1].next
	return recall(&m.store, &m.store.arrivals, arrivalKey{whole, byState}, func() ([]float64, int, error) {
		costs := lo.Map(whole.ending[0].Index, func(s int32, _ int) float64 { return byState.values[s] })
		if !allFinite(costs) { // only the joint outcomes can tell whether that matters
			return nil, 0, errJoint
		}
		return costs, 8 * len(costs), nil
	})
}
