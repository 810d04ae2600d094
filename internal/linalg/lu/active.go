package lu

import (
	"math"

	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
)

// active is the part of a matrix that Gaussian elimination has still to do.
// It holds values by column and the pattern by row.
type active struct {
	columns []column
	rowOf   []int32 // the columns' entries
	values  []float64

	rows     []row
	columnOf []int32 // the rows' entries, with finished columns left in until they are in the way

	columnsByCount, rowsByCount buckets

	inPivot     []int32   // by row: its place in the pivot column, or none
	pivotRows   []int32   // the pivot column, but for the pivot
	multipliers []float64 // its values over the pivot
	met         []bool    // which of them the column being changed has
}

// A span is a list that lies in a shared pool, with room to grow.
type span struct{ start, end, limit int32 }

type column struct {
	span
	finished bool
	largest  float64 // in magnitude; negative if not known
}

type row struct {
	span
	count int32
}

func (c *column) count() int32 { return c.end - c.start }

func (a *active) reset(rows, columns int) {
	a.columns = filled(a.columns, columns, column{largest: -1})
	a.rows = filled(a.rows, rows, row{})
	a.inPivot = filled(a.inPivot, rows, none)
	a.rowOf, a.values = a.rowOf[:0], a.values[:0]
}

// put adds an entry before the call of index. Those of a column must come together.
func (a *active) put(r, c int32, value float64) {
	col := &a.columns[c]
	if col.count() == 0 {
		col.start = int32(len(a.rowOf))
	}
	a.rowOf, a.values = append(a.rowOf, r), append(a.values, value)
	col.end, col.limit = int32(len(a.rowOf)), int32(len(a.rowOf))
	a.rows[r].count++
}

// index builds the pattern by rows and the lists by count.
func (a *active) index() {
	longest := max(len(a.rows), len(a.columns))
	a.columnsByCount.reset(len(a.columns), longest)
	a.rowsByCount.reset(len(a.rows), longest)
	at := int32(0)
	for r := range a.rows {
		count := a.rows[r].count
		a.rows[r].span = span{at, at, at + count + 2}
		at += count + 2
		a.rowsByCount.move(int32(r), count)
	}
	a.columnOf = resized(a.columnOf, int(at))
	for c := range a.columns {
		col := &a.columns[c]
		a.columnsByCount.move(int32(c), col.count())
		for _, r := range a.rowOf[col.start:col.end] {
			a.columnOf[a.rows[r].end] = int32(c)
			a.rows[r].end++
		}
	}
}

// row returns the unfinished columns of row r.
func (a *active) row(r int32) []int32 {
	line := &a.rows[r]
	list := a.columnOf[line.start:line.end]
	if len(list) == int(line.count) {
		return list
	}
	kept := list[:0]
	for _, c := range list {
		if !a.columns[c].finished {
			kept = append(kept, c)
		}
	}
	line.end = line.start + line.count
	return kept
}

// pivot eliminates with the entry at (r, c), and appends a vector to each of lower and upper.
func (a *active) pivot(r, c int32, lower, upper *sparse.Matrix) (value float64, effort int) {
	value = a.take(r, c)
	col := &a.columns[c]
	col.finished = true
	a.rows[r].count--
	a.columnsByCount.move(c, 0)
	a.rowsByCount.move(r, 0)
	from := len(lower.Index)
	for e := col.start; e < col.end; e++ {
		i := a.rowOf[e]
		a.rows[i].count--
		if x := a.values[e] / value; math.Abs(x) > negligible {
			a.inPivot[i] = int32(len(lower.Index) - from)
			lower.Add(i, x)
		}
	}
	lower.End()
	a.pivotRows, a.multipliers = lower.Index[from:], lower.Value[from:]
	a.met = filled(a.met, len(a.pivotRows), false)

	for _, other := range a.row(r) {
		x := a.take(r, other)
		if math.Abs(x) > negligible {
			upper.Add(other, x)
			a.subtractPivotColumn(other, x)
		}
		count := a.columns[other].count()
		a.columnsByCount.move(other, count)
		effort += 30 + 3*int(count)
	}
	upper.End()
	for _, i := range a.rowOf[col.start:col.end] {
		a.inPivot[i] = none
		a.rowsByCount.move(i, a.rows[i].count)
	}
	return value, effort + 150
}

// negligible is the size of an entry that is left out of the factors.
const negligible = 1e-18

// take removes the entry at (r, c) from its column, and returns it.
func (a *active) take(r, c int32) float64 {
	col := &a.columns[c]
	e := a.find(r, col)
	value := a.values[e]
	col.end--
	a.rowOf[e], a.values[e] = a.rowOf[col.end], a.values[col.end]
	col.largest = -1
	return value
}

func (a *active) find(r int32, col *column) int32 {
	e := col.start
	for a.rowOf[e] != r {
		e++
	}
	return e
}

// subtractPivotColumn takes x times the multipliers from column c.
func (a *active) subtractPivotColumn(c int32, x float64) {
	col := &a.columns[c]
	missing := int32(len(a.pivotRows))
	if missing == 0 {
		return
	}
	values, inPivot, multipliers, met := a.values[col.start:col.end], a.inPivot, a.multipliers, a.met
	for e, i := range a.rowOf[col.start:col.end] {
		if k := inPivot[i]; k != none {
			values[e] -= x * multipliers[k]
			met[k] = true
			missing--
		}
	}
	if col.end+missing > col.limit {
		room, old := 2*(col.count()+missing), col.span
		a.rowOf, col.span = relocate(a.rowOf, old, room)
		a.values, _ = relocate(a.values, old, room)
	}
	for k := 0; missing > 0; k++ {
		if !met[k] {
			a.rowOf[col.end], a.values[col.end] = a.pivotRows[k], -x*multipliers[k]
			col.end++
			a.extendRow(a.pivotRows[k], c)
			missing--
		}
	}
	clear(met)
}

func (a *active) extendRow(r, c int32) {
	line := &a.rows[r]
	if line.end == line.limit {
		a.row(r)
		if room := line.count + line.count/2 + 2; line.start+room > line.limit {
			a.columnOf, line.span = relocate(a.columnOf, line.span, room+line.count/2+2)
		}
	}
	a.columnOf[line.end] = c
	line.end++
	line.count++
}

// relocate copies a list to the end of its pool, and gives it the stated room there.
func relocate[T int32 | float64](pool []T, s span, room int32) ([]T, span) {
	start := int32(len(pool))
	if need := int(start + room); need > cap(pool) {
		pool = append(make([]T, 0, 2*need), pool...)
	}
	pool = pool[:start+room]
	copy(pool[start:], pool[s.start:s.end])
	return pool, span{start, start + s.end - s.start, start + room}
}
