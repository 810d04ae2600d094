package refine

import (
	"context"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/finite/simplex"
	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
	"github.com/shadowlp/shadowlp/internal/linalg/twofold"
)

// SolveRest is Solve with the first columns given, which must be all those up to some period, and keep
// the rows up to it. Its time does not grow with their number. The solution has no prices, ray or conflict.
func (p *Program) SolveRest(ctx context.Context, given []float64, opts Options) (*Solution, error) {
	first, last := len(given), p.ColTiming.Period[len(given)-1]
	base, rest := p.ColTiming.Level[first], &Program{}
	for j := first; j < p.Cols.Len(); j++ {
		rest.AddCol(p.Cols.Lower[j], p.Cols.Upper[j], p.Cols.Cost[j], int(p.ColTiming.Period[j]), p.ColTiming.Level[j]-base)
	}
	basis := simplex.Basis{Cols: make([]simplex.Place, p.Cols.Len()), Rows: make([]simplex.Place, p.Rows.Len())}
	start := &simplex.Basis{Cols: basis.Cols[first:]}
	if opts.WarmStart != nil {
		copy(basis.Cols, opts.WarmStart.Cols)
		copy(basis.Rows, opts.WarmStart.Rows)
		opts.WarmStart = start
	}
	var addends []float64
	var rows []int
	for i, period := range p.RowTiming.Period {
		if period <= last {
			continue
		}
		known, size := splitRow(&p.Matrix, i, given, &rest.Matrix)
		splitRow(&p.Priced, i, given, &rest.Priced)
		less := func(bound float64) float64 {
			if math.IsInf(bound, 0) {
				return bound
			}
			return -known.Add(-bound).Float()
		}
		rest.EndRow(less(p.Rows.Lower[i]), less(p.Rows.Upper[i]), int(period), p.RowTiming.Level[i]-base)
		rows, start.Rows, addends = append(rows, i), append(start.Rows, basis.Rows[i]), append(addends, size+p.addends(i))
	}
	rest.Addends = func(i int) float64 { return addends[i] }
	opts.Accuracy *= math.Exp(-base / 2) // the rest counts for less than the whole
	sol, err := rest.Solve(ctx, opts)
	if err != nil {
		return nil, err
	}
	copy(basis.Cols[first:], sol.Basis.Cols)
	for k, i := range rows {
		basis.Rows[i] = sol.Basis.Rows[k]
	}
	whole := &Solution{Status: sol.Status, Pivots: sol.Pivots, Method: sol.Method, Basis: basis}
	if sol.Status == simplex.Optimal {
		whole.X = slices.Concat(given, sol.X)
		whole.Value = p.costAt(whole.X)
	}
	return whole, nil
}

// splitRow sums a row's terms in the given columns, and adds its other entries to the row that rest is writing.
func splitRow(a *sparse.Matrix, i int, given []float64, rest *sparse.Matrix) (sum twofold.Number, size float64) {
	index, value := a.Vector(i)
	for e, j := range index {
		if first := int32(len(given)); j >= first {
			rest.Add(j-first, value[e])
		} else {
			sum, size = sum.AddProduct(value[e], given[j]), size+math.Abs(value[e]*given[j])
		}
	}
	return sum, size
}
