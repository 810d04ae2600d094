package bellman

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/read/transition"
	"github.com/shadowlp/shadowlp/internal/solve/shadow"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

// randomProcess has a cycle of three periods with four states each, a few of which are dead ends.
func randomProcess(t *testing.T, seed uint64) *problem.Process {
	r := rand.New(rand.NewPCG(seed, 0))
	periods := make([]*problem.Period, 3)
	for k := range periods {
		var b transition.Builder
		var actions transition.Numbered
		for range 4 {
			for a := int32(0); a < 3 && r.IntN(12) > 0; a++ {
				share := []float64{1, 0.5, 0.125}[r.IntN(3)]
				b.Outcome(r.Int32N(4), share)
				b.Outcome(r.Int32N(4), 1-share)
				if err := b.EndPair(float64(r.IntN(20) - 5)); err != nil {
					t.Fatal(err)
				}
				actions = append(actions, a)
			}
			b.EndState()
		}
		periods[k] = b.Period(actions)
	}
	return &problem.Process{Discount: 0.8, Cycle: 3, Period: func(t int) (*problem.Period, error) { return periods[(t-1)%3], nil }}
}

// basicSolution returns the point of the program at which only the policy's columns are not 0. Each
// is the only one with a 1 in its own row, and its other entries lie in later rows.
func basicSolution(lp *problem.Finite, v *vertex) ([]float64, error) {
	z, chosen := make([]float64, lp.Cols.Len()), map[string]bool{}
	for t, choices := range v.choices {
		for s, pair := range choices {
			if pair != result.DeadEnd {
				chosen[columnName(v.periods[t].Period, t+1, s, pair)] = true
			}
		}
	}
	for i, row := range lp.Rows.All() {
		index, value := lp.Matrix.Vector(i)
		own, rest := []int32{}, row.Lower
		for e, j := range index {
			if rest -= value[e] * z[j]; value[e] == 1 && chosen[lp.Cols.Names[j]] {
				own = append(own, j)
			}
		}
		if len(own) != 1 || rest <= 0 {
			return nil, fmt.Errorf("%s has %d basic columns, for a flow of %v", row.Name, len(own), rest)
		}
		z[own[0]] = rest
	}
	if len(chosen) != lp.Rows.Len() {
		return nil, fmt.Errorf("%d basic columns for %d rows", len(chosen), lp.Rows.Len())
	}
	return z, nil
}

func objectiveAt(lp *problem.Finite, z []float64) (sum float64) {
	for j, column := range lp.Cols.All() {
		sum += column.Cost * z[j]
	}
	return sum
}

// movedBetween names the columns that are 0 at one point and not at the other.
func movedBetween(lp *problem.Finite, from, to []float64) (moved []string) {
	for j, column := range lp.Cols.All() {
		if (from[j] == 0) != (to[j] == 0) {
			moved = append(moved, column.Name)
		}
	}
	return moved
}

func TestEachPivotGoesToAnAdjacentVertexOfThePapersProgram(t *testing.T) {
	pivots := 0
	for seed := range uint64(60) {
		process := randomProcess(t, seed)
		v := &vertex{run: newRun(process, stages.Options{})}
		for n := 1; n <= 6; n++ {
			lp, err := Program(t.Context(), process, n)
			if err != nil {
				t.Fatal(err)
			}
			at := func() []float64 {
				z, err := basicSolution(lp, v)
				if err != nil {
					t.Fatalf("seed %d, stage %d: %v", seed, n, err)
				}
				return z
			}
			if _, err := v.extend(); err != nil {
				t.Fatal(err)
			}
			last := at()
			v.OnPivot = func(pivot result.Pivot) {
				z := at()
				moved, objective := movedBetween(lp, last, z), objectiveAt(lp, z)
				if len(moved) != 2 || !slices.Contains(moved, pivot.Entering) || !slices.Contains(moved, pivot.Leaving) ||
					objective >= objectiveAt(lp, last) || math.Abs(objective-pivot.Objective) > 1e-11 {
					t.Fatalf("seed %d: %+v moves %v, and the objective from %v to %v", seed, pivot, moved, objectiveAt(lp, last), objective)
				}
				last, pivots = z, pivots+1
			}
			v.optimize()
			cold, err := shadow.SolveFinite(t.Context(), lp, 1)
			if err != nil || cold.Status != result.Optimal || math.Abs(cold.Value-objectiveAt(lp, last)) > 1e-10 {
				t.Fatalf("seed %d: stage %d ends at %v, and the simplex at %+v (%v)", seed, n, objectiveAt(lp, last), cold, err)
			}
		}
	}
	if pivots < 500 {
		t.Errorf("only %d pivots were seen", pivots)
	}
}

func TestThePapersMethodAgreesWithPolicyIteration(t *testing.T) {
	for seed := range uint64(40) {
		var results []*Result
		for _, paper := range []bool{false, true} {
			found, err := Solve(t.Context(), randomProcess(t, seed), stages.Options{Tolerance: 1e-9, Periods: 3, MaxHorizon: 1000, Paper: paper})
			if err != nil {
				t.Fatal(err)
			}
			results = append(results, found)
		}
		exact, paper := results[0], results[1]
		if exact.Status != paper.Status || exact.Status == result.Stopped || exact.Lower > paper.Upper || paper.Lower > exact.Upper || exact.FirstFailure != paper.FirstFailure {
			t.Errorf("seed %d: %+v by policy iteration, and %+v by pivots", seed, exact.Outcome, paper.Outcome)
		}
	}
}
