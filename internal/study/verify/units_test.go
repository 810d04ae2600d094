package verify_test

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/read/compile"
	"github.com/shadowlp/shadowlp/internal/read/saved"
	"github.com/shadowlp/shadowlp/internal/report"
	"github.com/shadowlp/shadowlp/internal/solve"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
	"github.com/shadowlp/shadowlp/internal/study/verify"
	"github.com/shadowlp/shadowlp/internal/testing/randomlp"
)

var (
	edits     = flag.Uint64("edits", 600, "how many edited certificates to try")
	models    = flag.Uint64("models", 300, "how many disguised models to solve")
	firstSeed = flag.Uint64("seed", 0, "the first seed of the random tests")
)

var options = stages.Options{Tolerance: 1e-9, Periods: 4, MaxHorizon: 128, Threads: 1}

// patience cuts short the odd model on which the simplex flounders. Its bounds so far are still judged.
const patience = time.Second

func compiled(t *testing.T, text string) *problem.Model {
	t.Helper()
	model, err := compile.Source("test.shadow", []byte(text), compile.Options{Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	return model
}

func solved(t *testing.T, m *problem.Model, opts stages.Options) *result.Result {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	r, err := solve.Model(ctx, m, opts)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// stored takes a result through JSON, so that the two share nothing.
func stored(t *testing.T, r *result.Result) *saved.Result {
	t.Helper()
	var text bytes.Buffer
	if err := (report.Result{Result: r}).WriteCertified(&text); err != nil {
		t.Fatal(err)
	}
	var read saved.Result
	if err := json.Unmarshal(text.Bytes(), &read); err != nil {
		t.Fatal(err)
	}
	return &read
}

// reference solves a random model in its own units, and holds that against a long truncation.
func reference(t *testing.T, seed uint64) (*problem.Model, *result.Result) {
	t.Helper()
	random := randomlp.DrawKind(seed, randomlp.Kind(seed)%randomlp.Kinds)
	m := compiled(t, random.Text())
	want := solved(t, m, options)
	if truncation, err := random.Truncation(200); err == nil && want.Status == result.Optimal && !random.Shared() {
		least, most := random.Tail(200)
		if value, slack := random.Sign*want.Value, 1e-7*max(1, math.Abs(truncation)); value < truncation+least-slack || value > truncation+most+slack {
			t.Errorf("seed %d: the optimum is %v, but a long truncation gives %v", seed, value, truncation)
		}
	}
	return m, want
}

func TestNoChangeOfUnitsGivesAFalseBound(t *testing.T) {
	t.Parallel()
	const disguises = 5 // of each model
	tried, alike, stops := 0, 0, map[string]int{}
	for seed := *firstSeed; seed < *firstSeed+*models/disguises; seed++ {
		m, want := reference(t, seed)
		for k := range uint64(disguises) {
			lp, money := randomlp.Disguise(rand.New(rand.NewPCG(seed, k)), solve.ProgramOf(m))
			other, opts := &problem.Model{Problem: lp}, options
			opts.Tolerance = 1e-6 * min(1, money) // the gap is absolute below a value of 1, and a shift costs digits
			got := solved(t, other, opts)
			slack := 1e-13 * max(1, math.Abs(cmp.Or(got.Value/money, 0)))
			if math.IsNaN(slack) {
				slack = 0
			}
			if got.Status != want.Status && got.Status != result.Stopped && want.Status != result.Stopped ||
				got.Status == result.Infeasible && !math.IsInf(want.In(lp.Sense).Upper, 0) || want.Status == result.Infeasible && !math.IsInf(got.In(lp.Sense).Upper, 0) ||
				got.Lower/money > want.Upper+slack || got.Upper/money < want.Lower-slack {
				t.Errorf("seed %d, disguise %d: %v in [%v, %v]; want %v in [%v, %v]", seed, k, got.Status, got.Lower/money, got.Upper/money, want.Status, want.Lower, want.Upper)
			}
			if got.Certificate != nil {
				if _, err := verify.Result(t.Context(), other, stored(t, got)); err != nil {
					t.Errorf("seed %d, disguise %d: %v", seed, k, err)
				}
			}
			if want.Status == result.Stopped {
				continue
			}
			tried++
			if got.Status == want.Status {
				alike++
			} else {
				stops[fmt.Sprint(randomlp.Kind(seed)%randomlp.Kinds, " ", got.Reason.Cause)]++
			}
		}
	}
	t.Logf("%d models; of the %d whose originals have an answer, %d end alike. The rest stop: %v", *models, tried, alike, stops)
	if alike < tried*9/10 {
		t.Error("too few end alike")
	}
}
