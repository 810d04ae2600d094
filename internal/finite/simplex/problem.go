// Package simplex solves a finite linear program by the bounded-variable revised simplex method, primal and dual.
package simplex

// A Place says where a variable stands in a basis.
type Place uint8

// The places of a variable. A row is AtLower when its activity is at its lower bound.
const (
	Unknown Place = iota // in a hint only: left to the solver
	Basic
	AtLower
	AtUpper
	AtZero // free and not basic
)

// A Basis gives a place to each column and row.
type Basis struct {
	Cols, Rows []Place
}

// A Method is a way to reach the optimum.
type Method uint8

const (
	// Auto chooses from the problem and the hint, and may perturb it or go through its interior.
	Auto Method = iota
	// Primal is the textbook walk on the problem as given: Phase I to a vertex unless the hint is
	// one, then from vertex to adjacent vertex with an objective that never rises.
	Primal
	// Interior goes through the interior at once, and is like Auto if that fails.
	Interior
)

// Options steer one solve. The zero value is a cold start with the default method.
type Options struct {
	Method Method
	// Hint is where to start. It may have Unknown places, too many or too few basic variables,
	// dependent columns, and places at bounds that do not exist; the solver mends all that.
	Hint *Basis
	// OnPivot, if set, is told of each step of the Primal method.
	OnPivot func(Pivot)
}

// A Pivot is one step. Variables are numbered columns first, then rows.
type Pivot struct {
	Entering, Leaving int     // the same when a variable crosses from one bound to the other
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
)

// A Solution is the outcome of a solve, in the problem's own units.
type Solution struct {
	Status Status
	Pivots int
	Basis  Basis // the last one, fit to be a hint whatever the status
	// ViaInterior says that the interior point method found the way.
	ViaInterior bool

	// At an optimum, and for the feasible vertex from which an unbounded ray starts:
	Objective float64
	X         []float64 // by column
	// At an optimum: the duals y, by row. A column's reduced cost is c - Aᵀy, and a row's is g + y.
	// Each is ≥ 0 at a lower bound, ≤ 0 at an upper one, and 0 if basic.
	Duals []float64

	// Ray, by column, is a direction that stays feasible and lowers the objective without limit.
	Ray []float64
	// Conflict, by row, proves infeasibility: over the bounds, the least that Conflictᵀr can be is
	// above the most that ConflictᵀAx can be. It is all zero when a variable's own bounds cross.
	Conflict []float64
}
