package compare_test

import (
	"math"
	"testing"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/read/compile"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
	"github.com/shadowlp/shadowlp/internal/study/compare"
)

// A machine earns 1 while it works. Left alone it breaks for good with chance 1/2; care costs 0.2 and
// prevents that. Caring forever is worth 8, and a last period saves 0.2 to lose half of what follows.
const machine = `discount 0.9; state works in 0..1, start 1; action care in 0..1;
	random breaks ~ bernoulli(0.5 * (1 - care)); next works := works * (1 - breaks);
	maximize gain{t}: works - 0.2 * care;`

// Two sources cost the same, so which is used does not matter. Only the plant that is built for later does.
const twins = `discount 0.9; var left{t} >= 0; var right{t} >= 0; var build{t} >= 0, start 1;
	minimize cost{t}: 5 * left[t] + 5 * right[t] + build[t];
	subject to need{t}: left[t] + right[t] >= 1; subject to more{t}: left[t] + right[t] + build[t-1] >= 2;`

func TestCostsHaveTheirClosedForms(t *testing.T) {
	for name, test := range map[string]struct {
		model   string
		horizon int
		with    []string
		cost    float64
		first   int
	}{
		"a process cut off":            {machine, 4, nil, 0.729 * (0.9*8/2 - 0.2), 4},
		"a process that never cares":   {machine, 0, []string{"care = 0"}, 8 - 1/(1-0.45), 1},
		"a process that forgets once":  {machine, 0, []string{"{t: t = 30}: care = 0"}, math.Pow(0.9, 29) * (0.9*8/2 - 0.2), 30},
		"a rule among equals":          {twins, 0, []string{"left[t] = right[t]"}, 0, 0},
		"a program cut off":            {twins, 6, nil, math.Pow(0.9, 5) * (0.9*5 - 1), 6},
		"equals first, and then a cut": {twins, 6, []string{"left[t] = right[t]"}, math.Pow(0.9, 5) * (0.9*5 - 1), 6},
	} {
		t.Run(name, func(t *testing.T) {
			compiled := func(opts compile.Options) *problem.Model {
				model, err := compile.Source("test.shadow", []byte(test.model), opts)
				if err != nil {
					t.Fatal(err)
				}
				return model
			}
			rival := compiled(compile.Options{Horizon: test.horizon, With: test.with, Threads: 1})
			opts := stages.Options{Tolerance: 1e-9, Periods: 4, Horizon: test.horizon, MaxHorizon: 1000, Threads: 1}
			c, err := compare.Models(t.Context(), compiled(compile.Options{Threads: 1}), rival, opts)
			if err != nil {
				t.Fatal(err)
			}
			if math.Abs(c.Cost-test.cost) > 1e-7 || c.FirstDifference != test.first {
				t.Errorf("it costs %v from period %d, want %v from %d", c.Cost, c.FirstDifference, test.cost, test.first)
			}
		})
	}
}
