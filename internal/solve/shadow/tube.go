package shadow

import (
	"context"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/solve/closure"
	"github.com/shadowlp/shadowlp/internal/solve/prove"
)

// solveTube finds the plainest plan of all: one that after the head only says within which ranges the variables
// of the equations will stay. It needs none of their modes. The result is empty if there is no such form.
func (r *run) solveTube(ctx context.Context, layout closure.Layout, lower solved) (proved, error) {
	absorbers := absorbersFor(r.prover.Checker.LP)
	tube, err := r.prover.Checker.Tube(layout.Head, absorbers)
	if err != nil || len(absorbers) == 0 || !lower.optimal() {
		return proved{}, nil //nolint:nilerr // a head that is too short for it is no fault
	}
	head := r.prover.OwnPlan(lower.plan()).Resized(len(tube.Variables))
	// Widths that flow into a conserved total must fade, if only slowly.
	layout = closure.Layout{Head: layout.Head, Cycle: r.model.Cycle, PlanRungs: plainRungs, PlanModes: []float64{math.Sqrt(r.model.Discount)}, Sizes: sizesOf(head)}
	program, err := closure.Analyze(tube.LP.LP).Upper(layout)
	if err != nil {
		return proved{}, err
	}
	return r.solveFrom(ctx, program, head, r.options(program, nil), func(upper solved) *check.Proof {
		if proof := (prove.Prover{Checker: tube.LP}).Plan(ctx, upper.plan()); proof != nil {
			proof, _ = r.prover.Checker.Plan(tube.Outer(proof.Plan))
			return proof
		}
		return nil
	})
}

// absorbersFor puts the equations in an order, from the last, in which each has variables that none before it reads.
// They are all its absorbers, and the closure chooses which of them get a width.
func absorbersFor(lp *problem.LP) (absorbers []problem.Absorber) {
	var equations []int
	readers := make([]int, len(lp.Variables))
	for c, row := range lp.Constraints {
		if row.IsEquation && !row.Once {
			equations = append(equations, c)
			for _, v := range row.Latest() {
				readers[v]++
			}
		}
	}
	place := func(c int) {
		for _, v := range lp.Constraints[c].Latest() {
			if readers[v]--; readers[v] == 0 {
				absorbers = append(absorbers, problem.Absorber{Constraint: c, Variable: v})
			}
		}
	}
	for len(equations) > 0 {
		left := len(equations)
		equations = slices.DeleteFunc(equations, func(c int) bool {
			isReady := slices.ContainsFunc(lp.Constraints[c].Latest(), func(v int) bool { return readers[v] == 1 })
			if isReady {
				place(c)
			}
			return isReady
		})
		if len(equations) == left { // they form a circle, so one must hold exactly
			place(equations[0])
			equations = equations[1:]
		}
	}
	slices.Reverse(absorbers)
	return absorbers
}
