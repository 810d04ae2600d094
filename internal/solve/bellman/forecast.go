package bellman

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

// forecast solves a process whose future is not known: first for the middle of its unknown ranges, which
// gives the plan, and then for bounds that hold in every future.
func (r *run) forecast(ctx context.Context) (*Result, error) {
	one, err := r.solveMiddle(ctx)
	if err != nil {
		return nil, err
	}
	known := min(r.process.Forecast.Known, r.MaxHorizon)
	opts := r.Options
	opts.OnStage = func(stage result.Stage) {
		if r.OnStage != nil {
			stage.Number, stage.Note = one.Stages+1, "every future"
			r.OnStage(stage)
		}
	}
	every := &lengthening{run: newRun(r.process, opts), horizon: known, isFixed: true}
	every.Periods = known
	best := &stages.Best{Outcome: result.Unsolved()}
	if one.Reason.Cause == result.Interrupted {
		best.Stop(one.Reason)
	} else if best, err = stages.Run(ctx, every, r.process.Sense, opts); err != nil {
		return nil, err
	}
	all := &Result{Outcome: best.Outcome, Certificate: check.Certify(best.LowerProof, best.UpperProof)}
	all.Effort = result.Effort{Horizon: best.Horizon, Stages: one.Stages + best.Stages, Pivots: one.Pivots}
	switch {
	case all.Status == result.Infeasible || all.Reason.Cause == result.Interrupted:
		return all, nil
	case one.Decision == nil:
		all.Stop(result.Reason{Cause: result.NoMiddlePlan})
		return all, nil
	}
	all.Stop(result.Reason{Cause: result.ShortForecast, Periods: known})
	all.Steps, all.Value = one.Steps, min(max(one.Value, all.Lower), all.Upper)
	return all, r.decideForAll(ctx, all, one.Decision, every.swept)
}

// solveMiddle tells of its stages without their bounds, which hold for no other future.
func (r *run) solveMiddle(ctx context.Context) (*Result, error) {
	middle, opts := *r.process, r.Options
	middle.Forecast = nil
	if middle.Cycle == 0 && middle.Outlook == nil {
		opts.Horizon = r.process.Forecast.Known
	}
	if r.OnStage != nil {
		opts.OnStage = func(stage result.Stage) {
			stage.Lower, stage.Upper, stage.Gap = math.Inf(-1), math.Inf(1), math.Inf(1)
			r.OnStage(stage)
		}
	}
	return newRun(&middle, opts).solve(ctx)
}

// decideForAll tries each action that is best in the middle, as one that is best in every future must be.
func (r *run) decideForAll(ctx context.Context, all *Result, middle *result.Decision, swept *check.Sweep) error {
	tolerance := r.Tolerance * scaleOf(all.Value)
	options := append([]result.Candidate{middle.Candidate}, middle.Ties...)
	for k, option := range options {
		d, err := r.checker.DecideForAll(swept, option.Pair, tolerance)
		if err != nil {
			return err
		}
		if all.Decision == nil || d.Proved {
			d.Ties = slices.Delete(slices.Clone(options), k, k+1)
			all.Decision = d
		}
		if d.Proved {
			break
		}
	}
	d := all.Decision
	if !d.Proved {
		return nil
	}
	all.Status, all.Reason = result.Optimal, result.Reason{}
	first := &all.Steps[0]
	first.Choice = slices.Clone(first.Choice)
	first.Choice[r.process.Start] = int32(d.Pair)

	// A shorter horizon may prove it too. If the search is cut short, the proof still stands.
	shorter, err := firstThat(all.Horizon-1, func(n int) (bool, error) {
		swept, err := r.checker.Sweep(ctx, n, problem.Box{}, n)
		if err != nil {
			return false, err
		}
		judged, err := r.checker.DecideForAll(swept, d.Pair, tolerance)
		return err == nil && judged.Proved, err
	})
	d.ForecastHorizon = cmp.Or(shorter, all.Horizon)
	return err
}
