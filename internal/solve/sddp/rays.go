package sddp

import (
	"context"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/finite/dense"
)

// A ray is a proved slope of the cost-to-go: a way to take on more of a state whatever else is done, with its price.
// Rays let a hull reach wherever a state has no bound.

// findRays tries each axis along which a state is unbounded, and some other directions. It keeps those
// that can follow each other with weights that fade. At first a ray's value is the sum of such weights.
func (m *method) findRays(ctx context.Context, directions []stop) {
	for n, node := range m.graph.Nodes {
		for k := range node.States {
			for _, bound := range []float64{node.Lower[k], node.Upper[k]} {
				if axis := make([]float64, node.States); math.IsInf(bound, 0) {
					_, exponent := math.Frexp(m.quantity(n, k))
					axis[k] = math.Copysign(math.Ldexp(1, exponent), bound)
					directions = append(directions, stop{n, axis})
				}
			}
		}
	}
	var rays []*check.Element
	for _, way := range directions {
		pool := &m.pools[way.node][check.Points]
		if !slices.ContainsFunc(pool.cones.elements, func(e *check.Element) bool { return slices.Equal(e.Vector, way.state) }) {
			rays = append(rays, &check.Element{Side: check.Points, IsCone: true, Node: way.node, Vector: way.state, Value: m.graph.Units.Money})
			pool.add(rays[len(rays)-1])
		}
	}
	slices.SortStableFunc(rays, func(a, b *check.Element) int { return b.Node - a.Node })
	const leastSweeps = 3
	for sweep := 1; len(rays) > 0; sweep++ {
		failed := m.lighten(ctx, rays)
		if len(failed) == 0 && sweep >= leastSweeps {
			for _, d := range slices.Concat(check.NewSystem(m.graph, rays).Diverging()...) {
				failed[d.Of()] = true
			}
			if len(failed) == 0 {
				break
			}
		}
		rays = slices.DeleteFunc(rays, func(e *check.Element) bool { return failed[e] })
		m.keep(check.Points, func(e *check.Element) bool { return !failed[e] })
	}
	check.NewSystem(m.graph, m.rays()).Settle()
	m.keep(check.Points, everything)
}

// lighten derives each ray from as little weight as it can, and names those that it cannot derive.
func (m *method) lighten(ctx context.Context, rays []*check.Element) map[*check.Element]bool {
	failed := map[*check.Element]bool{}
	var b backup
	for _, e := range rays {
		if ctx.Err() == nil {
			m.workers[0].backUp(e, e.Vector, question{isRay: true, isFree: true}, &b)
		}
		if ctx.Err() != nil || b.status != dense.Optimal || b.derivation == nil {
			failed[e] = true
			m.pools[e.Node][check.Points].keep(func(other *check.Element) bool { return other != e })
			continue
		}
		weight := m.graph.Units.Money
		for k, ref := range b.derivation.Refs() {
			weight += b.derivation.Weights()[k] * math.Abs(ref.Value)
		}
		b.derivation.Adopt()
		e.Value = weight
	}
	return failed
}

func (m *method) rays() (rays []*check.Element) {
	for k := range m.pools {
		rays = append(rays, m.pools[k][check.Points].cones.elements...)
	}
	return rays
}

// improveRays is one step of policy iteration. Where the better derivations would not fade, the rays keep
// their old ones, and it returns the better.
func (m *method) improveRays(ctx context.Context) (growing [][]*check.Derivation) {
	rays := m.rays()
	if len(rays) == 0 || m.areRaysFinal {
		return nil
	}
	old := map[*check.Element]*check.Derivation{}
	for _, e := range rays {
		old[e] = e.Derivation()
	}
	m.areRaysFinal = m.revisit(ctx, rays) == 0
	for {
		system := check.NewSystem(m.graph, rays)
		sets, isMended := system.Diverging(), true
		for _, d := range slices.Concat(sets...) {
			isMended = isMended && d == old[d.Of()]
			old[d.Of()].Adopt()
		}
		if growing = append(growing, sets...); isMended {
			system.Settle()
			m.keep(check.Points, everything)
			return growing
		}
	}
}

// proveUnbounded leads the policy to some rays that grow, as if they were worth far more, and has the checker judge that.
// Without any, it is the spur that must gain. It may give nil.
func (m *method) proveUnbounded(ctx context.Context, growing []*check.Derivation) *check.Proof {
	const lure = 1e6
	for _, d := range growing {
		d.Of().Value -= lure * (math.Abs(d.Of().Value) + m.graph.Units.Money)
	}
	for sweep := 0; sweep < 2 && growing != nil; sweep++ {
		m.keep(check.Points, everything)
		for k := len(m.pools) - 1; k >= 0; k-- {
			m.revisit(ctx, m.pools[k][check.Points].wholes.elements)
			m.pools[k][check.Points].keep(everything)
		}
	}
	elements := m.live(check.Points)
	if m.spur != nil {
		elements = append(elements, m.spur)
	}
	system := check.NewSystem(m.graph, elements)
	system.Settle()
	m.keep(check.Points, everything)
	proof, _ := system.Unbounded(m.pools[0][check.Points].best(), m.spur, growing)
	return proof
}
