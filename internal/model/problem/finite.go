package problem

import (
	"iter"
	"slices"

	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
)

// A Finite is an ordinary linear program, as files hold one and the finite solvers take it:
//
//	optimize Constant + cᵀx + gᵀr  subject to  r = Ax,  l ≤ x ≤ u,  p ≤ r ≤ q.
type Finite struct {
	Name     string
	Sense    Sense
	Constant float64
	Cols     Axis          // x
	Rows     Axis          // r, the activity of each row; no file has costs g
	Matrix   sparse.Matrix // A, by rows
	Whole    []bool        // by column: it takes only whole numbers; nil is none. The linear solvers ignore it.
}

// IsWhole reports whether column j is marked so.
func (lp *Finite) IsWhole(j int) bool { return lp.Whole != nil && lp.Whole[j] }

// An Axis holds the data of a finite program's columns, or of its rows.
type Axis struct {
	Lower, Upper []float64 // infinite where there is no bound
	Cost         []float64 // nil is all zero
	Names        []string  // files have them, and solvers need none
	// CostUnit, in (0, 1], is each one's discount weight beside the program's largest; nil is all one.
	// Dual tolerances shrink with it, so that costs which span many powers of ten are each judged at their own scale.
	CostUnit []float64
}

// An Entry is one column or row of an Axis.
type Entry struct {
	Name               string
	Cost, Lower, Upper float64
}

// Len is the number of entries.
func (a *Axis) Len() int { return len(a.Lower) }

// Add appends an entry to an axis that has names and costs.
func (a *Axis) Add(e Entry) {
	a.Lower, a.Upper = append(a.Lower, e.Lower), append(a.Upper, e.Upper)
	a.Cost, a.Names = append(a.Cost, e.Cost), append(a.Names, e.Name)
}

// At returns entry k of an axis that has names.
func (a *Axis) At(k int) Entry {
	e := Entry{Name: a.Names[k], Lower: a.Lower[k], Upper: a.Upper[k]}
	if a.Cost != nil {
		e.Cost = a.Cost[k]
	}
	return e
}

// All yields what At returns, in order.
func (a *Axis) All() iter.Seq2[int, Entry] {
	return func(yield func(int, Entry) bool) {
		for k := range a.Len() {
			if !yield(k, a.At(k)) {
				return
			}
		}
	}
}

// Delete removes entry k.
func (a *Axis) Delete(k int) {
	a.Lower, a.Upper, a.Names = without(a.Lower, k), without(a.Upper, k), without(a.Names, k)
	a.Cost, a.CostUnit = without(a.Cost, k), without(a.CostUnit, k)
}

func without[T float64 | string](list []T, k int) []T {
	if list == nil {
		return nil
	}
	return slices.Delete(list, k, k+1)
}

// In returns the same program in a sense, which may negate its objective. The two share all else.
func (lp Finite) In(sense Sense) *Finite {
	if sense != lp.Sense {
		lp.Sense, lp.Constant = sense, -lp.Constant
		lp.Cols.Cost, lp.Rows.Cost = negated(lp.Cols.Cost), negated(lp.Rows.Cost)
	}
	return &lp
}

func negated(costs []float64) []float64 {
	costs = slices.Clone(costs)
	for k := range costs {
		costs[k] = -costs[k]
	}
	return costs
}
