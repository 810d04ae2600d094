package drift

import (
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
)

// A tableau finds a point near 0 at which some unknowns and some sums of them are within their bounds. It is a
// dense simplex method without costs, in which a nonbasic quantity may lie anywhere between its bounds. A
// mender has a million tiny programs to solve, and the sparse method takes longer to set one up.
type tableau struct {
	rows, columns []quantity // the basic ones and the nonbasic ones
	entries       []float64  // by row: how it moves with each column
	nonzeros      []int      // of the pivot's row
}

// A quantity is the change to an unknown or to a sum.
type quantity struct {
	unknown             int // the sums are numbered after the unknowns
	value, lower, upper float64
	size                float64 // of what it is a change to
	slack               float64 // by which it may pass a bound
}

// reset leaves a tableau of zeros, whose quantities are still to be set.
func (tb *tableau) reset(rows, columns int) {
	tb.rows, tb.columns = slices.Grow(tb.rows[:0], rows)[:rows], slices.Grow(tb.columns[:0], columns)[:columns]
	tb.entries = sparse.Zeroed(tb.entries, rows*columns)
}

func (tb *tableau) row(i int) []float64 { return tb.entries[i*len(tb.columns):][:len(tb.columns)] }

// miss is how far a quantity must move to be within its bounds.
func (q *quantity) miss() float64 {
	if miss := min(max(q.value, q.lower), q.upper) - q.value; math.Abs(miss) > q.slack {
		return miss
	}
	return 0
}

// solve reports whether it has found a point. If its own choices are slow to end it goes on by Bland's rule.
func (tb *tableau) solve() bool {
	size := len(tb.rows) + len(tb.columns)
	for pivots := range 8 * size {
		leaving := -1
		for i := range tb.rows {
			if q := &tb.rows[i]; q.miss() != 0 && (leaving < 0 || q.unknown < tb.rows[leaving].unknown) {
				leaving = i
			}
		}
		if leaving < 0 {
			return true
		}
		entering := tb.entering(leaving, pivots > size)
		if entering < 0 {
			return false
		}
		tb.pivot(leaving, entering)
	}
	return false
}

// entering is the column that is to take up a row's miss, or -1 if none can. It is best that it has the most
// weight in the row and is far from both its bounds, since such a quantity costs nothing at the margin.
func (tb *tableau) entering(i int, isBland bool) int {
	miss, best := tb.rows[i].miss(), -1
	var bestScore [3]float64
	for j, a := range tb.row(i) {
		q := &tb.columns[j]
		room, behind := q.upper-q.value, q.value-q.lower
		if (a > 0) != (miss > 0) {
			room, behind = behind, room
		}
		if a == 0 || room <= 0 {
			continue
		}
		a = math.Abs(a)
		score := [3]float64{min(a*room, math.Abs(miss)), a * min(room, behind, q.size), a}
		if isBland {
			score = [3]float64{-float64(q.unknown)}
		}
		if best < 0 || slices.Compare(score[:], bestScore[:]) > 0 {
			best, bestScore = j, score
		}
	}
	return best
}

// pivot moves column j until row i is on its bound, and exchanges the two.
func (tb *tableau) pivot(i, j int) {
	pivotRow, leaving := tb.row(i), &tb.rows[i]
	a := pivotRow[j]
	step := leaving.miss() / a
	leaving.value = min(max(leaving.value, leaving.lower), leaving.upper)
	tb.columns[j].value = sumOrZero(tb.columns[j].value, step)
	pivotRow[j], tb.nonzeros = -1, tb.nonzeros[:0]
	for k, x := range pivotRow {
		if x != 0 {
			pivotRow[k], tb.nonzeros = -x/a, append(tb.nonzeros, k)
		}
	}
	for r := range tb.rows {
		row := tb.row(r)
		if factor := row[j]; factor != 0 && r != i {
			tb.rows[r].value, row[j] = sumOrZero(tb.rows[r].value, factor*step), 0
			for _, k := range tb.nonzeros {
				row[k] = sumOrZero(row[k], factor*pivotRow[k])
			}
		}
	}
	*leaving, tb.columns[j] = tb.columns[j], *leaving
}

// sumOrZero is a + b, unless that is only what rounding leaves of two that cancel.
func sumOrZero(a, b float64) float64 {
	if math.Abs(a+b) <= 1e-12*math.Abs(b) {
		return 0
	}
	return a + b
}
