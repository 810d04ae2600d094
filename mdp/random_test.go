package mdp_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/shadowlp/shadowlp/mdp"
)

// A drawer makes small random periods. Whole amounts and even chances make ties common.
type drawer struct {
	*rand.Rand
	outcomes int     // the most that an action has
	deadEnds float64 // the share of states without an action
}

func newDrawer(seed uint64) drawer {
	r := rand.New(rand.NewPCG(seed, 3))
	return drawer{Rand: r, outcomes: 1 + r.IntN(3)}
}

func (d drawer) period(states, next int) mdp.Period {
	period := make(mdp.Period, states)
	for s := range period {
		for a := 1 + d.IntN(3); a > 0 && d.Float64() >= d.deadEnds; a-- {
			action, outcomes := mdp.Action{Amount: float64(d.IntN(9) - 3)}, 1+d.IntN(d.outcomes)
			for range outcomes {
				action.Next = append(action.Next, mdp.Outcome{State: d.IntN(next), Probability: 1 / float64(outcomes)})
			}
			period[s] = append(period[s], action)
		}
	}
	return period
}

// periods draws n periods, the last of which leads to a period with the given number of states.
func (d drawer) periods(n, first, after int) []mdp.Period {
	var periods []mdp.Period
	for k, states := 0, first; k < n; k++ {
		next := 1 + d.IntN(4)
		if k == n-1 {
			next = after
		}
		periods, states = append(periods, d.period(states, next)), next
	}
	return periods
}

func cyclic(periods []mdp.Period, head int) mdp.ProcessFunc {
	return func(n int) (mdp.Period, error) {
		if n > head {
			n = head + 1 + (n-head-1)%(len(periods)-head)
		}
		return periods[n-1], nil
	}
}

// bruteForce returns the cost of each action of each state in period first, by plain backward
// induction over so many periods that the rest is worth under 1e-13.
func bruteForce(p mdp.Problem, first int) [][]float64 {
	var q [][]float64
	for n := first + 20 + int(math.Log(1e-15)/math.Log(p.Discount)); n >= first; n-- {
		period, _ := p.Process.Period(n)
		earlier := make([][]float64, len(period))
		for s, actions := range period {
			for _, action := range actions {
				cost := action.Amount
				if p.Maximize {
					cost = -cost
				}
				for _, o := range action.Next {
					if q != nil {
						cost += p.Discount * o.Probability * least(q[o.State])
					}
				}
				earlier[s] = append(earlier[s], cost)
			}
		}
		q = earlier
	}
	return q
}

func least(costs []float64) float64 { return slices.Min(append(slices.Clone(costs), math.Inf(1))) }

