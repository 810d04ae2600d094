// Package lu keeps the sparse factors of a simplex basis B, and solves with B (FTRAN) and Bᵀ (BTRAN).
//
// Rows and columns are put in the order of their pivots, and a place in that order is a slot.
// Singleton passes find all that is triangular; Markowitz's rule factors the rest, the nucleus.
//
// A change of column is the update of Forrest and Tomlin, arranged so that nothing is ever moved
// or deleted: the old slot is struck out of U, and a new last slot brings one row to L and one
// column to U. Both stay triangular, so a solve costs only what its nonzeros reach, however many
// updates there have been.
package lu

import (
	"math"

	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
)

const (
	roundOff  = 1e-14  // what a solve with entries near 1 leaves where it should leave zero
	underflow = 1e-290 // near the subnormal numbers, which are slow
)

// Factors represent a square matrix B whose columns are drawn from a fixed list.
// A position is the number of a column in B.
type Factors struct {
	size    int
	columns *sparse.Matrix
	order   ordering
	nucleus nucleus

	lower, upper triangle // L and Uᵀ, by slot
	rowSlot      []int32
	slotRow      []int32
	positionSlot []int32
	slotPosition []int32
	effort       int // of the last factorization, in entries visited

	work       workspace
	spike, eta []entry // L⁻¹a of the entering column, and U⁻ᵀe of the leaving position
}

type entry struct {
	slot  int32
	value float64
}

// New prepares to factor matrices of the given size from the given columns, whose largest entries
// should be near 1. The last size columns are the logicals: one entry each, in rows 0, 1, ….
func New(columns *sparse.Matrix, size int) *Factors {
	f := &Factors{columns: columns}
	f.Resize(size)
	return f
}

// Resize follows a change in the list of columns. Factor must come next.
func (f *Factors) Resize(size int) {
	room := size + 50 + size/4
	f.size = size
	f.lower.scale, f.upper.scale = sparse.Zeroed(f.lower.scale, room)[:0], sparse.Zeroed(f.upper.scale, room)[:0]
	f.rowSlot, f.slotRow = sparse.Zeroed(f.rowSlot, size), sparse.Zeroed(f.slotRow, size)
	f.positionSlot, f.slotPosition = sparse.Zeroed(f.positionSlot, size), sparse.Zeroed(f.slotPosition, room)
	f.work.resize(room)
}

// Solve is FTRAN: it overwrites v, by row, with B⁻¹v, by position. Results below 1e-14 become zero.
func (f *Factors) Solve(v *Vector) { f.solve(v, roundOff, nil) }

// SolveEntering is Solve for the column that the next Update brings in.
func (f *Factors) SolveEntering(v *Vector) { f.solve(v, roundOff, &f.spike) }

// Pivot is a cheaper SolveEntering, which clears v and finds only the result at the position of the
// last SolveLeaving.
func (f *Factors) Pivot(v *Vector) float64 {
	f.load(v, f.rowSlot, roundOff)
	f.lower.solve(&f.work, false, &v.fill[0])
	f.save(&f.spike)
	return f.productWith(f.eta, v)
}

// SolveFully is Solve that keeps results however small.
func (f *Factors) SolveFully(v *Vector) { f.solve(v, underflow, nil) }

// SolveLeaving is BTRAN: it sets v, by row, to the row of B⁻¹ at the position that the next Update changes.
// Results below 1e-14 become zero.
func (f *Factors) SolveLeaving(position int32, v *Vector) {
	v.Clear()
	v.Add(position, 1)
	f.solveTransposed(v, roundOff, &f.eta)
}

// PivotByRow is a cheaper SolveLeaving, which clears v and finds only the row's product with the column of the
// last SolveEntering.
func (f *Factors) PivotByRow(position int32, v *Vector) float64 {
	v.Clear()
	v.Add(position, 1)
	f.load(v, f.positionSlot, roundOff)
	f.upper.solve(&f.work, false, &v.fill[0])
	f.save(&f.eta)
	return f.productWith(f.spike, v)
}

// productWith empties the workspace and v, and returns the workspace's product with some entries.
func (f *Factors) productWith(entries []entry, v *Vector) (sum float64) {
	for _, e := range entries {
		sum += e.value * f.work.value[e.slot]
	}
	f.unload(v, nil)
	return sum
}

// SolveTransposedFully overwrites v, by position, with B⁻ᵀv, by row. It keeps results however small.
func (f *Factors) SolveTransposedFully(v *Vector) { f.solveTransposed(v, underflow, nil) }

