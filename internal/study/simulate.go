package study

import (
	"context"
	"math"
	"time"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/read/saved"
	"github.com/shadowlp/shadowlp/internal/solve"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
	"github.com/shadowlp/shadowlp/internal/study/verify"
)

// Simulate runs the policy of a stored result on new paths or, if a file of draws is named, on that history. It first
// verifies the result, whose bounds it keeps; if that fails the error is a [verify.Wrong].
func Simulate(ctx context.Context, m *problem.Model, stored *saved.Result, draws string, opts stages.Options) (*result.Result, error) {
	graph, isStochastic := m.Problem.(*problem.Stochastic)
	if !isStochastic || stored.Kind != problem.KindStochastic {
		return nil, diag.Usage("only a linear program with random has a policy to simulate", "give such a model, and a result of it")
	}
	began := time.Now()
	var legs []problem.Leg
	if draws != "" {
		var err error
		if legs, err = graph.Replay(draws); err != nil {
			return nil, err
		}
	}
	verdict, evidence, err := verify.Policy(m, stored)
	if err != nil {
		return nil, err
	}
	if math.IsNaN(verdict.Value) {
		return nil, diag.Usage("the result has no policy, as it is "+verdict.Status.String(), "solve a model that has an optimum")
	}
	opts.Horizon = stored.Certificate.Truncation
	r := solve.OfPolicy(ctx, m, verdict.Outcome, evidence, stored.Simulation.Policy == result.ByPoints, legs, opts)
	r.Seconds = time.Since(began).Seconds()
	return r, nil
}
