package stages

import (
	"cmp"
	"errors"
	"runtime"

	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/model/result"
)

// Options steer a solve.
type Options struct {
	Tolerance   float64 // the relative gap at which to stop
	Periods     int     // how many periods must be optimal in current value
	Horizon     int     // if above 0, solve the truncation of this length instead
	MaxHorizon  int
	MaxMemory   limit.Bytes // no solve begins what is foreseen to need more; 0 for the default
	Threads     int         // results do not depend on it
	Extendable  bool        // the user vouches that every truncation's plan can be continued forever
	Paper       bool        // use the paper's Algorithm 3.8 as written
	Terse       bool        // do not say when the value falls due, as for a row of a sweep
	CycleWithin int         // also report the plan to the end of its first cycle, if that is within so many periods

	// For a stochastic program.
	IsToleranceDefault bool                // nobody has asked for the tolerance
	Paths              int                 // to simulate; 0 for the default
	Seed               uint64              // of those paths
	Resume             *result.Certificate // a stored policy to go on from, or nil

	OnStage func(result.Stage) // if set, is told of each stage as it ends
	OnPivot func(result.Pivot) // if set, is told of each pivot of the paper's algorithm
}

// The defaults of the options.
const (
	DefaultTolerance  = 1e-9
	DefaultPeriods    = 12
	LooseTolerance    = 1e-4 // in place of the default, with chance or whole numbers
	DefaultMaxHorizon = 1_000_000
)

// FiniteAccuracy is the widest gap at which a finite program counts as solved, whatever the tolerance.
const FiniteAccuracy = 1e-7

// Completed gives each zero option its default, and fails if one is below 0.
func (o Options) Completed() (Options, error) {
	if !(o.Tolerance >= 0) || min(o.Periods, o.MaxHorizon, o.Threads, o.Paths) < 0 || o.MaxMemory < 0 {
		return o, errors.New("an option is below 0")
	}
	o.IsToleranceDefault = o.IsToleranceDefault || o.Tolerance == 0
	o.Tolerance, o.Periods = cmp.Or(o.Tolerance, DefaultTolerance), cmp.Or(o.Periods, DefaultPeriods)
	o.MaxHorizon, o.Threads = cmp.Or(o.MaxHorizon, DefaultMaxHorizon), cmp.Or(o.Threads, runtime.GOMAXPROCS(0))
	return o, nil
}

// Memory is the most that a solve may use.
func (o Options) Memory() limit.Bytes { return cmp.Or(o.MaxMemory, limit.DefaultMemory()) }
