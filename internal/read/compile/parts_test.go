package compile_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/read/compile"
	"github.com/shadowlp/shadowlp/internal/solve/bellman"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

// A plant has three parts with three grades each, and a clock. Each of its features is 0 where it is absent.
type plant struct {
	rate, season, storm, load, relapse, fine, price, shame float64
	limit                                                  int // the grade that no draw may pass
	clockFirst                                             bool
}

func randomPlant(r *rand.Rand) plant {
	maybe := func(x float64) float64 { return x * float64(r.IntN(2)) }
	return plant{
		rate: maybe(0.1), season: maybe(0.1), storm: maybe(0.2), load: maybe(0.05), relapse: maybe(0.3), fine: maybe(4), price: maybe(3),
		limit: 2 + r.IntN(3), clockFirst: r.IntN(2) == 0, shame: maybe(0.5),
	}
}

func (p plant) text() string {
	states := []string{"state x{1..3} in 0..2, start 0;", "state clock in 0..1, start 0;"}
	if p.clockFirst {
		slices.Reverse(states)
	}
	storm := "param storm := 0;"
	if p.storm > 0 {
		storm = "random storm ~ bernoulli(0.25 + 0.5 * (t mod 2));"
	}
	return fmt.Sprintf(`discount 0.8; %s action fix in 0..3; %s
		random worse{i in 1..3} ~ bernoulli(%v * i + %v * (t mod 2) + %v * storm + %v * x[i mod 3 + 1]);
		random again{i in 1..3} ~ bernoulli(%v * worse[i]);
		let reached{i in 1..3} := if fix = i then 0 else x[i] + worse[i] + again[i];
		subject to safe{i in 1..3}: reached[i] <= %d;
		next x{i in 1..3} := min(2, reached[i]);
		next clock := 1 - clock;
		minimize cost{t}: (sum{i in 1..3} x[i])^2 + (2 + clock + %v * (t mod 2)) * (fix > 0) + sum{i in 1..3} %v * i * worse[i]
			+ %v * (1 + t mod 2) * (min(2, reached[1]) + 3 * min(2, reached[3]) + (min(2, reached[2]) = 2))^2;`,
		strings.Join(states, " "), storm, p.rate, p.season, p.storm, p.load, p.relapse, p.limit, p.price, p.fine, p.shame)
}

func (p plant) number(x [3]int, clock int) int {
	if p.clockFirst {
		return 27*clock + 9*x[0] + 3*x[1] + x[2]
	}
	return 2*(9*x[0]+3*x[1]+x[2]) + clock
}

// q goes through every joint outcome.
func (p plant) q(odd float64, x [3]int, clock, fix int, later []float64) float64 {
	total := math.Pow(float64(x[0]+x[1]+x[2]), 2) + (2+float64(clock)+p.price*odd)*truth(fix > 0)
	for outcome := range 2 * 27 {
		storm, next, cost := float64(outcome%2), x, 0.0
		chance := []float64{0.75 - 0.5*odd, 0.25 + 0.5*odd}[outcome%2]
		for i, steps := range [3]int{outcome / 2 % 3, outcome / 6 % 3, outcome / 18} {
			worse := p.rate*float64(i+1) + p.season*odd + p.storm*storm + p.load*float64(x[(i+1)%3])
			chance *= [3]float64{1 - worse, worse * (1 - p.relapse), worse * p.relapse}[steps]
			if next[i] += steps; fix == i+1 {
				next[i] = 0
			}
			if cost += p.fine * float64(i+1) * truth(steps > 0); next[i] > p.limit {
				cost = math.Inf(1)
			}
			next[i] = min(2, next[i])
		}
		if cost += p.shame * (1 + odd) * math.Pow(float64(next[0]+3*next[2])+truth(next[1] == 2), 2); chance > 0 {
			total += chance * (cost + 0.8*later[p.number(next, 1-clock)])
		}
	}
	return total
}

