package mdp

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/report/reason"
	"github.com/shadowlp/shadowlp/internal/solve/bellman"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

// Options steer a solve. Each zero field takes its default.
type Options struct {
	Tolerance  float64 // stop when (Upper-Lower) / max(1, |Value|) is at most this; 1e-9
	Periods    int     // how many periods of policy to return; 1
	MaxHorizon int     // stop after so many periods, with the bounds so far; 1,000,000
	MaxMemory  int64   // likewise before a policy that is expected to need more bytes; half the machine's
	Threads    int     // results do not depend on it; all cores

	// OnStage, if set, is told of each stage as it ends.
	OnStage func(Stage)
}

// A Stage is the progress of a solve. A bound that is not yet known is infinite.
type Stage struct {
	Horizon      int
	Lower, Upper float64
}

// A Status says how a solve ended.
type Status string

// The ends of a solve.
const (
	Optimal    Status = "optimal"
	Stopped    Status = "stopped"    // before the tolerance, or the first decision, was proved
	Infeasible Status = "infeasible" // the start is a dead end
)

// A Result is what a solve found.
type Result struct {
	Status Status
	Reason string // why it stopped, and what would help

	// Lower and Upper enclose the optimum from the start, and are infinite if unknown.
	// Value lies between them, or is NaN.
	Lower, Upper, Value float64
	// Under Average those are per period, and Bias is what the plan comes to beyond that, in all. It is NaN if unknown.
	Bias float64

	Decision *Decision  // nil if there is no plan
	Policy   [][]Choice // by period from 1, then by state
}

// A Choice is what a policy does in one state.
type Choice struct {
	Action int     // the first of the best, or -1 in a dead end
	Value  float64 // of the state, in its own period's money; under Average, its bias
}

// A Decision is the action to take at the start.
type Decision struct {
	Action int
	Regret float64 // the most that it can lose against the best action
	Proved bool    // the regret is within the tolerance

	Ties       []int // the other actions that are as good within the tolerance
	Candidates []int // all the actions that are not ruled out

	// ForecastHorizon is, for an Unknown tail, a number of periods after which nothing within the
	// known range of amounts can change the decision. It is 0 if there is none.
	ForecastHorizon int
}

// Solve solves a problem. When ctx ends, it returns the bounds so far with the status Stopped.
// An error is the process's own, or says what is wrong with the problem.
func Solve(ctx context.Context, p Problem, opts Options) (*Result, error) {
	if p.Average {
		p.Discount = 1
	}
	inner, err := stages.Options{
		Tolerance: opts.Tolerance, Periods: cmp.Or(opts.Periods, 1), MaxHorizon: opts.MaxHorizon,
		MaxMemory: limit.Bytes(opts.MaxMemory), Threads: opts.Threads,
	}.Completed()
	if err := cmp.Or(p.validate(), err); err != nil {
		return nil, fmt.Errorf("mdp: %w", err)
	}
	process, err := adapt(ctx, p)
	if err != nil {
		return nil, fmt.Errorf("mdp: %w", err)
	}
	if p.Tail.kind == ends {
		inner.Horizon = p.Tail.periods
	}
	if opts.OnStage != nil {
		inner.OnStage = func(s result.Stage) { opts.OnStage(Stage{s.Horizon, s.Lower, s.Upper}) }
	}
	solved, err := bellman.Solve(ctx, process, inner)
	if err != nil {
		return nil, fmt.Errorf("mdp: %w", err)
	}
	r := resultOf(solved, p.Start)
	if p.Average {
		if r.Bias = math.NaN(); len(r.Policy) > 0 {
			r.Bias = r.Policy[0][p.Start].Value
		}
	}
	return r, nil
}

func (p Problem) validate() error {
	switch tail := p.Tail; {
	case p.Process == nil:
		return errors.New("the problem has no process")
	case tail.kind == 0:
		return errors.New("the problem has no tail")
	case p.Average && tail.kind != repeats:
		return errors.New("an average needs a tail that repeats")
	case !(p.Discount > 0 && p.Discount < 1 || p.Discount == 1 && (tail.kind == ends || tail.kind == repeats)):
		return fmt.Errorf("the discount %v is not above 0 and below 1", p.Discount)
	case tail.kind == repeats && (tail.periods < 0 || tail.cycle < 1):
		return fmt.Errorf("a head of %d periods and a cycle of %d cannot be", tail.periods, tail.cycle)
	case (tail.kind == unknown || tail.kind == ends) && tail.periods < 1:
		return fmt.Errorf("the tail leaves %d periods to solve", tail.periods)
	case !(tail.low <= tail.high) || math.IsInf(tail.high-tail.low, 0):
		return fmt.Errorf("%v to %v is no finite range of amounts", tail.low, tail.high)
	case tail.kind == bounded && !(tail.growth > 0 && tail.growth*p.Discount < 1):
		return fmt.Errorf("the growth %v is not above 0 and below 1/discount", tail.growth)
	}
	return nil
}

func resultOf(solved *bellman.Result, start int) *Result {
	r := &Result{Status: Status(solved.Status.String()), Reason: reason.Library.Text(solved.Reason), Lower: solved.Lower, Upper: solved.Upper, Value: solved.Value}
	for _, step := range solved.Steps {
		choices := make([]Choice, step.States())
		for s, pair := range step.Choice {
			choices[s] = (Choice{-1, step.Value[s]})
			if pair != result.DeadEnd {
				choices[s].Action = int(pair - step.First[s])
			}
		}
		r.Policy = append(r.Policy, choices)
	}
	if d := solved.Decision; d != nil {
		first := int(solved.Steps[0].First[start])
		r.Decision = &Decision{Action: d.Pair - first, Regret: d.Regret, Proved: d.Proved, ForecastHorizon: d.ForecastHorizon}
		for _, tie := range d.Ties {
			r.Decision.Ties = append(r.Decision.Ties, tie.Pair-first)
		}
		for _, c := range d.Candidates {
			r.Decision.Candidates = append(r.Decision.Candidates, c.Pair-first)
		}
	}
	return r
}
