package verify

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/read/saved"
	"github.com/shadowlp/shadowlp/internal/solve"
	"github.com/shadowlp/shadowlp/internal/solve/bellman"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

// onGraph checks a gain or a total by the loops of its graph, and that the policy shown is the one whose cost the upper bound is.
func (p *processVerifier) onGraph(ctx context.Context) error {
	process, c := p.checker.Process, p.stored.Certificate
	if process.Cycle == 0 || process.Forecast != nil || process.Head > mostSwept {
		return wrong("with no discount the data must repeat in the end")
	}
	g, err := check.NewGraph(ctx, process, limit.DefaultMemory())
	if err != nil {
		return err
	}
	p.verdict.Average = process.Average
	if p.verdict.Status == result.Infeasible {
		p.swept = &check.Sweep{Infeasible: g.Infeasible()}
		return p.checkDeadEnd(ctx)
	}
	var lower, upper side
	lower.proof, lower.err = g.OpenCourse(ctx, c.AnyPlan, false, process.Average)
	upper.proof, upper.err = g.OpenCourse(ctx, c.Following, true, process.Average)
	for _, err := range []error{lower.err, upper.err} {
		if _, isRejected := errors.AsType[check.Rejection](err); err != nil && !isRejected {
			return err
		}
	}
	if err := cmp.Or(p.checkBounds(lower, upper, 0), p.checkOptimal()); err != nil {
		return err
	}
	if upper.proof == nil {
		if p.stored.Decision != nil || len(p.stored.Policy.Rows)+len(p.stored.Plan) > 0 {
			return wrong("the certificate has no policy")
		}
		return nil
	}
	steps, err := p.policyAmong(g, c.Following.Choice)
	if err != nil {
		return err
	}
	if p.skip("the values of the states", "the actions in states that the plan never reaches"); p.stored.Bias != nil {
		p.skip("the bias, and that it is the best")
	}
	if p.stored.Cycle != nil {
		p.skip("from when the plan repeats")
	}
	rebuilt := solve.OfProcess(p.model, &bellman.Result{Outcome: p.verdict.Outcome, Steps: steps}, stages.Options{Periods: len(steps)})
	return cmp.Or(p.checkShown(rebuilt), p.checkDecision(func(_ *problem.Period, pair int) (*result.Decision, error) {
		d := g.DecideForever(process.ActionNames, lower.proof, upper.proof, p.tolerance())
		if len(p.stored.Decision.Ties) > 0 {
			p.skip(tiesOfDecision)
		}
		if d.Pair != pair {
			return nil, wrong("the first decision is not the policy's")
		}
		return d, nil
	}))
}

// policyAmong checks that the rows of the policy list some choices, and gives those by period.
func (p *processVerifier) policyAmong(g *check.Graph, choice []int32) (steps []result.Step, err error) {
	rows, err := p.policyRows()
	for t := 1; err == nil && t <= len(p.stored.Periods); t++ {
		step := bellman.StepOf(g, g.At(t), choice)
		for s, pair := range step.Choice {
			if pair == result.DeadEnd {
				continue
			}
			row := slices.Concat(saved.Values{{Number: float64(p.model.Skipped + t)}}, step.State(s), step.Action(int(pair)))
			if len(rows) == 0 || !slices.Equal(rows[0][:len(row)], row) {
				return nil, wrong("the policy in period %d is not borne out at %s", p.model.Skipped+t, result.Named(p.checker.StateNames, step.State(s)))
			}
			rows = rows[1:]
		}
		steps = append(steps, step)
	}
	return steps, cmp.Or(err, p.checkAllRead(rows, steps))
}
