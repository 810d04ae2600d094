// Package result holds the types that solvers fill in and reports format.
package result

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// Format is the version of a stored result.
const Format = 1

// A Result is all that a solve found, in the model's own sense.
type Result struct {
	Outcome
	Effort
	Kind      problem.Kind // "" if the run stopped before its file was read
	Sense     problem.Sense
	Discount  float64 // 0 if the problem has no periods
	Truncated bool    // the problem solved was a plain truncation
	Seconds   float64
	History   []Stage

	Title string   // the name of the file that was solved
	Flags []string // those that shaped the problem

	Skipped   int                 // the model's periods before the first of the plan
	Past      []problem.PastValue // what a later plan could need of those
	Periods   []string            // a label for each reported period
	Plan      Lines
	Tentative bool   // the plan is not known to go on forever
	Cycle     *Cycle // nil unless it is known to repeat
	// WholeCycle, if not nil, is the same plan with more periods: to the end of its first cycle.
	// Only the reported periods are proved optimal in their own money, and sure to have their ties marked.
	WholeCycle *Result

	Totals Lines // of the lets; each is a single value

	// Of a linear program.
	Prices, BoundPrices Lines
	Limits              []Limit    // the bound prices again, by the bound that they belong to
	ValueBy             Milestones // nil if there is no whole plan, or it has no costs
	Unmoved             *Stage     // of a stopped run: the number and horizon of the stage since which its reported decisions have not moved
	IsWhole             bool       // some variables take whole numbers, and the prices are those with them fixed
	TiesKnown           bool       // alternative optima were looked for

	Chance Chance // of a stochastic program

	// Of a decision process.
	Policy   Policy
	Decision *Decision // nil if there is no plan
	Forecast bool      // the bounds hold for every future, and the plan is for the middle one
	Average  bool      // the value is the gain per period
	Bias     float64   // under an average: that of the start, or NaN

	Conflict Conflict // of an infeasible problem
	Ray      []string // of an unbounded one: the variables that move

	Certificate *Certificate // nil if the solve was abandoned
}

// Unread is the result of a run that was stopped before its file was read.
func Unread(reason Reason) *Result {
	r := &Result{Outcome: Unsolved()}
	r.Stop(reason)
	return r
}

// IsRounded reports whether the plan keeps to whole numbers in the end by rounding up.
func (r *Result) IsRounded() bool { return r.Certificate != nil && r.Certificate.RoundUp != nil }

// Effort is how far a solve went.
type Effort struct {
	Horizon, Stages, Pivots int
	Nodes                   int // of the searches for whole numbers
	Pools                   Pools
}

// A Period is one of the model's, by its number and its label.
type Period struct {
	Number int
	Label  string
}

func (t Period) String() string {
	if number := strconv.Itoa(t.Number); t.Label != number {
		return fmt.Sprintf("%s (period %s)", t.Label, number)
	}
	return "period " + t.Label
}

// A Milestone is the first period by which a plan has incurred a percentage of its discounted costs, in absolute value.
type Milestone struct {
	Percent int
	Period  Period
}

// Milestones come in rising order.
type Milestones []Milestone

// Numbers gives the number of each one's period, by its percentage.
func (list Milestones) Numbers() map[int]int {
	numbers := map[int]int{}
	for _, m := range list {
		numbers[m.Percent] = m.Period.Number
	}
	return numbers
}

// A Cycle says from when, and how often, a plan repeats.
type Cycle struct {
	From   Period
	Length int
}

// CycleEnd is how many periods it takes to show one whole cycle of the plan and of the policy, or 0 if neither repeats.
func (r *Result) CycleEnd() (periods int) {
	for _, c := range []*Cycle{r.Cycle, r.Policy.Cycle} {
		if c != nil {
			periods = max(periods, c.From.Number-r.Skipped+c.Length-1)
		}
	}
	return periods
}

// A Conflict is a set of constraints and of variables' bounds that cannot all hold.
type Conflict struct {
	Period       Period // the last of the shortest infeasible truncation; its number is 0 if none was found
	Rows, Bounds []string
}

// A Stage reports progress. Its bounds are the best so far, in the model's own sense.
type Stage struct {
	Number, Horizon, Cycle int
	Pivots, Nodes          int
	Lower, Upper, Gap      float64
	Extendable             bool    // as in an Outcome
	Truncation             float64 // the optimum of the stage's plain truncation, or NaN
	Note                   string  // anything unusual
	Pools                  Pools
}

// A Pivot is one step of the paper's algorithm.
type Pivot struct {
	Stage             int
	Phase             int // 1 or 2
	Entering, Leaving string
	Objective         float64 // in Phase I, the infeasibility that is left
}

// A Line is a named value for each reported period or, if Once, a single value. NaN is no value.
type Line struct {
	problem.Member
	Once   bool
	Values []float64
	Texts  []string        // if not nil, those that are not empty stand in place of the values
	Spread []float64       // the standard deviation of each value, if any is random
	Ranges []problem.Range // of a process, beside each spread: what the value can be
	// Quantiles are the values at each of the Percents, if the line is of simulated paths.
	Quantiles [len(Percents)][]float64
	Tied      []bool // if not nil, marks each value that an alternative optimum may change
}

// At is the line's value in the kth reported period, or NaN past its end.
func (line Line) At(k int) problem.Atom {
	if line.Once {
		k = 0
	}
	switch {
	case k >= len(line.Values):
		return problem.Atom{Number: math.NaN()}
	case line.Texts != nil && line.Texts[k] != "":
		return problem.Atom{Text: line.Texts[k], IsText: true}
	}
	return problem.Atom{Number: line.Values[k]}
}

// IsTiedAt reports whether that value is marked.
func (line Line) IsTiedAt(k int) bool {
	if line.Once {
		k = 0
	}
	return k < len(line.Tied) && line.Tied[k]
}

// Lines keep the order in which the model declares them.
type Lines []Line

// HasTies reports whether any value is marked.
func (lines Lines) HasTies() bool {
	return slices.ContainsFunc(lines, func(line Line) bool { return slices.Contains(line.Tied, true) })
}

// IsRandom reports whether any value has a spread.
func (lines Lines) IsRandom() bool {
	return slices.ContainsFunc(lines, func(line Line) bool { return line.Spread != nil })
}

// Numbers returns the lines by name, with NaN in place of a text.
func (lines Lines) Numbers() map[string][]float64 {
	numbers := make(map[string][]float64, len(lines))
	for _, line := range lines {
		values := slices.Clone(line.Values)
		for k, text := range line.Texts {
			if text != "" {
				values[k] = math.NaN()
			}
		}
		numbers[line.Name] = values
	}
	return numbers
}
