package shadow

import (
	"fmt"
	"math"
	"testing"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/finite/refine"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/solve/closure"
	"github.com/shadowlp/shadowlp/internal/testing/randomlp"
)

func lowerOf(t *testing.T, r *run, layout closure.Layout) (solved, *check.Proof) {
	t.Helper()
	lower, err := r.solveLower(t.Context(), layout, refine.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return lower, r.provePrices(t.Context(), lower, solved.prices)
}

// An upper closure knows nothing of the long run, and with a long head its plan is all but optimal.
func TestBoundsOnRatchetsLieJustBelowALongPlan(t *testing.T) {
	t.Parallel()
	var tried, confirmed, tight, gained int
	for seed := range *models {
		text := randomlp.Ratchet(seed)
		r := newRun(compiled(t, text), defaults())
		cycle := r.model.RatchetCycle(8, 12)
		upper, err := r.solveUpper(t.Context(), closure.Layout{Head: 60, Cycle: cycle}, closures{}, handover{})
		if err != nil {
			t.Fatal(err)
		}
		if upper.proof == nil {
			continue
		}
		_, cost := check.Bounds(nil, upper.proof)
		gapOf := func(layout closure.Layout) float64 {
			lower, proof := lowerOf(t, r, layout)
			least, _ := check.Bounds(proof, nil)
			if !lower.optimal() || max(least, lower.Value) > cost+1e-11*math.Abs(cost) {
				t.Errorf("seed %d, %+v: %v at %v, which proves %v, but a plan costs %v\n%s", seed, layout, lower.Status, lower.Value, least, cost, text)
			}
			if tried++; proof != nil && least > lower.Value-1e-9*math.Abs(cost) {
				confirmed++
			}
			return (cost - least) / math.Abs(cost)
		}
		for k := range 3 {
			gapOf(closure.Layout{Head: r.model.MinHead + k, Cycle: r.model.Cycle * (1 + k), Ratchets: true, PriceModes: []float64{0.7, 1.1}[:k]})
		}
		if gap := gapOf(closure.Layout{Head: 40, Cycle: cycle, Ratchets: true}); gap < 1e-4 {
			if tight++; gapOf(closure.Layout{Head: 40, Cycle: cycle}) > 100*gap {
				gained++
			}
		}
	}
	summary := fmt.Sprintf("of %d models %d are tight and %d gain; %d of %d bounds are confirmed", *models, tight, gained, confirmed, tried)
	if t.Log(summary); tight < int(*models)*9/10 || gained < int(*models)/2 || confirmed < tried*97/100 {
		t.Error("that is too few")
	}
}

// A well that is recharged by 2 a period can yield no more than that, if the yield may never fall.
const well = `discount 0.9; var water{t} >= 0, start 100; var draw{t} >= 0; maximize use{t}: draw[t];
	subject to level{t}: water[t] = water[t-1] + 2 - draw[t];`

const evenDraw = "subject to even{t: t > 1}: draw[t] >= draw[t-1];"

func TestARatchetIsFoundHoweverItIsWritten(t *testing.T) {
	for _, rule := range []string{
		evenDraw,
		"var rise{t} >= 0; subject to even{t: t > 1}: draw[t] = draw[t-1] + rise[t];",
		"var last{t}, start 0; subject to copy{t}: last[t] = draw[t]; subject to even{t}: draw[t] >= last[t-1];",
	} {
		opts := defaults()
		opts.MaxHorizon = 128
		if found := mustSolve(t, compiled(t, well+rule), opts); found.Status != result.Optimal || !near(found.Value, 20, 1e-9) {
			t.Errorf("%s: got %+v", rule, found.Outcome)
		}
	}
}

func TestAModelWithoutRatchetsGetsNoWayToTheLongRun(t *testing.T) {
	m := newRun(compiled(t, woods), defaults()).method().(*closing)
	for head := 8; head <= 32; head *= 2 {
		lower, _ := lowerOf(t, m.run, closure.Layout{Head: head, Cycle: 1})
		next := closure.Layout{Cycle: 1}
		if m.strategy.addRatchets(&next, lower); next.Ratchets {
			t.Errorf("a limit on the change either way is taken for a ratchet at %d periods", head)
		}
	}
}

// A step up in period s lowers every earlier draw by as much.
func TestEachReportedPriceOfARatchetIsItsOwn(t *testing.T) {
	opts := defaults()
	opts.Periods = 50
	found := mustSolve(t, compiled(t, well+evenDraw), opts)
	for s := 2; s <= opts.Periods; s++ {
		if got, want := found.Prices.Rows.Period(s)[1], 10*(math.Pow(0.9, float64(1-s))-1); !near(got, want, 1e-8) {
			t.Fatalf("period %d has the price %v, want %v", s, got, want)
		}
	}
}

func TestRegretsCountThePlansDistanceFromTheLimit(t *testing.T) {
	r := newRun(compiled(t, `discount 0.9; var draw{t} >= 0; var water{t} >= 0, start 100; maximize use{t}: draw[t];
		subject to level{t}: water[t] <= water[t-1] + 2 - draw[t];`+evenDraw), defaults())
	lower, proof := lowerOf(t, r, closure.Layout{Head: 16, Cycle: 1, Ratchets: true})
	timid := &problem.Schedule{Width: 2, Head: 16, Cycle: 1}
	for range 17 {
		timid.Values = append(timid.Values, 1, 100)
	}
	for k, regret := range r.regrets(lower, lower, timid, proof.Prices) {
		if regret < 10-1e-9 {
			t.Errorf("from period %d the plan loses 10, not %v", k+1, regret)
		}
	}
}
