// Package simplex solves a finite linear program by the bounded-variable revised simplex method, primal
// and dual. A [Solver] keeps its state, so that after a change it starts hot from the last basis.
//
// Invariant: between calls, the places are those of the last basis, and unless rows or columns have
// come or gone, the factors and the edge weights are too.
package simplex

import "errors"

// ErrBreakdown is the end of a solve that neither pivots nor a fresh start could finish.
var ErrBreakdown = errors.New("rounding errors defeated the simplex method: " +
	"choose units that bring the model's largest and smallest numbers closer together")

// A Place is a variable's basis status.
type Place uint8

// The places of a variable. A row is AtLower when its activity is at its lower bound.
const (
	Unknown Place = iota // in a warm start only: left to the solver
	Basic
	AtLower
	AtUpper
	AtZero // free and not basic
)

// A Basis gives a place to each column and row.
type Basis struct {
	Cols, Rows []Place
}

// A Pivot is one step. Variables are numbered columns first, then rows.
type Pivot struct {
	Entering, Leaving int     // the same when a variable flips from one bound to the other
	Feasible          bool    // the step was taken in Phase II
	Objective         float64 // after the step; in Phase I, the sum of the infeasibilities
}

// A Status says how a solve ended.
type Status uint8

// The ends of a solve.
const (
	Optimal Status = iota
	Infeasible
	Unbounded
	Stopped // the context ended first
	PivotLimit
	EffortLimit
	CutOff // no solution is as good as the cutoff, and perhaps there is none
)

// IsResumable reports whether a solve has ended at one of its [Limits].
func (s Status) IsResumable() bool { return s == PivotLimit || s == EffortLimit || s == CutOff }
