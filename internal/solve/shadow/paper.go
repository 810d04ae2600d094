package shadow

import (
	"context"

	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/finite"
	"github.com/shadowlp/shadowlp/internal/finite/refine"
	"github.com/shadowlp/shadowlp/internal/finite/simplex"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/solve/closure"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

// paper is Algorithm 3.8: one more period in each stage, until the horizon or, if there is none,
// until the bounds meet.
//
// A truncation's optimum, plus the least that the tail can cost, is a lower bound. The paper assumes that the
// truncation's plan can be continued. Unless the user vouches for that, we find a continuation for the upper bound.
type paper struct {
	*run
	vertex solved
	due    int // the next stage at which to work out the bounds

	upper proved // the last stage's, if it has one; a continuation keeps the vertex's decisions through period kept
	kept  int
}

// Next implements [stages.Method].
func (m *paper) Next(ctx context.Context, best *stages.Best) (c stages.Candidate, err error) {
	n := best.Stages + 1
	isBounded := m.Horizon == 0 && (n >= m.due || m.horizonLimit(n, best).Exists())
	m.upper = proved{}
	if m.vertex, c.Stage, err = m.paperStage(ctx, n, m.vertex, isBounded || n == m.Horizon); err != nil {
		return c, err
	}
	switch {
	case m.vertex.Status == simplex.Infeasible:
		m.feasible, c.Infeasible = n-1, m.proveConflict(ctx, m.vertex)
	case n == m.Horizon:
		err = m.proveTruncation(ctx, m.vertex, &c)
	case isBounded && m.vertex.X != nil:
		m.due = n + 1 + n/16
		err = m.bound(ctx, best, &c)
	}
	return c, err
}

// Review implements [stages.Method].
func (m *paper) Review(best *stages.Best) (review stages.Review) {
	n := best.Stages
	switch {
	case m.vertex.X == nil || m.vertex.Status == simplex.Infeasible || n == m.Horizon:
		review.Stop.Cause = result.Unconfirmed
		return review
	case m.Horizon > 0:
		return review
	case best.Gap() <= m.Tolerance:
		if doubtful := m.firstUnproved(best); doubtful <= m.Periods {
			review = unprovedFrom(doubtful)
		}
	}
	review.Stop = m.horizonLimit(n, best)
	if !review.Stop.Exists() && n > 2*(m.Periods+m.regularHead())+m.effectiveHorizon() {
		review.Stop.Cause = result.OpenTailSums
	}
	return review
}

// paperStage goes from a vertex of the truncation of n-1 periods to an optimal one of n periods or,
// if that truncation is unbounded, to the vertex from which its ray starts. Unless exact, periods
// too late to move the value may be left unsettled.
func (r *run) paperStage(ctx context.Context, n int, last solved, exact bool) (solved, result.Stage, error) {
	program, err := r.truncation(n)
	if err != nil {
		return solved{}, result.Stage{}, err
	}
	hint, pivots, extended, err := r.extend(ctx, program, last)
	if err != nil {
		return solved{}, result.Stage{}, err
	}
	vertex, err := solveWith(ctx, program, refine.Options{
		Options: finite.Options{Method: finite.Primal, WarmStart: hint, OnPivot: r.pivotTeller(program, nil)},
		Rough:   !exact,
	})
	if err != nil {
		return solved{}, result.Stage{}, err
	}
	stage := truncationStage(vertex)
	stage.Pivots += pivots
	if !extended && stage.Note == "" {
		stage.Note = "the earlier plan could not be extended, and was repaired"
	}
	return vertex, stage, nil
}

// extend is Phase I. It substitutes the earlier plan into the last period's rows, and looks for a
// vertex of what is left. That block's basis and the old one make a basis [B 0; R C] of the whole.
// If there is no such vertex, it returns the old basis and the new rows, from which to repair.
func (r *run) extend(ctx context.Context, program *closure.Program, last solved) (basis *simplex.Basis, pivots int, extended bool, err error) {
	var earlier []float64
	if last.program == nil {
		basis = &simplex.Basis{Cols: make([]simplex.Place, program.Cols.Len()), Rows: make([]simplex.Place, program.Rows.Len())}
	} else {
		basis, earlier = program.StartingBasis(last.start()), last.X
	}
	block, variables := lastBlock(program, earlier)
	sol, err := finite.Solve(ctx, block, finite.Options{Method: finite.Primal, OnPivot: r.pivotTeller(program, variables)})
	switch {
	case err != nil:
		return nil, 0, false, err
	case sol.Status == simplex.Stopped:
		return nil, 0, false, limit.Check(ctx)
	case sol.Status != simplex.Optimal:
		return basis, sol.Pivots, false, nil
	}
	copy(basis.Cols[len(earlier):], sol.Basis.Cols)
	for k, place := range sol.Basis.Rows {
		basis.Rows[variables[len(sol.Basis.Cols)+k]-program.Cols.Len()] = place
	}
	return basis, sol.Pivots, true, nil
}

// lastBlock is the costless LP of a truncation's last period, given the values of all earlier
// columns. It also returns the truncation's number for each of its variables, columns first.
func lastBlock(program *closure.Program, earlier []float64) (*problem.Finite, []int) {
	first, columns := len(earlier), program.Cols.Len()
	block := &problem.Finite{Cols: problem.Axis{Lower: program.Cols.Lower[first:], Upper: program.Cols.Upper[first:]}}
	var variables []int
	for j := first; j < columns; j++ {
		variables = append(variables, j)
	}
	for i, period := range program.RowTiming.Period {
		if int(period) < program.Head {
			continue
		}
		var known float64
		index, value := program.Matrix.Vector(i)
		for e, j := range index {
			if int(j) < first {
				known += value[e] * earlier[j]
			} else {
				block.Matrix.Add(j-int32(first), value[e])
			}
		}
		block.Matrix.End()
		block.Rows.Lower = append(block.Rows.Lower, program.Rows.Lower[i]-known)
		block.Rows.Upper = append(block.Rows.Upper, program.Rows.Upper[i]-known)
		variables = append(variables, columns+i)
	}
	return block, variables
}

// pivotTeller passes the simplex's pivots on with names. For a block, variables renumbers them.
func (r *run) pivotTeller(program *closure.Program, variables []int) func(simplex.Pivot) {
	if r.OnPivot == nil {
		return nil
	}
	name := func(k int) string {
		if variables != nil {
			k = variables[k]
		}
		if i := k - program.Cols.Len(); i >= 0 {
			return "row " + program.RowName(i)
		}
		return program.ColumnName(k)
	}
	return func(step simplex.Pivot) {
		pivot := result.Pivot{Stage: program.Head, Phase: 1, Entering: name(step.Entering), Leaving: name(step.Leaving), Objective: step.Objective}
		if step.Feasible {
			pivot.Phase, pivot.Objective = 2, r.model.Sense.Sign()*step.Objective
		}
		r.OnPivot(pivot)
	}
}

// horizonLimit says why the paper's algorithm cannot go beyond n periods, if it cannot.
func (r *run) horizonLimit(n int, best *stages.Best) result.Reason {
	if r.inRange(n+1) <= n {
		return r.outOfRange(best)
	}
	if n < min(r.MaxHorizon, r.longestHorizon()) {
		return result.Reason{}
	}
	if n < r.MaxHorizon {
		return r.outOfMemory()
	}
	return result.Reason{Cause: result.HorizonLimit, Periods: n}
}
