package compile

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

const (
	leastLP      = "discount 0.9; var x{t} >= 0, start 0; minimize total{t}: x[t];\n"
	leastProcess = "discount 0.9; state s in 0..3, start 0; action a in 0..1; next s := a;\n"
)

// chain joins n texts, in which # counts from 1 and @ is the number before it.
func chain(n int, text string) string {
	var all strings.Builder
	for k := range n {
		all.WriteString(strings.NewReplacer("#", fmt.Sprint(k+1), "@", fmt.Sprint(k)).Replace(text))
	}
	return all.String()
}

func atLeast(amount string) string { return leastLP + "subject to c{t}: x[t] >= " + amount + ";" }

func TestSmallModelsThatAskForMuchAreRefused(t *testing.T) {
	const tooLarge = "takes more than 1000000 steps"
	for name, c := range map[string]struct{ text, want string }{
		"nested sums":            {atLeast("sum{i in 1..1e4} sum{j in 1..1e4} i * j"), tooLarge},
		"deep sums":              {atLeast(chain(20, "sum{i# in 1..10} ") + "1"), tooLarge},
		"a sum in a branch":      {leastLP + "let unused{t} := if t > 5 then sum{i in 1..1e7} i;", tooLarge},
		"sums on demand":         {atLeast(chain(9, "sum{i# in 1..t} ") + "sin(t * i1)"), tooLarge},
		"variables":              {leastLP + "var y{1..2e7, t};", tooLarge},
		"unions":                 {leastLP + "set A := 1..2e7 union {0};", tooLarge},
		"windows":                {atLeast("sum{i in t-9999..t} sum{j in i-9999..i} x[j]"), tooLarge},
		"lags":                   {leastLP + "subject to c{i in 1..1e5, t}: x[t-1000000] >= i;", tooLarge},
		"long lists":             {leastLP + "param p{1..1e5, t} := [1: [1000000: 1]] then repeat, default 0;", tooLarge},
		"lets that branch":       {leastLP + "let a0{t} := x[t];" + chain(60, "let a#{t} := a@[t mod 3 + 1] + a@[t mod 2 + 1];"), tooLarge},
		"formulas that grow":     {leastLP + "let a0{t} := sin(t);" + chain(60, "let a#{t} := a@[t] * a@[t];"), "operations in each period"},
		"a deep chain":           {leastLP + "let a0{t} := x[t];" + chain(3, "let a#{t} := a@[t+1]"+strings.Repeat("+1", 50_000)+";"), "operations deep"},
		"sums in a process":      {leastProcess + "minimize c{t}: sum{i in 1..1e7, j in 1..1e7} s * i;", tooLarge},
		"actions of a state":     {leastProcess + "action b in 1..1e4; action d in 1..1e4; minimize c{t}: b;", "actions in a state"},
		"a period past counting": {atLeast("prod{i in 1..1e300 * t} 2"), "is not a number"},
		"a fault in a long sum":  {atLeast("sum{i in 1..1000} 1 / (t - i)"), "1 / 0 is not a number (for t = 1, i = 1)"},
	} {
		if _, err := Source("m", []byte(c.text), Options{Threads: 1, steps: 1_000_000}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %.200v, want %s", name, err, c.want)
		}
	}
}

// Each of these would overrun the budget if its work grew by the square of its size.
func TestWorkGrowsInProportion(t *testing.T) {
	for name, text := range map[string]string{
		"a network": leastLP + "set NODE := 0..2000; set ARC := {" + chain(2000, "(@, #),") + `}; var f{ARC, t};
			subject to flow{n in NODE, t}: sum{(i, j) in ARC: j = n} f[i, j, t] = sum{(i, j) in ARC: n = i and j > 0} f[i, j, t];`,
		"a long formula":     leastProcess + "minimize c{t}: s" + chain(5000, " + #") + ";",
		"a list of options":  leastProcess + "action b in {" + chain(40, "s + #,") + "}; minimize c{t}: b;",
		"a union of options": leastProcess + "action b in {0}" + chain(40, " union s..#") + "; minimize c{t}: b;",
	} {
		if _, err := Source("m", []byte(text), Options{Threads: 1, steps: 1_000_000}); err != nil {
			t.Errorf("%s: %.200v", name, err)
		}
	}
}

func TestALateBeginningCostsLittle(t *testing.T) {
	text := leastLP + "subject to c{i in 1..100, t}: x[t] >= x[t-1] + i;"
	if _, err := Source("m", []byte(text), Options{From: "8000", steps: 3_000_000}); err != nil {
		t.Error(err)
	}
}

func TestALongSumKeepsItsValue(t *testing.T) {
	lower := mustCompile(t, atLeast("sum{i in 1..1000} 1 / ((t + i) * (t + i + 1))"), Options{}).Constraints[0].Lower
	if got, want := lower.At(3), 1.0/4-1.0/1004; math.Abs(got-want) > 1e-14 {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestSlicedSumsAgreeWithBruteForce(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, nodes := range [][]string{{"0", "1", "2", "3"}, {`"a"`, `"b"`, "1", "2"}, {"0.1 + 0.2", "1", "2.5", "3 + 1e-12"}} {
		var arcs strings.Builder
		want := make([]float64, len(nodes))
		for k := range 3 * leastSliced {
			node := r.IntN(len(nodes))
			fmt.Fprintf(&arcs, "(%d, %s),", k, nodes[node])
			want[node] += float64(k * (k % 2))
		}
		for node, spelled := range nodes {
			sum := "sum{(k, j) in ARC: j = " + strings.TrimSuffix(spelled, " + 1e-12") + " and k mod 2 = 1} k"
			lp := mustCompile(t, "set ARC := {"+arcs.String()+"};"+atLeast(sum), Options{})
			if got := lp.Constraints[0].Lower.At(1); got != want[node] {
				t.Errorf("%s: got %v, want %v", sum, got, want[node])
			}
		}
	}
}
