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

// batchesOfSeven has the variables batches and stock, and the row stock[t] - stock[t-1] - 7·batches[t] = -3.
func batchesOfSeven(attribute string) *check.LP {
	m := lo.Must(compile.Source("batches.shadow", []byte(`discount 0.9; var batches{t} `+attribute+` >= 0; var stock{t} >= 0, <= 20, start 1;
		minimize cost{t}: stock[t]; subject to balance{t}: stock[t] = stock[t-1] + 7 * batches[t] - 3;`), compile.Options{}))
	return check.NewLP(m.Problem.(*problem.LP), 0)
}

func vector(index []int32, value ...float64) problem.Vector {
	return problem.Vector{Index: index, Value: value}
}

// opening claims stock[t-1] + 3·batches[t] ≥ 3: without a batch the demand comes from the stock. In period 1 it has no such stock.
func opening(t int32) check.Claim {
	claim := check.Claim{Cells: []check.Cell{{Variable: 0, Period: t}}, Premises: []check.Premise{{Constraint: 0, T: t}}, Every: 1}
	cut := problem.Cut{Terms: vector([]int32{0}, 3), Proof: &problem.Case{
		IsSplit: true, Below: &problem.Case{Prices: &problem.CasePrices{Vector: vector([]int32{0}, -1), IsConflict: t == 1}},
	}}
	if t > 1 {
		claim.Cells = append(claim.Cells, check.Cell{Variable: 1, Period: t - 1})
		cut.Terms.Add(1, 1)
	}
	cut.Proof.Above = &problem.Case{Prices: &problem.CasePrices{}}
	claim.Cuts = []problem.Cut{cut}
	return claim
}

func TestALemmaRepeatsOnlyWhereItsRowsDo(t *testing.T) {
	c := batchesOfSeven("integer,")
	late, early := lo.Must(c.Prove(opening(9))), lo.Must(c.Prove(opening(1)))
	if first, every := late.Periods(); math.Abs(late.Least()-3) > 1e-12 || late.Least() > 3 || first != 2 || every != 1 {
		t.Errorf("from period 9 it shows %v, from %d in every %d", late.Least(), first, every)
	}
	if early.Least() != 3 || early.HoldsAt(2) {
		t.Errorf("from the start it shows %v, and holds later: %t", early.Least(), early.HoldsAt(2))
	}
	moved := opening(2)
	moved.Premises = append(moved.Premises, check.Premise{Lemma: early, T: 2})
	if _, err := c.Prove(moved); err == nil {
		t.Error("a lemma that used the start is a premise in period 2")
	}
}

func TestAFaultyDerivationShowsNoMore(t *testing.T) {
	for name, spoil := range map[string]func(*problem.Case){
		"a split between whole numbers": func(c *problem.Case) { c.At = 0.5 },
		"a split of the stock":          func(c *problem.Case) { c.Column = 1 },
		"a sum with a fraction":         func(c *problem.Case) { c.Sum = new(vector([]int32{0}, 0.5)) },
		"a part left out":               func(c *problem.Case) { c.Below = nil },
		"a false conflict":              func(c *problem.Case) { c.Below.Prices.IsConflict = true },
		"a price on its own row":        func(c *problem.Case) { c.Below.Prices.Vector = vector([]int32{1}, 1) },
		"a price on no split":           func(c *problem.Case) { c.Below.Prices.Vector = vector([]int32{-1}, 1) },
		"a price that is no number":     func(c *problem.Case) { c.Below.Prices.Value[0] = math.NaN() },
	} {
		claim := opening(9)
		spoil(claim.Cuts[0].Proof)
		if l, err := batchesOfSeven("integer,").Prove(claim); err == nil && l.Least() > 0 {
			t.Errorf("%s shows %v", name, l.Least())
		}
	}
	if _, err := batchesOfSeven("").Prove(opening(9)); err == nil {
		t.Error("fractions of a batch are split")
	}
}

func TestAPlanInFractionsNeedsARuleThatRoundsIt(t *testing.T) {
	c := batchesOfSeven("integer,")
	plan := &problem.Schedule{Width: 2, Head: 1, Cycle: 1, Values: []float64{1, 5, 3.0 / 7, 5}}
	rule := func(responses ...result.Response) *check.RoundUp {
		return &check.RoundUp{Head: 1, Responses: responses}
	}
	own, back, kept := result.Response{Amount: 1}, result.Response{Lag: 1, Amount: -1}, result.Response{Variable: 1, Amount: 7}
	proof, err := c.WholePlan(plan, rule(own, back, kept))
	if _, most := check.Bounds(nil, proof); err != nil || math.Abs(most-(5+12*9)) > 1e-9 { // each later stock may be 7 more
		t.Errorf("the right rule gives %v, %v", most, err)
	}
	for name, up := range map[string]*check.RoundUp{
		"no rule": nil, "nothing takes it up": rule(own), "it piles up": rule(own, kept), "half a raise": rule(result.Response{Amount: 0.5}, back, kept),
	} {
		if _, err := c.WholePlan(plan, up); err == nil {
			t.Errorf("%s, and the plan passes", name)
		}
	}
	plan.Values = []float64{3, 19, 3.0 / 7, 19}
	if _, err := c.WholePlan(plan, rule(own, back, kept)); err == nil {
		t.Error("a plan without room for the rounding passes")
	}
}
