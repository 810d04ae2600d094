package continuation

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/read/lpfile"
	"github.com/shadowlp/shadowlp/internal/solve/shadow"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

// A plan is a file for 8 periods with a cycle of 2, at a discount of 0.5. Demand is 2, 6, 2, 6, …,
// at most 5 can be made in a period, at 2 each, and stock costs 1 and starts at 1.
//
// The best plan makes 2 and 5, and then 3 and 5 forever, which costs 5 + 5 + 0.25·(7+5)/0.75.
type plan struct {
	periods          int
	label            func(t int) string
	weight           func(t int) float64
	unnamed          bool
	first            string // terms that open the objective, and so put their columns first
	cost, rows, more string // further terms, rows and bounds
}

const planValue = 14

func (p plan) text() string {
	if p.periods == 0 {
		p.periods = 8
	}
	if p.label == nil {
		p.label = func(t int) string { return fmt.Sprintf("(%d)", t) }
	}
	if p.weight == nil {
		p.weight = func(t int) float64 { return math.Pow(0.5, float64(t-1)) }
	}
	var cost, rows, bounds strings.Builder
	for t := 1; t <= p.periods; t++ {
		at := p.label(t)
		fmt.Fprintf(&cost, " + %g make%s + %g stock%s", 2*p.weight(t), at, p.weight(t), at)
		if !p.unnamed {
			fmt.Fprintf(&rows, "balance%s: ", at)
		}
		past := "1"
		if t > 1 {
			past = "stock" + p.label(t-1)
		}
		fmt.Fprintf(&rows, "%s + make%s - stock%s = %d\n", past, at, at, 6-4*(t%2))
		fmt.Fprintf(&bounds, "make%s <= 5\n", at)
	}
	return fmt.Sprintf("min %s%s %s\nst\n%s%s\nbounds\n%s%s\nend", p.first, &cost, p.cost, &rows, p.rows, &bounds, p.more)
}

// each writes a text for the periods from first to last, with t for "@" and t+1 for "#".
func each(first, last int, text string) (all string) {
	for t := first; t <= last; t++ {
		all += strings.NewReplacer("@", fmt.Sprint(t), "#", fmt.Sprint(t+1)).Replace(text) + "\n"
	}
	return all
}

func labels(format string, first, step int) func(int) string {
	return func(t int) string { return fmt.Sprintf(format, first+(t-1)*step) }
}

// pairs labels periods by a format of a year, a weekday and a part of either.
func pairs(format string, parts ...string) func(int) string {
	return func(t int) string {
		outer := (t - 1) / len(parts)
		return fmt.Sprintf(format, 2030+outer, time.Weekday(outer + 1).String()[:3], parts[(t-1)%len(parts)])
	}
}

func level(int) float64 { return 1 }

func readText(t *testing.T, text string) (*problem.Finite, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "plan.lp")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	lp, _, err := lpfile.ReadFile(path, lpfile.Options{})
	return lp, err
}

func continueText(t *testing.T, text string) (*Result, error) {
	t.Helper()
	lp, err := readText(t, text)
	if err != nil {
		t.Fatal(err)
	}
	return Continue(lp, Options{Path: "plan.lp", Discount: 0.5, Cycle: 2})
}

