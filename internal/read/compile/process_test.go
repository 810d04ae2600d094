package compile_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/read/compile"
	"github.com/shadowlp/shadowlp/internal/solve/bellman"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

// A world is the period, the states x and y, the actions a and b, and the draws u and v.
type world struct {
	t, x, y, a, b, u, v float64
}

// A formula is an expression in the language, and the same in Go.
type formula struct {
	text string
	at   func(w *world) float64
}

func truth(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

func modulo(x, n float64) float64 { return x - n*math.Floor(x/n) }

// atoms are whole numbers, in the order in which they become known.
var atoms = []formula{
	{"2", func(*world) float64 { return 2 }},
	{"(t mod 3)", func(w *world) float64 { return modulo(w.t, 3) }},
	{"(t <= 2)", func(w *world) float64 { return truth(w.t <= 2) }},
	{"x", func(w *world) float64 { return w.x }},
	{`(y = "on")`, func(w *world) float64 { return w.y }},
	{"square[x]", func(w *world) float64 { return w.x * w.x }},
	{"season[t + x]", func(w *world) float64 { return 3 * modulo(w.t+w.x, 2) }},
	{"(sum{j in 1..x} j)", func(w *world) float64 { return w.x * (w.x + 1) / 2 }},
	{"a", func(w *world) float64 { return w.a }},
	{"b", func(w *world) float64 { return w.b }},
	{"(a in {x, 2})", func(w *world) float64 { return truth(w.a == w.x || w.a == 2) }},
	{"u", func(w *world) float64 { return w.u }},
	{"v", func(w *world) float64 { return w.v }},
}

func randomFormula(r *rand.Rand, known, depth int) formula {
	if depth == 0 {
		return atoms[r.IntN(known)]
	}
	p, q := randomFormula(r, known, depth-1), randomFormula(r, known, r.IntN(depth))
	forms := []struct {
		text string
		of   func(p, q float64) float64
	}{
		{"(%s + %s)", func(p, q float64) float64 { return p + q }},
		{"(%s - %s)", func(p, q float64) float64 { return p - q }},
		{"(-%s * %s)", func(p, q float64) float64 { return -p * q }},
		{"min(%s, %s)", math.Min},
		{"(if %s > 1 then %s)", func(p, q float64) float64 { return truth(p > 1) * q }},
		{"(%s and not %s)", func(p, q float64) float64 { return truth(p != 0 && q == 0) }},
	}
	form := forms[r.IntN(len(forms))]
	return formula{fmt.Sprintf(form.text, p.text, q.text), func(w *world) float64 { return form.of(p.at(w), q.at(w)) }}
}

// A process is a random model, which it can solve by listing every joint outcome.
type process struct {
	most, odds, rule, move, flip, cost, paid formula
	wageText                                 string
	wage                                     func(t float64) float64
}

const discount = 0.6

func randomProcess(r *rand.Rand) *process {
	all := len(atoms)
	return &process{
		most: randomFormula(r, 8, 1), odds: randomFormula(r, 12, 1), rule: randomFormula(r, all, 2), move: randomFormula(r, all, 2),
		flip: randomFormula(r, all, 1), cost: randomFormula(r, all, 3), paid: randomFormula(r, all, 1),
	}
}

func (p *process) text() string {
	return fmt.Sprintf(`discount %v; param square{k in 0..3} := k^2; param season{t} := [3, 0] then repeat; param wage{t} := %s;
		state x in 0..3, start 1; state y in {"off", "on"}, start "off";
		action a in 0..min(2, abs(%s)); action b in {k in -1..1: k <> a} diff {x};
		random u ~ binomial(2, (1 + x) / 8); random v ~ discrete{k in {0, 5}} if k = 0 then %[4]s mod 3 / 2 else 1 - %[4]s mod 3 / 2;
		subject to rule: %s + wage[t] / 4 >= -3;
		let paid := %s;
		next x := %s mod 4; next y := if %s > 0 then "on" else "off";
		minimize total{t}: %s + wage[t] * paid / 2;`,
		discount, p.wageText, p.most.text, p.odds.text, p.rule.text, p.paid.text, p.move.text, p.flip.text, p.cost.text)
}

// q is an action's expected cost, given the next values.
func (p *process) q(w world, next []float64) (q, paid float64) {
	hit := (1 + w.x) / 8
	for u, first := range []float64{(1 - hit) * (1 - hit), 2 * hit * (1 - hit), hit * hit} {
		w.u = float64(u)
		odds := modulo(p.odds.at(&w), 3) / 2
		for k, second := range []float64{odds, 1 - odds} {
			w.v = 5 * float64(k)
			if second == 0 {
				continue
			}
			if p.rule.at(&w)+p.wage(w.t)/4 < -3 {
				return math.Inf(1), 0
			}
			state := int(2*modulo(p.move.at(&w), 4) + truth(p.flip.at(&w) > 0))
			q += first * second * (p.cost.at(&w) + p.wage(w.t)*p.paid.at(&w)/2 + discount*next[state])
			paid += first * second * p.paid.at(&w)
		}
	}
	return q, paid
}

// start returns the cost of each first action, and its expected let.
func (p *process) start() (costs, paid map[string]float64) {
	next := make([]float64, 8)
	costs, paid = map[string]float64{}, map[string]float64{}
	for t := 110.0; t >= 1; t-- {
		values := slices.Repeat([]float64{math.Inf(1)}, 8)
		for s := range values {
			w := world{t: t, x: float64(s / 2), y: float64(s % 2)}
			for w.a = 0; w.a <= min(2, math.Abs(p.most.at(&w))); w.a++ {
				for w.b = -1; w.b <= 1; w.b++ {
					if w.b == w.a || w.b == w.x {
						continue
					}
					q, let := p.q(w, next)
					values[s] = min(values[s], q)
					if t == 1 && s == 2 {
						name := fmt.Sprint([]float64{w.a, w.b})
						costs[name], paid[name] = q, let
					}
				}
			}
		}
		next = values
	}
	return costs, paid
}

func (p *process) solve(t *testing.T) (*problem.Process, *bellman.Result) {
	t.Helper()
	model, err := compile.Source("test.shadow", []byte(p.text()), compile.Options{Threads: 2})
	if err != nil {
		t.Fatal(err)
	}
	found, err := bellman.Solve(t.Context(), model.Problem.(*problem.Process), stages.Options{Tolerance: 1e-9, Periods: 2, MaxHorizon: 400})
	if err != nil {
		t.Fatal(err)
	}
	return model.Problem.(*problem.Process), found
}

// check compares a result with the brute force of the process as it now stands.
func (p *process) check(t *testing.T, found *bellman.Result) (paid float64) {
	t.Helper()
	costs, lets := p.start()
	best := math.Inf(1)
	for _, cost := range costs {
		best = min(best, cost)
	}
	if found.Status == result.Infeasible && !math.IsInf(best, 1) || found.Lower > best+1e-10 || found.Upper < best-1e-10 {
		t.Fatalf("got %+v, want %v, for\n%s", found.Outcome, best, p.text())
	}
	if d := found.Decision; d != nil {
		name := fmt.Sprint(found.Steps[0].Action(d.Pair))
		if costs[name] > best+d.Regret+1e-10 {
			t.Fatalf("%s has the regret %v among %v, for\n%s", name, d.Regret, costs, p.text())
		}
		return lets[name]
	}
	return 0
}

func TestProcessesAgreeWithBruteForce(t *testing.T) {
	wages := []struct {
		text string
		at   func(t float64) float64
	}{
		{"[1, -2, 4] then repeat 2", func(t float64) float64 { return []float64{4 - 3*truth(t == 1), -2}[int(t+1)%2] }},
		{"1.2^t - 3", func(t float64) float64 { return math.Pow(1.2, t) - 3 }},
		{"3 * sin(t) + log(t)", func(t float64) float64 { return 3*math.Sin(t) + math.Log(t) }},
		{"t / 5 - 2 + 1 / t", func(t float64) float64 { return t/5 - 2 + 1/t }},
	}
	ends := map[result.Status]int{}
	for seed := range uint64(300) {
		p := randomProcess(rand.New(rand.NewPCG(seed, 0)))
		p.wageText, p.wage = wages[seed%4].text, wages[seed%4].at
		compiled, found := p.solve(t)
		paid := p.check(t, found)
		ends[found.Status]++
		if found.Status != result.Optimal {
			continue
		}
		if got := compiled.Trace(1, found.Steps[0].Labels, bellman.Follow(found.Steps, compiled.Start)[0])[0].Typical(); math.Abs(got.Number-paid) > 1e-12 {
			t.Fatalf("the let is %v, want %v, for\n%s", got, paid, p.text())
		}
	}
	if ends[result.Stopped] > 3 || ends[result.Infeasible] < 5 {
		t.Errorf("the processes ended as %v", ends)
	}
}

func TestNoFutureEscapesAnUnknownTail(t *testing.T) {
	proved := 0
	for seed := range uint64(120) {
		r := rand.New(rand.NewPCG(seed, 1))
		p, known := randomProcess(r), make([]float64, 1+r.IntN(8))
		for k := range known {
			known[k] = float64(r.IntN(13) - 6)
		}
		p.wageText = strings.ReplaceAll(fmt.Sprint(known), " ", ", ") + " then unknown -6..6"
		_, found := p.solve(t)
		if found.Status == result.Optimal {
			proved++
		}
		for trial := range 6 {
			future := slices.Clone(known)
			for len(future) < 110 {
				future = append(future, []float64{-6, 6, float64(12*r.IntN(2) - 6), 12*r.Float64() - 6}[min(trial, 3)])
			}
			p.wage = func(t float64) float64 { return future[int(t)-1] }
			p.check(t, found)
		}
	}
	if proved < 50 {
		t.Errorf("only %d decisions were proved", proved)
	}
}

func TestDistributions(t *testing.T) {
	for law, want := range map[string][2]float64{
		"bernoulli(0.3)": {0.3, 0.21}, "binomial(2000, 0.25)": {500, 375}, "binomial(4, 1)": {4, 0}, "poisson(3.5)": {3.5, 3.5},
		"poisson(900)": {900, 900}, "poisson(0)": {0, 0}, "geometric(0.2)": {4, 20}, "geometric(1)": {0, 0},
		"uniform(1..6)": {3.5, 35.0 / 12}, "uniform({s, 1, 3} union 3..4)": {8.0 / 3, 14.0 / 9}, "discrete{k in 1..4: k <> 2} k / 8": {3.25, 0.9375},
	} {
		model, err := compile.Source("test.shadow", []byte(`discount 0.5; state s in {1}, start 1; action a in {0}; next s := s;
			random d ~ `+law+`; let seen := d; minimize c{t}: d;`), compile.Options{})
		if err != nil {
			t.Fatal(err)
		}
		process := model.Problem.(*problem.Process)
		first, err := process.Period(1)
		if err != nil {
			t.Fatal(err)
		}
		tally := process.Trace(1, first.Labels, []problem.Visit{{Chance: 1}})[0]
		if mean, spread := tally.Typical().Number, tally.Spread(); math.Abs(mean-want[0]) > 1e-10 || math.Abs(spread*spread-want[1]) > 1e-9 {
			t.Errorf("%s has the mean %v and the variance %v, want %v", law, mean, spread*spread, want)
		}
	}
}

func TestMistakesCountOnlyWhereAnAllowedActionLeads(t *testing.T) {
	const head = `discount 0.5; param toll{1..2} := 1; state s in 0..2, start 0; action a in 0..1; random u ~ bernoulli(0.5); random v ~ bernoulli(0.5);`
	for rest, want := range map[string]string{
		"next s := s + a * v; minimize c{t}: 0;":                                                 "the next s would be 3, which is not in its set, in period 1, s = 2, a = 1, u = 0, v = 1",
		"next s := s + a * u; minimize c{t}: 0; subject to r: s + a * v <= 2;":                   "",
		"next s := s; minimize c{t}: 1 / (a + u);":                                               "1 / 0 is not a number, in period 1, s = 0, a = 0, u = 0",
		"next s := s; minimize c{t}: 1 / a; subject to r: a >= u;":                               "",
		"next s := s; minimize c{t}: toll[s];":                                                   "toll has no entry for 0, in period 1, s = 0, a = 0",
		"next s := s; minimize c{t}: sum{k in 1..s + a - a} toll[k];":                            "",
		"next s := s; minimize c{t}: if a then inf;":                                             "not a finite number, in period 1, s = 0, a = 1",
		"next s := s; minimize c{t}: 0; subject to r: 1 / a > 0; s.t. q: a = 1;":                 "",
		"next s := s; minimize c{t}: 0; action b in 0..1 / s;":                                   "1 / 0 is not a number, in period 1, s = 0, a = 0",
		"next s := s; minimize c{t}: 0; action b in (0..1 / (s - 0.5)) union (0..sqrt(-1 - s));": "sqrt(-1) is not a number",
		"next s := s; minimize c{t}: 0; action b in 0..u;":                                       "u is used where it is not yet known",
		"next s := s; minimize c{t}: w; random w ~ poisson(1);":                                  "w is used before it is declared",
		"next s := s; random w ~ bernoulli(s); minimize c{t}: w;":                                "the probability 2 is not between 0 and 1, in period 1, s = 2",
		"next s := s; random w ~ uniform(1..s); minimize c{t}: w;":                               "w has no outcomes",
		"next s := s; random w ~ poison(1); minimize c{t}: w;":                                   `did you mean "poisson"`,
		"next s := s; next a := 1; minimize c{t}: 0;":                                            "a is not a state",
		"next s := s; maximize c{t}: 2.5^(t - s) * a;":                                           "grow by a factor of 2.5",
		"param p{t} := [1] then unknown 3..2; next s := s; minimize c{t}: p[t] * a;":             "no range of values",
	} {
		model, err := compile.Source("test.shadow", []byte(head+rest), compile.Options{})
		if err == nil {
			_, err = bellman.Solve(t.Context(), model.Problem.(*problem.Process), stages.Options{Tolerance: 1e-9, Periods: 1, MaxHorizon: 400})
		}
		if (err == nil) != (want == "") || !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s gives %v, want %q", rest, err, want)
		}
	}
}
