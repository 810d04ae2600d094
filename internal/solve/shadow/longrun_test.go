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

func TestTheWayToTheLongRunIsAddedOnlyWhereItMayHelp(t *testing.T) {
	follows := func(text string, isConfirmed bool) (isAdded bool) {
		c := strategy{run: newRun(compiled(t, text), defaults())}
		for head := 8; head <= 32; head *= 2 {
			if c.last.lower, c.last.lowerProof = lowerOf(t, c.run, closure.Layout{Head: head, Cycle: 1}); !isConfirmed {
				c.last.lowerProof = nil
			}
			next := closure.Layout{Cycle: 1}
			c.addRatchets(&next, c.last.lower)
			isAdded = isAdded || next.Ratchets
		}
		return isAdded
	}
	if ratchet, unconfirmed, ramp := follows(well+evenDraw, true), follows(well+evenDraw, false), follows(woods, true); !ratchet || unconfirmed || ramp {
		t.Errorf("added for a ratchet: %v; after prices that failed: %v; for a limit on the change either way: %v", ratchet, unconfirmed, ramp)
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

// The offsets add up to 0 only within rounding, so the way to the long run is a ray that may seem to gain.
func TestRoundingDoesNotMakeTheWayUnbounded(t *testing.T) {
	lp := compiled(t, `discount 0.8; set AGE := 1..8;
		param yield{AGE} := [0, 10, 60, 140, 215, 270, 305, 325]; param now{AGE} := [50, 80, 20, 0, 40, 150, 260, 400];
		param offset{t} := [1/3, 5/7, 2/9, 11/13, 0.3] then repeat;
		var stand{a in AGE, t} >= 0, start now[a]; var cut{AGE, t} >= 0;
		let wood{t} := sum{a in AGE} yield[a] * cut[a,t];
		maximize income{t}: 30 * wood[t] - 900 * sum{a in AGE} cut[a,t];
		s.t. have{a in AGE, t}: cut[a,t] <= stand[a,t-1];
		s.t. plant{t}: stand[1,t] = sum{a in AGE} cut[a,t];
		s.t. grow{a in 2..7, t}: stand[a,t] = stand[a-1,t-1] - cut[a-1,t];
		s.t. old{t}: stand[8,t] = stand[7,t-1] - cut[7,t] + stand[8,t-1] - cut[8,t];
		s.t. even{t: t > 1}: wood[t] - offset[t] >= wood[t-1] - offset[t-1];`)
	r := newRun(lp, defaults())
	for head := 76; head < 80; head++ {
		if lower, proof := lowerOf(t, r, closure.Layout{Head: head, Cycle: 5, Ratchets: true}); proof == nil {
			t.Errorf("head %d: no prices, and the status %v", head, lower.Status)
		}
	}
}
