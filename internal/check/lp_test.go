package check_test

import (
	"math"
	"math/big"
	"strings"
	"testing"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
	"github.com/shadowlp/shadowlp/internal/read/compile"
)

func compiled(t *testing.T, text string) *problem.Model {
	t.Helper()
	model, err := compile.Source("test.shadow", []byte(text), compile.Options{Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	return model
}

func checkerOf(t *testing.T, text string, horizon int) *check.LP {
	t.Helper()
	return check.NewLP(compiled(t, "discount 0.9;"+text).Problem.(*problem.LP), horizon)
}

// steady is a schedule whose last period repeats.
func steady(periods ...[]float64) *problem.Schedule {
	s := &problem.Schedule{Width: len(periods[0]), Head: len(periods) - 1, Cycle: 1}
	for _, period := range periods {
		s.Values = append(s.Values, period...)
	}
	return s
}

func always(values ...float64) *problem.Schedule { return steady(values) }

// ending is a schedule with no cycle.
func ending(periods ...[]float64) *problem.Schedule {
	s := steady(periods...)
	s.Head, s.Cycle = len(periods), 0
	return s
}

func curves(polys ...series.Poly) *problem.Schedule {
	s := &problem.Schedule{Width: len(polys), Cycle: 1, Curves: polys}
	for _, p := range polys {
		s.Values = append(s.Values, p.At(0))
	}
	return s
}

func mode(coef, ratio float64) series.Poly { return series.Poly{{Coef: coef, Ratio: ratio}} }

// judged expects a rejection that has some words in it, or none if there are no words.
func judged(t *testing.T, name string, err error, want string) {
	t.Helper()
	if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
		t.Errorf("%s: want %q, got %v", name, want, err)
	}
}

func covering(need string) string {
	return "var x{t} >= 0, <= 5; minimize total{t}: x[t]; subject to cover{t}: x[t] >= " + need + ";"
}

const (
	tank = "var stock{t} >= 0, start 1e10; minimize total{t}: 0 * stock[t]; subject to fill{t}: stock[t] = stock[t-1] + 1e-3;"
	sums = "var x{t}; var y{t}; minimize total{t}: x[t]; subject to a{t}: x[t] + y[t] = 0.8;"
)

func TestPlans(t *testing.T) {
	absorbing := always(0, 0)
	absorbing.Absorbers = []problem.Absorber{{Constraint: 0, Variable: 0}, {Constraint: 1, Variable: 1}}
	absorbed := always(0)
	absorbed.Absorbers = []problem.Absorber{{}}
	const free = "var x{t}; minimize total{t}: 0 * x[t]; subject to a{t}: "
	for name, test := range map[string]struct {
		model string
		plan  *problem.Schedule
		want  string
	}{
		"a sound one":                 {covering("1"), always(1), ""},
		"a miss by rounding":          {sums, always(0.1, 0.7), ""},
		"a larger miss":               {sums, always(0.1, 0.7+1e-14), "breaks a"},
		"data that cancel":            {covering("0") + "subject to rest{t}: x[t] + 1e6 + 0.1 = 1e6 + 0.3;", always(0.2), ""},
		"tiny units":                  {covering("1e-200"), always(0), "breaks cover"},
		"a bound":                     {covering("1"), steady([]float64{5.000001}, []float64{1}), "bounds of x in period 1"},
		"a huge neighbour":            {"var big{t};" + covering("1"), always(1e20, 0.5), "breaks cover"},
		"a small flow":                {tank, always(1e10), "breaks fill"},
		"a seam":                      {covering("1") + "subject to rise{t: t > 1}: x[t] >= x[t-1];", steady([]float64{2}, []float64{1}), "rise in period 2"},
		"a late spike":                {covering("1 + (if t = 5000 then 1)"), always(1), "breaks cover"},
		"late growth":                 {covering("max(1, 1e-30 * 1.01^t)"), always(1), "breaks cover"},
		"growth with no form":         {covering("max(1, log(log(t + 1)) / 3)"), always(1), "breaks cover"},
		"a curve past a bound":        {covering("1"), curves(mode(1, 1.0001)), "bounds of x"},
		"a curve that dips":           {covering("1"), curves(mode(1.5, 1).Plus(mode(-1, 0.999)).Plus(mode(1, 0.99))), "breaks cover in period"},
		"a cost that diverges":        {"var x{t}; minimize total{t}: 1.1^t * x[t];", curves(mode(-1, 1.1)), "no finite value"},
		"a plan that diverges":        {sums + "var fund{t};", curves(mode(0.1, 1), mode(0.7, 1), mode(1, 1.2)), "outgrows the discount"},
		"a plan that ends":            {covering("1"), ending([]float64{1}), "does not go on"},
		"two misses in a row":         {"var x{t} >= 1; minimize total{t}: x[t]; subject to a{t}: x[t] <= 1 - 6e-15;", always(1 - 3e-15), "breaks a"},
		"a sound absorber":            {free + "(2 + sin(t)) * x[t] = 1;", absorbed, ""},
		"an absorber that may vanish": {free + "sin(t) * x[t] = 1;", absorbed, "bounds of x"},
		"sides that cross":            {free + "sin(t) <= x[t] <= 0.9999;", absorbed, "breaks a"},
		"circular absorbers":          {sums + "subject to b{t}: x[t] - y[t] = sin(t);", absorbing, "in a circle"},
	} {
		_, err := checkerOf(t, test.model, 0).Plan(test.plan)
		judged(t, name, err, test.want)
	}
	_, err := checkerOf(t, covering("1"), 2).Plan(ending([]float64{1}))
	judged(t, "too short for its truncation", err, "not one of 2 periods")
}

func TestPrices(t *testing.T) {
	const (
		open = "var x{t} >= 0; minimize total{t}: x[t]; subject to cover{t}: x[t] >= 1;"
		debt = `var spend{t} >= 0, <= 1; var debt{t} >= 0, start 0;
			maximize joy{t}: 1.1^(t-1) * spend[t]; subject to owed{t}: debt[t] = 1.05 * debt[t-1] + spend[t];`
		sized = "var size >= 0; var left{t}, start 0; minimize total{t}: size; subject to a{t}: left[t] = left[t-1] + size - 1;"
	)
	for name, test := range map[string]struct {
		model         string
		rows, longRun *problem.Schedule
		want          string
	}{
		"sound ones":                 {open, always(1), nil, ""},
		"a wrong sign":               {open, always(-1), nil, "price of cover"},
		"a reduced cost":             {open, always(1 + 1e-14), nil, "reduced cost of x"},
		"a late wrong sign":          {open, curves(mode(-1e-9, 1).Plus(mode(1, 0.99))), nil, "price of cover"},
		"a late reduced cost":        {open, curves(mode(1e-9, 1.01)), nil, "reduced cost of x"},
		"a sum that diverges":        {"var x{t} >= 0; minimize total{t}: 1.1^t * x[t]; subject to cover{t}: x[t] >= 1.1^t;", curves(mode(1, 1.1)), nil, "no finite value"},
		"a debt that's never repaid": {debt, curves(mode(1, 1.1)), nil, "grow too fast"},
		"an average that drifts":     {sized, always(0), always(-1), "drifts"},
		"an average's reduced cost":  {open, always(0), always(1), "long-run reduced cost"},
		"no average":                 {covering("1") + "subject to b{t}: x[t] / t <= 9;", always(0, 0), always(0, -1), "no long-run average"},
	} {
		_, err := checkerOf(t, test.model, 0).Prices(&problem.Prices{Rows: test.rows, LongRun: test.longRun})
		judged(t, name, err, test.want)
	}
	ahead := checkerOf(t, "var x{t} >= 0; minimize total{t}: x[t]; subject to cover{t}: x[t+1] >= 1;", 1)
	_, err := ahead.Prices(&problem.Prices{Rows: ending([]float64{1})})
	judged(t, "a row beyond the horizon", err, "beyond the horizon")
}

func TestConflictsAndRays(t *testing.T) {
	for need, want := range map[string]string{"6": "", "5": "do not conflict", "5 * (1 + 2e-16)": "do not conflict"} {
		_, err := checkerOf(t, covering(need), 0).Conflict(&problem.Prices{Rows: ending([]float64{1})})
		judged(t, "a need of "+need, err, want)
	}
	_, err := checkerOf(t, covering("0")+"subject to a{t}: 0.1 + 0.2 <= x[t] <= 0.3;", 0).Conflict(&problem.Prices{Rows: ending([]float64{0, 0})})
	judged(t, "sides that cross by rounding", err, "do not conflict")
	c := checkerOf(t, "var x{t} >= 0; var y{t} >= 0; maximize total{t}: x[t] - y[t]; subject to a{t}: x[t] >= 1;", 0)
	for want, test := range map[string][2]*problem.Schedule{
		"":              {always(1, 0), always(1, 0)},
		"breaks a":      {always(0, 0), always(1, 0)},
		"along the ray": {always(1, 0), always(0, -1)},
		"gains nothing": {always(1, 0), always(1, 1-1e-16)},
	} {
		_, err := c.Ray(test[0], test[1])
		judged(t, "a ray", err, want)
	}
}

func boundsOf(t *testing.T, c *check.LP, plan, prices *problem.Schedule) (least, most float64) {
	t.Helper()
	upper, err := c.Plan(plan)
	if err != nil {
		t.Fatal(err)
	}
	lower, err := c.Prices(&problem.Prices{Rows: prices})
	if err != nil {
		t.Fatal(err)
	}
	return check.Bounds(lower, upper)
}

func exact(x float64) *big.Rat { return new(big.Rat).SetFloat64(x) }

// forever is x/(1-α) in exact fractions.
func forever(x, discount float64) *big.Rat {
	return new(big.Rat).Quo(exact(x), new(big.Rat).Sub(exact(1), exact(discount)))
}

func wantWithin(t *testing.T, least, most float64, optimum *big.Rat) {
	t.Helper()
	if exact(least).Cmp(optimum) > 0 || exact(most).Cmp(optimum) < 0 {
		t.Errorf("[%v, %v] leaves out %s", least, most, optimum.FloatString(20))
	}
}

func TestBoundsAllowForTheirOwnRounding(t *testing.T) {
	least, most := boundsOf(t, checkerOf(t, covering("1/3"), 0), always(1.0/3), always(1))
	wantWithin(t, least, most, forever(1.0/3, 0.9))
	if most-least > 1e-14 {
		t.Errorf("[%v, %v] is wide", least, most)
	}
}

func TestAnExcusedMissIsCharged(t *testing.T) {
	const short, dear = 1 - 0x1p-49, 1 + 0x1p-48
	open := checkerOf(t, "var x{t} >= 0; minimize total{t}: x[t]; subject to cover{t}: x[t] >= 1;", 0)
	least, most := boundsOf(t, open, always(short), always(dear))
	wantWithin(t, least, most, forever(1, 0.9))

	// Huge values that cancel hide the whole need, and the prices do not own up to it.
	hidden := checkerOf(t, `var x{t} >= 0; var in1{t}; var in2{t}; minimize total{t}: x[t];
		subject to cover{t}: x[t] + in1[t] - in2[t] >= 1; subject to same{t}: in1[t] = in2[t];`, 0)
	least, most = boundsOf(t, hidden, always(0, 1e20, 1e20), always(0, 0))
	wantWithin(t, least, most, forever(1, 0.9))

	// A free variable is no cheap way to mend that, if it has no room.
	full := checkerOf(t, "var x{t} >= 0; var gift{t} <= 1e17; minimize total{t}: x[t]; subject to cover{t}: x[t] + gift[t] >= 1e17 + 16;", 0)
	least, most = boundsOf(t, full, always(1, 1e17), always(0))
	wantWithin(t, least, most, forever(16, 0.9))

	// Huge prices can hide a reduced cost.
	twice := checkerOf(t, `var x{t} >= 0; var y{t} >= 0; minimize total{t}: -x[t];
		subject to a{t}: x[t] - y[t] = 0; subject to b{t}: y[t] - x[t] = 0; subject to most{t}: x[t] <= 1;`, 0)
	least, most = boundsOf(t, twice, always(0, 0), always(1e20, 1e20, -1e-9))
	wantWithin(t, least, most, forever(-1, 0.9))
}

func TestAHugeBoundHarmsNothing(t *testing.T) {
	c := checkerOf(t, covering("1")+"var spare{t} >= -1e20, <= 1e20; subject to loose{t}: spare[t] - x[t] >= -1e17;", 0)
	if least, most := boundsOf(t, c, always(1, -1e17), always(1, 0)); math.Abs(least-10)+math.Abs(most-10) > 1e-13 {
		t.Errorf("got [%v, %v]", least, most)
	}
}

func TestLateReducedCostsAreTakenAtTheirBounds(t *testing.T) {
	least, most := boundsOf(t, checkerOf(t, covering("1"), 0), always(1), curves(mode(0.9, 1.05)))
	wantWithin(t, least, most, forever(1, 0.9))

	optimum := 0.0
	for period := 1.0; period < 400; period++ {
		optimum -= 5 * (2 + math.Sin(period)) * math.Pow(0.9, period-1)
	}
	swinging := checkerOf(t, "var x{t} >= -5, <= 5; minimize total{t}: (2 + sin(t)) * x[t]; subject to a{t}: x[t] <= 9;", 0)
	least, most = boundsOf(t, swinging, always(-5), always(0))
	wantWithin(t, least, most, exact(optimum))
}
