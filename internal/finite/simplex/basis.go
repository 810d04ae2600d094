package simplex

import (
	"context"
	"math"

	"github.com/shadowlp/shadowlp/internal/finite/scaled"
	"github.com/shadowlp/shadowlp/internal/linalg/lu"
)

// A basis says which variables are basic, and gives the rows and columns of the tableau B⁻¹M.
type basis struct {
	model      *scaled.LP
	head       []int32 // by position: the basic variable
	place      []Place // by variable
	factors    *lu.Factors
	isFactored bool   // head and factors are those of the places
	pricer     pricer // built at the first pivot, since a good warm start may need none

	priced int // entries of pivot rows, so far

	// The vectors of the current pivot.
	inverseRow *lu.Vector // eᵀB⁻¹, by row
	row        pivotRow   // eᵀB⁻¹M, by nonbasic variable that is not fixed
	column     *lu.Vector // B⁻¹m, by position
}

// greatestGrowth is the most that a starting basis may magnify a vector.
const greatestGrowth = 1e9

func (b *basis) fit() {
	b.factors.Resize(b.model.Rows)
	b.inverseRow.Reset(b.model.Rows)
	b.column.Reset(b.model.Rows)
	b.isFactored, b.pricer.isBuilt = false, false
}

// start makes a sound basis from as many of the listed variables as it can.
// The others keep their places, or a bound.
func (b *basis) start(ctx context.Context, head []int32) error {
	b.head, b.isFactored = head, false
	const attempts = 12
	for attempt := range attempts + 1 {
		if attempt == attempts {
			b.head = startingBasis(b.model, make([]Place, len(b.place)), false, b.head) // the logicals
		}
		var err error
		if b.head, _, err = b.factors.Factor(ctx, b.head); err != nil {
			return err
		}
		if !b.factors.Tame(b.head, greatestGrowth) {
			break
		}
	}
	b.followHead()
	b.isFactored = true
	return nil
}

// refactor factors the basis afresh, and reports whether it was singular and had to be changed.
func (b *basis) refactor(ctx context.Context) (mended bool, err error) {
	b.head, mended, err = b.factors.Factor(ctx, b.head)
	b.isFactored = err == nil
	if mended {
		b.followHead()
	}
	return mended, err
}

// followHead makes the places agree with the list of basic variables.
func (b *basis) followHead() {
	for j, place := range b.place {
		b.place[j] = boundPlace(place, b.model.Lower[j], b.model.Upper[j])
	}
	for _, j := range b.head {
		b.place[j] = Basic
	}
	b.pricer.isBuilt = false
}

// boundPlace returns the wanted place if that is a bound that exists, or else the one nearest zero.
func boundPlace(wanted Place, lower, upper float64) Place {
	hasLower, hasUpper := !math.IsInf(lower, 0), !math.IsInf(upper, 0)
	switch {
	case wanted == AtLower && hasLower, wanted == AtUpper && hasUpper:
		return wanted
	case !hasLower && !hasUpper:
		return AtZero
	case math.Abs(lower) <= math.Abs(upper):
		return AtLower
	}
	return AtUpper
}

// isWorn reports whether the factors are due to be renewed, along with the values and prices.
func (b *basis) isWorn() bool {
	return b.factors.IsWorn(3*len(b.model.ByRow.Index) + 15*b.model.Variables())
}

// addColumn adds x times the column of variable j to v.
func (b *basis) addColumn(v *lu.Vector, j int32, x float64) {
	index, value := b.model.ByColumn.Vector(int(j))
	for e, i := range index {
		v.Add(i, x*value[e])
	}
}

// ftran (FTRAN, a solve with B) computes the pivot column of a variable that may enter.
func (b *basis) ftran(j int32) {
	b.column.Clear()
	b.addColumn(b.column, j, 1)
	b.factors.SolveEntering(b.column)
}

// findPivot computes only the entry of that column at the position of the current row.
func (b *basis) findPivot(position, j int32) {
	b.column.Clear()
	b.addColumn(b.column, j, 1)
	b.column.Add(position, b.factors.Pivot(b.column))
}

// btran (BTRAN, a solve with Bᵀ) computes the row of B⁻¹ at a position that may leave.
func (b *basis) btran(position int32) { b.factors.SolveLeaving(position, b.inverseRow) }

// price computes the pivot row from the row of B⁻¹.
func (b *basis) price() {
	if !b.pricer.isBuilt {
		b.pricer.build(b.model, b.place)
	}
	b.pricer.multiply(b.inverseRow, &b.row)
	b.priced += len(b.row.index)
}

// agrees reports whether the pivot found along the row is near enough to that in the column.
func (b *basis) agrees(position int32, fromRow float64) bool {
	limit := 1e-8
	if b.factors.Updates() == 0 {
		limit = 1e-4 // there is nothing better to be had
	}
	return fromRow != 0 && math.Abs(b.column.Value[position]-fromRow) <= limit*math.Abs(fromRow)
}

// exchange makes a variable basic at a position, and sends the one there to the given place.
// The current row and column must be theirs.
func (b *basis) exchange(position, entering int32, to Place) {
	leaving := b.head[position]
	b.factors.Update(position, b.column.Value[position])
	b.head[position], b.place[entering], b.place[leaving] = entering, Basic, to
	if !b.pricer.isBuilt {
		return
	}
	b.pricer.exclude(entering)
	if !b.model.Fixed(leaving) {
		b.pricer.include(leaving)
	}
}
