package shadow

import (
	"testing"

	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

// A battery is filled at the price 1 and emptied at 3, as far as its rate and its health allow.
const wearingBattery = `discount 0.9999; var health{t} >= 0, start 10; var level{t} >= 0, start 0;
	var charge{t} >= 0, <= 6; var draw{t} >= 0, start 0; maximize gain{t}: (if t mod 2 = 0 then 3 else 1) * (draw[t] - charge[t]);
	s.t. keep{t}: level[t] = level[t-1] + charge[t] - draw[t];
	s.t. wear{t}: health[t] = health[t-1] - 0.0001*draw[t]; s.t. full{t}: level[t] <= health[t];`

func wearingBatteryOptimum() (value float64) {
	for health, weight := 10.0, 1.0; weight > 1e-12; weight *= 0.9999 * 0.9999 {
		drawn := min(6, health)
		value, health = value+weight*drawn*(3*0.9999-1), health-0.0001*drawn
	}
	return value
}

// solveCountingStretches also returns how many stages went over stretches.
func solveCountingStretches(t *testing.T, text string, opts stages.Options) (found *Result, count int) {
	t.Helper()
	opts.OnStage = func(stage result.Stage) {
		if stage.Note == overStretches {
			count++
		}
	}
	return mustSolve(t, compiled(t, text), opts), count
}

func TestSlowDriftGoesOverStretches(t *testing.T) {
	opts, want := defaults(), wearingBatteryOptimum()
	opts.Tolerance = 1e-4
	found, count := solveCountingStretches(t, wearingBattery, opts)
	if found.Status != result.Optimal || count == 0 || found.Lower > want || found.Upper < want || len(found.Warnings) > 0 {
		t.Errorf("found %+v in %d stages over stretches, want %v", found.Outcome, count, want)
	}
	opts.Threads = 2
	if again, _ := solveCountingStretches(t, wearingBattery, opts); again.Lower != found.Lower || again.Upper != found.Upper {
		t.Errorf("two threads find %+v, and one %+v", again.Outcome, found.Outcome)
	}
}

// The presolve gives such a model more variables than its plan may have.
func TestStretchesKeepToTheModelAsWritten(t *testing.T) {
	opts := defaults()
	opts.Tolerance = 1e-2
	text := wearingBattery + `s.t. heat{k in 1..3, t}: sum{s in t-11..t} draw[s] + k*charge[t] <= 60;`
	lp := compiled(t, text)
	if len(newRun(lp, opts).model.Variables) == len(lp.Variables) {
		t.Fatal("the presolve adds no variable")
	}
	found, count := solveCountingStretches(t, text, opts)
	if found.Status != result.Optimal || count == 0 || found.Plan.Width != len(lp.Variables) || found.Prices.Rows.Width != len(lp.Constraints) {
		t.Errorf("found %+v in %d stages over stretches, with %d variables", found.Outcome, count, found.Plan.Width)
	}
}

func TestHeadTooShortForTheDriftEndsWithItsBounds(t *testing.T) {
	opts, want := defaults(), wearingBatteryOptimum()
	opts.Tolerance, opts.MaxHorizon = 1e-3, 8000
	found, count := solveCountingStretches(t, wearingBattery, opts)
	if found.Reason.Cause != result.HorizonLimit || count == 0 || found.Lower > want || found.Upper < want || found.Plan.Head > opts.MaxHorizon {
		t.Errorf("found %+v in %d stages over stretches, want %v", found.Outcome, count, want)
	}
}

func TestBoundsThatMeetSoonNeedNoStretches(t *testing.T) {
	found, count := solveCountingStretches(t, `discount 0.99999; var stock{t} >= 0, start 300; var buy{t} >= 0;
		minimize cost{t}: buy[t] + 0.001*stock[t]; s.t. balance{t}: stock[t] = stock[t-1] + buy[t] - 1;`, defaults())
	if found.Status != result.Optimal || count > 0 {
		t.Errorf("found %+v in %d stages over stretches", found.Outcome, count)
	}
}
