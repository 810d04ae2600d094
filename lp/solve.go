package lp

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/finite"
	"github.com/shadowlp/shadowlp/internal/finite/refine"
	"github.com/shadowlp/shadowlp/internal/finite/simplex"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/report/reason"
	"github.com/shadowlp/shadowlp/internal/solve/prove"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

// Options steer a solve. Each zero field takes its default.
type Options struct {
	Tolerance float64 // stop when (Upper-Lower) / max(1, |Value|) is at most this; 1e-9
	MinBlocks int     // solve at least so many blocks; 1
	MaxBlocks int     // stop after so many blocks, with the bounds so far; 1,000,000
	MaxSize   int     // likewise after so many rows, columns and terms; 10,000,000

	// OnStage, if set, is told of each stage as it ends.
	OnStage func(Stage)
}

// A Stage is the progress of a solve. A bound that is not yet known is infinite.
type Stage struct {
	Blocks       int
	Lower, Upper float64
}

// A Status says how a solve ended.
type Status string

// The ends of a solve.
const (
	Optimal    Status = "optimal"
	Stopped    Status = "stopped"    // before the tolerance was proved
	Infeasible Status = "infeasible" // some truncation is
)

// A Result is what a solve found.
type Result struct {
	Status Status
	Reason string // why it stopped, and what would help

	// Lower and Upper enclose the optimum, and are infinite if unknown. Value lies between them, or is NaN.
	Lower, Upper, Value float64

	// X and Prices solve the longest truncation that had an optimum: X[n-1][j] is column j of block n,
	// and Prices likewise holds the rows' duals. The last blocks know nothing of those that follow.
	X, Prices [][]float64
}

// Solve solves ever longer truncations, each from the last one's basis, until the bounds meet.
// When ctx ends, it returns the bounds so far with the status Stopped.
// An error is the problem's own, or says what is wrong with it.
func Solve(ctx context.Context, p Problem, opts Options) (*Result, error) {
	switch {
	case p.Block == nil || p.Tail == nil:
		return nil, errors.New("lp: the problem needs both Block and Tail")
	case !(opts.Tolerance >= 0) || min(opts.MinBlocks, opts.MaxBlocks, opts.MaxSize) < 0:
		return nil, errors.New("lp: an option is below 0")
	}
	opts.Tolerance, opts.MaxBlocks = cmp.Or(opts.Tolerance, stages.DefaultTolerance), cmp.Or(opts.MaxBlocks, stages.DefaultMaxHorizon)
	opts.MaxSize = cmp.Or(opts.MaxSize, 10_000_000)
	inner := stages.Options{Tolerance: opts.Tolerance}
	if opts.OnStage != nil {
		inner.OnStage = func(s result.Stage) { opts.OnStage(Stage{s.Horizon, s.Lower, s.Upper}) }
	}
	r := &run{Problem: p, Options: opts, built: newTruncation(), value: math.NaN()}
	best, err := stages.Run(ctx, r, problem.Minimize, inner)
	switch {
	case err != nil:
		return nil, fmt.Errorf("lp: %w", err)
	case best.Reason.Cause == result.CrossedBounds:
		return nil, fmt.Errorf("lp: at block %d the lower bound passes the upper bound, so Tail or Extendable is wrong", r.built.blocks())
	case best.Status == result.Infeasible:
		r.x, r.prices, r.value = nil, nil, math.NaN()
	}
	return &Result{
		Status: Status(best.Status.String()), Reason: reason.Library.Text(best.Reason),
		Lower: best.Lower, Upper: best.Upper, Value: min(max(r.value, best.Lower), best.Upper), X: r.x, Prices: r.prices,
	}, nil
}

// A run is the method of a solve.
type run struct {
	Problem
	Options
	built       *truncation
	basis       simplex.Basis
	least, most float64 // the tail after the blocks so far

	isSolved  bool    // the last truncation has an optimum
	value     float64 // of the last that had one, or NaN
	x, prices [][]float64
	gap       float64 // between the confirmed bounds on that
}

