package report_test

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/shadowlp/shadowlp/internal/read/compile"
	"github.com/shadowlp/shadowlp/internal/report"
	"github.com/shadowlp/shadowlp/internal/report/chart"
	"github.com/shadowlp/shadowlp/internal/solve"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

func solvedFrom(t *testing.T, from, text string) report.Result {
	t.Helper()
	model, err := compile.Source("m.shadow", []byte(text), compile.Options{From: from})
	if err != nil {
		t.Fatal(err)
	}
	r, err := solve.Model(t.Context(), model, stages.Options{Tolerance: 1e-9, Periods: 8, MaxHorizon: 1000, Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	return report.Result{Result: r}
}

func TestTheCycleIsMarkedInAPlanThatBeginsLater(t *testing.T) {
	r := solvedFrom(t, "3", `discount 0.9;
		param need{t} := [9, 9, 9, 9, 1, 2, 3] then repeat 3;
		var x{t} >= need[t];
		minimize total{t}: x[t];`)
	plot := r.PlanFigures()[0].Chart.(chart.Plot)
	if shaded := plot.Spans[0]; !slices.Equal(plot.X.Labels[shaded.From:shaded.To], []string{"5", "6", "7"}) {
		t.Errorf("%+v of %q is shaded, want periods 5 to 7", shaded, plot.X.Labels)
	}
	if got, want := plot.Series[0].Values, []float64{9, 9, 1, 2, 3, 1, 2, 3}; !slices.Equal(got, want) {
		t.Errorf("drew %v, want %v", got, want)
	}
}

// checkMap holds each cell of a map with numbered axes against a formula.
func checkMap(t *testing.T, figure chart.Figure, want func(x, y int) int, start [2]int) {
	t.Helper()
	drawn := figure.Chart.(chart.Map)
	for row, cells := range drawn.Cells {
		for column, cell := range cells {
			x, _ := strconv.Atoi(drawn.X.Labels[column])
			y, _ := strconv.Atoi(drawn.Y.Labels[row])
			if cell.Text != strconv.Itoa(want(x, y)) || cell.Ringed != (start == [2]int{x, y}) {
				t.Errorf("at %s = %d and %s = %d: %+v, want %d", drawn.X.Title, x, drawn.Y.Title, y, cell, want(x, y))
			}
		}
	}
}

func TestAPolicyMapOfOneStateGoesByPeriod(t *testing.T) {
	r := solvedFrom(t, "2", `discount 0.9;
		state s in 1..4, start 3;
		action a in 0..9;
		next s := s;
		minimize total{t}: abs(a - 2 * s - t mod 2);`)
	checkMap(t, r.PolicyFigures()[0], func(period, s int) int { return 2*s + period%2 }, [2]int{2, 3})
}

func TestAPolicyMapOfThreeStatesPassesThroughTheStart(t *testing.T) {
	r := solvedFrom(t, "", `discount 0.9;
		state few in 0..1, start 1;
		state most in 0..4, start 3;
		state some in 0..2, start 0;
		action a in -30..30;
		next few := few; next most := most; next some := some;
		minimize total{t}: abs(a - 20 * few - most + 10 * some - 1);`)
	checkMap(t, r.PolicyFigures()[0], func(most, some int) int { return 21 + most - 10*some }, [2]int{3, 0})
}

func TestASweepIsDrawnAcrossItsWidestSetting(t *testing.T) {
	sweep := report.Sweep{Names: []string{"x", "k"}}
	for _, x := range []float64{5, 1, 2} {
		for _, k := range []float64{10, 100} {
			set := report.Record{{Name: "x", Value: report.Atom{Number: x}}, {Name: "k", Value: report.Atom{Number: k}}}
			sweep.Rows = append(sweep.Rows, report.SweepRow{Set: set, Status: "optimal", Value: report.Number(k * x)})
		}
	}
	sweep.Rows[0].Status = "stopped"
	plot := sweep.ValueFigure().Chart.(chart.Plot)
	got := fmt.Sprint(plot.X.At, plot.Series[0].Values, plot.Series[1].Values)
	if want := fmt.Sprint([]float64{1, 2, 5}, []float64{10, 20, math.NaN()}, []float64{100, 200, 500}); got != want {
		t.Errorf("drew %s, want %s", got, want)
	}
}

func TestTheTextShowsTheBoundPriceOfACapacityUnderChance(t *testing.T) {
	r := solvedFrom(t, "", `discount 0.5;
		random rain{t} ~ discrete{k in 1..2} 0.5;
		var idle{t} >= 0;
		var sell{t} >= 0, <= 3;
		maximize total{t}: rain[t] * sell[t] - idle[t];`)
	var text strings.Builder
	if err := r.WriteText(&text, 200); err != nil {
		t.Fatal(err)
	}
	if _, prices, _ := strings.Cut(text.String(), "Bound prices"); !strings.Contains(prices, "\nsell ") || strings.Contains(prices, "\nidle ") {
		t.Errorf("the bound prices are%s, want those of sell alone", prices)
	}
}
