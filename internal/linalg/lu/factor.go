package lu

import (
	"context"
	"errors"
)

// ErrTooDense ends a factorization that has passed the limit on its effort.
var ErrTooDense = errors.New("the factors fill in")

// Limit bounds the effort of a factorization, in entries visited.
func (f *Factors) Limit(effort int) { f.nucleus.mostEffort = effort }

// Factor makes f represent the matrix with the listed columns, and returns that list.
//
// If they are too many, too few or dependent, it keeps as many independent ones as it can, each
// in its position as far as possible, fills up with logicals, and reports that it mended the list,
// whose memory it reuses. An error is the context's or ErrTooDense, and leaves f unusable.
func (f *Factors) Factor(ctx context.Context, basis []int32) (_ []int32, mended bool, _ error) {
	for {
		f.order.findSingletons(f.columns, basis, f.size)
		if err := f.nucleus.factor(ctx, f.columns, basis, &f.order); err != nil {
			return basis, mended, err
		}
		if len(basis) == f.size && len(f.order.columnPivots)+len(f.order.rowPivots)+len(f.nucleus.pivots) == f.size {
			f.assemble(basis)
			return basis, mended, nil
		}
		basis, mended = f.mend(basis), true
	}
}

// mend drops the columns that found no pivot, and adds the logicals of the rows that found none.
func (f *Factors) mend(basis []int32) []int32 {
	var spare []int32
	kept := filled(nil, max(len(basis), f.size), int32(none))
	covered := make([]bool, f.size)
	for _, pivots := range f.pivots() {
		for _, p := range pivots {
			kept[p.position], covered[p.row] = basis[p.position], true
			if int(p.position) >= f.size {
				spare = append(spare, basis[p.position])
			}
		}
	}
	for i, ok := range covered {
		if !ok {
			spare = append(spare, f.logical(int32(i)))
		}
	}
	for k, j := range kept[:f.size] {
		if j == none {
			kept[k], spare = spare[0], spare[1:]
		}
	}
	return append(basis[:0], kept[:f.size]...)
}

// assemble writes L and U in the order of slots: column singletons, row singletons, the nucleus.
func (f *Factors) assemble(basis []int32) {
	f.lower.scale = filled(f.lower.scale, f.size, 1)
	f.upper.scale = f.upper.scale[:f.size]
	slot := int32(0)
	for _, pivots := range f.pivots() {
		for _, p := range pivots {
			f.rowSlot[p.row], f.slotRow[slot] = slot, p.row
			f.positionSlot[p.position], f.slotPosition[slot] = slot, p.position
			f.upper.scale[slot] = 1 / p.value
			slot++
		}
	}
	f.assembleLower(basis)
	f.assembleUpper(basis)
	f.lower.seal(len(f.slotPosition))
	f.upper.seal(len(f.slotPosition))
	f.effort = 30*f.size + 12*(len(f.lower.rows.Index)+len(f.upper.rows.Index)) + f.nucleus.effort
	f.work.visited += 2 * f.effort
}

func (f *Factors) pivots() [3][]pivot {
	return [3][]pivot{f.order.columnPivots, f.order.rowPivots, f.nucleus.pivots}
}

// assembleLower writes L. A row singleton's column is that of B over the pivot.
func (f *Factors) assembleLower(basis []int32) {
	columns := &f.lower.columns
	columns.Reset(f.size, len(f.nucleus.lower.Index))
	columns.Start = filled(columns.Start, 1+len(f.order.columnPivots), 0)
	for _, p := range f.order.rowPivots {
		index, values := f.columns.Vector(int(basis[p.position]))
		for e, i := range index {
			if f.rowSlot[i] > f.rowSlot[p.row] {
				columns.Add(f.rowSlot[i], values[e]/p.value)
			}
		}
		columns.End()
	}
	for step := range f.nucleus.pivots {
		index, values := f.nucleus.lower.Vector(step)
		for e, r := range index {
			columns.Add(f.rowSlot[f.nucleus.rows[r]], values[e])
		}
		columns.End()
	}
	f.lower.rows.SetTranspose(columns, f.size)
}

// assembleUpper writes U. Outside the nucleus's block its entries are those of B.
func (f *Factors) assembleUpper(basis []int32) {
	byColumn := f.nucleus.upperByColumn()
	firstStep := int32(f.size - len(f.nucleus.pivots))
	columns := &f.upper.rows
	columns.Reset(len(f.slotPosition), len(f.order.positions)+len(byColumn.Index))
	for s := range int32(f.size) {
		position := f.slotPosition[s]
		if s >= firstStep {
			steps, values := byColumn.Vector(int(f.nucleus.localColumn[position]))
			for e, step := range steps {
				columns.Add(firstStep+step, values[e])
			}
		}
		index, values := f.columns.Vector(int(basis[position]))
		for e, i := range index {
			if slot := f.rowSlot[i]; slot < min(s, firstStep) {
				columns.Add(slot, values[e])
			}
		}
		columns.End()
	}
	f.upper.columns.SetTranspose(columns, f.size)
}
