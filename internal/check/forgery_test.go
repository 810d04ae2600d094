package check_test

import (
	"math"
	"testing"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/read/compile"
)

func wholeChecker(text string, horizon int) *check.LP {
	return check.NewWholeLP(lo.Must(compile.Source("m.shadow", []byte(text), compile.Options{})).Problem.(*problem.LP), horizon)
}

// twins has its optimum of -1000 at x = y = 1000. Its first row can be added and taken away again at no cost.
const twins = `discount 0.9; var x{t} integer, >= 0; var y{t} >= 0; minimize c{t}: -x[t];
	s.t. same{t}: x[t] = y[t]; s.t. least{t}: x[t] >= 0.4; s.t. most{t}: x[t] <= 1000;`

// onTwins has the rows same, same again, and least.
func onTwins(terms, prices problem.Vector, isConflict bool) check.Claim {
	return check.Claim{
		Cells: []check.Cell{{Variable: 0, Period: 1}, {Variable: 1, Period: 1}}, Premises: []check.Premise{{T: 1}, {T: 1}, {Constraint: 1, T: 1}},
		Cuts: []problem.Cut{{Terms: terms, Proof: &problem.Case{Prices: &problem.CasePrices{Vector: prices, IsConflict: isConflict}}}},
	}
}

// boundBy is what some prices on lemmas prove beside a plan of zeros, at which no miss costs anything.
func boundBy(c *check.LP, lemmas []*check.Lemma, prices ...float64) float64 {
	rows := problem.NewSchedule(len(c.Constraints)+len(lemmas), 1, 0)
	copy(rows.Values[len(c.Constraints):], prices)
	proof, _ := c.With(lemmas).Prices(&problem.Prices{Rows: rows})
	least, _ := check.Bounds(proof, nil)
	return least
}

func TestPricesThatCancelHideNothing(t *testing.T) {
	c, cost := wholeChecker(twins, 1), vector([]int32{0}, -1)
	for size := 1.0; size < 1e300; size *= 1e3 {
		for name, claim := range map[string]check.Claim{
			"a conflict":         onTwins(cost, vector([]int32{0, 2, 1}, size, 1, -size), true),
			"a bound":            onTwins(cost, vector([]int32{0, 1}, size, -size), false),
			"a whole unit":       onTwins(cost, vector([]int32{0, 2, 1}, size, 1, -size), false),
			"two sizes":          onTwins(cost, vector([]int32{0, 0, 1, 1}, size, math.Sqrt(size), -size, -math.Sqrt(size)), false),
			"conflict of two":    onTwins(cost, vector([]int32{0, 0, 2, 1, 1}, size, math.Sqrt(size), 1, -size, -math.Sqrt(size)), true),
			"a term said thrice": onTwins(vector([]int32{0, 0, 0}, size, -1, -size), problem.Vector{}, false),
		} {
			if l, err := c.Prove(claim); err == nil && (l.IsRefutation() || boundBy(c, []*check.Lemma{l}, 1) > -1000) {
				t.Errorf("%s at %g shows %v", name, size, l.Least())
			}
		}
		above := lo.Must(c.Prove(onTwins(vector([]int32{0, 1}, 1, -1), vector([]int32{0}, 1), false)))
		below := lo.Must(c.Prove(onTwins(vector([]int32{0, 1}, -1, 1), vector([]int32{0}, -1), false)))
		if least := boundBy(c, []*check.Lemma{above, below}, size, size); least > -1000 {
			t.Errorf("opposite lemmas at %g show %v", size, least)
		}
	}
	honest := onTwins(cost, vector([]int32{0}, -1), false)
	honest.Premises[0].Constraint = 2
	if least := boundBy(c, []*check.Lemma{lo.Must(c.Prove(honest))}, 1); math.Abs(least+1000) > 1e-9 {
		t.Errorf("the true prices show %v", least)
	}
}

func TestUnderflowHidesNothing(t *testing.T) {
	c := wholeChecker("discount 0.9; var x{t} integer, >= 0; minimize c{t}: x[t]; s.t. r{t}: 0.4 * x[t] >= 2;", 1)
	for price := 5e-324; price < 1e-280; price *= 2 {
		prices := &problem.CasePrices{Vector: vector([]int32{0}, price), IsConflict: true}
		if lo.Must(c.Prove(check.Claim{Premises: []check.Premise{{T: 1}}, Cuts: []problem.Cut{{Proof: &problem.Case{Prices: prices}}}})).IsRefutation() {
			t.Errorf("a price of %g is a conflict", price)
		}
	}
}

func TestResponsesThatCancelHideNothing(t *testing.T) {
	c := wholeChecker(`discount 0.9; var x{t} integer, >= 0; var y{t}; var z{t}; minimize c{t}: x[t]; s.t. r{t}: x[t] + y[t] + z[t] = 0.5;`, 0)
	plan := &problem.Schedule{Width: 3, Head: 1, Cycle: 1, Values: []float64{0, 0.5, 0, 0.5, 0, 0}}
	own, by := result.Response{Amount: 1}, func(v int, amount float64) result.Response { return result.Response{Variable: v, Amount: amount} }
	if _, err := c.WholePlan(plan, &check.RoundUp{Head: 1, Responses: []result.Response{own, by(1, -1)}}); err != nil {
		t.Errorf("the right rule fails: %v", err)
	}
	for name, up := range map[string]*check.RoundUp{
		"one variable":    {Head: 1, Responses: []result.Response{own, by(1, 1e30), by(1, -1e30)}},
		"two variables":   {Head: 1, Responses: []result.Response{own, by(1, 1e30), by(2, -1e30)}},
		"one said twice":  {Head: 1, Responses: []result.Response{own, by(1, 1), by(1, -2)}},
		"a head too long": {Head: 4_000_000, Responses: []result.Response{own, by(1, -1)}},
	} {
		if _, err := c.Fixed(plan, up); err == nil {
			t.Errorf("%s passes", name)
		}
	}
}

func TestAPricedLemmaIsNoLongerThanItsPrices(t *testing.T) {
	c := batchesOfSeven("integer,")
	for every, isSound := range map[int]bool{1: true, 4_000_000: false} {
		rows := problem.NewSchedule(2, 9, 1)
		stored := check.Certify(lo.Must(c.With([]*check.Lemma{lo.Must(c.Prove(opening(9)))}).Prices(&problem.Prices{Rows: rows})), nil)
		stored.Lemmas[0].Every = every
		if _, err := c.OpenLemmas(stored); (err == nil) != isSound {
			t.Errorf("every %d gives %v", every, err)
		}
	}
}
