package check

import (
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

// Finite views an ordinary program as the truncation of one period, in which all is decided once.
func Finite(lp *problem.Finite) *problem.LP {
	view := &problem.LP{
		Sense: lp.Sense, Discount: 1, Objective: problem.Linear{Constant: series.Const(lp.Constant)},
		Variables: make([]problem.Variable, lp.Cols.Len()), Constraints: make([]problem.Constraint, lp.Rows.Len()),
	}
	term := func(j int, coef float64) problem.Term {
		return problem.Term{Variable: j, Fixed: true, Offset: 1, Coef: series.Const(coef)}
	}
	member := func(names []string, k int) problem.Member {
		if names == nil {
			return problem.Member{}
		}
		return problem.Single(names[k])
	}
	for j := range view.Variables {
		view.Variables[j] = problem.Variable{
			Member: member(lp.Cols.Names, j), Once: true, IsWhole: lp.IsWhole(j),
			Lower: series.Const(lp.Cols.Lower[j]), Upper: series.Const(lp.Cols.Upper[j]),
		}
		if cost := lp.Cols.Cost[j]; cost != 0 {
			view.Objective.Terms = append(view.Objective.Terms, term(j, cost))
		}
	}
	terms := make([]problem.Term, 0, len(lp.Matrix.Index))
	for i := range view.Constraints {
		index, value := lp.Matrix.Vector(i)
		for e, j := range index {
			terms = append(terms, term(int(j), value[e]))
		}
		view.Constraints[i] = problem.Constraint{
			Member: member(lp.Rows.Names, i), Once: true, Lower: series.Const(lp.Rows.Lower[i]), Upper: series.Const(lp.Rows.Upper[i]), Terms: terms[len(terms)-len(index):],
		}
	}
	return view
}
