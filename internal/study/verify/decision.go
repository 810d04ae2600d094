package verify

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/read/saved"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

// firstPair finds an action of the start, or is -1.
func (p *processVerifier) firstPair(first *problem.Period, action saved.Action) int {
	var atoms []problem.Atom
	for _, name := range p.checker.ActionNames {
		atoms = append(atoms, action[name]...)
	}
	return pairOf(first, p.checker.Start, atoms)
}

// tolerance is the regret within which an action is proved. The first release did not record it.
func (p *processVerifier) tolerance() float64 {
	return cmp.Or(p.stored.Certificate.Tolerance, stages.DefaultTolerance) * max(1, math.Abs(p.verdict.Value))
}

func (p *processVerifier) checkFirstAction(steps []result.Step) error {
	next, hasNext := p.swept.At(2)
	return p.checkDecision(func(first *problem.Period, pair int) (*result.Decision, error) {
		if !hasNext || len(steps) > 0 && int(steps[0].Choice[p.checker.Start]) != pair {
			return nil, wrong("the first decision is not the policy's")
		}
		d := p.checker.Decide(first, next, pair, p.tolerance())
		if p.stored.IsOfFirstRelease() && len(p.stored.Decision.Ties) > 0 {
			p.skip(tiesOfDecision)
			return d, nil
		}
		for _, tie := range p.stored.Decision.Ties {
			if !slices.ContainsFunc(d.Ties, func(c result.Candidate) bool { return c.Pair == p.firstPair(first, tie) }) {
				return nil, wrong("an action that is said to be as good as the first decision is not")
			}
		}
		return d, nil
	})
}

const tiesOfDecision = "the actions that are said to be as good"

func (p *processVerifier) checkForecast(ctx context.Context) error {
	stated := p.stored.Decision
	if p.verdict.Status == result.Optimal && (stated == nil || !stated.Proved) {
		return wrong("under an unknown tail, only a proved decision is optimal")
	}
	return p.checkDecision(func(_ *problem.Period, pair int) (*result.Decision, error) {
		if len(stated.Ties) > 0 {
			p.skip(tiesOfDecision)
		}
		if n := stated.ForecastHorizon; n != 0 {
			swept, err := p.sweep(ctx, n, n)
			if err != nil {
				return nil, err
			}
			if d, err := p.checker.DecideForAll(swept, pair, p.tolerance()); err != nil || !d.Proved && !p.stored.IsOfFirstRelease() {
				return nil, cmp.Or(err, wrong("the data of %d periods do not settle the first decision", n))
			} else if !d.Proved {
				p.skip("the forecast horizon, which holds only to a tolerance looser than the default")
			}
		}
		return p.checker.DecideForAll(p.swept, pair, p.tolerance())
	})
}

// checkDecision holds the stated decision against the checker's judgement of its action.
func (p *processVerifier) checkDecision(judge func(first *problem.Period, pair int) (*result.Decision, error)) error {
	stated := p.stored.Decision
	if stated == nil {
		return nil
	}
	first, err := p.checker.Period(1)
	if err != nil {
		return err
	}
	pair := p.firstPair(first, stated.Action)
	if pair < 0 {
		return wrong("the first decision is no action of the start")
	}
	d, err := judge(first, pair)
	if err != nil {
		return err
	}
	follows := func(regret *float64, proved float64) bool {
		return regret == nil || proved <= *regret+1e-9*max(1, math.Abs(p.verdict.Value))
	}
	if !follows(stated.Regret, d.Regret) || stated.Proved && (stated.Regret == nil || !d.Proved && !p.stored.IsOfFirstRelease()) {
		return wrong("the first decision may lose %.6g against the best", d.Regret)
	}
	if stated.Proved && !d.Proved {
		p.skip(fmt.Sprintf("that a regret of %.2g is within the tolerance", d.Regret))
	}
	for _, c := range d.Candidates {
		k := slices.IndexFunc(stated.Candidates, func(listed saved.Candidate) bool { return p.firstPair(first, listed.Action) == c.Pair })
		if k < 0 || !follows(stated.Candidates[k].Regret, c.Regret) {
			return wrong("%s is not ruled out, and may lose %.6g", c.Action, c.Regret)
		}
	}
	return nil
}
