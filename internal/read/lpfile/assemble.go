package lpfile

import (
	"math"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/model/problem"
)

const infiniteHint = "check the sign; a size of 1e20 or more counts as infinite"

// assemble builds the program from all that the file stated.
func (r *mpsReader) assemble() *core {
	objective := r.objectiveRow()
	lp := &problem.Finite{Name: strings.Clone(r.name), Sense: r.sense, Cols: r.boundedColumns()}
	lp.Whole = r.opts.marks(lo.Map(r.columns, func(c mpsColumn, _ int) bool { return c.isWhole }))
	if objective >= 0 {
		lp.Constant = r.objectiveConstant(r.rows[objective].rhs)
	}
	r.addRows(lp, objective)
	free := map[string]int{}
	for i, row := range r.rows {
		if row.kind == 'N' {
			free[row.name] = i - len(free)
		}
	}
	return &core{Finite: lp, freeRows: free, warnings: r.warnings}
}

// objectiveRow is the index of the objective among the rows, or -1 if there is none.
func (r *mpsReader) objectiveRow() int {
	name := r.objective.text
	i := slices.IndexFunc(r.rows, func(row mpsRow) bool { return row.kind == 'N' && (name == "" || row.name == name) })
	if i < 0 && name != "" {
		r.failAt(r.objective.at, "declare it under ROWS with the type N", "OBJNAME names %q, which is not an N row", name)
	}
	return i
}

// boundedColumns gives each column the bounds that the file states or implies.
func (r *mpsReader) boundedColumns() (columns problem.Axis) {
	var freed []mpsColumn
	for _, c := range r.columns {
		lower, upper := c.lower.value, math.Inf(1)
		switch {
		case c.upper.given():
			upper = c.upper.value
		case c.marked && !c.lower.given():
			upper = 1
		}
		if upper < 0 && !c.lower.given() {
			lower = math.Inf(-1)
			freed = append(freed, c)
		}
		// The copy lets go of the file's text.
		columns.Add(problem.Entry{Name: strings.Clone(c.name), Lower: lower, Upper: upper})
	}
	const mostNamed = 5
	for _, c := range freed[:min(len(freed), mostNamed)] {
		r.warn("UP "+c.name, c.upper.at, "%q has a negative upper bound and no lower bound, so its lower bound is taken as -infinity", c.name)
	}
	if more := len(freed) - mostNamed; more > 0 {
		r.warn("UP", freed[mostNamed].upper.at, "the same goes for %q and the other columns like it, %d in all", freed[mostNamed].name, len(freed))
	}
	return columns
}

// addRows fills in the costs, the rows and the matrix.
func (r *mpsReader) addRows(lp *problem.Finite, objective int) {
	order, start := r.entriesByRow()
	lp.Matrix.Index = make([]int32, 0, len(order))
	lp.Matrix.Value = make([]float64, 0, len(order))
	lastRow := slices.Repeat([]int32{-1}, len(r.columns))
	for i, row := range r.rows {
		for _, k := range order[start[i]:start[i+1]] {
			e := r.entries[k]
			if lastRow[e.column] == e.row {
				r.failAt(e.at, "keep one of the two, or add them up",
					"the column %q has a second entry in the row %q", r.columns[e.column].name, row.name)
			}
			lastRow[e.column] = e.row
			if i == objective {
				lp.Cols.Cost[e.column] = e.value
			} else if row.kind != 'N' && e.value != 0 {
				lp.Matrix.Add(e.column, e.value)
			}
		}
		if row.kind == 'N' {
			if row.width.given() {
				r.warn("N range", row.width.at, "RANGES is ignored for %q, as for any N row", row.name)
			}
			continue
		}
		lower, upper := row.bounds()
		if !(lower < math.Inf(1) && upper > math.Inf(-1)) {
			r.failAt(row.rhs.at, infiniteHint, "the row %q cannot meet an infinite right-hand side", row.name)
		}
		lp.Rows.Add(problem.Entry{Name: strings.Clone(row.name), Lower: lower, Upper: upper})
		lp.Matrix.End()
	}
}

// entriesByRow sorts by counting: order[start[i]:start[i+1]] lists row i's entries in file order.
func (r *mpsReader) entriesByRow() (order, start []int32) {
	order, start = make([]int32, len(r.entries)), make([]int32, len(r.rows)+2)
	for _, e := range r.entries {
		start[e.row+2]++
	}
	for i := range r.rows {
		start[i+2] += start[i+1]
	}
	for k, e := range r.entries {
		order[start[e.row+1]] = int32(k)
		start[e.row+1]++
	}
	return order, start
}

func (row mpsRow) bounds() (lower, upper float64) {
	b, width := row.rhs.value, row.width.value
	switch {
	case row.kind == 'E':
		return b + min(width, 0), b + max(width, 0)
	case row.kind == 'G' && row.width.given():
		return b, b + math.Abs(width)
	case row.kind == 'G':
		return b, math.Inf(1)
	case row.width.given():
		return b - math.Abs(width), b
	}
	return math.Inf(-1), b
}
