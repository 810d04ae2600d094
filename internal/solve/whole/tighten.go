package whole

import (
	"context"
	"fmt"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/finite/refine"
	"github.com/shadowlp/shadowlp/internal/finite/simplex"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/solve/branch"
	"github.com/shadowlp/shadowlp/internal/solve/closure"
	"github.com/shadowlp/shadowlp/internal/solve/prove"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

// A tightening is a lower closure with cuts, solved.
type tightening struct {
	program *closure.Program
	cuts    []*check.Lemma
	value   float64
	head    *problem.Schedule // of its solution
	prices  *problem.Prices   // which go on to the cuts' rows
}

// firstCuts is a move of one step.
func (e *endless) firstCuts(ctx context.Context, _ *stages.Best, _ float64, c *stages.Candidate) (result.Reason, error) {
	_, err := e.tighten(ctx, e.base, c)
	for _, m := range e.moves {
		m.effort = max(m.effort, e.work.Effort) // less would get nowhere in a large program
	}
	return result.Reason{Cause: result.Stalled}, err
}

// tighten adds cuts to the lower closure of a head while they raise it, and gives a candidate its bound. It returns nil if that has no optimum.
func (e *endless) tighten(ctx context.Context, head int, c *stages.Candidate) (*tightening, error) {
	layout := closure.Layout{Head: head, Cycle: e.cycle()}
	if like := e.relaxed.Layout; e.isRegular {
		layout.LongRun = e.model.LastShared > 0
	} else {
		layout.LongRun, layout.PriceRungs, layout.PriceModes = like.LongRun, like.PriceRungs, like.PriceModes
	}
	plain, err := e.model.Lower(layout)
	if err != nil {
		return nil, err
	}
	c.Horizon, c.Cycle = head, layout.Cycle
	cutter := e.newCutter(plain)
	if !cutter.run(ctx) {
		return nil, nil
	}
	t := &tightening{cuts: cutter.binding()}
	if t.program, err = closure.Analyze(e.checker.With(t.cuts).LP).Lower(layout); err != nil {
		return nil, err
	}
	sol, err := t.program.Solve(ctx, refine.Options{Accuracy: 1e-12})
	if err != nil || sol.Status != simplex.Optimal {
		return nil, nil //nolint:nilerr // the other moves may still do without
	}
	e.work.Add(branch.Work{Pivots: sol.Pivots, Effort: float64(2000 * len(t.program.Matrix.Index))})
	t.value, t.head, t.prices = sol.Value, t.program.Plan(sol.X), t.program.Prices(&refine.Solution{Prices: sol.Prices})
	if e.cuts = lo.Union(e.cuts, t.cuts); head == e.base {
		e.tight = t
	}
	c.Lower, c.Note = e.proveWith(ctx, t.cuts, t.prices, nil), fmt.Sprint(len(t.cuts), " cuts")
	return t, nil
}

// proveWith has the checker judge prices that go on to the rows of some cuts, together with a price of 1 on a head's lemma, which may be nil.
func (e *endless) proveWith(ctx context.Context, cuts []*check.Lemma, prices *problem.Prices, head *check.Lemma) *check.Proof {
	own := len(e.checker.Constraints)
	rows, isPriced := lo.Range(own), make([]bool, own+len(cuts))
	for _, s := range lo.Compact([]*problem.Schedule{prices.Rows, prices.LongRun, prices.Monotone, prices.Edge}) {
		for at, price := range s.Values {
			isPriced[at%s.Width] = isPriced[at%s.Width] || price != 0
		}
		for at, curve := range s.Curves {
			isPriced[at%s.Width] = isPriced[at%s.Width] || len(curve) > 0
		}
	}
	var lemmas []*check.Lemma
	for k, l := range cuts {
		if isPriced[own+k] {
			rows, lemmas = append(rows, own+k), append(lemmas, l)
		}
	}
	if head != nil {
		rows, lemmas = append(rows, -1), append(lemmas, head)
	}
	kept := &problem.Prices{Rows: prices.Rows.Select(rows), LongRun: prices.LongRun.Select(rows), Monotone: prices.Monotone.Select(rows), Edge: prices.Edge.Select(rows), LimitPrice: prices.LimitPrice}
	if head != nil {
		kept.Rows.Period(1)[len(rows)-1] = 1
	}
	return prove.Prover{Checker: e.checker.With(lemmas)}.Prices(ctx, kept)
}
