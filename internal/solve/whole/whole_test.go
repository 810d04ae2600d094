package whole_test

import (
	"math"
	"reflect"
	"testing"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

func TestThreadsChangeNoResult(t *testing.T) {
	const vans = `discount 0.95; param need{t} := [23, 31, 44, 28] then repeat;
		var van{t} integer, >= 0, <= 3, start 0; var lorry{t} integer, >= 0, <= 3, start 0; var hire{t} >= 0;
		minimize cost{t}: 60 * van[t] + 170 * lorry[t] + 5 * hire[t];
		subject to cover{t}: 7 * sum{a in 0..4} van[t-a] + 18 * sum{a in 0..6} lorry[t-a] + hire[t] >= need[t];`
	for horizon, tolerance := range map[int]float64{0: 0.03, 30: 1e-6} {
		one := solved(t, "model", vans, horizon, shadowlp.Options{Tolerance: tolerance, Threads: 1})
		three := solved(t, "model", vans, horizon, shadowlp.Options{Tolerance: tolerance, Threads: 3})
		if one.Status != shadowlp.Optimal || !reflect.DeepEqual(documentOf(one), documentOf(three)) {
			t.Errorf("horizon %d: %s in [%v, %v] on one thread, and [%v, %v] on three", horizon, one.Status, one.Lower, one.Upper, three.Lower, three.Upper)
		}
	}
}

// Building early gains nothing, so there are ceil(load / 40) plants. The stock of them may be marked too.
func TestARoundedPlanCanBeFollowed(t *testing.T) {
	load := func(t int) float64 { return 100 * math.Pow(1.03, float64(t-1)) }
	for _, mark := range []string{"", "integer,"} {
		r := solved(t, "model", `discount 0.8; var build{t} integer, >= 0; var plants{t} `+mark+` >= 0, start 2;
			minimize cost{t}: 500 * build[t] + 20 * plants[t];
			subject to count{t}: plants[t] = plants[t-1] + build[t];
			subject to cover{t}: 40 * plants[t] >= 100 * 1.03^(t-1);`, 0, shadowlp.Options{Tolerance: 0.01})
		c := documentOf(r).Certificate
		plan := problem.Schedule{Width: 2, Head: c.Plan.Head, Cycle: c.Plan.Cycle, Values: c.Plan.Values, Curves: c.Plan.Curves}
		followed, best, plants, raised := 0.0, 0.0, 2.0, map[int]float64{}
		for period := 1; period <= 300; period++ {
			build := plan.Period(period)[0]
			for _, response := range c.RoundUp.Responses {
				if response.Variable == 0 && response.Lag > 0 {
					build += response.Amount * raised[period-response.Lag]
				}
			}
			raised[period] = math.Ceil(build) - build
			if plants += math.Ceil(build); math.Ceil(build) < 0 || 40*plants < load(period) || period <= c.RoundUp.Head && raised[period] > 0 {
				t.Fatalf("in period %d, %v are built to have %v", period, build, plants)
			}
			weight, needed := math.Pow(0.8, float64(period-1)), math.Ceil(load(period)/40)
			followed += weight * (500*math.Ceil(build) + 20*plants)
			best += weight * (500*(needed-lo.Ternary(period == 1, 2, math.Ceil(load(period-1)/40))) + 20*needed)
		}
		if r.Status != shadowlp.Optimal || r.Lower > best || followed > r.Upper {
			t.Errorf("%s in [%v, %v], but the best is %v, and following it costs %v", r.Status, r.Lower, r.Upper, best, followed)
		}
	}
}

// A plant lasts for three periods, and building early gains nothing. So each is replaced as it goes, and others are added as the load needs them.
func TestPlantsWithALifetimeAreRoundedUp(t *testing.T) {
	r := solved(t, "model", `discount 0.7; var build{t} integer, >= 0, start 1; var plants{t} integer, >= 0, start 3;
		minimize cost{t}: 500 * build[t] + 20 * plants[t];
		subject to count{t}: plants[t] = plants[t-1] + build[t] - build[t-3];
		subject to cover{t}: 40 * plants[t] >= 100 * 1.03^(t-1);`, 0, shadowlp.Options{Tolerance: 0.01})
	best, built := 0.0, []float64{1, 1}
	for k := range 200 {
		plants := math.Ceil(100 * math.Pow(1.03, float64(k)) / 40)
		built = append(built, plants-built[k]-built[k+1])
		best += math.Pow(0.7, float64(k)) * (500*built[k+2] + 20*plants)
	}
	if r.Status != shadowlp.Optimal || r.Lower > best || r.Upper < best {
		t.Errorf("%s in [%v, %v], but the best is %v", r.Status, r.Lower, r.Upper, best)
	}
}

func TestWithoutAnOptimum(t *testing.T) {
	const head = "discount 0.9; var x{t} integer, >= 0; var y{t} integer, >= 0;"
	for rest, want := range map[string]shadowlp.Status{
		"maximize c{t}: x[t]; s.t. r{t}: 3 * x[t] = 2 * y[t] + 1;":                                 shadowlp.Unbounded,
		"var z{t}; maximize c{t}: z[t]; s.t. r{t: t > 20}: 2 * x[t] = 1;":                          shadowlp.Infeasible,
		"minimize c{t}: x[t]; s.t. r{t}: 2 * x[t] - 2 * y[t] = 1;":                                 shadowlp.Infeasible,
		"var z{t} integer; minimize c{t}: x[t]; s.t. r{t}: 0.1 <= 0.6 * z[t] - 0.9 * y[t] <= 0.2;": shadowlp.Infeasible,
		"minimize c{t}: x[t]; s.t. r{t}: 0.7 * x[t] - 1.4 * y[t] = 2.1;":                           shadowlp.Optimal,
		"var z{t} integer, >= 0.2, <= 0.8; minimize c{t}: z[t];":                                   shadowlp.Infeasible,
		"minimize c{t}: x[t]; s.t. r{t}: 0.1 * x[t] <= 0.3; s.t. q{t}: x[t] >= 2.5;":               shadowlp.Optimal,
	} {
		if r := solved(t, "model", head+rest, 0, shadowlp.Options{}); r.Status != want {
			t.Errorf("%s is %s: %s", rest, r.Status, r.Reason)
		}
	}
}

func TestNoPlanHasNoValue(t *testing.T) {
	// The stock can be kept within its bounds forever, but not by a plan that repeats soon.
	r := solved(t, "model", `discount 0.5; var x{t} binary; var s{t} >= 0, <= 1, start 0;
		minimize c{t}: 1 + x[t]; s.t. r{t}: s[t] = s[t-1] + x[t] - sqrt(0.5);`, 0, shadowlp.Options{MaxHorizon: 12, Threads: 1})
	if r.Status != shadowlp.Stopped || !(r.Lower > 2) || !math.IsInf(r.Upper, 1) || !math.IsNaN(r.Value) {
		t.Errorf("%s in [%v, %v], with the value %v", r.Status, r.Lower, r.Upper, r.Value)
	}
}
