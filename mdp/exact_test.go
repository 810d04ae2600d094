package mdp_test

import (
	"flag"
	"maps"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/mdp"
)

var (
	processCount = flag.Int("models", 150, "how many random processes to hold against exact fractions")
	firstSeed    = flag.Uint64("seed", 0, "the seed of the first")
)

// An exactAction has fractions, which floating point only comes near.
type exactAction struct {
	cost *big.Rat
	next map[int]*big.Rat
}

// An exactProcess lists the actions of each state of each period, through a head and a cycle.
type exactProcess struct {
	head, states int
	actions      [][]exactAction // by period and state; the next states are counted likewise
	hasLeak      bool
}

// randomExact favours ties, loops that cost nothing, several closed classes and periodic ones.
func randomExact(rng *rand.Rand) exactProcess {
	periods := []int{1, 1, 1, 2, 3}[rng.IntN(5)]
	p := exactProcess{head: rng.IntN(periods), states: 1 + rng.IntN(6/periods)}
	free, certain, least, leaky := rng.Float64(), rng.Float64(), -3*rng.IntN(2), rng.IntN(8) == 0
	for at := range periods * p.states {
		after := lo.Ternary(at/p.states+1 == periods, p.head, at/p.states+1) * p.states
		actions := make([]exactAction, []int{1, 1, 2, 2, 2, 2, 2, 3, 3, 3, 3, 3, 2, 2, 1, 1, 2, 2, 2, 0}[rng.IntN(20)])
		for k := range actions {
			a := exactAction{cost: new(big.Rat), next: map[int]*big.Rat{}}
			if rng.Float64() > free {
				a.cost.SetFrac64(int64(least+rng.IntN(7)), 10)
			}
			left := big.NewRat(1, 1)
			add := func(s int, chance *big.Rat) {
				a.next[after+s] = new(big.Rat).Add(chance, lo.ValueOr(a.next, after+s, new(big.Rat)))
			}
			for n := 0; n < 2 && rng.Float64() > certain; n++ {
				chance := big.NewRat(int64(1+rng.IntN(4)), 10)
				if leaky && rng.IntN(2) == 0 {
					chance, p.hasLeak = big.NewRat(1, 1e12), true
				}
				add(rng.IntN(p.states), chance)
				left.Sub(left, chance)
			}
			add(lo.Ternary(rng.IntN(3) == 0, at%p.states, rng.IntN(p.states)), left)
			actions[k] = a
		}
		p.actions = append(p.actions, actions)
	}
	return p
}

func rounded(x *big.Rat) float64 {
	nearest, _ := x.Float64()
	return nearest
}

func (p exactProcess) Period(n int) (period mdp.Period, _ error) {
	for _, actions := range p.actions[(n-1)*p.states:][:p.states] {
		period = append(period, lo.Map(actions, func(a exactAction, _ int) mdp.Action {
			return mdp.Action{Amount: rounded(a.cost), Next: lo.Map(slices.Sorted(maps.Keys(a.next)), func(s, _ int) mdp.Outcome {
				return mdp.Outcome{State: s % p.states, Probability: rounded(a.next[s])}
			})}
		}))
	}
	return period, nil
}

// nearOne is 1 - α for a discount so near 1 that V(α) = g/(1-α) + h to far more digits than a float has.
var nearOne = new(big.Rat).SetFrac(big.NewInt(1), new(big.Int).Lsh(big.NewInt(1), 400))

// discounted is a policy's value from the start, by Gauss and Jordan. It is nil if the policy can come to a dead end.
func (p exactProcess) discounted(policy []int, rate *big.Rat) *big.Rat {
	reached := []int{0}
	for k := 0; k < len(reached); k++ {
		if len(p.actions[reached[k]]) == 0 {
			return nil
		}
		reached = lo.Union(reached, slices.Sorted(maps.Keys(p.actions[reached[k]][policy[reached[k]]].next)))
	}
	n, discount := len(reached), new(big.Rat).Sub(big.NewRat(1, 1), rate)
	rows := lo.Map(reached, func(s, _ int) []*big.Rat {
		a := p.actions[s][policy[s]]
		return append(lo.Map(reached, func(next, _ int) *big.Rat {
			entry := new(big.Rat).Mul(discount, lo.ValueOr(a.next, next, new(big.Rat)))
			return entry.Sub(big.NewRat(lo.Ternary[int64](next == s, 1, 0), 1), entry)
		}), new(big.Rat).Set(a.cost))
	})
	for k := n - 1; k > 0; k-- {
		for _, row := range rows[:k] {
			if factor := new(big.Rat).Quo(row[k], rows[k][k]); factor.Sign() != 0 {
				for j := range row {
					row[j].Sub(row[j], new(big.Rat).Mul(factor, rows[k][j]))
				}
			}
		}
	}
	return rows[0][n].Quo(rows[0][n], rows[0][0])
}

