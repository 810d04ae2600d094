package lp

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/finite"
	"github.com/shadowlp/shadowlp/internal/finite/refine"
	"github.com/shadowlp/shadowlp/internal/finite/simplex"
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
	r := &run{Problem: p, Options: opts, built: newTruncation(), result: Result{Lower: math.Inf(-1), Upper: math.Inf(1), Value: math.NaN()}}
	for r.result.Status == "" {
		if err := r.stage(ctx); err != nil {
			return nil, fmt.Errorf("lp: %w", err)
		}
		if opts.OnStage != nil {
			opts.OnStage(Stage{r.built.blocks(), r.result.Lower, r.result.Upper})
		}
	}
	return &r.result, nil
}

type run struct {
	Problem
	Options
	built       *truncation
	basis       simplex.Basis
	least, most float64 // the tail after the blocks so far
	result      Result
}

// allowance is the distance between the bounds that the tolerance allows.
func (r *run) allowance() float64 {
	if math.IsNaN(r.result.Value) {
		return r.Tolerance
	}
	return r.Tolerance * max(1, math.Abs(r.result.Value))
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

func (r *run) stage(ctx context.Context) error {
	if err := r.lengthen(ctx); err != nil {
		return err
	}
	hint := simplex.Basis{Cols: make([]simplex.Place, r.built.Cols.Len()), Rows: make([]simplex.Place, r.built.Rows.Len())}
	copy(hint.Cols, r.basis.Cols)
	copy(hint.Rows, r.basis.Rows)
	sol, err := limit.Await(ctx, func() (*refine.Solution, error) {
		return r.built.Solve(ctx, refine.Options{Options: finite.Options{WarmStart: &hint}})
	})
	if limit.IsReached(err) {
		r.result.Status, r.result.Reason = Stopped, err.Error()
		return nil
	} else if err != nil {
		return err
	}
	r.basis = sol.Basis
	if sol.Status == simplex.Infeasible {
		r.result = Result{Status: Infeasible, Lower: math.Inf(-1), Upper: math.Inf(1), Value: math.NaN()}
		return nil
	}
	if sol.Status == simplex.Optimal {
		if err := r.accept(sol); err != nil {
			return err
		}
	}
	r.judge(ctx, sol)
	return nil
}

func (r *run) accept(sol *refine.Solution) error {
	result := &r.result
	result.Lower = max(result.Lower, math.Nextafter(sol.Lower+r.least, math.Inf(-1)))
	if r.Extendable {
		result.Upper = min(result.Upper, math.Nextafter(sol.Upper+r.most, math.Inf(1)))
	}
	if result.Lower > result.Upper {
		return fmt.Errorf("at block %d the lower bound %v passes the upper bound %v, so Tail or Extendable is wrong", r.built.blocks(), result.Lower, result.Upper)
	}
	result.Value = min(max(sol.Value, result.Lower), result.Upper)
	prices := r.built.RowTiming.Weights(0)
	for i := range prices {
		prices[i] *= sol.Prices[i]
	}
	result.X, result.Prices = byBlock(sol.X, r.built.firstColumn), byBlock(prices, r.built.firstRow)
	return nil
}

// judge ends the run if there is no more to be done.
func (r *run) judge(ctx context.Context, sol *refine.Solution) {
	result := &r.result
	stop := func(reason string) { result.Status, result.Reason = Stopped, reason }
	switch solved := sol.Status == simplex.Optimal; {
	case solved && r.built.blocks() >= r.MinBlocks && sol.Upper+r.most-result.Lower <= r.allowance() && r.Extendable:
		result.Status = Optimal
	case ctx.Err() != nil:
		stop(context.Cause(ctx).Error())
	case solved && r.tailIsSmall() && !r.Extendable:
		stop("there is no upper bound unless the problem is Extendable")
	case solved && r.tailIsSmall() && sol.Upper-sol.Lower > r.allowance()/2:
		stop("the tolerance is below what rounding allows; loosen it")
	case r.isFull() && !solved:
		stop("the longest truncation is unbounded; give the columns bounds")
	case r.isFull():
		stop(fmt.Sprintf("the limit is reached at block %d; raise MaxBlocks or MaxSize, or give a tighter Tail", r.built.blocks()))
	}
}
