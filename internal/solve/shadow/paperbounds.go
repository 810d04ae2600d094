package shadow

import (
	"context"

	"github.com/shadowlp/shadowlp/internal/finite/simplex"
	"github.com/shadowlp/shadowlp/internal/solve/closure"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

// bound adds to a candidate the bounds that the paper's vertex gives.
func (m *paper) bound(ctx context.Context, best *stages.Best, c *stages.Candidate) (err error) {
	c.Lower = m.proveOpenPrices(ctx, m.vertex)
	if m.Extendable {
		if c.Upper = m.proveOpenPlan(ctx, m.vertex); c.Upper != nil {
			m.upper.proof = c.Upper
			return nil
		}
	}
	if m.upper.solved, m.kept, err = m.continuation(ctx, best, c); err != nil {
		return err
	}
	if m.upper.Solution != nil && m.upper.Status == simplex.Unbounded {
		c.Unbounded = m.proveRay(ctx, m.upper.solved)
	}
	m.upper.proof = m.provePlan(ctx, m.upper.solved)
	c.Upper = m.upper.proof
	return nil
}

// continuation looks for an endless plan that keeps a vertex's decisions for as many periods as it
// can, and returns that number. A truncation's last decisions often cannot be kept.
func (m *paper) continuation(ctx context.Context, best *stages.Best, c *stages.Candidate) (upper solved, kept int, err error) {
	model, n, plan := m.model, m.vertex.program.Head, m.vertex.plan()
	multiple, _ := cycleOfHead(plan, plan, model.Cycle, max(1, n/model.Cycle))
	layout := closure.Layout{Head: max(m.regularHead(), n+n/4+2*model.MaxLag), Cycle: model.Cycle * multiple, Sizes: sizesOf(plan)}
	if layout.Head > 4*n+shortestHead || layout.Head+layout.Cycle > min(m.longestHorizon(), m.inRange(layout.Head+layout.Cycle)) {
		return solved{}, 0, nil // the data are still far from regular
	}
	if best.UpperProof == nil && n > 2*shortestHead || best.UpperProof != nil && best.UpperProof.Plan.Curves != nil {
		own, _ := splitRatios(model.OwnRatios(layout.Head), model.Discount)
		layout.PlanModes = withOwn(nil, own, 2)
	}
	for _, kept = range []int{n, n - n/8, n / 2} {
		program, err := model.Upper(layout)
		if err != nil {
			return solved{}, 0, err
		}
		program.Pin(plan, kept)
		if upper, err = m.solve(ctx, program, m.vertex.start()); err != nil {
			return solved{}, 0, err
		}
		c.Pivots += upper.Pivots
		if upper.Status != simplex.Infeasible {
			break
		}
	}
	return upper, kept, nil
}

// firstUnproved is the first reported period that the last vertex and its upper bound do not prove, or Periods+1.
func (m *paper) firstUnproved(best *stages.Best) int {
	if m.upper.proof != best.UpperProof || !m.vertex.optimal() {
		return 2
	}
	m.ties = m.tiesOf(m.vertex)
	if best.Extendable {
		return m.firstUnprovedByTail(m.vertex)
	}
	// The vertex and its continuation agree through period kept, so all that the plan can lose lies after it.
	n, kept, periods := m.vertex.program.Head, m.kept, min(m.Periods, m.kept)
	least := m.model.Accumulated(m.costOf(m.vertex.plan()), m.model.TailSum(n).Least, n, kept+1, kept+1)[0]
	regrets := m.model.Accumulated(nothing, m.worth(m.upper.solved, kept+1, kept+1)[0]-least, kept, 1, periods)
	return m.firstDoubtful(m.worth(m.upper.solved, 1, periods), regrets)
}