// values are those of period 1, by plain sweeps.
func (p plant) values() []float64 {
	values := make([]float64, 54)
	for t := 130; t > 0; t-- {
		later := slices.Clone(values)
		for s := range values {
			x, clock, least := [3]int{s / 9 % 3, s / 3 % 3, s % 3}, s/27, math.Inf(1)
			for fix := range 4 {
				least = min(least, p.q(float64(t%2), x, clock, fix, later))
			}
			values[p.number(x, clock)] = least
		}
	}
	return values
}

func processOf(t *testing.T, text string, threads int) *problem.Process {
	t.Helper()
	model, err := compile.Source("test.shadow", []byte(text), compile.Options{Threads: threads})
	if err != nil {
		t.Fatal(err)
	}
	return model.Problem.(*problem.Process)
}

func TestPartsAgreeWithTheirJointOutcomes(t *testing.T) {
	t.Parallel()
	wide, withDeadEnds := 0, 0
	for seed := range uint64(40) {
		p := randomPlant(rand.New(rand.NewPCG(seed, 7)))
		process, want := processOf(t, p.text(), 1), p.values()
		if first, _ := process.Compact(1); first.HasWideDraw() {
			wide++
		}
		if first, _ := process.Period(1); first.HasWideDraw() {
			t.Fatalf("seed %d: a wide draw is given to a caller that has not asked for one", seed)
		}
		var plans [][][]problem.Visit
		for _, form := range []*problem.Process{process, process.Compacted()} {
			found, err := bellman.Solve(t.Context(), form, stages.Options{Tolerance: 1e-9, Periods: 3, MaxHorizon: 400})
			if err != nil {
				t.Fatal(err)
			}
			if start := want[0]; !(found.Lower <= start+1e-7 && found.Upper >= start-1e-7) || (len(found.Steps) == 0) != math.IsInf(start, 1) {
				t.Fatalf("seed %d: the bounds are %v and %v, but the value is %v\n%s", seed, found.Lower, found.Upper, start, p.text())
			}
			if len(found.Steps) == 0 {
				continue
			}
			if !slices.EqualFunc(found.Steps[0].Value, want, func(a, b float64) bool { return a == b || math.Abs(a-b) < 1e-7 }) {
				t.Fatalf("seed %d: the values are %v, want %v\n%s", seed, found.Steps[0].Value, want, p.text())
			}
			plans = append(plans, bellman.Follow(found.Steps, process.Start))
		}
		if len(plans) > 0 && !slices.EqualFunc(plans[0][2], plans[1][2], func(a, b problem.Visit) bool { return a.State == b.State && math.Abs(a.Chance-b.Chance) < 1e-12 }) {
			t.Fatalf("seed %d: the plan visits %v when written out, but %v in parts", seed, plans[0][2], plans[1][2])
		}
		if slices.Contains(want, math.Inf(1)) {
			withDeadEnds++
		}
	}
	if wide < 20 || withDeadEnds < 5 {
		t.Errorf("only %d of the processes have wide draws, and %d dead ends", wide, withDeadEnds)
	}
}

const workshop = `discount 0.95;
	state wear{m in 1..7} in 0..3, start m mod 3;
	action renew in 0..7;
	random worse{m in 1..7} ~ bernoulli((0.05 + 0.01 * m) * (1 + (t mod 3) / 4));
	next wear{m in 1..7} := if renew = m then 0 else min(3, wear[m] + worse[m]);
	minimize cost{t}: 30 * (sum{m in 1..7} (wear[m] = 3))^2 + (10 + t mod 3) * (renew > 0);`

func TestSeasonsShareTheirSuccessors(t *testing.T) {
	t.Parallel()
	process := processOf(t, workshop, 1)
	first, _ := process.Compact(1)
	second, _ := process.Compact(2)
	if &first.Target[0] != &second.Target[0] || &first.Draws[0].Index[0] != &second.Draws[0].Index[0] {
		t.Error("two periods that differ only in their costs and probabilities store their successors twice")
	}
	if slices.Equal(first.Cost, second.Cost) || slices.Equal(first.Draws[0].Value, second.Draws[0].Value) {
		t.Error("two seasons have the same costs or probabilities")
	}
}