func solve(t *testing.T, p mdp.Problem, opts mdp.Options) *mdp.Result {
	t.Helper()
	result, err := mdp.Solve(t.Context(), p, opts)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func encloses(result *mdp.Result, p mdp.Problem, cost float64) bool {
	if p.Maximize {
		cost = -cost
	}
	return result.Lower <= cost+1e-11 && cost-1e-11 <= result.Upper
}

// checkAgainstBruteForce compares the bounds, the decision and the policy.
func checkAgainstBruteForce(t *testing.T, seed uint64, p mdp.Problem, result *mdp.Result) {
	t.Helper()
	start := bruteForce(p, 1)[p.Start]
	if math.IsInf(least(start), 1) {
		if result.Status != mdp.Infeasible {
			t.Fatalf("seed %d: %s, but the start is a dead end", seed, result.Status)
		}
		return
	}
	if result.Status != mdp.Optimal || !encloses(result, p, least(start)) || !result.Decision.Proved {
		t.Fatalf("seed %d: got %+v, want the cost %v", seed, result, least(start))
	}
	for a, q := range start {
		d := result.Decision
		if isTied := q < least(start)+1e-11; isTied && (!slices.Contains(d.Candidates, a) || a != d.Action && !slices.Contains(d.Ties, a)) {
			t.Fatalf("seed %d: %+v leaves out the action %d of %v", seed, d, a, start)
		}
	}
	for k, choices := range result.Policy {
		for s, q := range bruteForce(p, k+1) {
			firstBest := slices.IndexFunc(q, func(cost float64) bool { return cost < least(q)+1e-11 })
			got := choices[s]
			if got.Action > firstBest || (got.Action < 0) != (firstBest < 0) || got.Action >= 0 &&
				(q[got.Action] > least(q)+1e-7 || math.Abs(math.Abs(got.Value)-math.Abs(least(q))) > 1e-7) {
				t.Fatalf("seed %d: period %d, state %d: got %+v among %v", seed, k+1, s, got, q)
			}
		}
	}
}

func TestRepeatingProcessesAgreeWithBruteForce(t *testing.T) {
	ends := map[mdp.Status]int{}
	for seed := range uint64(600) {
		d := newDrawer(seed)
		d.deadEnds = []float64{0, 0.1}[seed%2]
		head, cycle, states := d.IntN(3), 1+d.IntN(3), 1+d.IntN(4)
		periods := slices.Concat(d.periods(head, 1, states), d.periods(cycle, states, states))
		p := mdp.Problem{Process: cyclic(periods, head), Tail: mdp.Repeats(head, cycle), Discount: []float64{0.5, 0.8, 0.95}[seed%3], Maximize: seed%5 == 0}
		result := solve(t, p, mdp.Options{Periods: 4})
		ends[result.Status]++
		checkAgainstBruteForce(t, seed, p, result)
	}
	if ends[mdp.Infeasible] < 30 || ends[mdp.Optimal] < 300 {
		t.Errorf("the processes ended as %v", ends)
	}
}

func TestEverChangingProcessesAgreeWithBruteForce(t *testing.T) {
	for seed := range uint64(100) {
		growth := []float64{1, 1.05, 0.9}[seed%3]
		states := func(n int) int { return 1 + (n*n+int(seed))%4 }
		process := mdp.ProcessFunc(func(n int) (mdp.Period, error) {
			period := newDrawer(seed<<20+uint64(n)).period(states(n), states(n+1))
			for _, actions := range period {
				for a := range actions {
					actions[a].Amount *= math.Pow(growth, float64(n-1))
				}
			}
			return period, nil
		})
		p := mdp.Problem{Process: process, Tail: mdp.Bounded(-3, 5, growth), Discount: 0.5, Maximize: seed%2 == 0}
		checkAgainstBruteForce(t, seed, p, solve(t, p, mdp.Options{Periods: 3, Tolerance: 1e-11}))
	}
}

func TestNoFutureEscapesTheBoundsOrOverturnsAProof(t *testing.T) {
	proved, early := 0, 0
	for seed := range uint64(400) {
		d := newDrawer(seed)
		d.deadEnds = []float64{0, 0, 0.05}[seed%3]
		known := d.periods(1+d.IntN(10), 1, 3)
		p := mdp.Problem{Process: cyclic(known, 0), Tail: mdp.Unknown(len(known), -3, 5), Discount: 0.8, Maximize: seed%4 == 0}
		result := solve(t, p, mdp.Options{})
		if result.Status == mdp.Infeasible {
			continue
		}
		decision := result.Decision
		d.deadEnds = 0
		for trial := range 12 {
			kept := known
			if n := decision.ForecastHorizon; trial%2 == 1 && n > 0 && n < len(known) {
				kept, early = known[:n], early+1
			}
			p.Process = cyclic(slices.Concat(kept, d.extreme(4, trial), d.extreme(4, trial)), len(kept)+1)
			q := bruteForce(p, 1)[0]
			if len(kept) == len(known) && (!encloses(result, p, least(q)) || !slices.Contains(decision.Candidates, slices.Index(q, least(q)))) {
				t.Fatalf("seed %d: a future with the costs %v escapes %+v, %+v", seed, q, result, decision)
			}
			if q[decision.Action]-least(q) > decision.Regret+1e-7 {
				t.Fatalf("seed %d: a future with the costs %v overturns %+v", seed, q, decision)
			}
		}
		if decision.Proved {
			proved++
		}
	}
	if proved < 200 || proved > 380 || early < 500 {
		t.Errorf("%d decisions were proved, and %d futures began at a forecast horizon", proved, early)
	}
}

// extreme draws a period of a future. In most, each state stays as it is at the least or the most amount.
func (d drawer) extreme(states, trial int) []mdp.Period {
	period := d.period(states, states)
	for s := 0; trial > 3 && s < states; s++ {
		period[s] = []mdp.Action{{Amount: float64(8*d.IntN(2) - 3), Next: certainly(s)}}
	}
	return []mdp.Period{period}
}

// walkOnARing drifts left or right around a ring, for a prize at one place. With jumps it mixes quickly.
func walkOnARing(states int, jump float64, r *rand.Rand) mdp.Period {
	period := make(mdp.Period, states)
	for s := range period {
		for _, left := range []float64{0.45, 0.55} {
			next := []mdp.Outcome{{State: (s + states - 1) % states, Probability: (1 - jump) * left}, {State: (s + 1) % states, Probability: (1 - jump) * (1 - left)}}
			for range 4 {
				next = append(next, mdp.Outcome{State: r.IntN(states), Probability: jump / 4})
			}
			period[s] = append(period[s], mdp.Action{Amount: math.Cos(6*math.Pi*float64(s)/float64(states)) + left/100, Next: next})
		}
	}
	return period
}

// Each way of evaluating a policy must give values that satisfy Bellman's equation, on any threads.
func TestLargeProcessesSatisfyBellmansEquation(t *testing.T) {
	for _, c := range []struct {
		states         int
		jump, discount float64
	}{{30_000, 0.9, 0.99}, {3000, 0.02, 0.9999}, {2000, 0, 0.99999}} {
		period := walkOnARing(c.states, c.jump, rand.New(rand.NewPCG(1, 1)))
		p := mdp.Problem{Process: cyclic([]mdp.Period{period}, 0), Tail: mdp.Repeats(0, 1), Discount: c.discount}
		result := solve(t, p, mdp.Options{Threads: 1})
		if result.Status != mdp.Optimal || !reflect.DeepEqual(result, solve(t, p, mdp.Options{Threads: 3})) {
			t.Fatalf("%+v: %s (%s), or threads change it", c, result.Status, result.Reason)
		}
		for s, actions := range period {
			best := math.Inf(1)
			for _, action := range actions {
				q := action.Amount
				for _, o := range action.Next {
					q += c.discount * o.Probability * result.Policy[0][o.State].Value
				}
				best = min(best, q)
			}
			if got := result.Policy[0][s].Value; math.Abs(got-best) > 1e-9*(1-c.discount)*max(1, math.Abs(result.Value)) {
				t.Fatalf("%+v: state %d is worth %v, but its best action %v", c, s, got, best)
			}
		}
	}
}

func TestAHugePenaltyElsewhereDoesNotBlurTheStart(t *testing.T) {
	period := mdp.Period{{{Amount: 1, Next: certainly(0)}, {Next: certainly(1)}}, {{Amount: 1e12, Next: certainly(1)}}}
	result := solve(t, mdp.Problem{Process: cyclic([]mdp.Period{period}, 0), Tail: mdp.Repeats(0, 1), Discount: 0.99}, mdp.Options{})
	if result.Status != mdp.Optimal || result.Lower > 100 || result.Upper < 100-1e-12 {
		t.Errorf("got %+v", result)
	}
}

func TestAnEndedContextLeavesTrueBounds(t *testing.T) {
	period := walkOnARing(50, 0.1, rand.New(rand.NewPCG(1, 1)))
	for _, tail := range []mdp.Tail{mdp.Repeats(0, 1), mdp.Bounded(-1, 2, 1)} {
		p := mdp.Problem{Process: cyclic([]mdp.Period{period}, 0), Tail: tail, Discount: 0.9}
		ctx, cancel := context.WithCancel(t.Context())
		result, err := mdp.Solve(ctx, p, mdp.Options{OnStage: func(mdp.Stage) { cancel() }})
		if cancel(); err != nil || result.Status != mdp.Stopped || math.IsInf(result.Upper-result.Lower, 0) || !encloses(result, p, least(bruteForce(p, 1)[0])) {
			t.Errorf("got %+v, %v", result, err)
		}
	}
}

func TestMistakesAreErrors(t *testing.T) {
	own := errors.New("no such period")
	only := func(action mdp.Action) mdp.Process { return cyclic([]mdp.Period{{{action}}}, 0) }
	sound := only(mdp.Action{Amount: 1, Next: certainly(0)})
	for name, p := range map[string]mdp.Problem{
		"no tail":             {Process: sound},
		"a start that is not": {Process: sound, Tail: mdp.Repeats(0, 1), Start: 1},
		"a next that is not":  {Process: only(mdp.Action{Next: certainly(1)}), Tail: mdp.Repeats(0, 1)},
		"the same in a head":  {Process: only(mdp.Action{Next: certainly(1)}), Tail: mdp.Ends(3)},
		"no outcomes":         {Process: only(mdp.Action{}), Tail: mdp.Ends(3)},
		"no number":           {Process: only(mdp.Action{Amount: math.NaN(), Next: certainly(0)}), Tail: mdp.Ends(3)},
		"outside its range":   {Process: sound, Tail: mdp.Bounded(2, 3, 1)},
		"too fast a growth":   {Process: sound, Tail: mdp.Bounded(0, 3, 2)},
		"the process's own":   {Process: mdp.ProcessFunc(func(int) (mdp.Period, error) { return nil, own }), Tail: mdp.Ends(3)},
	} {
		p.Discount = 0.9
		if _, err := mdp.Solve(t.Context(), p, mdp.Options{}); err == nil || errors.Is(err, own) != (name == "the process's own") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