func (f *Factors) solve(v *Vector, drop float64, halfway *[]entry) {
	f.load(v, f.rowSlot, drop)
	f.lower.solve(&f.work, false, &v.fill[0])
	f.save(halfway)
	f.upper.solve(&f.work, true, &v.fill[1])
	f.unload(v, f.slotPosition)
}

func (f *Factors) solveTransposed(v *Vector, drop float64, halfway *[]entry) {
	f.load(v, f.positionSlot, drop)
	f.upper.solve(&f.work, false, &v.fill[0])
	f.save(halfway)
	f.lower.solve(&f.work, true, &v.fill[1])
	f.unload(v, f.slotRow)
}

// load moves v into the workspace.
func (f *Factors) load(v *Vector, slot []int32, drop float64) {
	f.work.drop = drop
	index, value := f.work.index[:len(v.Index)], f.work.value
	for k, i := range v.Index {
		s := slot[i]
		index[k], value[s], v.Value[i] = s, v.Value[i], 0
	}
	f.work.index = index
}

// unload moves the workspace into v, but for slots that have no place there.
func (f *Factors) unload(v *Vector, place []int32) {
	index, value := v.Index[:0], f.work.value
	for _, s := range f.work.index {
		if int(s) < len(place) {
			index = append(index, place[s])
			v.Value[place[s]] = value[s]
		}
		value[s] = 0
	}
	v.Index = index
}

func (f *Factors) save(to *[]entry) {
	if to == nil {
		return
	}
	saved := resized(*to, len(f.work.index))
	for k, s := range f.work.index {
		saved[k] = entry{s, f.work.value[s]}
	}
	*to = saved
}

// Update replaces the column at a position. Since the last change, SolveLeaving must have been
// called for that position and SolveEntering for the new column, whose result there is pivot.
// It must not be called once IsWorn reports true.
func (f *Factors) Update(position int32, pivot float64) {
	old, slot := f.positionSlot[position], int32(len(f.upper.scale))
	diagonal := 1 / f.upper.scale[old]
	f.upper.scale[old] = 0
	// With w = U⁻ᵀe, the rows of U weighted by w/w[old] sum to zero in every column that stays.
	for _, e := range f.eta {
		f.lower.add(e.slot, -e.value*diagonal)
	}
	f.lower.end(1)
	for _, e := range f.spike {
		if f.upper.scale[e.slot] != 0 {
			f.upper.add(e.slot, e.value)
		}
	}
	f.upper.end(pivot * diagonal)
	f.positionSlot[position], f.slotPosition[slot] = slot, position
}

// Updates is the number of updates since the last factorization.
func (f *Factors) Updates() int { return len(f.upper.scale) - f.size }

// Effort is about how many nanoseconds all factorizations and solves so far have taken.
func (f *Factors) Effort() int { return f.work.visited }

// IsWorn reports whether it is time to refactor: there is no room for another update, or updates have
// cost the solves as much as a factorization would, with the caller's overhead (in entries visited).
func (f *Factors) IsWorn(overhead int) bool {
	budget := f.effort + overhead
	isFull := len(f.upper.scale) == len(f.slotPosition) || len(f.lower.links)+len(f.upper.links) > budget/4+1000
	return isFull || f.lower.toll+f.upper.toll > budget
}

// Tame looks for long chains of pivots that magnify a vector by more than limit, and cuts them:
// it puts a logical in basis wherever the limit is passed. The factors must be fresh and those of
// basis. It reports whether it changed anything, and then basis must be factored again.
func (f *Factors) Tame(basis []int32, limit float64) (changed bool) {
	probe := f.work.value[:f.size]
	for s := range probe {
		probe[s] = 1 + float64(uint32(s)*2654435761>>22)/1024 // uneven, so that little cancels
	}
	cut := func(s int) {
		position, logical := f.slotPosition[s], f.logical(f.slotRow[s])
		changed = changed || basis[position] != logical // a chain that ends in a logical needs no cut
		basis[position], probe[s] = logical, 0
	}
	for s := range probe {
		if math.Abs(probe[s]) > limit {
			cut(s)
		}
		subtract(probe, &f.lower.columns, s, probe[s])
	}
	for s := f.size - 1; s >= 0; s-- {
		probe[s] *= f.upper.scale[s]
		if math.Abs(probe[s]) > limit {
			cut(s)
		}
		subtract(probe, &f.upper.rows, s, probe[s])
	}
	clear(probe)
	return changed
}

func (f *Factors) logical(row int32) int32 { return int32(f.columns.Len()-f.size) + row }
