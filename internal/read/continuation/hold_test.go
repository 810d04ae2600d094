package continuation

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/read/compile"
	"github.com/shadowlp/shadowlp/internal/solve/closure"
)

const growing = `discount 0.9;
param demand{t} := [2, 6, 3] then repeat 3 grow 1.1;
param room{t} := 4 + 0.05 * t;
param kept{t} := 0.9 + 0.001 * t;
param wage{t} := 2 * 1.01^t;
param rent{t} := %s;
var make{t} >= 0, <= room[t], start 0;
var stock{t} >= 0, start 1;
var buy{t} >= 0;
minimize cost{t}: wage[t] * (make[t] + 4 * buy[t]) + rent[t] * stock[t];
s.t. balance{t}: stock[t] = kept[t] * stock[t-1] + make[t-2] + buy[t] - demand[t];
s.t. ramp{t}: make[t+1] <= make[t] + room[t] / 2;
s.t. safety{t: t > 6}: stock[t] >= 0.1 * demand[t];`

func compiled(t *testing.T, rent, holdAfter string) *problem.LP {
	t.Helper()
	m, err := compile.Source("growing.shadow", fmt.Appendf(nil, growing, rent), compile.Options{HoldAfter: holdAfter})
	if err != nil {
		t.Fatal(err)
	}
	return m.Problem.(*problem.LP)
}

func exported(t *testing.T, rent string, isDiscounted bool) *problem.Finite {
	t.Helper()
	program, err := closure.Analyze(compiled(t, rent, "")).Truncation(20)
	if err != nil {
		t.Fatal(err)
	}
	lp := program.Finite()
	for j := 0; !isDiscounted && j < lp.Cols.Len(); j++ {
		lp.Cols.Cost[j] /= math.Pow(0.9, float64(program.ColTiming.Period[j]-1))
	}
	return lp
}

func TestHeldFileIsTheHeldModel(t *testing.T) {
	for rent, isGuess := range map[string]bool{"0.3": false, "0.3 * 1.02^t": true} {
		for _, isDiscounted := range []bool{true, false} {
			for _, after := range []string{"9", "13", "19"} {
				found, err := Continue(exported(t, rent, isDiscounted), Options{Discount: 0.9, Cycle: 3, HoldAfter: after})
				if err != nil {
					t.Fatal(err)
				}
				got, want := solved(t, found.LP).Value, solved(t, compiled(t, rent, after)).Value
				if !(math.Abs(got-want) <= 1e-8*want) || strings.Contains(fmt.Sprint(found.Findings), "no cost is constant") != isGuess {
					t.Errorf("rent %s, discounted %v, held after %s: got %v, want %v, after %q", rent, isDiscounted, after, got, want, found.Findings)
				}
			}
		}
	}
}

func TestWhatAHoldCannotRepeat(t *testing.T) {
	for after, want := range map[string]string{
		"":     "data that grow need --hold-after",
		"2":    "less than one cycle",
		"4":    "hold after period 5 or later",
		"6":    `the held cycle has no like of "safety`,
		"21":   "lies beyond period 20",
		"soon": "no period is called that",
	} {
		found, err := Continue(exported(t, "0.3", true), Options{Discount: 0.9, Cycle: 3, HoldAfter: after})
		said := fmt.Sprint(err)
		if err == nil {
			said = fmt.Sprint(found.Findings)
		}
		if !strings.Contains(said, want) {
			t.Errorf("held after %q: %s", after, said)
		}
	}
}

func TestHoldRefusesARunningSum(t *testing.T) {
	var rows, sum string
	for period := 1; period <= 8; period++ {
		sum += fmt.Sprintf(" + make(%d)", period)
		rows += fmt.Sprintf("total(%d): %s <= %d\n", period, sum, 9*period)
	}
	lp, err := readText(t, plan{rows: rows}.text())
	if err != nil {
		t.Fatal(err)
	}
	if _, err := Continue(lp, Options{Discount: 0.5, Cycle: 2, HoldAfter: "6"}); err == nil || !strings.Contains(err.Error(), "has no such term") {
		t.Errorf("got %v", err)
	}
}
