package sddp_test

import (
	"bytes"
	"cmp"
	"context"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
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
)

var (
	models    = flag.Int("models", 40, "how many random models of each kind to solve")
	firstSeed = flag.Int("seed", 0, "of the first")
)

const tolerance = 1e-8

func compiled(t *testing.T, text string, opts compile.Options) *problem.Model {
	t.Helper()
	m, err := compile.Source("model.shadow", []byte(text), opts)
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	return m
}

// solved gives a model so many rounds, so that a test's length does not depend on the machine.
func solved(t *testing.T, m *problem.Model, opts stages.Options) *result.Result {
	t.Helper()
	const mostSolves = 100_000
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	opts.OnStage = func(stage result.Stage) {
		if stage.Pools.Solves > mostSolves {
			stop()
		}
	}
	opts, _ = opts.Completed()
	r, err := solve.Model(ctx, m, opts)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// stored is a result as it is read back from its file.
func stored(t *testing.T, r *result.Result) *saved.Result {
	t.Helper()
	var text bytes.Buffer
	path := filepath.Join(t.TempDir(), "result.json")
	if err := cmp.Or(report.Result{Result: r}.WriteCertified(&text), os.WriteFile(path, text.Bytes(), 0o600)); err != nil {
		t.Fatal(err)
	}
	read, err := saved.Read(path)
	if err != nil {
		t.Fatal(err)
	}
	return read
}

// A trial is a model with its optimum, as minimized, which something else has found: +Inf if infeasible, and -Inf if unbounded.
type trial struct {
	text    string
	horizon int
	optimum float64
}

// holdAgainst solves random trials, and fails for any claim that is false or that verify refuses. Of the trials that
// have an answer, it wants at least some share to end with it.
func holdAgainst(t *testing.T, share float64, draw func(*rand.Rand) trial) {
	t.Helper()
	counts, began := map[string]int{}, time.Now()
	for seed := *firstSeed; seed < *firstSeed+*models; seed++ {
		c := draw(rand.New(rand.NewPCG(uint64(seed), 7)))
		if math.IsNaN(c.optimum) {
			continue
		}
		m := compiled(t, c.text, compile.Options{Horizon: c.horizon})
		r := solved(t, m, stages.Options{Tolerance: tolerance, Horizon: c.horizon, Threads: 1, Paths: 4, Periods: 3, Terse: true})
		counts[r.Status.String()]++
		counts["all"]++
		got, slack := r.In(m.Goal()), 2e-9*max(1, math.Abs(c.optimum))
		isTrue := got.Lower-slack <= c.optimum && c.optimum <= got.Upper+slack
		if math.IsInf(c.optimum, 0) {
			isTrue = got.Lower <= c.optimum && c.optimum <= got.Upper
		}
		told := fmt.Sprintf("seed %d, horizon %d: %s in [%.12g, %.12g] for %.12g", seed, c.horizon, r.Status, got.Lower, got.Upper, c.optimum)
		switch {
		case !isTrue, r.Status == result.Infeasible && c.optimum < math.Inf(1), r.Status == result.Unbounded && c.optimum > math.Inf(-1),
			r.Reason.Cause == result.CrossedBounds:
			t.Errorf("false: %s\n%s", told, c.text)
		case r.Status == result.Stopped && *models == 1:
			t.Logf("%s\n%s", told, c.text)
		case r.Status == result.Stopped:
			t.Logf("%s, cause %d", told, r.Reason.Cause)
		}
		if r.Status == result.Stopped && math.IsNaN(r.Value) {
			continue
		}
		if _, err := verify.Result(t.Context(), m, stored(t, r)); err != nil {
			t.Errorf("%s: %v\n%s", told, err, c.text)
		}
	}
	t.Log(counts, time.Since(began))
	if answered := counts["all"] - counts["stopped"]; float64(answered) < share*float64(counts["all"]) || answered == 0 {
		t.Errorf("too few have an answer: %v", counts)
	}
}
