package drift

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/finite"
	"github.com/shadowlp/shadowlp/internal/finite/refine"
	"github.com/shadowlp/shadowlp/internal/finite/simplex"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/read/compile"
	"github.com/shadowlp/shadowlp/internal/solve/closure"
)

func analyzed(t *testing.T, text string) *closure.Model {
	t.Helper()
	model, err := compile.Source("test.shadow", []byte(text), compile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return closure.Analyze(model.Problem.(*problem.LP))
}

// proved refines a chain until its programs claim a relative gap, and returns the bounds that the checker confirms.
func proved(t *testing.T, m *closure.Model, opts Options, tolerance float64) (lower, upper float64, round Round) {
	t.Helper()
	opts.Written, opts.Tail.Cycle = 12, m.Cycle
	opts.Tail.PlanModes = slices.DeleteFunc(m.OwnRatios(opts.Written), func(g float64) bool { return g == 1 })
	s := New(m, opts)
	if s == nil {
		t.Fatal("there is no chain")
	}
	for {
		var err error
		if round, err = s.Solve(t.Context()); err != nil {
			t.Fatal(err)
		}
		if aim := tolerance * math.Abs(round.Value); s.Gap() <= aim || !s.Refine(aim/2) {
			lower, upper = check.Bounds(s.Prove(t.Context()))
			return lower, upper, round
		}
	}
}

const storage = `discount 0.998; param shape{t} := [2, 3, 7, 6] then repeat;
	var level{t} >= 0, start 0; var charge{t} >= 0, <= 3, start 0; var draw{t} >= 0, <= 3;`

// The truncation is long enough for the rest to be worth less than 1e-5 of it.
func TestBoundsEncloseALongTruncation(t *testing.T) {
	const tolerance, horizon = 2e-3, 8000
	const trade, keep = `maximize gain{t}: shape[t] * (draw[t] - charge[t])`, `s.t. keep{t}: level[t] = level[t-1] + 0.9*charge[t] - draw[t];`
	for name, text := range map[string]string{
		"wear": trade + ";" + keep + `var health{t} >= 0, start 6;
			s.t. wear{t}: health[t] = health[t-1] - 0.001*draw[t]; s.t. full{t}: level[t] <= health[t];`,
		"demand that grows, in an equation": keep + `var buy{t} >= 0; minimize cost{t}: shape[t] * 1.0001^t * buy[t] + 1;
			s.t. meet{t}: buy[t] + draw[t] - charge[t] = 1.0003^t; s.t. full{t}: level[t] <= 5;`,
		"a coefficient without a closed form": trade + `; s.t. full{t}: level[t] <= 4;
			s.t. keep{t}: level[t] = level[t-1] + (0.5 + 0.45/(1 + t/900))*charge[t] - draw[t];`,
		"a size decided once": `var size >= 0; var worn{t} >= 0, start 0;` + trade + ` - (if t = 1 then 200*size);` + keep +
			`s.t. wear{t}: worn[t] = worn[t-1] + 0.001*draw[t]; s.t. full{t}: level[t] <= size - worn[t];`,
		"a lead, a long lag, a fixed period and a forced decay": trade + ` - 0.1*charge[t-2]; var room{t} >= 0, start 6; s.t. first: level[7] >= 1;
			s.t. keep{t}: level[t] = level[t-1] + 0.9*charge[t-5] - draw[t];
			s.t. silt{t}: room[t] = 0.9995*room[t-1]; s.t. full{t}: level[t] <= room[t+1];`,
		"seasons": `maximize gain{t}: (shape[t] + 0.5*sin(2*pi*t/1600)) * (draw[t] - charge[t]); var health{t} >= 0, start 6;` + keep +
			`s.t. wear{t}: health[t] = health[t-1] - 0.001*draw[t]; s.t. full{t}: level[t] <= health[t];`,
	} {
		t.Run(name, func(t *testing.T) {
			// As a state, a size makes the truncation far easier to solve.
			asState := strings.NewReplacer("var size", "var size{t}", "s.t. wear{t}: worn", "s.t. same{t: t > 1}: size[t] = size[t-1]; s.t. wear{t}: worn", "*size", "*size[t]", "= size -", "= size[t] -")
			m := analyzed(t, storage+text)
			truncation, err := analyzed(t, storage+asState.Replace(text)).Truncation(horizon)
			if err != nil {
				t.Fatal(err)
			}
			want, err := truncation.Solve(t.Context(), refine.Options{Rough: true})
			if err != nil || want.Status != simplex.Optimal {
				t.Fatal("the truncation has no optimum", err)
			}
			lower, upper, round := proved(t, m, Options{Head: horizon, Longest: 4 * horizon}, tolerance)
			if size := math.Abs(want.Value); lower > want.Value+1e-5*size || upper < want.Value-1e-5*size || !(upper-lower <= 1.2*tolerance*size) {
				t.Errorf("the bounds are %v and %v after %+v, and the optimum is %v", lower, upper, round, want.Value)
			}
		})
	}
}

// Each cycle sells all that the battery holds, which then falls by a fixed ratio.
func TestTailFollowsADecayThatOutlastsTheHead(t *testing.T) {
	m := analyzed(t, `discount 0.9999; var health{t} >= 0, start 10; var sell{t} >= 0;
		maximize gain{t}: if t mod 2 = 0 then sell[t];
		s.t. wear{t}: health[t] = health[t-1] - 0.0002*sell[t]; s.t. full{t}: sell[t] <= health[t-1];`)
	want := -0.9999 * 10 / (1 - 0.9999*0.9999*(1-0.0002))
	if lower, upper, _ := proved(t, m, Options{Head: 5000, Longest: 5000}, 1e-3); !(lower <= want && want <= upper && upper-lower < -1e-3*want) {
		t.Errorf("the bounds are %v and %v, and the optimum is %v", lower, upper, want)
	}
}

func TestRowsThatKeepReadingAFixedPeriodAreDeclined(t *testing.T) {
	m := analyzed(t, `discount 0.9999; var x{t} >= 0, <= 9; maximize gain{t}: x[t]; s.t. even{t}: x[t] <= x[2];`)
	if New(m, Options{Head: 50_000, Longest: 50_000, Tail: closure.Layout{Cycle: 1}}) != nil {
		t.Error("there is a chain")
	}
}

func TestSurveyFindsTheFastCycleAndTheJumps(t *testing.T) {
	m := analyzed(t, `discount 0.9999; var x{t} >= (3 + sin(2*pi*t/24)) * 1.1^floor((t-1)/2400); minimize cost{t}: x[t];`)
	s := New(m, Options{Written: 12, Head: 48_000, Longest: 50_000, Tail: closure.Layout{Cycle: m.Cycle}})
	if s == nil || s.chain.cycle != 24 {
		t.Fatalf("the solver is %+v", s)
	}
	for _, st := range s.chain.stretches {
		if (st.first-1)/2400 != (st.last-1)/2400 {
			t.Errorf("%v holds a jump", st)
		}
	}
}

func TestTimelineHoldsEachPeriodOnce(t *testing.T) {
	c := chain{stretches: []stretch{{5, 41}, {45, 99}}, end: 110, cycle: 3, reach: 6}
	line, periods := c.timeline(4, 2, c.end), 0
	for _, s := range line.slots {
		periods += s.count
		for k := range s.count {
			if found, cycles := line.find(s.first + k*c.cycle); found != s || cycles != k {
				t.Errorf("cycle %d of %v is found as cycle %d of %v", k, s, cycles, found)
			}
		}
	}
	if periods != c.end {
		t.Errorf("the slots hold %d periods", periods)
	}
}

// Period 6 needs more than it can make, and only period 2 has room to make it.
func TestMendingReopensEarlierPeriods(t *testing.T) {
	m := analyzed(t, `discount 0.9; var make{t} >= 0, <= (if t = 2 then 2 else 1); var stock{t} >= 0, start 0; minimize cost{t}: make[t];
		s.t. balance{t}: stock[t] = stock[t-1] + make[t] - (if t = 6 then 1.001 else 1);`)
	plan := problem.NewSchedule(2, 8, 0)
	for period := 1; period <= plan.Head; period++ {
		plan.Period(period)[0] = 1
	}
	if !mendPlan(t.Context(), primal{m.LP, plan.Head}, plan, pattern{}, plan.Head) {
		t.Fatal("the plan is not mended")
	}
	if _, err := check.NewLP(m.LP, plan.Head).Plan(plan); err != nil {
		t.Error(err)
	}
}

// The cheap source has a little more to give than the plan has it, so the dear one should make way.
func TestMendingKeepsTightRowsTight(t *testing.T) {
	m := analyzed(t, `discount 0.9; var cheap{t} >= 0; var dear{t} >= 0; minimize cost{t}: cheap[t] + 5*dear[t];
		s.t. limit{t}: cheap[t] <= 1.25; s.t. meet{t}: cheap[t] + dear[t] = 3;`)
	plan := &problem.Schedule{Width: 2, Head: 1, Values: []float64{1, 2}}
	if !mendPlan(t.Context(), primal{m.LP, 1}, plan, pattern{offsets: []float64{0, 0}, sums: 2, reach: 1}, 1) || !slices.Equal(plan.Values, []float64{1.25, 1.75}) {
		t.Errorf("the plan is %v", plan.Values)
	}
}

func TestTableauAgreesWithTheSimplex(t *testing.T) {
	var tb tableau
	for seed := range uint64(300) {
		random, lp := rand.New(rand.NewPCG(seed, 0)), &problem.Finite{}
		small := func(n int) float64 { return float64(random.IntN(n)) }
		tb.reset(1+random.IntN(6), 1+random.IntN(6))
		for j := range tb.columns {
			q := quantity{unknown: j, lower: -small(3), upper: small(4), size: small(3)}
			tb.columns[j], lp.Cols.Lower, lp.Cols.Upper, lp.Cols.Cost = q, append(lp.Cols.Lower, q.lower), append(lp.Cols.Upper, q.upper), append(lp.Cols.Cost, 0)
		}
		for i := range tb.rows {
			lower := small(7) - 4
			q := quantity{unknown: len(tb.columns) + i, lower: lower, upper: lower + small(5), slack: 1e-12}
			tb.rows[i], lp.Rows.Lower, lp.Rows.Upper = q, append(lp.Rows.Lower, q.lower), append(lp.Rows.Upper, q.upper)
			for j := range tb.columns {
				if tb.row(i)[j] = small(5) - 2; tb.row(i)[j] != 0 {
					lp.Matrix.Add(int32(j), tb.row(i)[j])
				}
			}
			lp.Matrix.End()
		}
		want, err := finite.Solve(t.Context(), lp, finite.Options{})
		if got := tb.solve(); err != nil || got != (want.Status == simplex.Optimal) {
			t.Errorf("seed %d: the tableau says %v, and the simplex %v, %v", seed, got, want, err)
		}
	}
}
