package check_test

import (
	"slices"
	"testing"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
)

func TestEvidenceOfTheWrongShapeIsRefused(t *testing.T) {
	endless, short := checkerOf(t, covering("6"), 0), checkerOf(t, covering("6"), 2)
	_, err := short.Prices(&problem.Prices{Rows: always(1)})
	judged(t, "endless prices for a truncation", err, "not those of 2 periods")
	_, err = short.Conflict(&problem.Prices{Rows: ending([]float64{0}, []float64{0}, []float64{1})})
	judged(t, "a conflict after a truncation", err, "outside the horizon")

	open := ending([]float64{1})
	open.ImpliedFrom, open.ImpliedCycle = 1, 1
	_, err = checkerOf(t, "var x{t} >= 0; maximize total{t}: x[t];", 0).Ray(open, always(1))
	judged(t, "a ray from a plan that ends", err, "does not go on")

	absorbing := always(1, 0)
	absorbing.Absorbers = []problem.Absorber{{Constraint: 0, Variable: 1}}
	_, err = checkerOf(t, covering("1")+"var other{t};", 0).Plan(absorbing)
	judged(t, "an absorber outside its row", err, "other cannot absorb cover")

	_, err = check.Open(nil, endless.LP, 1)
	judged(t, "no stored schedule", err, "no evidence")
	wide := checkerOf(t, "var x{1..100, t} >= 0; minimize total{t}: x[1,t];", 0)
	_, err = check.Open(&result.StoredSchedule{ImpliedFrom: 1_000_000, ImpliedCycle: 1}, wide.LP, 100)
	judged(t, "ranges far beyond the evidence", err, "too far beyond")
}

func TestAConstantWithNoBoundGivesNone(t *testing.T) {
	_, err := checkerOf(t, "var x{t} >= 0; minimize total{t}: x[t] + 1 / sin(t);", 0).Prices(&problem.Prices{Rows: always()})
	judged(t, "a constant that may be anything", err, "no finite value")
}

func TestSidesThatCrossAreAConflict(t *testing.T) {
	const total = "minimize total{t}: x[t]; subject to a{t}: "
	for name, test := range map[string]struct {
		model        string
		prices       *problem.Schedule
		rows, bounds []string
	}{
		"a row now":        {"var x{t};" + total + "t <= x[t] <= 0.5;", ending([]float64{0}), []string{"a"}, nil},
		"a row in the end": {"var x{t};" + total + "1.001^t <= x[t] <= 1e9;", always(0), []string{"a"}, nil},
		"bounds now":       {"var x{t} >= t, <= 1.5;" + total + "x[t] >= 0;", ending([]float64{0}, []float64{0}), nil, []string{"x"}},
		"bounds at last":   {"var x{t} >= 1.001^t, <= 1e9;" + total + "x[t] >= 0;", always(0), nil, []string{"x"}},
	} {
		proof, err := checkerOf(t, test.model, 0).Conflict(&problem.Prices{Rows: test.prices})
		if err != nil || !slices.Equal(proof.Conflict.Rows, test.rows) || !slices.Equal(proof.Conflict.Bounds, test.bounds) {
			t.Errorf("%s: got %+v and %v", name, proof, err)
		}
	}
}

func TestAGrowingRayMustLastAndGain(t *testing.T) {
	c := checkerOf(t, "var fund{t} >= 0, start 0; var spend{t} >= 0; var put{t} >= 0; maximize joy{t}: spend[t] - put[t];"+
		"subject to a{t}: fund[t] = 1.2 * fund[t-1] + put[t] - spend[t];", 0)
	ray, ok := c.GrowingRay(2, 1)
	if !ok {
		t.Fatal("the data repeat")
	}
	for want, cycle := range map[string]int{"does not go on": 0, "gains nothing": 1} {
		_, err := ray.Prove(func(lp *problem.LP, head int) (*problem.Schedule, error) {
			zeros := problem.NewSchedule(len(lp.Variables), head, cycle)
			zeros.ImpliedFrom, zeros.ImpliedCycle = 1-cycle, 1-cycle
			return zeros, nil
		})
		judged(t, "a growing ray of zeros", err, want)
	}
}