// best tries every policy. It is nil if none goes on forever.
func (p exactProcess) best(policy []int) (best []int, value *big.Rat) {
	if len(policy) == len(p.actions) {
		return slices.Clone(policy), p.discounted(policy, nearOne)
	}
	for action := range max(1, len(p.actions[len(policy)])) {
		if found, its := p.best(append(policy, action)); its != nil && (value == nil || its.Cmp(value) < 0) {
			best, value = found, its
		}
	}
	return best, value
}

// gainAndBias solves for them from the values at two discounts.
func (p exactProcess) gainAndBias(policy []int) (gain, bias float64) {
	near, further := p.discounted(policy, nearOne), p.discounted(policy, new(big.Rat).Add(nearOne, nearOne))
	if near == nil {
		return math.Inf(1), math.Inf(1)
	}
	half := new(big.Rat).Sub(near, further)
	flush := func(x float64) float64 { return lo.Ternary(math.Abs(x) < 1e-70, 0, x) }
	return flush(2 * rounded(new(big.Rat).Mul(half, nearOne))), flush(rounded(further.Sub(further, half)))
}

// against solves a process for its gain or its total, and says how that ended.
func (p exactProcess) against(t *testing.T, seed uint64, best []int, average bool) string {
	t.Helper()
	periods := len(p.actions) / p.states
	r, err := mdp.Solve(t.Context(), mdp.Problem{Process: p, Tail: mdp.Repeats(p.head, periods-p.head), Discount: 1, Average: average}, mdp.Options{Periods: periods})
	if best == nil {
		if err != nil || r.Status != mdp.Infeasible {
			t.Errorf("seed %d: got %+v, %v for a dead end", seed, r, err)
		}
		return "infeasible"
	}
	gain, bias := p.gainAndBias(best)
	switch {
	case err != nil && !average && strings.Contains(err.Error(), "--average"):
		hasGains := lo.SomeBy(lo.Flatten(p.actions), func(a exactAction) bool { return a.cost.Sign() < 0 })
		if gain == 0 && !hasGains || gain < 0 && !strings.Contains(err.Error(), "gaining") {
			t.Errorf("seed %d: %v, for a gain of %v", seed, err, gain)
		}
		return lo.Ternary(gain == 0, "refused for a swing, or for gains beside losses", "refused")
	case err != nil:
		t.Fatalf("seed %d: %v", seed, err)
	}
	want := lo.Ternary(average, gain, bias)
	if !average && gain != 0 {
		want = math.Inf(int(math.Copysign(1, gain)))
	}
	if !(r.Lower <= want && want <= r.Upper) {
		t.Errorf("seed %d, average %v: %v is not between %v and %v", seed, average, want, r.Lower, r.Upper)
	}
	if r.Status != mdp.Optimal {
		if !p.hasLeak {
			t.Errorf("seed %d, average %v: %s", seed, average, r.Reason)
		}
		return "stopped"
	}
	itsGain, itsBias := p.gainAndBias(lo.Map(lo.Flatten(r.Policy), func(c mdp.Choice, _ int) int { return max(c.Action, 0) }))
	isNear := func(a, b float64) bool { return math.Abs(a-b) <= 1e-8*max(1, math.Abs(b)) }
	if !isNear(itsGain, gain) || (!p.hasLeak || !average) && !(isNear(itsBias, bias) && isNear(r.Policy[0][0].Value, bias)) {
		t.Errorf("seed %d, average %v: the policy has %v and %v, and claims %v, for %v and %v", seed, average, itsGain, itsBias, r.Policy[0][0].Value, gain, bias)
	}
	return "optimal"
}

func TestNoDiscountAgainstExactFractions(t *testing.T) {
	gains, totals := map[string]int{}, map[string]int{}
	for k := range uint64(*processCount) {
		seed := *firstSeed + k
		p := randomExact(rand.New(rand.NewPCG(seed, 1)))
		best, _ := p.best(nil)
		gains[p.against(t, seed, best, true)]++
		totals[p.against(t, seed, best, false)]++
	}
	t.Logf("gains: %v; totals: %v", gains, totals)
	if *processCount >= 100 && min(gains["optimal"], totals["optimal"], totals["refused"]) < *processCount/10 {
		t.Error("the processes are too much alike")
	}
}
