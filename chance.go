package shadowlp

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/shadowlp/shadowlp/internal/read/saved"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
	"github.com/shadowlp/shadowlp/internal/study"
	"github.com/shadowlp/shadowlp/internal/study/compare"
)

// An Estimate is a mean over simulated paths. It proves nothing.
type Estimate struct{ Value, StandardError float64 }

// Quantiles are the values that some percentage of the simulated paths stay at or below. They go by name, like a [Result]'s means.
type Quantiles struct{ Plan, Prices map[string][]float64 }

// SimulateOptions steer a simulation. Each zero field takes its default.
type SimulateOptions struct {
	Periods int    // 12
	Paths   int    // 1,000
	Seed    uint64 // of the paths
	Draws   string // a file with one history to follow in their place: a row for each period t, and a column for each draw
	Threads int    // results do not depend on it; all cores
}

// Simulate runs the policy of a linear program with chance, from the file to which [Result.WriteJSON] or the command has saved it.
// The model must be loaded as it was for that solve: the stored bounds are verified against it, and the result keeps them.
func Simulate(ctx context.Context, m *Model, policy string, opts SimulateOptions) (*Result, error) {
	inner, err := stages.Options{Periods: opts.Periods, Paths: opts.Paths, Seed: opts.Seed, Threads: opts.Threads}.Completed()
	if err = cmp.Or(m.check(), err); err != nil {
		return nil, fmt.Errorf("shadowlp: %w", err)
	}
	stored, err := saved.Read(policy)
	if err != nil {
		return nil, err
	}
	m.solving.Lock()
	defer m.solving.Unlock()
	full, err := study.Simulate(ctx, m.compiled, stored, opts.Draws, inner)
	if err != nil {
		return nil, err
	}
	return m.resultOf(full), nil
}

// CostOfMeans solves a linear program with chance, and estimates how much worse it is to plan on mean data, again in each period.
// The cost is +Inf if that leads to a dead end, and NaN if it is not known.
func CostOfMeans(ctx context.Context, m *Model, opts Options) (best *Result, cost Estimate, err error) {
	cost = Estimate{math.NaN(), math.NaN()}
	inner, err := m.solveOptions(opts)
	if err != nil {
		return nil, cost, err
	}
	c, err := compare.Means(ctx, m.compiled, inner)
	if err != nil {
		return nil, cost, err
	}
	return m.resultOf(c.Best), Estimate{c.Cost, c.CostError}, nil
}
