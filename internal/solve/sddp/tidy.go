package sddp

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/finite/dense"
	"github.com/shadowlp/shadowlp/internal/linalg/kernel"
)

// revisit solves again from some points or rays, and gives each the better derivation. It returns how many have got one.
// The pools keep the old values until they are told.
func (m *method) revisit(ctx context.Context, elements []*check.Element) (improved int) {
	found := make([]*check.Derivation, len(elements))
	m.share(m.workers, len(elements), m.effortEach*float64(len(elements)), func(w *worker, k int) {
		if e := elements[k]; ctx.Err() == nil {
			w.backUp(e, e.Vector, question{isRay: e.IsCone}, &w.scratch)
			if w.scratch.status == dense.Optimal || w.scratch.status == dense.Unbounded {
				found[k] = w.scratch.derivation
			}
		}
	})
	var better []*check.Derivation
	for k, d := range found {
		switch e := elements[k]; {
		case d == nil:
		case d.Of() != e:
			d.Adopt()
			m.spur = d.Of()
		case improves(check.Points, d.Value(), e.Derivation().Value(), check.Rounding*m.graph.Units.Money):
			better = append(better, d)
		}
	}
	for _, d := range better {
		d.Adopt()
	}
	return len(better)
}

// busiest lists so many live points, by their weights in the upper bound since they were last solved from.
func (m *method) busiest(count int) []*check.Element {
	points := slices.DeleteFunc(m.live(check.Points), func(e *check.Element) bool { return e.IsCone })
	slices.Reverse(points) // of those that do not count, the newest may yet
	slices.SortStableFunc(points, func(a, b *check.Element) int { return cmp.Compare(m.staleness[b], m.staleness[a]) })
	points = points[:min(count, len(points))]
	slices.SortStableFunc(points, func(a, b *check.Element) int { return b.Node - a.Node })
	for _, e := range points {
		delete(m.staleness, e)
	}
	return points
}

// age adds to each point's staleness its weight in the upper bound.
func (m *method) age(system *check.System, start *check.Element) {
	if start == nil {
		return
	}
	before := m.staleness
	m.staleness = make(map[*check.Element]float64, len(before))
	for k, weight := range system.Occupancy(start) {
		if d := system.Derivations()[k]; !d.IsLift() {
			m.staleness[d.Of()] = before[d.Of()] + weight
		}
	}
}

// liftDominated takes out of a side's pools the elements that others better everywhere. Those that are still
// used become mixes of the live ones.
func (m *method) liftDominated(ctx context.Context, side check.Side) {
	live := slices.DeleteFunc(m.live(side), func(e *check.Element) bool { return e.IsCone })
	isPinned := map[*check.Element]bool{}
	for _, d := range m.lifts(ctx, live) {
		isLifted := func(e *check.Element) bool { return e == d.Of() || e.Derivation().IsLift() }
		if d != nil && !isPinned[d.Of()] && improves(side, d.Value(), d.Of().Value, 0) && !slices.ContainsFunc(d.Refs(), isLifted) {
			d.Adopt()
			for _, ref := range d.Refs() {
				isPinned[ref] = true // or a loop of lifts could form
			}
		}
	}
	m.keep(side, func(e *check.Element) bool { return !e.Derivation().IsLift() })
	isSeen := map[*check.Element]bool{}
	for _, e := range live {
		isSeen[e] = true
	}
	var dead []*check.Element
	for _, e := range m.live(side) {
		for _, ref := range e.Derivation().Refs() {
			if ref.Derivation().IsLift() && !isSeen[ref] {
				isSeen[ref], dead = true, append(dead, ref)
			}
		}
	}
	slices.SortStableFunc(dead, func(a, b *check.Element) int { return a.Node - b.Node })
	for _, d := range m.lifts(ctx, dead) {
		if d != nil {
			d.Adopt()
		}
	}
}

func (m *method) lifts(ctx context.Context, elements []*check.Element) []*check.Derivation {
	const effortEach = 5e3
	found := make([]*check.Derivation, len(elements))
	m.share(m.workers, len(elements), effortEach*float64(len(elements)), func(w *worker, k int) {
		if ctx.Err() == nil {
			found[k] = w.lift(elements[k])
		}
	})
	return found
}

// settle solves for the values of a side.
func (m *method) settle(side check.Side) *check.System {
	system := check.NewSystem(m.graph, m.live(side))
	system.Settle()
	m.keep(side, everything)
	return system
}

// dropLooseFences takes out the feasibility cuts that a later one with the same slope has passed.
func (m *method) dropLooseFences() {
	for k := range m.pools {
		pool := &m.pools[k][check.Cuts]
		fences := slices.Clone(pool.cones.elements)
		pool.keep(func(e *check.Element) bool {
			at := slices.Index(fences, e)
			return at < 0 || !slices.ContainsFunc(fences[at+1:], func(later *check.Element) bool { return passes(later, e) })
		})
	}
}

// passes reports whether a feasibility cut rules out all that another does, by having the same direction.
func passes(a, b *check.Element) bool {
	ratio := kernel.Dot(a.Vector, b.Vector) / kernel.Dot(b.Vector, b.Vector)
	for k, slope := range a.Vector {
		if !(math.Abs(slope-ratio*b.Vector[k]) <= check.Rounding*math.Abs(slope)) {
			return false
		}
	}
	return ratio > 0 && a.Value >= ratio*b.Value
}
