package shadow

import (
	"context"
	"errors"
	"math"

	"github.com/shadowlp/shadowlp/internal/finite/refine"
	"github.com/shadowlp/shadowlp/internal/finite/simplex"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/solve/closure"
)

// support names the nonzero entries of a vector, each name once. Entries named "" are left out.
func support(vector []float64, name func(int) string) []string {
	var names []string
	seen := map[string]bool{"": true}
	for k, value := range vector {
		if value == 0 {
			continue
		}
		if n := name(k); !seen[n] {
			names, seen[n] = append(names, n), true
		}
	}
	return names
}

// conflictIn names what takes part in a proof of infeasibility, given as a weight for each row.
func conflictIn(program *refine.Program, weights []float64, rowName, columnName func(int) string) result.Conflict {
	crossedRows, crossedColumns := crossed(&program.Rows), crossed(&program.Cols)
	if conflict := (result.Conflict{Rows: support(crossedRows, rowName), Bounds: support(crossedColumns, columnName)}); len(conflict.Rows)+len(conflict.Bounds) > 0 {
		return conflict
	}
	// A column's bound takes part unless its entries cancel in the weighted sum of the rows.
	return result.Conflict{Rows: support(weights, rowName), Bounds: support(program.Combined(weights, 1e-9), columnName)}
}

// crossed marks with 1 each variable whose lower bound is above its upper.
func crossed(vars *problem.Axis) []float64 {
	marks := make([]float64, vars.Len())
	for k, lower := range vars.Lower {
		if lower > vars.Upper[k] {
			marks[k] = 1
		}
	}
	return marks
}

func (r *run) variableName(program *closure.Program) func(int) string {
	return func(j int) string {
		if v, _, ok := program.Variable(j); ok {
			return r.model.Variables[v].Name
		}
		return ""
	}
}

func (r *run) conflict(infeasible solved) result.Conflict {
	program := infeasible.program
	return conflictIn(&program.Program, infeasible.Conflict, func(i int) string {
		c, _ := program.Constraint(i)
		return r.model.Constraints[c].Name
	}, r.variableName(program))
}

// isDoubtful reports whether a verdict of infeasible or unbounded may come from the range of the numbers.
// Data that do not repeat can span hundreds of orders of magnitude within a horizon.
func (r *run) isDoubtful(s solved) bool {
	if s.Status == simplex.Infeasible && (s.program.BoundsNothing || !math.IsInf(r.result.Upper, 0) && !r.result.Extendable) {
		return true // the tail could not be written, or there is a plan
	}
	reach := s.program.Head + s.program.Cycle
	return !r.model.Repeats && (!s.program.Confirms(s.Solution) || r.model.LosesCoefficients(reach) || r.inRange(reach) < reach)
}

func (r *run) acceptRay(unbounded solved) {
	r.result.End(result.Unbounded)
	r.result.Plan, r.result.Prices = nil, nil
	r.result.Ray = support(unbounded.Ray, r.variableName(unbounded.program))
}

// explainInfeasible looks for the shortest truncation that has no solution, up to a limit, and
// makes its conflict the result's. If there is none, or it cannot be found, that of proof stands.
func (r *run) explainInfeasible(ctx context.Context, proof solved, limit int) error {
	r.result.Plan, r.result.Prices = nil, nil
	r.result.Conflict = r.conflict(proof)
	first, err := r.firstInfeasible(ctx, limit)
	if first.program != nil && err == nil {
		r.result.Conflict = r.conflict(first)
		r.result.Conflict.Period.Number = first.program.Head
	}
	if errors.Is(err, errInterrupted) || errors.Is(err, simplex.ErrBreakdown) {
		return nil
	}
	return err
}

// firstInfeasible doubles the horizon until a truncation fails, and then bisects. It returns the
// zero value if all truncations up to the limit have solutions.
func (r *run) firstInfeasible(ctx context.Context, limit int) (solved, error) {
	var first solved
	var start *closure.WarmStart
	for feasible, failing := 0, limit+1; failing-feasible > 1; {
		horizon := min(2*feasible+1, limit)
		if first.program != nil {
			horizon = (feasible + failing) / 2
		}
		program, err := r.model.Truncation(horizon)
		if err != nil {
			return solved{}, err
		}
		clear(program.Cols.Cost)
		probe, err := solve(ctx, program, start)
		if err != nil {
			return solved{}, err
		}
		r.result.Pivots += probe.Pivots
		if probe.Status == simplex.Infeasible {
			if r.isDoubtful(probe) {
				return solved{}, nil
			}
			first, failing = probe, horizon
		} else {
			start, feasible = probe.start(), horizon
		}
	}
	return first, nil
}
