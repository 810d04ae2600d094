package shadow

import (
	"context"
	"fmt"
	"math"

	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/finite/refine"
	"github.com/shadowlp/shadowlp/internal/finite/simplex"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/solve/closure"
)

// truncate solves the plain truncation.
func (r *run) truncate(ctx context.Context) error {
	truncation, err := r.solveTruncation(ctx, r.Horizon)
	if err != nil {
		return err
	}
	err = r.acceptTruncation(ctx, truncation)
	r.endStage(truncationStage(truncation))
	return err
}

func (r *run) solveTruncation(ctx context.Context, horizon int) (solved, error) {
	program, err := r.truncation(horizon)
	if err != nil {
		return solved{}, err
	}
	start, pivots := r.repeatingStart(ctx, horizon)
	truncation, err := solve(ctx, program, start)
	if err == nil {
		truncation.Pivots += pivots
	}
	return truncation, err
}

// repeatingStart is a basis for a long truncation of a model that repeats: that of the first lower
// closure, whose cycle often holds until just before the end. It is nil if there is none.
func (r *run) repeatingStart(ctx context.Context, horizon int) (start *closure.WarmStart, pivots int) {
	if !r.model.Repeats {
		return nil, 0
	}
	strategy := strategy{run: r}
	layout, reason := strategy.first()
	if reason.Exists() || horizon < 4*(layout.Head+layout.Cycle) {
		return nil, 0
	}
	lower, err := r.solveLower(ctx, layout, nil, refine.Options{Rough: true})
	if err != nil || !lower.optimal() {
		return nil, 0
	}
	return lower.start(), lower.Pivots
}

func (r *run) truncation(horizon int) (*closure.Program, error) {
	if err := CheckSize(r.model, horizon, r.Memory()); err != nil {
		return nil, err
	}
	return r.model.Truncation(horizon)
}

// CheckSize fails if a program of so many periods is too large to solve: with a [limit.Reached] if
// more memory would do.
func CheckSize(m *closure.Model, periods int, memory limit.Bytes) error {
	each := max(1, m.PeriodSize())
	if longest := largestProgram / each; periods > longest {
		return fmt.Errorf("%d periods of this model are too many to hold; the most is %d", periods, longest)
	}
	return limit.Foresee(fmt.Sprintf("a horizon of %d", periods), limit.Bytes(periods*each)*bytesEach, memory)
}

func truncationStage(truncation solved) result.Stage {
	stage := result.Stage{Horizon: truncation.program.Head, Pivots: truncation.Pivots, Truncation: math.NaN()}
	switch truncation.Status {
	case simplex.Optimal:
		stage.Truncation = truncation.Value
	case simplex.Unbounded:
		stage.Note = "the truncation is unbounded"
	default:
		stage.Note = "the truncation is infeasible"
	}
	return stage
}

// acceptTruncation makes a truncation's solution the result.
func (r *run) acceptTruncation(ctx context.Context, truncation solved) error {
	r.result.Horizon = truncation.program.Head
	switch truncation.Status {
	case simplex.Infeasible:
		r.result.End(result.Infeasible)
		return r.explainInfeasible(ctx, truncation, truncation.program.Head)
	case simplex.Unbounded:
		r.acceptRay(truncation)
	default:
		r.result.Outcome = finiteOutcome(truncation.Solution)
		r.result.Plan, r.result.Prices = truncation.plan(), truncation.program.Prices(truncation.Solution)
		r.result.ties = truncation.ties
	}
	return nil
}

// finiteAccuracy is how closely its prices must confirm a finite program's optimum.
const finiteAccuracy = 1e-7

// finiteOutcome is the outcome of a finite program that the simplex has solved.
func finiteOutcome(sol *refine.Solution) result.Outcome {
	outcome := result.Outcome{Lower: min(sol.Lower, sol.Value), Upper: max(sol.Upper, sol.Value), Value: sol.Value}
	if outcome.Gap() > finiteAccuracy {
		outcome.Stop(result.Reason{Cause: result.Unconfirmed})
		return outcome
	}
	return result.Outcome{Status: result.Optimal, Lower: sol.Value, Upper: sol.Value, Value: sol.Value}
}
