package result

import (
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// A Comparison sets the best infinite-horizon plan beside that of some rules or of a short horizon.
type Comparison struct {
	// Both plans begin in the same period and have the same lines. A truncation's ends sooner.
	// Rival is nil if the model has no plan.
	Best, Rival *Result
	Horizon     int // of the truncation, if that is the rival
	Rules       []string
	OnMeans     bool // the rival plans on mean data, and its bounds are those of that model

	Reason     Reason // why a solve stopped short
	Extendable bool   // some solve rests on the user's word
	Warnings   []string

	Cost            float64      // of following the rival; +Inf if that cannot be done forever, and NaN if unknown
	CostError       float64      // its standard error, if it is an estimate
	CostBounds      *[2]float64  // that are proved where the solves leave a gap, as under chance or with whole numbers; or nil
	FirstDifference int          // the first period in which following it loses something, or 0
	Differences     []Difference // between the plans in that period
	State           Record       // of a process: where they differ so
}

// A Difference is a decision on which two plans part.
type Difference struct {
	Name        string
	Best, Rival problem.Atom
}

// Uncompared is the comparison that has come no further than a result for the best plan.
func Uncompared(best *Result, horizon int) *Comparison {
	return &Comparison{
		Best: best, Horizon: horizon, Reason: best.Reason, Extendable: best.Extendable, Warnings: slices.Clone(best.Warnings), Cost: math.NaN(),
	}
}

// RestsOnCut reports whether either plan's bounds rest on the cut of a distribution.
func (c *Comparison) RestsOnCut() bool { return c.Best.Cut || c.Rival != nil && c.Rival.Cut }

// Status is that of the best plan, unless any solve stopped short.
func (c *Comparison) Status() Status {
	if c.Reason.Exists() {
		return Stopped
	}
	return c.Best.Status
}