// allowance is the distance between the bounds that the tolerance allows.
func (r *run) allowance() float64 {
	if math.IsNaN(r.value) {
		return r.Tolerance
	}
	return r.Tolerance * max(1, math.Abs(r.value))
}

func (r *run) tailIsSmall() bool {
	return r.built.blocks() >= r.MinBlocks && r.most-r.least <= r.allowance()/2
}

func (r *run) isFull() bool { return r.built.blocks() >= r.MaxBlocks || r.built.size() >= r.MaxSize }

// lengthen adds blocks until the truncation has doubled in size, or is long enough.
func (r *run) lengthen(ctx context.Context) error {
	for goal, enough := 2*r.built.size(), false; !enough; {
		n := r.built.blocks() + 1
		block, err := r.Block(n)
		if err == nil {
			err = r.built.add(block)
		}
		if err != nil {
			return fmt.Errorf("block %d: %w", n, err)
		}
		r.least, r.most = r.Tail(n)
		if !(r.least <= r.most) || !areBounds(r.least, r.most) {
			return fmt.Errorf("the tail after block %d runs from %v to %v, which is no range", n, r.least, r.most)
		}
		enough = r.built.size() >= goal || r.tailIsSmall() || r.isFull() || ctx.Err() != nil
	}
	return nil
}

// Next implements [stages.Method].
func (r *run) Next(ctx context.Context, _ *stages.Best) (c stages.Candidate, err error) {
	if err := r.lengthen(ctx); err != nil {
		return c, err
	}
	c.Horizon, r.isSolved = r.built.blocks(), false
	start := r.basis
	sol, err := limit.Await(ctx, func() (*refine.Solution, error) {
		return r.built.Solve(ctx, refine.Options{Options: finite.Options{WarmStart: &start}})
	})
	if err != nil {
		return c, err
	}
	r.basis = sol.Basis
	prover := prove.Prover{Checker: check.NewLP(r.built.inPresentValue(), 1)}
	single := func(values []float64) *problem.Schedule {
		return &problem.Schedule{Width: len(values), Head: 1, Values: values}
	}
	switch sol.Status {
	case simplex.Infeasible:
		c.Infeasible = prover.Conflict(ctx, &problem.Prices{Rows: single(sol.Conflict)})
	case simplex.Optimal:
		prices := r.built.RowTiming.Weights(0)
		for i := range prices {
			prices[i] *= sol.Prices[i]
		}
		r.isSolved, r.value, r.x, r.prices = true, sol.Value, byBlock(sol.X, r.built.firstColumn), byBlock(prices, r.built.firstRow)
		lower, upper := prover.Prices(ctx, &problem.Prices{Rows: single(prices)}), prover.Plan(ctx, single(sol.X))
		least, most := check.Bounds(lower, upper)
		r.gap = most - least
		if lower != nil && isFinite(r.least) {
			c.Lower = lower.Plus(r.least)
		}
		if upper != nil && isFinite(r.most) && r.Extendable {
			c.Upper = upper.Plus(r.most)
		}
	default:
	}
	return c, nil
}

// Review implements [stages.Method].
func (r *run) Review(*stages.Best) stages.Review {
	review := stages.Review{Unfinished: !r.isSolved || r.built.blocks() < r.MinBlocks}
	switch {
	case r.isSolved && r.tailIsSmall() && !r.Extendable:
		review.Stop.Cause = result.NotExtendable
	case r.isSolved && r.tailIsSmall() && r.gap > r.allowance()/2:
		review.Stop.Cause = result.RoundingLimit
	case r.isFull() && !r.isSolved:
		review.Stop.Cause = result.UnboundedTruncation
	case r.isFull():
		review.Stop = result.Reason{Cause: result.BlockLimit, Periods: r.built.blocks()}
	}
	return review
}
