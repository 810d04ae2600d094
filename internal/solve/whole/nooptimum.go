package whole

import (
	"cmp"
	"context"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/linalg/twofold"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/solve/branch"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

// refute proves that there is no plan, given a lemma that shows so for some periods.
func (r *run) refute(ctx context.Context, l *check.Lemma, periods int) *check.Proof {
	proof, _ := r.checker.Refute(l)
	return r.earliest(ctx, proof, cmp.Or(lastOf(proof), periods+1))
}

// lastOf is the period in which a conflict ends, or 0 if it names none.
func lastOf(conflict *check.Proof) int {
	if p := conflict.Prices; p != nil && p.Rows.Cycle == 0 {
		return p.Rows.Head
	}
	return conflict.Conflict.Period.Number
}

// earliest looks by bisection for a conflict that ends before some period, for as long as that is about as easy as the one at hand was.
func (r *run) earliest(ctx context.Context, proof *check.Proof, last int) *check.Proof {
	effort := max(2*r.work.Effort, 10*firstEffort)
	for last-r.feasible > 1 {
		w := r.newWindow(1, (r.feasible+last)/2, nil)
		s := branch.New(w.program(make([]twofold.Number, len(w.Cells)), 0), branch.Options{Proves: true, CutRounds: rootRounds, Threads: r.Threads})
		if r.search(ctx, s, effort); s.Best.X != nil {
			r.feasible = w.last
			continue
		}
		lemma := w.prove(s.Derivation(), 0)
		if lemma == nil || !lemma.IsRefutation() {
			break
		}
		proof, _ = r.checker.Refute(lemma)
		last = lastOf(proof)
	}
	return proof
}

// proveUnbounded follows a relaxation that is unbounded. The program then is too, if it has any plan.
func (r *run) proveUnbounded(ctx context.Context, c *stages.Candidate) error {
	costless, opts := *r.checker.LP, r.Options
	costless.Objective, opts.OnStage, opts.Tolerance = problem.Linear{}, nil, r.asked
	found, err := Solve(ctx, &costless, opts)
	if err != nil {
		return err
	}
	r.stop = cmp.Or(found.Reason, result.Reason{Cause: result.NoPrices})
	switch plan, ray := found.UpperProof, r.relaxed.UpperProof.Ray; {
	case found.Status == result.Infeasible:
		c.Infeasible, r.feasible = found.LowerProof, found.Conflict.Period.Number-1
	case plan != nil && ray != nil:
		c.Unbounded, _ = r.checker.WholeRay(plan.Plan, ray, plan.RoundUp)
	}
	return nil
}
