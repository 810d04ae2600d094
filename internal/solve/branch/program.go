package branch

import (
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// A Program minimizes Constant + Cost·x over a finite program with whole columns.
type Program struct {
	check.Mixed
	Own      int // the rows after so many are cuts, which follow from the others
	Constant float64
	Cost     []float64
	Unit     []float64 // of each cost, as in a [problem.Axis]
	Period   []int32   // orders the columns in time
}

// Terms is the objective without its constant.
func (p *Program) Terms() (terms problem.Vector) {
	for j, cost := range p.Cost {
		if cost != 0 {
			terms.Add(int32(j), cost)
		}
	}
	return terms
}

// canBind reports whether the columns' bounds leave a row anything to say.
func (p *Program) canBind(row *check.Row) bool {
	var least, most float64
	for e, j := range row.Terms.Index {
		a := row.Terms.Value[e]
		least, most = least+min(a*p.Lower[j], a*p.Upper[j]), most+max(a*p.Lower[j], a*p.Upper[j])
	}
	return !(least >= row.Lower && most <= row.Upper)
}

// axis lists some rows as the simplex takes them. It would scale a limit that is only the rounding of its addends up to a real one.
func (p *Program) axis(rows []int32) (limits problem.Axis, entries sparse.Matrix) {
	for _, i := range rows {
		row := &p.Rows[i]
		clean := func(limit float64) float64 {
			return lo.Ternary(math.Abs(limit) <= check.Rounding/2*row.Addends, 0, limit)
		}
		limits.Lower, limits.Upper = append(limits.Lower, clean(row.Lower)), append(limits.Upper, clean(row.Upper))
		entries.Append(row.Terms.Index, row.Terms.Value)
		entries.End()
	}
	return limits, entries
}

// relaxation is the linear program of some rows, without the constant.
func (p *Program) relaxation(rows []int32) *problem.Finite {
	lp := &problem.Finite{Cols: problem.Axis{Lower: p.Lower, Upper: p.Upper, Cost: p.Cost, CostUnit: p.Unit}}
	lp.Rows, lp.Matrix = p.axis(rows)
	return lp
}

// A restriction is a program without the columns that have been fixed.
type restriction struct {
	Program
	columns []int32   // in the whole program
	values  []float64 // of those that are fixed, by their place in it
}

// restrict fixes each column whose value is not NaN. Rows of one column become bounds, and those that cannot bind go.
// It returns nil if that leaves no solution.
func (p *Program) restrict(values []float64) *restriction {
	lower, upper := slices.Clone(p.Lower), slices.Clone(p.Upper)
	for j, x := range values {
		if x < lower[j] || x > upper[j] {
			return nil
		} else if !math.IsNaN(x) {
			lower[j], upper[j] = x, x
		}
	}
	isGone := make([]bool, len(p.Rows))
	for range 2 {
		for i := range p.Rows {
			isGone[i] = isGone[i] || p.absorb(&p.Rows[i], lower, upper)
		}
	}
	r, place := &restriction{Program: Program{Constant: p.Constant}, values: lower}, make([]int32, len(lower))
	for j := range lower {
		switch {
		case lower[j]-upper[j] > feasible*max(1, math.Abs(lower[j])):
			return nil
		case lower[j] >= upper[j]:
			place[j], r.Constant = -1, r.Constant+p.Cost[j]*lower[j]
		default:
			place[j], r.columns = int32(len(r.columns)), append(r.columns, int32(j))
			r.Lower, r.Upper, r.Whole = append(r.Lower, lower[j]), append(r.Upper, upper[j]), append(r.Whole, p.Whole[j])
			r.Cost, r.Unit, r.Period = append(r.Cost, p.Cost[j]), append(r.Unit, p.Unit[j]), append(r.Period, p.Period[j])
		}
	}
	for i := range p.Rows {
		if !isGone[i] {
			r.addRow(&p.Rows[i], place)
		}
		if i < p.Own {
			r.Own = len(r.Rows)
		}
	}
	return r
}

// feasible is the miss, beside the numbers at hand, that reasoning on bounds puts down to rounding.
const feasible = 1e-9

// absorb reports whether some bounds make a row needless, once it has tightened that of its only free column.
func (p *Program) absorb(row *check.Row, lower, upper []float64) bool {
	var free int
	var column int32
	var coef, fixed, least, most float64
	for e, j := range row.Terms.Index {
		if a := row.Terms.Value[e]; lower[j] >= upper[j] {
			fixed += a * lower[j]
		} else {
			free, column, coef = free+1, j, a
			least, most = least+min(a*lower[j], a*upper[j]), most+max(a*lower[j], a*upper[j])
		}
	}
	if free != 1 {
		slack := feasible * max(1, math.Abs(fixed))
		return fixed+least >= row.Lower-slack && fixed+most <= row.Upper+slack
	}
	a, b := (row.Lower-fixed)/coef, (row.Upper-fixed)/coef
	least, most = min(a, b), max(a, b)
	if p.Whole[column] {
		least, most = math.Ceil(least-1e-12), math.Floor(most+1e-12)
	}
	lower[column], upper[column] = max(lower[column], least), min(upper[column], most)
	return true
}

func (r *restriction) addRow(row *check.Row, place []int32) {
	left := check.Row{Lower: row.Lower, Upper: row.Upper, Addends: row.Addends}
	for e, j := range row.Terms.Index {
		if a := row.Terms.Value[e]; place[j] >= 0 {
			left.Terms.Add(place[j], a)
		} else {
			left.Lower, left.Upper = left.Lower-a*r.values[j], left.Upper-a*r.values[j]
		}
	}
	r.Rows = append(r.Rows, left)
}

// whole is the solution of the whole program that one of the restriction gives.
func (r *restriction) whole(x []float64) []float64 {
	all := slices.Clone(r.values)
	for k, j := range r.columns {
		all[j] = x[k]
	}
	return all
}
