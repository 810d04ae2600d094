package refine

import (
	"math"

	"github.com/shadowlp/shadowlp/internal/finite/simplex"
	"github.com/shadowlp/shadowlp/internal/linalg/twofold"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// A valuation is a price for each row and what follows from them, all in current value.
type valuation struct {
	prices  []float64
	reduced []float64
	size    []float64 // |ĉ| + Σ|a·ŷ| of each column
	worst   float64   // see worstError
}

// value prices the columns. It first zeroes each price whose row does not rest on its
// active bound, so that whatever is wrong shows in the reduced costs.
func (p *Program) value(prices []float64, at *point, places []simplex.Place) valuation {
	v := valuation{
		prices:  prices,
		reduced: make([]float64, len(p.Cols.Cost)),
		size:    make([]float64, len(p.Cols.Cost)),
	}
	sums := make([]twofold.Number, len(p.Cols.Cost))
	for j, cost := range p.Cols.Cost {
		sums[j], v.size[j] = twofold.Of(cost), math.Abs(cost)
	}
	for i, price := range prices {
		if price == 0 {
			continue
		}
		if place := places[i]; (price > 0 && place != simplex.AtLower || price < 0 && place != simplex.AtUpper) && p.Rows.Lower[i] != p.Rows.Upper[i] {
			prices[i] = 0
			continue
		}
		index, value := p.Priced.Vector(i)
		for e, j := range index {
			sums[j] = sums[j].AddProduct(-value[e], price)
			v.size[j] += math.Abs(value[e] * price)
		}
	}
	for j, sum := range sums {
		v.reduced[j] = sum.Float()
	}
	v.worst = p.worstError(&v, at)
	return v
}

// activeBound is the bound that a nonzero reduced cost pushes variable k towards.
func activeBound(v *problem.Axis, k int, reduced float64) float64 {
	if reduced > 0 {
		return v.Lower[k]
	}
	return v.Upper[k]
}

// negligible reports whether rounding explains column j's reduced cost.
func (v *valuation) negligible(j int) bool {
	return math.Abs(v.reduced[j]) <= rounding*v.size[j]+twofold.Underflow/2
}

// improvable reports whether moving column j would pay.
func (p *Program) improvable(v *valuation, at *point, j int) bool {
	return !v.negligible(j) && at.x[j] != activeBound(&p.Cols, j, v.reduced[j])
}

// worstError is the logarithm of the largest gain per unit that a column offers, in present
// value, or -Inf if none offers any.
func (p *Program) worstError(v *valuation, at *point) float64 {
	worst := math.Inf(-1)
	for j, reduced := range v.reduced {
		if p.improvable(v, at, j) {
			worst = max(worst, p.ColTiming.Level[j]+math.Log(math.Abs(reduced)))
		}
	}
	return worst
}
