package check

import (
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

// NewWholeLP is [NewLP] for a program with whole numbers, where the last digits of a datum can decide a whole unit.
// So a bound or a right side that lies just off a short decimal, as 128.2 - 125.2 does, admits that decimal too.
// This only adds plans: no lower bound or conflict depends on which of the two was meant.
func NewWholeLP(lp *problem.LP, horizon int) *LP {
	wide := *lp
	wide.Variables = lo.Map(lp.Variables, func(v problem.Variable, _ int) problem.Variable {
		least, most := func(x float64) float64 { return min(x, meant(x, 0)) }, func(x float64) float64 { return max(x, meant(x, 0)) }
		if v.IsWhole {
			least, most = series.Ceil.Apply, series.Floor.Apply
		}
		v.Lower, v.Upper = mapRepeating(v.Lower, least), mapRepeating(v.Upper, most)
		return v
	})
	wide.Constraints = slices.Clone(lp.Constraints)
	for k := range wide.Constraints {
		wide.Constraints[k].Addends = doubtOf(&lp.Constraints[k])
	}
	return NewLP(&wide, horizon)
}

// meant is the decimal of three places that is equal to x as the language has it, or else x. Only beside some unit can that be 0.
func meant(x, unit float64) float64 {
	const thousand, share = 1000, 1e-9
	decimal := math.Round(thousand*x) / thousand
	if math.Abs(x-decimal) <= min(share*max(math.Abs(x), unit), share*thousand+Rounding*math.Abs(x)) {
		return decimal
	}
	return x
}

// mapRepeating leaves data that do not repeat as they are, since they would lose their closed form.
func mapRepeating(data series.Series, f func(float64) float64) series.Series {
	if _, _, repeats := data.Repeat(); repeats {
		return data.Map(f)
	}
	return data
}

// doubtOf gives a row addends so large that their rounding spans the distance from its limits to those that may be meant.
// A plan may then miss by that much, a conflict must be wider, and both bounds allow for it at the row's price.
func doubtOf(row *problem.Constraint) problem.Addends {
	return func(t int) float64 {
		var doubt float64
		for _, limit := range [2]float64{row.Lower.At(t), row.Upper.At(t)} {
			if limit == meant(limit, 1) {
				continue
			}
			unit := inf // the least that a term is likely to be
			for _, term := range row.Terms {
				if coef := math.Abs(term.Coef.At(t)); coef > 0 {
					unit = min(unit, coef)
				}
			}
			doubt = max(doubt, math.Abs(limit-meant(limit, min(1, unit))))
		}
		return row.Addends.At(t) + 2*doubt/dataRounding
	}
}