func TestCostOfArrivalJoinsNoParts(t *testing.T) {
	t.Parallel()
	const reached = "(sum{m in 1..7} (if renew = m then 0 else min(3, wear[m] + worse[m])))"
	with := func(cost string) *problem.Process {
		return processOf(t, strings.Replace(workshop, "30 *", cost+" + 30 *", 1), 1)
	}
	if first, err := with("sqrt" + reached).Compact(1); err != nil || !first.HasWideDraw() {
		t.Errorf("a cost of the next states has the parts drawn jointly, or fails with %v", err)
	}
	faulty := with("1 / (20 - " + reached + ")")
	if _, err := faulty.Compact(1); err == nil || !strings.Contains(err.Error(), "worse[7] = ") {
		t.Errorf("to divide by 0 on arrival gives %v", err)
	}
}

func TestThreadsChangeNoValueOfParts(t *testing.T) {
	t.Parallel()
	var values [][]float64
	for _, threads := range []int{1, 3} {
		process := processOf(t, strings.ReplaceAll(workshop, "..7", "..8"), threads)
		found, err := bellman.Solve(t.Context(), process.Compacted(), stages.Options{Tolerance: 1e-9, Periods: 1, MaxHorizon: 400, Threads: threads})
		if err != nil {
			t.Fatal(err)
		}
		values = append(values, append(found.Steps[0].Value, found.Lower, found.Upper))
	}
	if !slices.Equal(values[0], values[1]) {
		t.Error("one thread and three give different values")
	}
}

func TestMistakeInOnePartIsPlaced(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ from, to, want string }{
		{"min(3, wear[m] + worse[m])", "min(3 + (m = 6), wear[m] + worse[m])", "the next wear[6] would be 4, which is not in its set, in period 1, wear[1] = 0, "},
		{"0.01 * m)", "0.01 * m + (m = 2) * (wear[2] = 3))", "worse[2] cannot be drawn"},
		{"action", "state n in 0..1, start 0; next n := n + (wear[4] = 2); action", "the next n would be 2"},
	} {
		if _, err := processOf(t, strings.Replace(workshop, c.from, c.to, 1), 1).Compact(1); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("with %s the error is %v, want %q", c.to, err, c.want)
		}
	}
}

// Each of these lets has a closed form, and their draws have 3^14 joint outcomes in each state.
func TestLetsGoThroughOnlyTheirOwnDraws(t *testing.T) {
	t.Parallel()
	process := processOf(t, `discount 0.5; set PART := 1..14;
		state up{i in PART} in 0..1, start 0; action idle in 0..0;
		random first{i in PART} ~ bernoulli(i / 20);
		random second{i in PART} ~ bernoulli(0.5 * first[i]);
		let both{i in PART} := up[i] + second[i];
		let running := sum{i in PART} up[i];
		let firsts := sum{i in PART} first[i];
		next up{i in PART} := first[i];
		minimize cost{t}: running;`, 2).Compacted()
	found, err := bellman.Solve(t.Context(), process, stages.Options{Tolerance: 1e-9, Periods: 2, MaxHorizon: 400, Threads: 2})
	if err != nil {
		t.Fatal(err)
	}
	var means, variances, totals []float64
	var mean, variance float64 // of the sum of the first draws
	for i := 1.0; i <= 14; i++ {
		p := i / 20
		means, variances, totals = append(means, 1.5*p), append(variances, p*(1-p)+p/2*(1-p/2)), append(totals, 2*p)
		mean, variance = mean+p, variance+p*(1-p)
	}
	means, variances, totals = append(means, mean, mean), append(variances, variance, variance), append(totals, mean, 2*mean)
	for k, let := range process.Trace(2, found.Steps[1].Labels, bellman.Follow(found.Steps, process.Start)[1]) {
		if total := found.Totals[k].Values[0]; !near(let.Typical().Number, means[k]) || !near(let.Spread(), math.Sqrt(variances[k])) || !near(total, totals[k]) {
			t.Errorf("%v has the mean %v, the spread %v and the total %v, want %v, %v and %v", let.Member, let.Typical(), let.Spread(), total, means[k], math.Sqrt(variances[k]), totals[k])
		}
	}
}