func solved(t *testing.T, lp *problem.LP) *shadow.Result {
	t.Helper()
	result, err := shadow.Solve(t.Context(), lp, stages.Options{Tolerance: 1e-9, Periods: 1, MaxHorizon: 2048, Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestContinued(t *testing.T) {
	months := func(t int) string { return fmt.Sprintf("_%d_%02d", 2027+(t+8)/12, (t+8)%12+1) }
	for name, c := range map[string]struct {
		plan
		value   float64
		finding string
	}{
		"discounted":            {plan{}, planValue, "From period 2 it repeats with a cycle of 2. Its costs are discounted"},
		"undiscounted":          {plan{weight: level}, planValue, "not discounted"},
		"discounted from 1":     {plan{weight: func(t int) float64 { return math.Pow(0.5, float64(t)) }}, planValue / 2, "in their money"},
		"rounded":               {plan{weight: func(t int) float64 { return math.Round(1e7*math.Pow(0.5, float64(t-1))/3) / 1e7 }}, planValue / 3.0, "seem rounded"},
		"from 0":                {plan{label: labels("_%d", 0, 1), weight: level}, planValue, "from 0 to 7"},
		"from below 0":          {plan{label: labels("[%d]", -2, 1), weight: level}, planValue, "from -2 to 5"},
		"every fifth year":      {plan{label: labels("(%d)", 2025, 5)}, planValue, "from 2025 to 2060"},
		"months":                {plan{label: months}, planValue, "from 2027-10 to 2028-05"},
		"first days of months":  {plan{label: labels("_2027_%02d_01", 1, 1)}, planValue, "from 2027-01 to 2027-08"},
		"quarters":              {plan{label: func(t int) string { return fmt.Sprintf("(%dQ%d)", 2027+t/4, t%4+1) }}, planValue, "from 2027-Q2 to 2029-Q1"},
		"weeks by date":         {plan{periods: 4, label: labels("_2027_03_%02d", 1, 7)}, planValue, "from 2027-03-01 to 2027-03-22"},
		"other numbers":         {plan{label: labels("2(7,%d,30)", 1, 1)}, planValue, `the 8 in "make2(7,8,30)"`},
		"year and half":         {plan{label: pairs("(%[1]d,%[3]s)", "1", "2")}, planValue, "from 2030 1 to 2033 2"},
		"half and year":         {plan{label: pairs("_%[3]s_%[1]d", "H1", "H2"), unnamed: true}, planValue, "from 2030 H1 to 2033 H2"},
		"year and season":       {plan{label: pairs("(%[1]d,a,'%[3]s')", "wet", "dry"), first: "0 make(2030,a,'dry')"}, planValue, "(in the order wet, dry)"},
		"day and hour":          {plan{label: pairs("(%[2]s,%[3]s)", "0", "12"), first: "0 make(Wed,0)"}, planValue, "from Mon 0 to Thu 12"},
		"two indices or one":    {plan{label: pairs("(%[1]d,%[3]s)", "1", "2"), weight: level}, planValue, `could also be only the 2033`},
		"a pair's start":        {plan{label: pairs("(%[1]d,%[3]s)", "1", "2"), more: "stock(2029,2) = 3"}, planValue, `once: "stock(2029,2)"`},
		"unnamed rows":          {plan{unnamed: true, rows: each(1, 8, "stock(@) <= 9\nstock(@) <= 8")}, planValue, "From period 2"},
		"two cycles":            {plan{periods: 4}, planValue, `nothing to check "balance(3)"`},
		"two cycles, unnamed":   {plan{periods: 4, unnamed: true}, planValue, "nothing to check"},
		"a start column":        {plan{weight: level, more: "stock(0) = 3"}, planValue, `once: "stock(0)"`},
		"a constant":            {plan{cost: "+ 7"}, planValue + 7, "constant 7 is counted once"},
		"a size":                {plan{cost: "+ size", rows: each(1, 8, "make(@) - size <= 0")}, planValue + 5, `the cost of "size" is counted once`},
		"numbered sizes":        {plan{weight: level, cost: "+ size(1) + size(2)", rows: each(1, 8, "make(@) - size(1) <= 0\nstock(@) - size(2) <= 0")}, planValue + 6, `once: "size(1)"`},
		"an early variable":     {plan{weight: level, cost: "+ fee(1) + fee(2)", rows: each(1, 2, "make(@) - fee(@) <= 0")}, planValue + 2 + 2.5, "From period 3"},
		"an early row":          {plan{rows: "launch: stock(1) >= 2"}, planValue + 3 - 1, ""},
		"a lead":                {plan{rows: each(1, 7, "ramp(@): make(#) - make(@) <= 3")}, planValue, ""},
		"a fixed period":        {plan{rows: each(2, 8, "make(@) - make(1) <= 1")}, 12 + 14.0/3, ""},
		"a column past the end": {plan{rows: each(1, 8, "next(#) - stock(@) = 0")}, planValue, "from 1 to 9"},
		"GLPK's ranges":         {plan{rows: each(1, 8, "room(@): stock(@) - ~r_1@ = 0"), more: each(1, 8, "~r_1@ <= 1")}, planValue, "From period 2"},
		"a change on the way":   {plan{more: each(5, 8, "stock(@) <= 4")}, planValue, "From period 5"},
		"an end in both cycles": {plan{periods: 12, more: each(9, 12, "stock(@) <= 4")}, planValue, `only the periods from 9 on repeat, as "stock"`},
	} {
		t.Run(name, func(t *testing.T) {
			result, err := continueText(t, c.text())
			if err != nil {
				t.Fatal(err)
			}
			if got := solved(t, result.LP).Value; !(math.Abs(got-c.value) < 1e-5) {
				t.Errorf("the value is %v, want %v", got, c.value)
			}
			if got := strings.Join(result.Findings, "\n"); !strings.Contains(got, c.finding) {
				t.Errorf("found %s, want %s", got, c.finding)
			}
		})
	}
}

func TestRefused(t *testing.T) {
	var running, square string
	for t := 1; t <= 8; t++ {
		running += fmt.Sprintf("sum(%d): %s >= 0\n", t, each(1, t, "+ make(@)"))
		square += each(1, 8, fmt.Sprintf("+ x(%d,@)", t))
	}
	for want, text := range map[string]string{
		`3 periods, too few`:                            plan{periods: 3}.text(),
		`the row "final", in the last cycle`:            plan{rows: "final: stock(8) >= 1"}.text(),
		`the row "total", in the last cycle`:            plan{rows: "total: " + each(1, 8, "+ make(@)") + "<= 50"}.text(),
		`the row "floor(6)" has no like`:                plan{rows: each(1, 7, "floor(@): stock(@) >= 0")}.text(),
		`the column "buy(6)" has no like`:               plan{rows: each(1, 6, "buy(@) + make(@) >= 3")}.text(),
		`the lower bound is 1 for "stock(8)"`:           plan{more: "stock(8) >= 1"}.text(),
		`the upper bound is 4 for "make(7)"`:            plan{more: "make(7) <= 4"}.text(),
		`the cost of "stock(8)" is -0.99`:               plan{cost: "- stock(8)"}.text(),
		`the cost of "fee(8)" is 1`:                     plan{cost: each(1, 8, "+ fee(@)")}.text(),
		`give --discount 0.25`:                          plan{weight: func(t int) float64 { return math.Pow(0.25, float64(t)) }}.text(),
		`the right side is 8 for "cap(8)", but 6`:       plan{rows: each(1, 8, "cap(@): stock(@) <= @")}.text(),
		`the right side is 8 for "peak(8)", but 6`:      plan{rows: each(1, 8, "peak(@): size >= @")}.text(),
		`is 20000000008 for "cap(8)"`:                   plan{rows: each(1, 8, "cap(@): stock(@) <= 2000000000@")}.text(),
		`the coefficient of "stock(8)"`:                 plan{rows: each(1, 8, "cap(@): @ stock(@) <= 50")}.text(),
		`"sum(8)" reads "make(3)", and "sum(6)" has no`: plan{rows: running}.text(),
		`"ramp(6)" reads "make(7)", and "ramp(8)"`:      plan{rows: each(1, 7, "ramp(@): make(#) - make(@) <= 3") + "ramp(8): - make(8) <= 3"}.text(),
		`"ring(1)" ties the plan to its end`:            plan{rows: "ring(1): stock(1) - stock(8) <= 9\n" + each(1, 7, "ring(#): stock(#) - stock(@) <= 9")}.text(),
		`"make(3)" and "make(03)" are the same`:         plan{cost: "+ make(03)"}.text(),
		`such as "stock(64)", do not show`:              plan{label: func(t int) string { return fmt.Sprintf("(%d)", t*t) }}.text(),
		`such as "x8", do not show`:                     "min " + each(1, 8, "+ x@") + "end",
		`seem to count the columns`:                     "min " + each(1, 12, "+ col@") + "st\n" + each(1, 4, "col@ >= 1") + each(5, 7, "col@ >= 2") + "end",
		`is 4 for "make(2033,1)"`:                       plan{label: pairs("(%[1]d,%[3]s)", "1", "2"), more: "make(2033,1) <= 4"}.text(),
		`the period could be`:                           "min " + square + "end",
	} {
		_, err := continueText(t, text)
		if _, ok := errors.AsType[*diag.Error](err); !ok || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

// FuzzContinue checks that whatever is continued has numbers throughout, and reads no period before the first.
func FuzzContinue(f *testing.F) {
	f.Add(plan{periods: 4}.text(), uint8(1))
	f.Add(plan{periods: 5, unnamed: true, weight: level, rows: each(1, 4, "ramp(@): make(#) - make(@) - size(1) <= 3")}.text(), uint8(0))
	f.Add(plan{periods: 4, label: pairs("(%[1]d,%[3]s)", "wet", "dry")}.text(), uint8(1))
	f.Add(plan{periods: 6, label: pairs("_%[2]s_%[3]s", "1", "2"), more: "stock_Mon_0 = 1"}.text(), uint8(1))
	f.Fuzz(func(t *testing.T, text string, cycle uint8) {
		lp, err := readText(t, text)
		if err != nil {
			return
		}
		result, err := Continue(lp, Options{Discount: 0.5, Cycle: 1 + int(cycle%3)})
		if err != nil {
			return
		}
		terms := result.LP.Objective.Terms
		for _, c := range result.LP.Constraints {
			terms = append(terms, c.Terms...)
		}
		for _, term := range terms {
			if !term.Coef.Finite() || (term.Period(1) < 1 && term.Coef.At(1) != 0) {
				t.Errorf("the term %+v is unsound", term)
			}
		}
	})
}

func TestStemsAreSpelledAsInAModel(t *testing.T) {
	for name, want := range map[string]string{
		"make(chairs,@)": "make[chairs]", "make[@,chairs]": "make[chairs]", "c_e_balance(a_@_b)_": "balance[a_b]", "overtime(@)": "overtime",
		"make_chairs_@": "make_chairs", "x_('a',_@)": "x['a']", "x['@']": "x", "CLASS3.@": "CLASS3", "@_x": "x",
	} {
		before, after, _ := strings.Cut(name, "@")
		if got := (stem{before, after}).String(); got != want {
			t.Errorf("%s is spelled %s, want %s", name, got, want)
		}
	}
}

func TestSerialNumbersAreCutOff(t *testing.T) {
	for names, want := range map[string]string{
		"x(1)#0 x(2)#1 size#2 y_1 y_2": "x(1) x(2) size y_1 y_2",
		"x_1_7 x_2_8 y_1_9":            "x_1 x_2 y_1",
		"C1_x(1) C2_x(2)":              "x(1) x(2)",
		"x#1 x#2":                      "x#1 x#2",
		"x_Jan_1 x_Feb_2":              "x_Jan_1 x_Feb_2",
		"x_1_1 x_1_2 x_2_1":            "x_1_1 x_1_2 x_2_1",
	} {
		if got := strings.Join(withoutSerials(strings.Fields(names)), " "); got != want {
			t.Errorf("%s: got %s, want %s", names, got, want)
		}
	}
}

func TestAnAgeIsNoPartOfThePeriod(t *testing.T) {
	// Two plots swap their crops in each period, and share the water.
	text := "min " + each(1, 8, "+ x(@,1) + 2 x(@,2)") + "st\n" + each(1, 7, "x(#,1) - x(@,2) = 0\nx(#,2) - x(@,1) = 0") + each(1, 8, "x(@,1) + x(@,2) >= 1") + "end"
	result, err := continueText(t, text)
	if err != nil {
		t.Fatal(err)
	}
	if got, want := solved(t, result.LP).Value, (1+2*0.5)/0.75; math.Abs(got-want) > 1e-6 {
		t.Errorf("the value is %v, want %v", got, want)
	}
}
