package report

import (
	"math"
	"slices"
)

// A Comparison sets the best endless plan beside that of a rule or of a short horizon.
type Comparison struct {
	Format  int      `json:"format"`
	Status  string   `json:"status"`
	Reason  string   `json:"reason,omitempty"`  // why a solve stopped short
	Horizon int      `json:"horizon,omitempty"` // of the truncation, if that is the rival
	Rules   []string `json:"rules"`

	Sense           string       `json:"sense,omitempty"`
	Lower           Number       `json:"lower"` // the bounds on the optimum
	Upper           Number       `json:"upper"`
	Assumptions     []string     `json:"assumptions"`
	Optimum         Number       `json:"optimum"`
	Cost            Number       `json:"cost"`             // of following the rival; unknown if that cannot be done forever
	FirstDifference *int         `json:"first_difference"` // the first period in which following it loses something
	Differences     []Difference `json:"differences"`      // between the plans in that period
	State           *Action      `json:"state,omitempty"`  // of a process: where they differ so
	Warnings        []string     `json:"warnings"`

	// Both plans begin in the same period and have the same lines. A truncation's ends sooner.
	// Rival is nil if the model has no plan.
	Best  *Result `json:"-"`
	Rival *Result `json:"-"`
}

// NewComparison is one that has found nothing yet. Its horizon is 0 unless the rival is a truncation.
func NewComparison(horizon int) *Comparison {
	return &Comparison{Format: Format, Horizon: horizon, Cost: Number(math.NaN()), Differences: []Difference{}}
}

// Describe takes what the comparison says of the endless model from its result.
func (c *Comparison) Describe(best *Result) {
	c.Best, c.Status, c.Sense, c.Optimum, c.Lower, c.Upper = best, best.Status, best.Sense, best.Value, best.Lower, best.Upper
	c.Assumptions, c.Warnings = listed(best.Assumptions), slices.Clone(best.Warnings)
}

// A Difference is a decision on which two plans part.
type Difference struct {
	Name  string `json:"name"`
	Best  Atom   `json:"best"`
	Rival Atom   `json:"rival"`
}
