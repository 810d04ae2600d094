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
// That only adds plans: no lower bound or conflict depends on which of the two was meant.
// A coefficient cannot be both, and becomes the decimal only if it is far nearer.
func NewWholeLP(lp *problem.LP, horizon int) *LP {
	wide := *lp
	wide.Variables = lo.Map(lp.Variables, func(v problem.Variable, _ int) problem.Variable {
		v.Lower, v.Upper = admitting(v.Lower, -1, v.IsWhole), admitting(v.Upper, 1, v.IsWhole)
		return v
	})
	wide.Constraints = lo.Map(lp.Constraints, func(row problem.Constraint, k int) problem.Constraint {
		row.Addends, row.Terms = doubtOf(&lp.Constraints[k]), slices.Clone(row.Terms)
		for e, term := range row.Terms {
			if _, _, repeats := term.Coef.Repeat(); repeats {
				row.Terms[e].Coef = term.Coef.Map(meantCoefficient)
			}
		}
		return row
	})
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

// hair is the share of itself by which a datum may be moved where no price pays for that.
const hair = 1e-12

func meantCoefficient(x float64) float64 {
	decimal := meant(x, 0)
	return lo.Ternary(math.Abs(x-decimal) <= hair*math.Abs(x), decimal, x)
}

// admitting is a variable's lower bound, for the side -1, or its upper, for 1, such that it admits what it may mean.
// A trend would lose its closed form if it were rounded. It gives way by a hair instead, if its first periods fall short.
func admitting(bound series.Series, side float64, isWhole bool) series.Series {
	admit := func(x float64) float64 { return side * max(side*x, side*meant(x, 0)) }
	if isWhole {
		admit = lo.Ternary(side > 0, series.Floor, series.Ceil).Apply
	}
	if _, _, repeats := bound.Repeat(); repeats {
		return bound.Map(admit)
	}
	growth, _ := bound.Growth()
	for t := 1; t <= growth.From+growth.Length; t++ {
		if x := bound.At(t); isWhole && side*admit(x) > side*x {
			return series.Add.Of(bound, series.Mul.Of(series.Const(side*hair), series.Abs.Of(bound)))
		}
	}
	return bound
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
