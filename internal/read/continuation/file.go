package continuation

import (
	"iter"
	"math"
	"slices"
	"strings"

	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// A file is a finite program, with what every layout needs to know of it.
type file struct {
	*problem.Finite
	Options
	byColumn                sparse.Matrix
	isSlack                 []bool   // by column: it has become part of its row's bounds
	columnNames, rowNames   []string // without serial numbers; "" for a slack
	columnGroups, rowGroups []*group
}

func newFile(lp *problem.Finite, opts Options) *file {
	own := *lp
	own.Rows.Lower, own.Rows.Upper = slices.Clone(lp.Rows.Lower), slices.Clone(lp.Rows.Upper)
	f := &file{Finite: &own, Options: opts, byColumn: lp.Matrix.Transpose(lp.Cols.Len()), isSlack: make([]bool, lp.Cols.Len())}
	f.foldSlacks()
	columnNames := slices.Clone(f.Cols.Names)
	for j, isSlack := range f.isSlack {
		if isSlack {
			columnNames[j] = ""
		}
	}
	f.columnNames, f.rowNames = withoutSerials(columnNames), withoutSerials(f.Rows.Names)
	f.columnGroups, f.rowGroups = groupsOf(f.columnNames), groupsOf(f.rowNames)
	return f
}

// foldSlacks restores the ranges that GLPK writes in LP format as an equation with a column ~r_N.
func (f *file) foldSlacks() {
	for j, c := range f.Cols.All() {
		rows, values := f.byColumn.Vector(j)
		if strings.HasPrefix(c.Name, "~r_") && c.Cost == 0 && c.Lower <= c.Upper && len(rows) == 1 && values[0] == -1 {
			f.Rows.Lower[rows[0]] += c.Lower
			f.Rows.Upper[rows[0]] += c.Upper
			f.isSlack[j] = true
		}
	}
}

// entries yields the columns of a row, with their coefficients.
func (f *file) entries(i int) iter.Seq2[int, float64] {
	return func(yield func(int, float64) bool) {
		index, values := f.Matrix.Vector(i)
		for k, j := range index {
			if !f.isSlack[j] && !yield(int(j), values[k]) {
				return
			}
		}
	}
}

func (f *file) constrains(i int) bool {
	return !math.IsInf(f.Rows.Lower[i], -1) || !math.IsInf(f.Rows.Upper[i], 1)
}

// isFixed reports whether a column's bounds, or a row of its own, leave it one value.
func (f *file) isFixed(j int) bool {
	rows, _ := f.byColumn.Vector(j)
	return f.Cols.Lower[j] == f.Cols.Upper[j] || slices.ContainsFunc(rows, func(i int32) bool {
		index, _ := f.Matrix.Vector(int(i))
		return len(index) == 1 && f.Rows.Lower[i] == f.Rows.Upper[i]
	})
}

// readers gives the first and the last period of the rows that read a column, or 0 and 0. Rows of
// period 0 do not count.
func (f *file) readers(j int, rowPeriod []int) (first, last int) {
	rows, _ := f.byColumn.Vector(j)
	for _, i := range rows {
		if t := rowPeriod[i]; t > 0 {
			last = max(last, t)
			if first == 0 || t < first {
				first = t
			}
		}
	}
	return first, last
}
