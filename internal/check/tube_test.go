package check_test

import (
	"math"
	"testing"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// After period 2, the level stays between 2 and 6, and what spills between 1 and 3.
const lake = `var level{t} >= 0, <= 7, start 0; var spill{t}; var fine{t} >= 0;
	minimize total{t}: fine[t] + spill[t];
	subject to fill{t}: level[t] = 0.5 * level[t-1] + (if t <= 2 then 2 else 2 + sin(t));
	subject to over{t}: spill[t] = 0.5 * level[t];
	subject to flood{t}: level[t] <= 5 + fine[t];`

// inTube has the level, the spill and the fine of the later periods, and the widths of the first two.
func inTube(late []float64, widths ...float64) *problem.Schedule {
	plan := steady([]float64{2, 1, 0}, []float64{3, 1.5, 0}, late)
	plan.Absorbers, plan.Widths = []problem.Absorber{{Constraint: 0, Variable: 0}, {Constraint: 1, Variable: 1}}, always(widths...)
	return plan
}

func TestATubeIsChargedItsWorstCase(t *testing.T) {
	proof, err := checkerOf(t, lake, 0).Plan(inTube([]float64{2, 1, 1}, 4, 2))
	if err != nil {
		t.Fatal(err)
	}
	// The checker knows the data of the first few periods, but the widths are the same in all.
	if _, most := check.Bounds(nil, proof); math.Abs(most-(1+0.9*1.5+0.81*4/0.1)) > 1e-12 {
		t.Errorf("the plan costs at most %v", most)
	}
}

func TestTubesThatDoNotHold(t *testing.T) {
	edited := func(edit func(*problem.Schedule)) *problem.Schedule {
		plan := inTube([]float64{2, 1, 1}, 4, 2)
		edit(plan)
		return plan
	}
	for want, plan := range map[string]*problem.Schedule{
		"breaks fill":   inTube([]float64{2, 1, 1}, 3.5, 2),
		"fill in":       inTube([]float64{2.5, 1, 1}, 3.5, 2),
		"breaks over":   inTube([]float64{2, 1, 1}, 4, 1.5),
		"breaks flood":  inTube([]float64{2, 1, 0}, 4, 2),
		"breaks level":  inTube([]float64{2, 1, 9}, 6, 3),
		"in a circle":   edited(func(s *problem.Schedule) { s.Absorbers[0], s.Absorbers[1] = s.Absorbers[1], s.Absorbers[0] }),
		"absorb flood":  edited(func(s *problem.Schedule) { s.Absorbers[1] = problem.Absorber{Constraint: 2, Variable: 2} }),
		"absorb over":   edited(func(s *problem.Schedule) { s.Absorbers[1].Variable = 2 }),
		"absorb fill":   edited(func(s *problem.Schedule) { s.Absorbers[1].Variable = 0 }),
		"too short":     edited(func(s *problem.Schedule) { s.Head, s.Values = 1, s.Values[3:] }),
		"hold together": edited(func(s *problem.Schedule) { s.Widths = steady([]float64{0, 0}, []float64{4, 2}) }),
	} {
		_, err := checkerOf(t, lake, 0).Plan(plan)
		judged(t, "a tube", err, want)
	}
}
