package check_test

import (
	"math"
	"strings"
	"testing"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

// The well is recharged by 2 a period, and the draw may never fall, so it is never above 2.
const well = `var water{t} >= 0, start 100; var draw{t} >= 0, start 0; maximize use{t}: draw[t];
	subject to level{t}: water[t] = water[t-1] + 2 - draw[t]; subject to even{t}: draw[t] >= draw[t-1];`

// capped proves that, for a model with some further rows.
func capped(more ...float64) *problem.Prices {
	none := make([]float64, len(more))
	return &problem.Prices{
		Rows:       always(append([]float64{0, 0}, none...)...),
		Monotone:   always(append([]float64{0, 1}, more...)...),
		LongRun:    always(append([]float64{-1, 0}, none...)...),
		LimitPrice: series.Flat(1),
	}
}

func with(p *problem.Prices, edit func(*problem.Prices)) *problem.Prices {
	edit(p)
	return p
}

// headed puts a period without prices before the cycle, whose first cut is then at period 2.
func headed(p *problem.Prices) *problem.Prices {
	p.Rows = steady(p.Rows.Values, p.Rows.Values)
	return p
}

func TestALimitBoundsARatchet(t *testing.T) {
	proof, err := checkerOf(t, well, 0).Prices(capped())
	if err != nil {
		t.Fatal(err)
	}
	if least, _ := check.Bounds(proof, nil); least > -20 || least < -20-1e-13 {
		t.Errorf("got %v, want -20", least)
	}
}

func TestEachStepToALimitIsChecked(t *testing.T) {
	rule := func(text string) string { return strings.Replace(well, "draw[t] >= draw[t-1]", text, 1) }
	const twins = "subject to a{t}: draw[t] - water[t] = 0; subject to b{t}: water[t] - draw[t] = 0;"
	overdraft := strings.Replace(well, "var water{t} >= 0", "var pumps{t}; var water{t}", 1) +
		"subject to floor{t}: water[t] + pumps[t] >= 0; subject to idle{t}: pumps[t] + water[t] <= 2 * water[t];"
	edge := func(prices ...float64) *problem.Prices {
		return with(capped(0, 0), func(p *problem.Prices) { p.Edge = ending(prices, make([]float64, 4)) })
	}
	for name, test := range map[string]struct {
		model  string
		prices *problem.Prices
		want   string
	}{
		"a fall by a share":        {rule("draw[t] >= 0.999999 * draw[t-1]"), headed(capped()), "reduced cost of draw"},
		"a fall by an amount":      {rule("draw[t] >= draw[t-1] - 1e-9"), headed(capped()), "can rise"},
		"a fall within bounds":     {"var dip{t} >= 0, <= 1;" + rule("draw[t] >= draw[t-1] - dip[t]"), headed(capped()), "can rise"},
		"a fall decided once":      {"var dip >= 0;" + rule("draw[t] >= draw[t-1] - dip"), headed(capped()), "fixed period"},
		"a late fall":              {rule("draw[t] >= draw[t-1] - (if t = 900 then 1)"), headed(capped()), "can rise"},
		"an early fall":            {rule("draw[t] >= draw[t-1] - (if t = 3 then 1)"), headed(capped()), "can rise"},
		"a fall before the cut":    {rule("draw[t] >= draw[t-1] - (if t = 2 then 1)"), headed(capped()), "reduced cost of draw in period 1"},
		"terms that change":        {rule("draw[t] >= draw[t-1] * (1 - 1/t)"), headed(capped()), "no long-run average"},
		"a rise that is allowed":   {rule("draw[t] <= draw[t-1]"), capped(), "no long-run average"},
		"a row before period 1":    {rule("draw[t+3] >= draw[t+2]"), capped(), "no long-run average"},
		"a hidden share":           {rule("draw[t] >= 0.9 * draw[t-1]") + twins, headed(capped(1e20, 1e20)), "can rise"},
		"a hidden amount":          {"var y{t};" + rule("draw[t] >= draw[t-1] - 1") + "subject to a{t}: y[t] = 1e20; subject to b{t}: y[t] = 1e20;", headed(capped(1, -1)), "can rise"},
		"no mean to stop the fall": {well, with(capped(), func(p *problem.Prices) { p.LongRun = always(0, 0) }), "long-run reduced cost of draw"},
		"a limit at a wrong price": {well, with(capped(), func(p *problem.Prices) { p.LimitPrice = series.Flat(-1) }), "price of the long-run limit"},
		"cycles that differ": {well, with(capped(), func(p *problem.Prices) {
			p.Monotone = &problem.Schedule{Width: 2, Cycle: 2, Values: []float64{0, 1, 0, 0}}
		}), "hold together"},
		"no place for its price": {well, with(capped(), func(p *problem.Prices) { p.Rows = ending([]float64{0, 0}) }), "hold together"},
		"a share that underflows": {rule("draw[t] >= 0.9 * draw[t-1]"), with(headed(capped()), func(p *problem.Prices) {
			p.Monotone, p.LongRun, p.LimitPrice = always(0, 5e-324), always(-5e-324, 0), series.Flat(1e308)
		}), "no finite value"},
		"a sum that overflows":     {"var dip{t} <= 0;" + well + "subject to a{t}: 9 * dip[t] <= 0;", capped(-1e308), "no finite value"},
		"a row that holds once":    {well + "subject to first: draw[1] <= 0;", with(capped(0), func(p *problem.Prices) { p.LongRun = always(-1, 0, -1) }), "no long-run average"},
		"a fall beyond rounding":   {"var y{t} >= 1 - 1e-12;" + rule("draw[t] >= draw[t-1] + y[t] - 1"), headed(capped()), "can rise"},
		"a limit that overflows":   {well + "subject to a{t}: draw[t] <= 1e300;", with(capped(0), func(p *problem.Prices) { p.LongRun = always(-1, 0, -1e10) }), "no finite value"},
		"a stock with no floor":    {overdraft, capped(0, 0), "water drifts"},
		"a floor from the edge":    {overdraft, edge(0, 0, 0.5, -0.5), ""},
		"an edge of wrong sign":    {overdraft, edge(0, 0, 1, 1), "no long-run average"},
		"an edge that falls short": {overdraft, edge(0, 0, 0.25, -0.25), "water drifts"},
	} {
		_, err := checkerOf(t, test.model, 0).Prices(test.prices)
		judged(t, name, err, test.want)
	}
}

func TestALimitReadsEachPeriodOfALagAndHoldsOnlyAfterTheHead(t *testing.T) {
	extended, err := checkerOf(t, strings.Replace(well, ">= draw[t-1]", ">= draw[t-2]", 1), 0).Extend(with(headed(capped()), func(p *problem.Prices) { p.LongRun = always(-2, 0) }))
	if err != nil {
		t.Fatal(err)
	}
	row := extended.Constraints[2]
	sum, _ := problem.Sum(row.Terms, 2, ending([]float64{0, 1}, []float64{0, 10}))
	if sum != -11 || math.Abs(row.Lower.At(2)+4) > 1e-14 || row.Exists(1) {
		t.Errorf("want draw[t-1] + draw[t] <= 4 from period 2, got %+v", row)
	}
}

func TestALimitHoldsOnlyAtItsOwnCuts(t *testing.T) {
	// Only the even periods may not fall. Cycles of three periods would end in odd ones too.
	model := strings.Replace(well, "even{t}: draw[t] >= draw[t-1]", "even{t: t mod 2 = 0}: draw[t] >= draw[t-2]", 1)
	pairs := func(values ...float64) *problem.Schedule {
		return &problem.Schedule{Width: 2, Cycle: 2, Values: values}
	}
	for cycle, want := range map[int]string{2: "reduced cost of draw", 3: "price of the long-run limit"} {
		_, err := checkerOf(t, model, 0).Prices(&problem.Prices{
			Rows: problem.NewSchedule(2, 2, cycle), Monotone: pairs(0, 0, 0, 1), LongRun: pairs(-1, 0, -1, 0), LimitPrice: series.Flat(1),
		})
		judged(t, "a cycle of the prices", err, want)
	}
}

func TestAHiddenMissInTheMeanIsCharged(t *testing.T) {
	// Huge prices that cancel hide that the mean says nothing of the draw, and so would prove a limit of 0.
	c := checkerOf(t, "var copy{t};"+well+"subject to a{t}: draw[t] - copy[t] = 0; subject to b{t}: copy[t] - draw[t] = 0;", 0)
	prices := capped(0, 0)
	prices.LongRun = always(0, 0, 1e20, 1e20)
	proof, err := c.Prices(prices)
	if err != nil {
		t.Fatal(err)
	}
	if least, _ := check.Bounds(proof, nil); least > -20 || math.IsInf(least, 0) {
		t.Errorf("it proves %v, and the optimum is -20", least)
	}
}

func TestTheRoundingOfTheMeansCoefficientsIsCharged(t *testing.T) {
	c := checkerOf(t, well+"var y{t}, start 1; subject to a{t}: y[t] - y[t-1] = 0; subject to b{t}: y[t] >= 1; subject to c{t}: y[t] <= 1;", 0)
	upper, err := c.Plan(always(100, 2, 1))
	if err != nil {
		t.Fatal(err)
	}
	lower, err := c.Prices(with(capped(0, 0, 0), func(p *problem.Prices) { p.LongRun = always(-1, 0, 1e10, 0, 0) }))
	if err != nil {
		t.Fatal(err)
	}
	if least, _ := check.Bounds(lower, upper); least > -20-1e-6 {
		t.Errorf("%v does not allow for the last digits of two terms of 1e10", least)
	}
}
