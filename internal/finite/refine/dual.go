package refine

import (
	"math"

	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// A valuation is a price for each row and what follows from them, all in current value.
type valuation struct {
	prices  []float64
	reduced []float64
	size    []float64 // |ĉ| + Σ|a·ŷ| of each column
	floor   []float64 // by period: the rounding error of its largest cost or price
}

// value prices the columns. It first zeroes each price whose active bound its row does
// not touch, so that whatever is wrong shows in the reduced costs.
func (p *Program) value(prices []float64, at *point) valuation {
	v := valuation{
		prices:  prices,
		reduced: append([]float64(nil), p.Cols.Cost...),
		size:    make([]float64, len(p.Cols.Cost)),
		floor:   make([]float64, p.periods()),
	}
	for j, cost := range p.Cols.Cost {
		v.size[j] = math.Abs(cost)
	}
	for i, price := range prices {
		if price == 0 {
			continue
		}
		if math.Abs(activeBound(&p.Rows, i, price)-at.activity[i]) > slackTolerance*at.scale[i] {
			if p.Rows.Lower[i] != p.Rows.Upper[i] && p.excess(at, i) == 0 || math.IsInf(activeBound(&p.Rows, i, price), 0) {
				prices[i] = 0
				continue
			}
		}
		index, value := p.Priced.Vector(i)
		for e, j := range index {
			term := value[e] * price
			v.reduced[j] -= term
			v.size[j] += math.Abs(term)
		}
	}
	for j, period := range p.ColTiming.Period {
		v.floor[period] = max(v.floor[period], noise*v.size[j])
	}
	return v
}

// slackTolerance is the slack, relative to a row's scale, from which the row counts as loose.
const slackTolerance = 1e-7

// activeBound is the bound that a nonzero reduced cost pushes variable k towards.
func activeBound(v *problem.Axis, k int, reduced float64) float64 {
	if reduced > 0 {
		return v.Lower[k]
	}
	return v.Upper[k]
}

// negligible reports whether column j's reduced cost is zero within the tolerance.
func (p *Program) negligible(v *valuation, j int, tolerance float64) bool {
	return math.Abs(v.reduced[j]) <= tolerance*v.size[j]+v.floor[p.ColTiming.Period[j]]
}

// improvable reports whether moving column j would pay, by more than the tolerance.
func (p *Program) improvable(v *valuation, at *point, j int, tolerance float64) bool {
	return !p.negligible(v, j, tolerance) && at.x[j] != activeBound(&p.Cols, j, v.reduced[j])
}

// worstError is the logarithm of the largest gain per unit that a column offers, in present
// value, or -Inf if none offers any.
func (p *Program) worstError(v *valuation, at *point) float64 {
	worst := math.Inf(-1)
	for j, reduced := range v.reduced {
		if p.improvable(v, at, j, aimTolerance) {
			worst = max(worst, p.ColTiming.Level[j]+math.Log(math.Abs(reduced)))
		}
	}
	return worst
}

// lowerBound is the least that cᵀx + yᵀ(r - Ax) can be within the bounds on x and r, which no
// solution undercuts. A reduced cost that is zero but for rounding, or within the tolerance and
// with no active bound, is charged at the point instead, as if it counted against us.
func (p *Program) lowerBound(v *valuation, at *point) float64 {
	var bound total
	bound.add(p.Constant)
	for i, weight := range p.RowTiming.Weights(0) {
		if price := v.prices[i]; price != 0 {
			bound.add(weight * price * activeBound(&p.Rows, i, price))
		}
	}
	for j, weight := range p.ColTiming.Weights(0) {
		reduced := v.reduced[j]
		limit := activeBound(&p.Cols, j, reduced)
		switch {
		case !math.IsInf(limit, 0) && math.Abs(reduced) > noise*v.size[j]:
			bound.add(weight * reduced * limit)
		case p.negligible(v, j, proofTolerance):
			bound.add(-weight * math.Abs(reduced*at.x[j]))
		default:
			return math.Inf(-1)
		}
	}
	if lower := bound.value() - bound.error(); !math.IsNaN(lower) && !math.IsInf(lower, 0) {
		return lower
	}
	return math.Inf(-1) // a price has overflowed
}
