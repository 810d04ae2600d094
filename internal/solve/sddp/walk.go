package sddp

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/finite/dense"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// lanes is how many paths are walked side by side. It does not depend on the threads, so neither does the result.
const lanes = 8

// A stop is a node with a state.
type stop struct {
	node  int
	state []float64
}

// A lane is one path.
type lane struct {
	stop
	trail []stop // the stops before it, as far as they are kept
	// A lane that goes back has some stops to visit again, and then the one from which it goes on. The last comes first.
	goesBack      bool
	agenda        []stop
	fresh         int // how many stops of the trail it has not gone back over
	random        *rand.Rand
	backups       [2]backup
	isRepeat      bool       // an earlier lane is at the same stop
	isNew         [2]bool    // the derivation of a side betters its pool
	before, after [2]float64 // the bound of each side at the state
}

func (l *lane) restart() {
	*l = lane{stop: stop{state: []float64{}}, goesBack: l.goesBack, random: l.random}
}

// longestTrail is how far a path can go back from a state that turns out infeasible.
const longestTrail = 1000

// walk takes so many steps on each lane, or fewer if ctx ends or the start turns out infeasible.
func (m *method) walk(ctx context.Context, steps int) {
	for ; steps > 0 && ctx.Err() == nil && m.conflict() == nil; steps-- {
		m.share(m.workers, 2*lanes, m.effortEach*lanes, func(w *worker, task int) {
			// Points take longer, so they come first in each half, where a thread begins.
			m.visit(w, m.lanes[task/lanes*lanes/2+task%(lanes/2)], check.Points-check.Side(task%lanes/(lanes/2)))
		})
		for k, l := range m.lanes {
			l.isRepeat = slices.ContainsFunc(m.lanes[:k], func(other *lane) bool { return other.node == l.node && slices.Equal(other.state, l.state) })
			for side, b := range l.backups {
				if l.isNew[side] && !l.isRepeat {
					m.add(b.derivation)
					m.added++
				}
			}
		}
		for _, l := range m.lanes {
			if l.backups[check.Cuts].status == dense.Optimal && l.backups[check.Points].derivation == nil && !l.isRepeat {
				m.approach(ctx, l.stop)
			}
		}
		m.share(m.leaders, lanes, lanes*m.effortEach/m.outcomesEach, func(w *worker, k int) { m.advance(w, m.lanes[k]) })
	}
}

// visit backs up one side at a lane's stop.
func (m *method) visit(w *worker, l *lane, side check.Side) {
	e, b, pool := &check.Element{Side: side, Node: l.node}, &l.backups[side], &m.pools[l.node][side]
	if side == check.Points {
		e.Vector = l.state
	}
	w.backUp(e, l.state, question{}, b)
	switch d := b.derivation; {
	case d == nil, side == check.Points && b.status != dense.Optimal:
		l.isNew[side], b.derivation = false, nil
	case side == check.Points:
		l.before[side], l.after[side] = w.hullAt(l.node, l.state), d.Value()
		l.isNew[side] = improves(side, l.after[side], l.before[side], m.negligible)
	case d.Of().IsCone:
		d.Of().Value = d.Value()
		l.isNew[side] = heightAt(d.Of(), l.state) > 2*pool.cones.highest(l.state, 0)
	default:
		d.Of().Value = d.Value()
		l.before[side], l.after[side] = pool.wholes.highest(l.state, heightAt(pool.wholes.elements[0], l.state)), heightAt(e, l.state)
		l.isNew[side] = improves(side, l.after[side], l.before[side], m.negligible+check.Rounding*math.Abs(e.Value))
	}
}

// pointsLead is the share of steps that follow the points' policy. With many states, that keeps near enough to the hull to lower it.
const pointsLead = 0.15

// advance takes a lane to its next stop. From an infeasible state that is the one before.
func (m *method) advance(w *worker, l *lane) {
	if len(l.agenda) == 0 && l.backups[check.Cuts].status == dense.Infeasible && l.isNew[check.Cuts] && len(l.trail) > 0 {
		l.stop, l.trail, l.fresh = l.trail[len(l.trail)-1], l.trail[:len(l.trail)-1], max(l.fresh-1, 0)
		return
	}
	if len(l.agenda) == 0 {
		l.plan(m.choose(w, l))
	}
	l.stop, l.agenda = l.agenda[len(l.agenda)-1], l.agenda[:len(l.agenda)-1]
}

// plan puts the next stop on the agenda, and before it any backward pass that is due. Without those, what is
// learnt at a node takes a whole cycle to reach the one before it.
func (l *lane) plan(next stop, goesOn bool) {
	const stretch = 30
	if l.agenda = append(l.agenda, next); l.goesBack && (l.fresh >= stretch || !goesOn) {
		l.agenda, l.fresh = append(l.agenda, l.trail[len(l.trail)-l.fresh:]...), 0
	}
	if len(l.trail) == 2*longestTrail {
		l.trail = append(l.trail[:0], l.trail[longestTrail:]...)
	}
	if l.trail, l.fresh = append(l.trail, l.stop), l.fresh+1; !goesOn {
		l.trail, l.fresh = l.trail[:0], 0
	}
}

// choose draws a lane's next outcome in proportion to its probability times its gap. By chance, or where no gap is left, it gives the start.
func (m *method) choose(w *worker, l *lane) (next stop, goesOn bool) {
	node, lower, upper := &m.graph.Nodes[l.node], &l.backups[check.Cuts], &l.backups[check.Points]
	chosen, sum := -1, 0.0
	for k := 0; k < len(node.Outcomes) && lower.status == dense.Optimal; k++ {
		gap := m.graph.Units.Money + m.negligible
		if upper.derivation != nil {
			gap = upper.totals[k] - lower.totals[k] - m.negligible
		}
		if weight := node.Outcomes[k].Probability * gap; weight > 0 && node.Outcomes[k].Next != problem.End {
			if sum += weight; l.random.Float64()*sum <= weight {
				chosen = k
			}
		}
	}
	leader := byCuts
	if upper.derivation != nil && l.random.Float64() < pointsLead {
		leader = byPoints
	}
	w.begin(l.node, leader, false, question{}, l.state)
	if chosen < 0 || l.random.Float64() < l.restartChance(m.graph.DiscountAfter(node.Stage)) || w.solveFor(&node.Outcomes[chosen]) != dense.Optimal {
		return stop{state: []float64{}}, false
	}
	return stop{node.Outcomes[chosen].Next, w.outgoing(&m.graph.Units)}, true
}

// restartChance is about as the discount suggests, and less where the backup has removed less than that share of the gap,
// whose source must then lie further on.
func (l *lane) restartChance(discount float64) float64 {
	removed := 1 - (l.after[check.Points]-l.after[check.Cuts])/(l.before[check.Points]-l.before[check.Cuts])
	if !(removed < 1-discount) || l.backups[check.Points].derivation == nil {
		return 1 - discount
	}
	return max(removed, (1-discount)/8)
}
