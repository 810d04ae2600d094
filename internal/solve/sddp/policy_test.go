package sddp_test

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"testing"

	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/read/compile"
	"github.com/shadowlp/shadowlp/internal/report"
	"github.com/shadowlp/shadowlp/internal/solve"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
	"github.com/shadowlp/shadowlp/internal/study/compare"
	"github.com/shadowlp/shadowlp/internal/study/verify"
)

func file(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func caseNamed(t *testing.T, name string) string {
	t.Helper()
	return file(t, "../../cli/testdata/cases/random/"+name+".shadow")
}

const rainOptimum = 572.952939369

func TestThreadsChangeNothing(t *testing.T) {
	t.Parallel()
	m := compiled(t, file(t, "../../../bench/models/cascade.shadow"), compile.Options{Set: []compile.Assignment{{Name: "dams", Value: "3"}}})
	var texts [2]bytes.Buffer
	for k, threads := range []int{1, 3} {
		r := solved(t, m, stages.Options{Tolerance: 0.4, Threads: threads, Paths: 50, Terse: true})
		r.Seconds = 0
		if err := (report.Result{Result: r}).WriteCertified(&texts[k]); err != nil || r.Status != result.Optimal {
			t.Fatal(r.Status, err)
		}
	}
	if !bytes.Equal(texts[0].Bytes(), texts[1].Bytes()) {
		t.Error("the results differ")
	}
}

// The estimate comes from Bellman residuals. Adding up the costs of long paths is another way to it.
func TestTheEstimateIsWhatThePolicyCosts(t *testing.T) {
	t.Parallel()
	m := compiled(t, caseNamed(t, "random-price"), compile.Options{Set: []compile.Assignment{{Name: "discount", Value: "0.8"}}})
	r := solved(t, m, stages.Options{Tolerance: 0.9, Periods: 60, Paths: 3000})
	const plainError = 0.15 // of that many paths
	e := r.Chance.Estimate
	if r.Gap() < 0.02 || e.Error > plainError || math.Abs(e.Value-r.Chance.Spent) > 4*plainError {
		t.Errorf("at a gap of %g the estimate is %+v, and the paths cost %g", r.Gap(), e, r.Chance.Spent)
	}
}

// Ordering up to the mean demand of 10 leaves 30/11 held and as much owed, and ordering up to 18 leaves 90/11 and 2/11.
func TestPlanningOnMeansCostsWhatTheNewsvendorLoses(t *testing.T) {
	t.Parallel()
	opts, _ := stages.Options{Tolerance: 1e-8}.Completed()
	c, err := compare.Means(t.Context(), compiled(t, caseNamed(t, "base-stock"), compile.Options{}), opts)
	if err != nil {
		t.Fatal(err)
	}
	if want := (300.0/11-108.0/11)/0.01 - 4*8; math.Abs(c.Cost-want) > 1e-6*want || math.Abs(c.Rival.Value-3988) > 1 {
		t.Errorf("it costs %g ± %g and foresees %g; want %g", c.Cost, c.CostError, c.Rival.Value, want)
	}
}

// The price of a row is the slope of the optimum.
func TestThePriceOfWaterIsWhatMoreWouldSave(t *testing.T) {
	t.Parallel()
	at := func(level string) *result.Result {
		given := []compile.Assignment{{Name: "weather", Value: "dry"}, {Name: "shower", Value: "0"}}
		opts := compile.Options{Given: given, Set: []compile.Assignment{{Name: "level", Value: level}, {Name: "discount", Value: "0.7"}}}
		return solved(t, compiled(t, caseNamed(t, "wet-and-dry"), opts), stages.Options{Tolerance: 1e-9, Periods: 1, Paths: 1})
	}
	less, more := at("6.4"), at("6.6")
	if slope, price := (more.Value-less.Value)/0.2, less.Prices[0].Values[0]; slope > -1 || math.Abs(price-slope) > 1e-5 {
		t.Errorf("the price is %g, and the slope %g", price, slope)
	}
}

func TestAResumedSolveGoesOnFromItsBounds(t *testing.T) {
	t.Parallel()
	m := compiled(t, caseNamed(t, "wet-and-dry"), compile.Options{})
	first := solved(t, m, stages.Options{Tolerance: 1e-3, Terse: true})
	second := solved(t, m, stages.Options{Tolerance: 1e-3, Terse: true, Resume: stored(t, first).Certificate})
	if second.Stages != 1 || first.Stages < 3 || second.Lower < first.Lower-1e-9 || second.Upper > first.Upper+1e-9 || second.Lower > rainOptimum || second.Upper < rainOptimum {
		t.Errorf("%d rounds to %+v, and then %d to %+v", first.Stages, first.Outcome, second.Stages, second.Outcome)
	}
}

func TestAStoppedSolveKeepsItsPolicy(t *testing.T) {
	t.Parallel()
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	opts, _ := stages.Options{OnStage: func(result.Stage) { stop() }}.Completed()
	m := compiled(t, caseNamed(t, "wet-and-dry"), compile.Options{})
	r, err := solve.Model(ctx, m, opts)
	if err != nil || r.Status != result.Stopped || len(r.Plan) == 0 || !(r.Lower < rainOptimum && rainOptimum < r.Upper) {
		t.Fatalf("%+v, %v", r.Outcome, err)
	}
	if _, err := verify.Result(t.Context(), m, stored(t, r)); err != nil {
		t.Error(err)
	}
}

// edit changes one thing in a side's evidence.
func edit(r *rand.Rand, p *result.StoredPolicy) {
	e, other := &p.Elements[r.IntN(len(p.Elements))], r.IntN(len(p.Elements))
	nudged := func(x float64) float64 {
		return []float64{0, -x, x * 1.5, x * 0.5, x + 1, x - 1, x * (1 - 1e-6), 1e20, math.NaN()}[r.IntN(9)]
	}
	switch kind := r.IntN(8); {
	case kind == 0:
		e.Cone = !e.Cone
	case kind == 1:
		e.Lift = !e.Lift
	case kind == 2:
		e.Node = p.Elements[other].Node
	case kind == 3 && len(e.Refs) > 0:
		e.Refs[r.IntN(len(e.Refs))] = int32(other)
	case kind == 4 && len(e.Vector) > 0:
		k := r.IntN(len(e.Vector))
		e.Vector[k] = nudged(e.Vector[k])
	case kind == 5:
		e.Steps = e.Steps[:r.IntN(len(e.Steps))]
	case kind == 6:
		p.Start = other
	case len(e.Steps) > 10:
		at := e.Steps[2+r.IntN(len(e.Steps)-9):]
		binary.LittleEndian.PutUint64(at, math.Float64bits(nudged(math.Float64frombits(binary.LittleEndian.Uint64(at)))))
	}
}

// Each certificate gets a claim that is just false, values that suit it, and some random edits.
func TestNoEditedCertificateProvesAFalseBound(t *testing.T) {
	t.Parallel()
	for name, optimum := range map[string]float64{"keep-or-sell": -30.6, "rare-peak": 203.0807785235, "base-stock": 5001.818181818} {
		m := compiled(t, caseNamed(t, name), compile.Options{})
		honest := solved(t, m, stages.Options{Tolerance: 1e-9, Terse: true, Paths: 1})
		r := rand.New(rand.NewPCG(1, uint64(len(name))))
		for trial := range 5 * *models {
			forged, beyond := stored(t, honest), 1e-6*math.Abs(optimum)
			claim, side := &forged.Lower, forged.Certificate.Cuts
			if trial%2 == 0 {
				claim, side, beyond = &forged.Upper, forged.Certificate.Points, -beyond
			}
			forged.Status, forged.Lower, forged.Upper, forged.Gap = "stopped", nil, nil, nil
			*claim, forged.Value = new(optimum+beyond), new(optimum+beyond)
			for k := range side.Elements {
				if !side.Elements[k].Cone {
					side.Elements[k].Value += 2 * beyond
				}
			}
			for range trial / 2 % 4 {
				edit(r, side)
			}
			if _, err := verify.Result(t.Context(), m, forged); !isWrong(err) {
				t.Fatalf("%s, trial %d: %v", name, trial, err)
			}
		}
	}
}

func isWrong(err error) bool {
	_, is := errors.AsType[verify.Wrong](err)
	return is
}

// The evidence for one model's end is held against another, which has an optimum.
func TestEvidenceOfNoOptimumHoldsOnlyForItsOwnModel(t *testing.T) {
	t.Parallel()
	for name, setting := range map[string]compile.Assignment{"herd": {Name: "good", Value: "1.5"}, "rare-peak": {Name: "capacity", Value: "5"}} {
		m, sound := compiled(t, caseNamed(t, name), compile.Options{Set: []compile.Assignment{setting}}), compiled(t, caseNamed(t, name), compile.Options{})
		evidence := stored(t, solved(t, m, stages.Options{}))
		if _, err := verify.Result(t.Context(), m, evidence); err != nil || evidence.Value != nil {
			t.Errorf("%s is %s: %v", name, evidence.Status, err)
		}
		if _, err := verify.Result(t.Context(), sound, evidence); !isWrong(err) {
			t.Errorf("%s is taken for %s: %v", name, evidence.Status, err)
		}
	}
}
