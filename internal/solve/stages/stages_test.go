package stages_test

import (
	"context"
	"math"
	"testing"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/finite/simplex"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/model/series"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

// A script is a method whose stages are written out.
type script struct {
	steps      []step
	unfinished int // how many stages must run, even if the bounds meet
	done       int
}

type step struct {
	lower, upper float64 // NaN for none; a lower bound of +Inf is a proof that there is no plan
	err          error
}

// proofOf has the checker prove a bound, on a program whose cost is that number.
func proofOf(bound float64) *check.Proof {
	lp := &problem.LP{Discount: 1, Objective: problem.Linear{Constant: series.Const(bound)}}
	proof, _ := check.NewLP(lp, 1).Plan(&problem.Schedule{Head: 1})
	return proof
}

func (s *script) Next(context.Context, *stages.Best) (stages.Candidate, error) {
	step := s.steps[s.done]
	s.done++
	if step.lower == math.Inf(1) {
		return stages.Candidate{Infeasible: proofOf(1)}, nil
	}
	return stages.Candidate{Lower: proofOf(step.lower), Upper: proofOf(step.upper)}, step.err
}

func (s *script) Review(*stages.Best) stages.Review {
	review := stages.Review{Unfinished: s.done < s.unfinished}
	if s.done == len(s.steps) {
		review.Stop.Cause = result.HorizonLimit
	}
	return review
}

func TestTheLoopOwnsTheBounds(t *testing.T) {
	none := math.NaN()
	broken := step{none, none, simplex.ErrBreakdown}
	for name, test := range map[string]struct {
		script
		status       result.Status
		cause        result.Cause
		lower, upper float64
		stages       int
	}{
		"it stops when they meet":   {script{steps: []step{{1, 3, nil}, {2, 2, nil}, broken}}, result.Optimal, 0, 2, 2, 2},
		"it keeps the best of each": {script{steps: []step{{2, 9, nil}, {1, 4, nil}, {none, 5, nil}}}, result.Stopped, result.HorizonLimit, 2, 4, 3},
		"a breakdown costs a stage": {script{steps: []step{{1, 3, nil}, broken, broken, {2, 2, nil}}}, result.Optimal, 0, 2, 2, 4},
		"three end the run":         {script{steps: []step{{1, 3, nil}, broken, broken, broken, {2, 2, nil}}}, result.Stopped, result.Breakdown, 1, 3, 4},
		"a method may want more":    {script{steps: []step{{2, 2, nil}, {2, 2, nil}, broken}, unfinished: 2}, result.Optimal, 0, 2, 2, 2},
		"a plan beside a conflict is withdrawn": {
			script{steps: []step{{1, 3, nil}, {math.Inf(1), none, nil}}}, result.Stopped, result.CrossedBounds, math.Inf(-1), math.Inf(1), 2,
		},
		"crossed ones are withdrawn": {
			script{steps: []step{{1, 3, nil}, {4, none, nil}}}, result.Stopped, result.CrossedBounds, math.Inf(-1), math.Inf(1), 2,
		},
	} {
		best, err := stages.Run(t.Context(), &test.script, problem.Minimize, stages.Options{Tolerance: 1e-9})
		if err != nil {
			t.Fatal(err)
		}
		isNear := func(a, b float64) bool { return a == b || math.Abs(a-b) < 1e-12 }
		if best.Status != test.status || best.Reason.Cause != test.cause || !isNear(best.Lower, test.lower) || !isNear(best.Upper, test.upper) || best.Stages != test.stages {
			t.Errorf("%s: got %+v after %d stages", name, best.Outcome, best.Stages)
		}
	}
}
