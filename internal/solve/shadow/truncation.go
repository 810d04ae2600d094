package shadow

import (
	"context"
	"fmt"
	"math"

	"github.com/shadowlp/shadowlp/internal/base/activity"
	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/finite/refine"
	"github.com/shadowlp/shadowlp/internal/finite/simplex"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/solve/closure"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

// truncating solves the plain truncation, in a single stage.
type truncating struct{ *run }

// Next implements [stages.Method].
func (m truncating) Next(ctx context.Context, _ *stages.Best) (stages.Candidate, error) {
	activity.Of(ctx).Begin(m.Horizon)
	truncation, err := m.solveTruncation(ctx, m.Horizon)
	if err != nil {
		return stages.Candidate{}, err
	}
	c := stages.Candidate{Stage: truncationStage(truncation)}
	return c, m.proveTruncation(ctx, truncation, &c)
}

// Review implements [stages.Method].
func (truncating) Review(*stages.Best) stages.Review {
	return stages.Review{Stop: result.Reason{Cause: result.Unconfirmed}}
}

// proveTruncation adds to a candidate what the solution of the truncation that was asked for proves.
func (r *run) proveTruncation(ctx context.Context, truncation solved, c *stages.Candidate) (err error) {
	switch truncation.Status {
	case simplex.Infeasible:
		c.Infeasible, err = r.explain(ctx, r.proveConflict(ctx, truncation), truncation.program.Head-1, c)
	case simplex.Unbounded:
		c.Unbounded = r.proveRay(ctx, truncation)
	default:
		c.Lower, c.Upper, r.ties = r.provePrices(ctx, truncation, solved.prices), r.provePlan(ctx, truncation), r.tiesOf(truncation)
	}
	return err
}

func (r *run) solveTruncation(ctx context.Context, horizon int) (solved, error) {
	program, err := r.truncation(horizon)
	if err != nil {
		return solved{}, err
	}
	start, pivots := r.repeatingStart(ctx, horizon)
	truncation, err := r.solve(ctx, program, start)
	if err == nil {
		truncation.Pivots += pivots
	}
	return truncation, err
}

// repeatingStart is a basis for a long truncation of a model that repeats: that of the first lower
// closure, whose cycle often holds until just before the end. It is nil if there is none.
func (r *run) repeatingStart(ctx context.Context, horizon int) (start *closure.WarmStart, pivots int) {
	if !r.model.Repeats || horizon < 4*shortestHead {
		return nil, 0
	}
	strategy := strategy{run: r}
	layout, reason := strategy.first()
	if reason.Exists() || horizon < 4*(layout.Head+layout.Cycle) {
		return nil, 0
	}
	lower, err := r.solveLower(ctx, layout, refine.Options{Rough: true})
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
	case simplex.Infeasible:
		stage.Note = "the truncation is infeasible"
	default:
		stage.Note = "rounding errors defeated it"
	}
	return stage
}
