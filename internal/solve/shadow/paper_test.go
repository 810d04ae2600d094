package shadow

import (
	"math"
	"testing"

	"github.com/shadowlp/shadowlp/internal/finite/simplex"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/testing/randomlp"
)

func TestEachStageEndsAtAnOptimalVertex(t *testing.T) {
	eachModel(t, 60, func(t *testing.T, model *randomlp.Model, lp *problem.LP) {
		r := newRun(lp, defaults())
		var last solved
		for n := 1; n <= 10; n++ {
			vertex, _, err := r.paperStage(t.Context(), n, last, true)
			if err != nil {
				t.Fatal(err)
			}
			cold := truncationOf(t, model, n)
			if vertex.Status == simplex.Infeasible && math.IsInf(cold, 1) {
				return
			}
			if !vertex.optimal() || !near(vertex.Value, cold, 1e-8) {
				t.Fatalf("stage %d ends with status %v at %v; solved cold, at %v", n, vertex.Status, vertex.Value, cold)
			}
			if got, want := rank(activeAt(vertex)), len(vertex.X); got != want {
				t.Fatalf("stage %d: the active rows and bounds have rank %d of %d", n, got, want)
			}
			last = vertex
		}
	})
}

// activeAt returns, as dense vectors, the rows and bounds that a solution touches.
func activeAt(s solved) [][]float64 {
	var active [][]float64
	add := func(index []int32, value []float64, lower, upper float64) {
		dense, sum := make([]float64, len(s.X)), 0.0
		for e, j := range index {
			dense[j] = value[e]
			sum += value[e] * s.X[j]
		}
		if math.Abs(sum-lower) < 1e-9 || math.Abs(sum-upper) < 1e-9 {
			active = append(active, dense)
		}
	}
	for j := range s.X {
		add([]int32{int32(j)}, []float64{1}, s.program.Cols.Lower[j], s.program.Cols.Upper[j])
	}
	for i := range s.program.Rows.Len() {
		index, value := s.program.Matrix.Vector(i)
		add(index, value, s.program.Rows.Lower[i], s.program.Rows.Upper[i])
	}
	return active
}

// rank eliminates with each row's largest entry in turn.
func rank(rows [][]float64) int {
	found := 0
	for i, row := range rows {
		pivot := 0
		for j, value := range row {
			if math.Abs(value) > math.Abs(row[pivot]) {
				pivot = j
			}
		}
		if math.Abs(row[pivot]) < 1e-9 {
			continue
		}
		found++
		for _, other := range rows[i+1:] {
			factor := other[pivot] / row[pivot]
			for j := range other {
				other[j] -= factor * row[j]
			}
		}
	}
	return found
}

func TestPaperMethodBoundsRandomModels(t *testing.T) {
	optimal := 0
	eachModel(t, 30, func(t *testing.T, model *randomlp.Model, lp *problem.LP) {
		opts := defaults()
		opts.Paper, opts.Tolerance, opts.Periods = true, 1e-6, 3
		found := mustSolve(t, lp, opts)
		if found.Status == result.Infeasible {
			checkFirstFailure(t, model, found.Conflict.Period.Number)
			return
		}
		if found.Status == result.Optimal {
			optimal++
		}
		checkBounds(t, model, truncationOf(t, model, long), found.In(lp.Sense))
		checkPlan(t, model, found)
	})
	if optimal < 15 {
		t.Errorf("only %d models were solved", optimal)
	}
}

const peak = `
	discount 0.9;
	param demand{t} := [2, 2, 2, 2, 2, 18] then repeat;
	var make{t} >= 0, <= 5;
	minimize total{t}: 2 * make[t];`

func TestPaperMethodRepairsOnlyWhatCannotBeExtended(t *testing.T) {
	for floor, want := range map[string]int{"0": 2, "reserve(demand[t] - 5)": 0} {
		repairs := 0
		opts := defaults()
		opts.Paper, opts.Horizon = true, 12
		opts.OnStage = func(stage result.Stage) {
			if stage.Note != "" {
				repairs++
			}
		}
		mustSolve(t, compiled(t, peak+`var stock{t} >= `+floor+`, start 0;
			subject to balance{t}: stock[t] = stock[t-1] + make[t] - demand[t];`), opts)
		if repairs != want {
			t.Errorf("with stock >= %s: %d repairs, want %d", floor, repairs, want)
		}
	}
}

func TestPhaseTwoNeverRaisesTheObjective(t *testing.T) {
	steps := 0
	eachModel(t, 30, func(t *testing.T, _ *randomlp.Model, lp *problem.LP) {
		var last result.Pivot
		opts := defaults()
		opts.Paper, opts.Horizon = true, 12
		opts.OnPivot = func(pivot result.Pivot) {
			if pivot.Stage == last.Stage && last.Phase == 2 {
				steps++
				if pivot.Phase != 2 || lp.Sense.Sign()*(pivot.Objective-last.Objective) > 1e-9 {
					t.Errorf("%+v follows %+v", pivot, last)
				}
			}
			last = pivot
		}
		mustSolve(t, lp, opts)
	})
	if steps < 100 {
		t.Errorf("only %d pivots were seen", steps)
	}
}
