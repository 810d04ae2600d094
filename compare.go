package shadowlp

import (
	"context"
	"errors"
	"slices"

	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/report"
	"github.com/shadowlp/shadowlp/internal/study/compare"
)

// A Rival is a way to plan: under some rules, for a short horizon, or both.
type Rival struct {
	Horizon int
	With    []string // constraints, as in [LoadOptions]
}

// A Comparison sets the best plan beside a rival's.
type Comparison struct {
	Status      Status  // Stopped if any of its solves was, and else that of the best plan
	Best, Rival *Result // the latter is nil if the model has no plan

	// Cost is that of following the rival, and doing the best from there. It is +Inf if that cannot be done forever, and NaN if unknown.
	Cost            float64
	FirstDifference int // the first period in which that loses something, or 0
	Warnings        []string

	full *result.Comparison
}

// Compare says what a short horizon, or a rule of thumb, gets wrong. The model's files are read again for the rival.
func Compare(ctx context.Context, m *Model, rival Rival, opts Options) (*Comparison, error) {
	inner, err := m.solveOptions(opts)
	switch {
	case err != nil:
		return nil, err
	case m.source.Horizon > 0:
		return nil, errors.New("shadowlp: the best plan has no horizon, so give that to the rival alone")
	case rival.Horizon == 0 && len(rival.With) == 0:
		return nil, errors.New("shadowlp: the rival needs a horizon or a rule")
	}
	source := m.source
	source.Horizon, source.With, inner.Horizon = rival.Horizon, slices.Concat(source.With, rival.With), rival.Horizon
	other, err := source.read(ctx)
	if err != nil {
		return nil, err
	}
	m.solving.Lock()
	defer m.solving.Unlock()
	full, err := compare.Models(ctx, m.compiled, other.compiled, inner)
	if err != nil {
		return nil, err
	}
	full.Rules = rival.With
	c := &Comparison{
		Status: Status(full.Status().String()), Best: m.resultOf(full.Best), Cost: full.Cost, FirstDifference: full.FirstDifference, Warnings: full.Warnings, full: full,
	}
	if full.Rival != nil {
		c.Rival = other.resultOf(full.Rival)
	}
	return c, nil
}

// Save is like [Result.Save].
func (c *Comparison) Save(path string) error {
	if c.full == nil {
		return errors.New("shadowlp: the comparison does not come from Compare")
	}
	return report.Save(context.Background(), report.Comparison{Comparison: c.full}, path)
}
