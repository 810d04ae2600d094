package drift

import (
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/linalg/twofold"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

// withForcedAsData returns an LP in which each variable that the equations leave no choice, such as a capacity that
// decays whatever is done, is fixed at its values up to a period, and its equation is dropped. No quadratic would
// keep to that equation, but one can interpolate those values as it does any data.
func withForcedAsData(lp *problem.LP, last int) *problem.LP {
	known := *lp
	known.Variables, known.Constraints = slices.Clone(lp.Variables), slices.Clone(lp.Constraints)
	forced := map[int][]float64{} // by variable, then by period from 1
	for grew := true; grew; {
		grew = false
		for c, row := range known.Constraints {
			v, ok := forcedBy(&row, forced)
			if !ok {
				continue
			}
			if values := follow(&row, v, forced, last); values != nil {
				forced[v], grew = values, true
				known.Variables[v].Lower = series.Repeating(values, nil)
				known.Variables[v].Upper = known.Variables[v].Lower
				known.Constraints[c] = noRow(row.Member)
			}
		}
	}
	return &known
}

func noRow(name problem.Member) problem.Constraint {
	return problem.Constraint{Member: name, Lower: series.Const(math.Inf(-1)), Upper: series.Const(math.Inf(1))}
}

// forcedBy returns the one variable of an equation that is not yet known, if the equation reads only the past.
func forcedBy(row *problem.Constraint, forced map[int][]float64) (v int, ok bool) {
	if !row.IsEquation || row.Once {
		return 0, false
	}
	for _, term := range row.Terms {
		switch isKnown := forced[term.Variable] != nil; {
		case term.Fixed, term.Offset > 0, !isKnown && ok && term.Variable != v:
			return 0, false
		case !isKnown:
			v, ok = term.Variable, true
		}
	}
	return v, ok
}

// follow solves an equation for a variable, period after period. It returns nil if some period leaves that open.
func follow(row *problem.Constraint, v int, forced map[int][]float64, last int) []float64 {
	values := make([]float64, last)
	for t := 1; t <= last; t++ {
		rest, own := twofold.Of(row.Lower.At(t)), 0.0
		for _, term := range row.Terms {
			switch coef := term.Coef.At(t); {
			case coef == 0:
			case term.Variable != v:
				rest = rest.AddProduct(-coef, forced[term.Variable][term.Period(t)-1])
			case term.Offset < 0:
				rest = rest.AddProduct(-coef, values[term.Period(t)-1])
			default:
				own = coef
			}
		}
		if values[t-1] = rest.Float() / own; !(math.Abs(values[t-1]) <= largestDatum) {
			return nil
		}
	}
	return values
}

// forcing marks each free variable whose reduced cost of 0 leaves one row's price no choice, as does a running total
// that only has a cost. Within a stretch that settles the quadratic, which then cannot also meet the prices beyond its
// edges. So a lower program leaves out the variable's columns at the edges, and mending joins the prices up.
func (d dual) forcing() []bool {
	forces, isForced := make([]bool, len(d.Variables)), map[int]bool{unit: true}
	for grew := true; grew; {
		grew = false
		for v, variable := range d.Variables {
			var open []int
			for _, u := range d.uses[v] {
				if !u.Fixed && !isForced[u.row] && !slices.Contains(open, u.row) {
					open = append(open, u.row)
				}
			}
			if len(open) == 1 && variable.Lower.Is(math.Inf(-1)) && variable.Upper.Is(math.Inf(1)) {
				forces[v], isForced[open[0]], grew = true, true, true
			}
		}
	}
	return forces
}
