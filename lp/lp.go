// Package lp solves a linear program with countably many rows and columns, given a block at a time:
//
//	minimize Σ c[j]·x[j]  subject to bounds on each x[j] and on each row Σ A[i,j]·x[j].
//
// Each row has finitely many terms. With equations and x ≥ 0 this is problem (P) of Ghate, Sharma
// and Smith. The first n blocks make a truncation. Its optimum, plus the least that all later
// columns can cost, is a lower bound. Plus the most, it is an upper bound if the truncation's
// solution can be extended to all blocks.
package lp

import "math"

// A Problem is an infinite linear program. Its bounds are only as true as its Tail and Extendable.
type Problem struct {
	// Block returns block n. It is called once for each n = 1, 2, …, in order. Blocks may grow.
	Block func(n int) (Block, error)

	// Tail bounds what all the columns after block n cost together, in any solution.
	// Either bound may be infinite. They must meet as n grows for the solve to end as Optimal.
	Tail func(n int) (least, most float64)

	// Extendable vouches that every solution of a truncation can be extended to all blocks.
	// Without it there is no upper bound.
	Extendable bool
}

// A Block is new columns, and new rows over them and any earlier columns.
type Block struct {
	Columns []Column
	Rows    []Row
}

// A Column is a variable. Its cost includes any discount.
type Column struct {
	Cost         float64
	Lower, Upper float64 // infinite where there is none
}

// NonNegative is a column that is at least 0, and has no upper bound.
func NonNegative(cost float64) Column { return Column{Cost: cost, Upper: math.Inf(1)} }

// A Row is Lower ≤ Σ Terms ≤ Upper. Terms in the same column add up.
type Row struct {
	Terms        []Term
	Lower, Upper float64 // infinite where there is none
}

// Equal is the row Σ terms = value.
func Equal(value float64, terms ...Term) Row { return Row{Terms: terms, Lower: value, Upper: value} }

// AtLeast is the row Σ terms ≥ value.
func AtLeast(value float64, terms ...Term) Row {
	return Row{Terms: terms, Lower: value, Upper: math.Inf(1)}
}

// AtMost is the row Σ terms ≤ value.
func AtMost(value float64, terms ...Term) Row {
	return Row{Terms: terms, Lower: math.Inf(-1), Upper: value}
}

// A Term is a coefficient times a column.
type Term struct {
	Coef   float64
	Block  int // from 1
	Column int // within the block, from 0
}
