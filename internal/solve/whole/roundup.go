package whole

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/finite"
	"github.com/shadowlp/shadowlp/internal/finite/simplex"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
)

// roundUp is a rule that rounds up, after a head, the whole variables that count more than one thing. It is nil if there
// are none, or if the equations cannot take that up within a few periods.
func (e *endless) roundUp(head int) *check.RoundUp {
	up := &check.RoundUp{Head: head}
	for v := range e.model.Variables {
		if e.counts(v, head) && !e.isTotal(v) {
			responses := e.respondTo(v, head)
			if responses == nil {
				return nil
			}
			up.Responses = append(up.Responses, responses...)
		}
	}
	if _, _, err := e.checker.WithRoom(up); err != nil || up.Responses == nil {
		return nil
	}
	return up
}

// counts reports whether a variable is whole, and has room for more than a yes or a no after a head.
func (e *endless) counts(v, head int) bool {
	variable := &e.model.Variables[v]
	return variable.IsWhole && !variable.Once && variable.Upper.Enclose(head+1, 1).High-variable.Lower.Enclose(head+1, 1).Low > 1
}

// isTotal reports whether an equation of whole variables carries a variable on from an earlier period, and no other from a later one.
// It is then whole if the others are.
func (e *endless) isTotal(v int) bool {
	return slices.ContainsFunc(e.model.Constraints, func(row problem.Constraint) bool {
		if !row.IsEquation || !lo.EveryBy(row.Terms, func(term problem.Term) bool { return e.model.Variables[term.Variable].IsWhole }) {
			return false
		}
		carried := lo.Filter(row.Terms, func(term problem.Term, _ int) bool {
			return slices.ContainsFunc(row.Terms, func(later problem.Term) bool { return later.Variable == term.Variable && later.Offset > term.Offset })
		})
		return len(carried) > 0 && lo.MaxBy(carried, func(a, b problem.Term) bool { return a.Offset > b.Offset }).Variable == v
	})
}

// respondTo finds the least moves, over a few lags, that keep every equation when a variable is raised by 1 in one period.
func (e *endless) respondTo(v, head int) (responses []result.Response) {
	m, lags := e.model, e.model.MaxLag+2
	lp := &problem.Finite{}
	for w, variable := range m.Variables {
		for lag := range lags { // the move is one column less the next
			most := lo.Ternary(!variable.Once && (!variable.IsWhole || w == v && lag > 0 || w != v && e.counts(w, head) && e.isTotal(w)), inf, 0)
			own := lo.Ternary(w == v && lag == 0, 1.0, 0)
			lp.Cols.Add(problem.Entry{Cost: float64(1 + lag), Lower: own, Upper: max(own, most)})
			lp.Cols.Add(problem.Entry{Cost: float64(1 + lag), Upper: most})
		}
	}
	for _, row := range m.Constraints {
		for t := head + lags; row.IsEquation && !row.Once && t <= head+lags+m.Cycle; t++ {
			addCancelling(lp, row.Terms, t, lags)
		}
	}
	sol, err := finite.Solve(context.Background(), lp, finite.Options{})
	if err != nil || sol.Status != simplex.Optimal {
		return nil
	}
	for k := range len(sol.X) / 2 {
		if amount := sol.X[2*k] - sol.X[2*k+1]; amount != 0 {
			responses = append(responses, result.Response{Variable: k / lags, To: v, Lag: k % lags, Amount: amount})
		}
	}
	return responses
}

// addCancelling asks that the moves cancel in a sum at t, in whichever period the raise was.
func addCancelling(lp *problem.Finite, terms []problem.Term, t, lags int) {
	byRaise := map[int]*problem.Vector{}
	for _, term := range terms {
		for lag := 0; lag < lags && !term.Fixed && term.Coef.At(t) != 0; lag++ {
			at, column := term.Offset-lag, int32(2*(term.Variable*lags+lag))
			byRaise[at] = cmp.Or(byRaise[at], &problem.Vector{})
			byRaise[at].Add(column, term.Coef.At(t))
			byRaise[at].Add(column+1, -term.Coef.At(t))
		}
	}
	for _, at := range slices.Sorted(maps.Keys(byRaise)) {
		lp.Matrix.Append(byRaise[at].Index, byRaise[at].Value)
		lp.Matrix.End()
		lp.Rows.Add(problem.Entry{})
	}
}
