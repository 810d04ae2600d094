package whole_test

import (
	"bytes"
	"context"
	"encoding/json"
	"flag"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp"
	"github.com/shadowlp/shadowlp/internal/model/result"
)

var (
	models    = flag.Int("models", 40, "how many random models each test solves")
	firstSeed = flag.Int("seed", 0, "that of the first")
)

// A trial is a file with what is known of it.
type trial struct {
	name, text string
	horizon    int
	optimum    float64 // as minimized: +Inf if there is no plan, -Inf if it is unbounded, and NaN if not known
	sign       float64
	fails      int // the first period that no plan gets through, if that is known
}

// mostStages ends a solve that will not close soon.
const mostStages = 24

// solved solves a file, and verifies what that saves.
func solved(t *testing.T, name, text string, horizon int, opts shadowlp.Options) *shadowlp.Result {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	lo.Must0(os.WriteFile(path, []byte(text), 0o600))
	model, err := shadowlp.Open(t.Context(), path, shadowlp.LoadOptions{Horizon: horizon})
	if err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	stages := 0
	opts.OnStage = func(shadowlp.Stage) {
		if stages++; stages == mostStages {
			cancel()
		}
	}
	r, err := shadowlp.Solve(ctx, model, opts)
	if err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	if r.Status != shadowlp.Stopped || !math.IsInf(r.Lower, 0) || !math.IsInf(r.Upper, 0) {
		lo.Must0(r.Save(path + ".json"))
		if _, err := shadowlp.Verify(t.Context(), model, path+".json"); err != nil {
			t.Errorf("%v in\n%s", err, text)
		}
	}
	return r
}

// holdAgainst fails for any false bound, or if less than some share of the trials end with an answer.
func holdAgainst(t *testing.T, share, tolerance float64, draw func(*rand.Rand) trial) {
	ends := map[shadowlp.Status]int{}
	for seed := *firstSeed; seed < *firstSeed+*models; seed++ {
		c := draw(rand.New(rand.NewPCG(uint64(seed), 17)))
		if math.IsNaN(c.optimum) {
			continue
		}
		r := solved(t, c.name, c.text, c.horizon, shadowlp.Options{Tolerance: tolerance, Threads: 1})
		lower, upper := min(c.sign*r.Lower, c.sign*r.Upper), max(c.sign*r.Lower, c.sign*r.Upper)
		slack := 1e-9 * max(1, min(math.Abs(c.optimum), 1e12)) * lo.Ternary(c.name == "model", 1.0, 1000)
		isFalse := lower > c.optimum+slack || upper < c.optimum-slack
		switch r.Status {
		case shadowlp.Infeasible:
			isFalse = !math.IsInf(c.optimum, 1) || c.fails > 0 && failing(r) != 0 && failing(r) != c.fails
		case shadowlp.Unbounded:
			isFalse = !math.IsInf(c.optimum, -1)
		case shadowlp.Stopped:
			t.Logf("seed %d: stopped in [%.12g, %.12g] for %.12g: %s", seed, lower, upper, c.optimum, r.Reason)
		default:
		}
		if ends[r.Status]++; isFalse {
			t.Errorf("seed %d, horizon %d: %s in [%.12g, %.12g] for %.12g, failing in %d:\n%s", seed, c.horizon, r.Status, lower, upper, c.optimum, c.fails, c.text)
		}
	}
	if t.Log(ends); float64(ends[shadowlp.Stopped]) > (1-share)*float64(*models) || ends[shadowlp.Optimal] < *models/4 {
		t.Error("too few have an answer")
	}
}

// document is the part of a result's JSON that its fields leave out.
type document struct {
	Infeasible  struct{ Period int }
	Certificate result.Certificate
}

func documentOf(r *shadowlp.Result) (d document) {
	var text bytes.Buffer
	lo.Must0(r.WriteJSON(&text))
	lo.Must0(json.Unmarshal(text.Bytes(), &d))
	return d
}

func failing(r *shadowlp.Result) int { return documentOf(r).Infeasible.Period }
