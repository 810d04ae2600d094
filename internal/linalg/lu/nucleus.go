package lu

import (
	"context"
	"math"

	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
)

// A nucleus factors what the singleton passes leave. It numbers those rows and columns afresh.
type nucleus struct {
	localRow, localColumn []int32 // by row and position
	rows, positions       []int32 // the reverse
	active                active

	pivots       []pivot
	pivotRows    []int32       // local, by step
	lower, upper sparse.Matrix // by step: its column of L and its row of U, in local numbers
	transposed   sparse.Matrix
	effort       int
	mostEffort   int // 0 for no limit

	heavy     []int32 // columns put off to the end
	column    []float64
	withHeavy sparse.Matrix // U by column
}

func (k *nucleus) factor(ctx context.Context, columns *sparse.Matrix, basis []int32, o *ordering) error {
	k.localRow, k.rows = number(o.rowCount, k.localRow, k.rows)
	k.localColumn, k.positions = number(o.columnCount, k.localColumn, k.positions)
	k.pivots, k.pivotRows, k.heavy, k.effort = k.pivots[:0], k.pivotRows[:0], k.heavy[:0], 0
	k.lower.Reset(len(k.rows), 0)
	k.upper.Reset(len(k.rows), 0)
	a := &k.active
	a.reset(len(k.rows), len(k.positions))

	// A column is scanned at each pivot in one of its rows, so a long one would cost its length
	// squared. Such columns wait until the others are done.
	long := 50 + 10*int32(math.Sqrt(float64(len(k.rows))))
	for c, position := range k.positions {
		if o.columnCount[position] > long {
			k.heavy = append(k.heavy, int32(c))
			continue
		}
		index, value := columns.Vector(int(basis[position]))
		for e, i := range index {
			if r := k.localRow[i]; r != none {
				a.put(r, int32(c), value[e])
			}
		}
	}
	if err := k.eliminate(ctx); err != nil || len(k.heavy) == 0 {
		return err
	}
	return k.factorHeavy(ctx, columns, basis)
}

// number gives consecutive numbers to the lines that have entries left.
func number(count, local, global []int32) (_, _ []int32) {
	local, global = resized(local, len(count)), global[:0]
	for i, n := range count {
		local[i] = none
		if n > 0 {
			local[i] = int32(len(global))
			global = append(global, int32(i))
		}
	}
	return local, global
}

// eliminate pivots until the active matrix has nothing left to pivot on.
func (k *nucleus) eliminate(ctx context.Context) error {
	a := &k.active
	a.index()
	for checked := k.effort; ; {
		r, c := a.choose()
		if c == none {
			return nil
		}
		value, effort := a.pivot(r, c, &k.lower, &k.upper)
		k.pivots = append(k.pivots, pivot{k.rows[r], k.positions[c], value})
		k.pivotRows = append(k.pivotRows, r)
		k.effort += effort
		if k.effort > checked+1<<20 {
			if err := ctx.Err(); err != nil {
				return err
			}
			if k.mostEffort > 0 && k.effort > k.mostEffort {
				return ErrTooDense
			}
			checked = k.effort
		}
	}
}

// factorHeavy applies the steps so far to the columns that were put off, and goes on with them.
func (k *nucleus) factorHeavy(ctx context.Context, columns *sparse.Matrix, basis []int32) error {
	k.active.reset(len(k.rows), len(k.positions))
	k.column = filled(k.column, len(k.rows), 0)
	byColumn := k.upperByColumn()
	upper := &k.withHeavy
	upper.Reset(len(k.positions), 0)
	heavy := k.heavy
	for c, position := range k.positions {
		if len(heavy) > 0 && int(heavy[0]) == c {
			if err := ctx.Err(); err != nil {
				return err
			}
			index, value := columns.Vector(int(basis[position]))
			k.catchUp(heavy[0], index, value, upper)
			heavy = heavy[1:]
		}
		steps, values := byColumn.Vector(c)
		upper.Append(steps, values)
		upper.End()
	}
	k.upper.SetTranspose(upper, len(k.pivots))
	return k.eliminate(ctx)
}

// catchUp solves with L for column c. Its entries in rows that have their pivot go to upper,
// and the rest to the active matrix.
func (k *nucleus) catchUp(c int32, index []int32, value []float64, upper *sparse.Matrix) {
	for e, i := range index {
		if r := k.localRow[i]; r != none {
			k.column[r] = value[e]
		}
	}
	for step, r := range k.pivotRows {
		if x := k.column[r]; x != 0 {
			k.column[r] = 0
			upper.Add(int32(step), x)
			subtract(k.column, &k.lower, step, x)
		}
	}
	for r, x := range k.column {
		if x != 0 {
			k.active.put(int32(r), c, x)
		}
	}
	clear(k.column)
	k.effort += len(k.column) + len(k.lower.Index)
}

// upperByColumn returns U by local column, with steps as indices.
func (k *nucleus) upperByColumn() *sparse.Matrix {
	k.transposed.SetTranspose(&k.upper, len(k.positions))
	return &k.transposed
}
