package problem

import "github.com/shadowlp/shadowlp/internal/linalg/sparse"

// A Finite is an ordinary linear program with names, as a file holds one.
type Finite struct {
	Name     string
	Sense    Sense
	Constant float64 // added to the objective
	Columns  []Column
	Rows     []Row
	Matrix   sparse.Matrix // by rows
}

// A Column is a variable of a finite program. A bound that it lacks is infinite.
type Column struct {
	Name               string
	Cost, Lower, Upper float64
}

// A Row keeps a sum over the columns between two bounds, either of which may be infinite.
type Row struct {
	Name         string
	Lower, Upper float64
}
