package shadow

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/read/compile"
)

// A harsh datum is positive, and may grow or decay far faster than money fades. Only its logarithm
// stays within the range of floating point.
type harsh struct {
	text string
	log  func(t float64) float64
}

func drawHarsh(rng *rand.Rand) harsh {
	pick := func(choices ...float64) float64 { return choices[rng.IntN(len(choices))] }
	var texts []string
	var logs []func(float64) float64
	for range 1 + rng.IntN(2) {
		coef, rate, power := pick(1, 1, 0.2, 30), pick(1, 1, 1, 0.5, 0.9, 0.99, 1.01, 1.03, 1.1, 1.3), pick(0, 0, 0, 1, 2)
		text, wobble := "1", func(float64) float64 { return 1 }
		switch rng.IntN(8) {
		case 0:
			text, wobble = "(2 + sin(t))", func(t float64) float64 { return 2 + math.Sin(t) }
		case 1:
			text, wobble = "log(t + 1)", math.Log1p
		}
		texts = append(texts, fmt.Sprintf("%g * %g^t * t^%g * %s", coef, rate, power, text))
		logs = append(logs, func(t float64) float64 { return math.Log(coef*wobble(t)) + t*math.Log(rate) + power*math.Log(t) })
	}
	return harsh{"(" + strings.Join(texts, " + ") + ")", func(t float64) float64 {
		first, last := logs[0](t), logs[len(logs)-1](t)
		if len(logs) == 1 {
			return first
		}
		return max(first, last) + math.Log1p(math.Exp(-math.Abs(first-last)))
	}}
}

// drawHarshModel returns a model whose periods are independent, and its optimum. That is infinite
// if the sum diverges, and NaN if it is too slow to tell.
func drawHarshModel(seed uint64) (text string, optimum float64) {
	rng := rand.New(rand.NewPCG(seed, 1))
	discount := []float64{0.5, 0.9, 0.95}[rng.IntN(3)]
	gain, ceiling, coef, right := drawHarsh(rng), drawHarsh(rng), drawHarsh(rng), drawHarsh(rng)
	if rng.IntN(2) == 0 {
		coef = harsh{"1", func(float64) float64 { return 0 }}
	}
	text = fmt.Sprintf("discount %g; var x{t} >= 0, <= %s;\nmaximize gain{t}: %s * x[t];\nsubject to limit{t}: %s * x[t] <= %s;",
		discount, ceiling.text, gain.text, coef.text, right.text)
	var term float64
	for t := 1.0; t <= 8000; t++ {
		term = math.Exp((t-1)*math.Log(discount) + gain.log(t) + min(ceiling.log(t), right.log(t)-coef.log(t)))
		optimum += term
	}
	switch {
	case term > 1e20:
		return text, math.Inf(1)
	case term > 1e-18:
		return text, math.NaN()
	}
	return text, optimum
}

func TestBoundsUnderHarshData(t *testing.T) {
	t.Parallel()
	finite, closed := 0, 0
	for seed := range *models {
		text, optimum := drawHarshModel(seed)
		model, err := compile.Source("harsh.shadow", []byte(text), compile.Options{})
		if err != nil || math.IsNaN(optimum) {
			continue // the compiler refuses growth that it sees outrun the discount
		}
		opts := defaults()
		opts.MaxHorizon = 1024
		found, err := Solve(t.Context(), model.Problem.(*problem.LP), opts)
		if err != nil {
			t.Fatalf("seed %d: %v\n%s", seed, err, text)
		}
		if found.Status == result.Infeasible || found.Status == result.Unbounded && !math.IsInf(optimum, 1) ||
			found.Lower > optimum*(1+2e-9) || found.Upper < optimum*(1-2e-9) {
			t.Errorf("seed %d: the optimum is %v, not %+v\n%s", seed, optimum, found.Outcome, text)
		}
		if !math.IsInf(optimum, 1) {
			finite++
		}
		if found.Status == result.Optimal {
			closed++
		}
	}
	if t.Logf("%d of %d closed", closed, finite); closed < finite*2/3 {
		t.Error("too few")
	}
}
