package verify

import (
	"cmp"
	"errors"
	"runtime"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/read/saved"
)

// Policy is [Result] for a stochastic program. It also gives the evidence of each side, as the checker has opened it.
func Policy(m *problem.Model, stored *saved.Result) (*result.Verdict, []*check.Policy, error) {
	v := &verifier{model: m, stored: stored}
	v.verdict.Outcome, v.verdict.Truncation = stored.Bounds(), stored.Certificate.Truncation
	if stored.IsOfFirstRelease() {
		return nil, nil, wrong("the certificate does not record its tolerance")
	}
	if err := v.checkHeading(); err != nil {
		return nil, nil, err
	}
	evidence, err := v.stochastic(m.Problem.(*problem.Stochastic))
	return &v.verdict, evidence, cmp.Or(err, v.checkCut())
}

func (v *verifier) stochastic(graph *problem.Stochastic) (evidence []*check.Policy, err error) {
	var sides [2]side
	for k, stored := range []*result.StoredPolicy{check.Cuts: v.stored.Certificate.Cuts, check.Points: v.stored.Certificate.Points} {
		opened, err := check.OpenPolicy(graph, check.Side(k), stored, runtime.GOMAXPROCS(0))
		if sides[k].err = err; err == nil {
			evidence = append(evidence, opened)
			sides[k].proof, sides[k].err = v.judge(graph, opened)
		}
	}
	switch lower, upper := sides[check.Cuts], sides[check.Points]; v.verdict.Status {
	case result.Infeasible:
		if lower.err != nil {
			return nil, wrong("that the model is infeasible does not follow: %w", lower.err)
		}
		shown, found := v.stored.Infeasible, lower.proof.Conflict
		if !sameNames(shown.Rows, found.Rows) || !sameNames(shown.Bounds, found.Bounds) || shown.Period != nil && *shown.Period != v.model.Skipped+found.Period.Number {
			return nil, wrong("the conflict that is shown is not the certificate's")
		}
	case result.Unbounded:
		if upper.err != nil {
			return nil, wrong("that the model is unbounded does not follow: %w", upper.err)
		}
		if !sameNames(v.stored.Unbounded.Variables, upper.proof.Moving) {
			return nil, wrong("the variables that are shown to move are not the certificate's")
		}
	default:
		v.skip("the plan, the prices, their quantiles and the estimate, which come from simulation")
		return evidence, cmp.Or(v.checkBounds(lower, upper, 0), v.checkOptimal())
	}
	return nil, nil
}

// judge has the checker prove what the status claims of one side.
func (v *verifier) judge(graph *problem.Stochastic, p *check.Policy) (*check.Proof, error) {
	if p.Start == nil {
		return nil, errors.New("the certificate has nothing for the start")
	}
	elements := make([]*check.Element, 0, len(p.Derivations))
	for _, d := range p.Derivations {
		elements = append(elements, d.Of())
	}
	switch system := check.NewSystem(graph, elements); v.verdict.Status {
	case result.Infeasible:
		return system.Infeasible(p.Start)
	case result.Unbounded:
		return system.Unbounded(p.Start, p.Spur, p.Growing)
	default:
		return system.Bound(p.Start)
	}
}
