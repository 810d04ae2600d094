package bellman

import (
	"context"
	"slices"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/solve/average"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

// onGraph solves for a gain or a plain total, which no sweep bounds, or for a discount that is nearly 1.
func (r *run) onGraph(ctx context.Context) (*Result, error) {
	p := r.process
	if err := average.Refuse(p, r.Options); err != nil {
		return nil, err
	}
	found := &Result{Outcome: result.Unsolved()}
	if p.Head > r.MaxHorizon {
		found.Stop(result.Reason{Cause: result.IrregularData, Periods: p.Head})
		return found, nil
	}
	method := average.New(p, r.Options)
	best, err := stages.Run(ctx, method, p.Sense, r.Options)
	if err != nil {
		return nil, err
	}
	found.Outcome, found.Effort, found.Certificate = best.Outcome, best.Effort, check.Certify(best.LowerProof, best.UpperProof)
	if best.UpperProof == nil {
		return found, nil
	}
	g, plan := method.Graph, method.Plan
	steps := make([]result.Step, len(g.Periods))
	for k, span := range g.Periods {
		steps[k] = StepOf(g, span, plan.Choice)
		from, to := span.FromState, int(span.FromState)+span.States()
		if steps[k].Value = slices.Clone(plan.Value[from:to]); p.Average {
			steps[k].Gain = slices.Clone(plan.Gain[from:to])
		}
	}
	found.Steps, found.Warnings = slices.Clone(steps[:p.Head]), append(found.Warnings, plan.Warnings...)
	r.extend(ctx, found, func(k int) result.Step { return steps[p.Head+k] })
	if value := lo.Ternary(p.Average, plan.Gain, plan.Value)[p.Start]; found.Lower <= value && value <= found.Upper {
		found.Value = value
	}
	found.Decision = g.DecideForever(p.ActionNames, best.LowerProof, best.UpperProof, r.Tolerance*scaleOf(found.Value))
	for _, pair := range plan.Ties {
		found.Decision.Ties = append(found.Decision.Ties, result.Candidate{Pair: int(pair), Action: result.Named(p.ActionNames, steps[0].Action(int(pair)))})
	}
	return found, nil
}

// StepOf is one period of a policy for a whole graph, without values.
func StepOf(g *check.Graph, span check.Span, choice []int32) result.Step {
	step := result.Step{Period: span.Period, Choice: slices.Clone(choice[span.FromState:][:span.States()])}
	for s, pair := range step.Choice {
		if pair != check.None {
			step.Choice[s] -= g.Start[span.FromState]
		}
	}
	return step
}
