package whole

import (
	"cmp"
	"context"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/linalg/twofold"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/solve/branch"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

// A header bounds ever longer heads in whole numbers. What a head leaves behind is priced as the tail's bound has it:
// that of the best block or, without one, of the lower closure. The sum of the two bounds is then one on the whole.
type header struct {
	*endless
	length int

	window *window
	tree   *branch.Search // nil between heads
	under  *block         // the tail of that search, or nil
	finish func(ctx context.Context, head *check.Lemma) *check.Proof
}

func (h *header) step(ctx context.Context, best *stages.Best, effort float64, c *stages.Candidate) (result.Reason, error) {
	if h.tree == nil || h.under != h.block {
		if err := h.begin(ctx, best, c); err != nil {
			return result.Reason{}, err
		}
	}
	h.tree.WantBelow(best.Upper - 0.8*h.allowance(best))
	h.search(ctx, h.tree, effort)
	c.Horizon, c.Note = h.window.last, "a head in whole numbers"
	if found := h.tree.Best; found.X != nil {
		h.guide = h.window.schedule(found.X)
	}
	if bound := h.tree.Bound(); bound > best.Lower || bound == inf {
		switch lemma := h.window.prove(h.tree.Derivation(), 0); {
		case lemma == nil:
		case lemma.IsRefutation():
			c.Infeasible = h.refute(ctx, lemma, h.window.last)
		default:
			c.Lower = cmp.Or(h.finish(ctx, lemma), c.Lower)
		}
	}
	stop := h.endOf(h.tree, result.Stalled)
	if stop.Cause != result.Stalled {
		return stop, nil
	}
	if h.length == h.longest {
		return h.atLongest(), nil
	}
	h.tree, h.length = nil, min(h.length*lo.Ternary(h.tree.Effort < effort/2, 4, 3)/2, h.longest)
	return result.Reason{}, nil
}

func (h *header) begin(ctx context.Context, best *stages.Best, c *stages.Candidate) error {
	var program *branch.Program
	if h.under = h.block; h.block != nil {
		b := h.block
		h.window = h.newWindow(1, h.base+(h.length-h.base)/b.length*b.length, h.cuts)
		program, h.finish = b.head(h.window), func(_ context.Context, head *check.Lemma) *check.Proof { return b.prove(head, h.window.last) }
	} else {
		t := h.tight
		if t == nil || t.program.Head != h.length || t.program.Cycle != h.cycle() {
			var err error
			if t, err = h.tighten(ctx, h.length, c); err != nil {
				return err
			}
		}
		h.window = h.newWindow(1, h.length, h.cuts)
		program, h.finish = h.before(t, h.window)
	}
	h.tree = branch.New(program, branch.Options{Gap: 0.1 * h.allowance(best), Proves: true, CutRounds: rootRounds, Improving: 0.2, Threads: h.Threads})
	if h.pattern != nil {
		h.tree.Try(ctx, h.window.valuesIn(h.pattern), 0)
	}
	return nil
}

// before is the head of a tightening, with the costs that the prices of all later rows leave, and the way to a proof from its bound.
// Without a tightening it has no costs, and can only show that there is no plan.
func (e *endless) before(t *tightening, w *window) (*branch.Program, func(context.Context, *check.Lemma) *check.Proof) {
	cost := make([]twofold.Number, len(w.Cells))
	var reduced *problem.Schedule
	var later problem.Prices
	if t != nil {
		with := e.checker.With(t.cuts)
		later = *t.prices
		later.Rows = later.Rows.Resized(later.Rows.Width)
		for k, row := range with.Constraints {
			for s := 1; s <= w.last-row.Lead(); s++ {
				later.Rows.Period(s)[k] = 0
			}
		}
		reduced, _ = with.Reduced(&later, w.last)
	}
	if reduced == nil {
		return w.program(cost, 0), func(context.Context, *check.Lemma) *check.Proof { return nil }
	}
	constant, x := t.value, w.valuesIn(t.head)
	for j, g := range w.valuesIn(reduced) {
		cost[j], constant = twofold.Of(g), constant-g*x[j]
	}
	return w.program(cost, constant), func(ctx context.Context, head *check.Lemma) *check.Proof {
		return e.proveWith(ctx, t.cuts, &later, head)
	}
}
