package verify

import (
	"cmp"
	"context"
	"errors"
	"math"
	"runtime"
	"slices"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/read/saved"
	"github.com/shadowlp/shadowlp/internal/solve"
	"github.com/shadowlp/shadowlp/internal/solve/bellman"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

// mostSwept is the longest horizon that a stored result can have the checker sweep.
const mostSwept = 4_000_000

type processVerifier struct {
	*verifier
	checker check.Process
	swept   *check.Sweep
}

func (v *verifier) process(ctx context.Context, process *problem.Process) (err error) {
	c := v.stored.Certificate
	p := &processVerifier{verifier: v, checker: check.Process{Process: process.Compacted(), Truncation: c.Truncation, Threads: runtime.GOMAXPROCS(0)}}
	if len(v.stored.Totals) > 0 {
		v.skip("the totals")
	}
	switch {
	case v.verdict.Status == result.Unbounded:
		return wrong("a process with finitely many states is never unbounded")
	case c.Truncation == 0 && (process.Discount == 1 || c.AnyPlan != nil || c.Following != nil):
		return p.onGraph(ctx)
	}
	isForecast := process.Forecast != nil && c.Truncation == 0
	keep := len(v.stored.Periods) + 1
	if isForecast {
		keep = c.Horizon
	}
	if p.swept, err = p.sweep(ctx, c.Horizon, keep); err != nil {
		return err
	}
	if v.verdict.Status == result.Infeasible {
		return p.checkDeadEnd(ctx)
	}
	if err := v.checkBounds(side{proof: p.swept.Lower}, side{proof: p.swept.Upper}, 4*check.Rounding/(1-process.Discount)); err != nil {
		return err
	}
	if isForecast {
		v.skip("the value, the plan and the policy, which are for the middle of the unknown ranges")
		return p.checkForecast(ctx)
	}
	if err := v.checkOptimal(); err != nil {
		return err
	}
	steps, err := p.policy()
	if err != nil {
		return err
	}
	if v.stored.Cycle != nil {
		v.skip("from when the plan repeats")
	}
	rebuilt := solve.OfProcess(v.model, &bellman.Result{Outcome: v.verdict.Outcome, Steps: steps}, stages.Options{Periods: len(steps)})
	return cmp.Or(v.checkShown(rebuilt), p.checkFirstAction(steps))
}

func (p *processVerifier) sweep(ctx context.Context, horizon, keep int) (*check.Sweep, error) {
	c, process := p.stored.Certificate, p.checker.Process
	if horizon > mostSwept {
		return nil, wrong("the certificate's horizon is out of range")
	}
	guess := problem.Box{Lower: c.Lower, Upper: c.Upper}
	if p.verdict.Status == result.Infeasible && process.Cycle > 0 { // dead ends need no values
		first, err := process.Period(max(0, horizon) + 1)
		if err != nil {
			return nil, err
		}
		guess.Lower = make([]float64, first.States())
		guess.Upper = guess.Lower
	}
	swept, err := p.checker.Sweep(ctx, horizon, guess, keep)
	if rejection, ok := errors.AsType[check.Rejection](err); ok {
		err = wrong("the bounds do not follow: %w", rejection)
	}
	return swept, err
}

func (p *processVerifier) checkDeadEnd(ctx context.Context) (err error) {
	if failing := p.stored.Infeasible.Period; failing != nil && p.swept.Infeasible != nil {
		p.skip(noEarlierFailure)
		p.checker.Truncation = max(1, *failing-p.model.Skipped)
		if p.swept, err = p.sweep(ctx, *failing-p.model.Skipped, 0); err != nil {
			return err
		}
	}
	if p.swept.Infeasible == nil {
		return wrong("that the process is infeasible does not follow: its start is not shown to be a dead end by then")
	}
	return nil
}

// policyRows are those of the policy, which must have the process's columns.
func (p *processVerifier) policyRows() ([]saved.Values, error) {
	rows, columns := p.stored.Policy.Rows, slices.Concat([]string{"t"}, p.checker.StateNames, p.checker.ActionNames, []string{"value"})
	if !slices.Equal(p.stored.Policy.Columns, columns) || slices.ContainsFunc(rows, func(row saved.Values) bool { return len(row) != len(columns) }) {
		return nil, wrong("the policy does not have the process's columns")
	}
	return rows, nil
}

// checkAllRead checks that no row is left once some steps have been read.
func (p *processVerifier) checkAllRead(left []saved.Values, steps []result.Step) error {
	if len(left) > 0 || p.stored.DeadEnds != (result.Policy{Steps: steps}).DeadEnds() {
		return wrong("the policy does not have the process's states")
	}
	return nil
}

// policy reads the rows of the policy, and checks each value and, in an optimal result, each action.
func (p *processVerifier) policy() ([]result.Step, error) {
	process, columns := p.checker.Process, p.stored.Policy.Columns
	rows, err := p.policyRows()
	if err != nil {
		return nil, err
	}
	var steps []result.Step
	for t := 1; t <= len(p.stored.Periods); t++ {
		own, hasOwn := p.swept.At(t)
		next, hasNext := p.swept.At(t + 1)
		if !hasOwn || !hasNext {
			return nil, wrong("the policy goes beyond the certificate")
		}
		period, err := process.Period(t)
		if err != nil {
			return nil, err
		}
		step := result.Step{Period: period, Choice: slices.Repeat([]int32{result.DeadEnd}, period.States())}
		leastQ := p.checker.Q(period, next.Lower, -1)
		for s := range step.Choice {
			lower, upper := own.Of(s)
			state := period.State(s)
			isListed := len(rows) > 0 && rows[0][0] == problem.Atom{Number: float64(p.model.Skipped + t)} && slices.Equal(rows[0][1:][:len(state)], state)
			if !isListed && math.IsInf(upper, 1) {
				continue
			}
			pair, value := -1, math.NaN()
			if isListed {
				pair, value = pairOf(period, s, rows[0][1+len(state):len(columns)-1]), process.Sense.Sign()*rows[0][len(columns)-1].Number
				rows = rows[1:]
			}
			slack := 1e-9*max(1, math.Abs(value)) + (upper - lower)
			if pair < 0 || value < lower-slack || value > upper+slack || p.verdict.Status == result.Optimal && leastQ(pair) > upper+slack {
				return nil, wrong("the policy in period %d is not borne out at %s", p.model.Skipped+t, result.Named(process.StateNames, state))
			}
			step.Choice[s] = int32(pair)
		}
		steps = append(steps, step)
	}
	return steps, p.checkAllRead(rows, steps)
}

// pairOf finds an action of a state, or is -1.
func pairOf(period *problem.Period, s int, action []problem.Atom) int {
	for pair := int(period.First[s]); pair < int(period.First[s+1]); pair++ {
		if slices.Equal(period.Action(pair), action) {
			return pair
		}
	}
	return -1
}
