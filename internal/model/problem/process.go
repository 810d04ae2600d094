package problem

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/shadowlp/shadowlp/internal/base/limit"
)

// A Process is an infinite-horizon decision process, given a period at a time.
type Process struct {
	Sense    Sense
	Discount float64
	Average  bool // the cost per period in the long run counts, and the discount is 1
	Start    int  // a state of period 1

	// Period returns period t ≥ 1. It is not called concurrently, and its result never changes.
	Period func(t int) (*Period, error)
	// Compact, if not nil, is like Period, with the same states and pairs, but its draws may be wide. See Compacted.
	Compact func(t int) (*Period, error)
	// Formulas, if not nil, give the same periods without storing them. A copy with other periods must drop them.
	Formulas Formulas
	// Restrain, if not nil, makes Period fail with a [limit.Reached] rather than outlast ctx or need more memory.
	Restrain func(ctx context.Context, memory limit.Bytes)
	// If Cycle is above 0, each period after Head is the same as the one Cycle periods later.
	Head, Cycle int
	// Outlook, if not nil, bounds what follows any number of periods.
	Outlook Outlook
	// Forecast is not nil if the future is not known. The fields above then give one of the futures.
	Forecast *Forecast
	// CutDoubt, if not nil, says why the outcomes that are cut off endless distributions could matter, or
	// gives "". It answers for the periods and the outlooks so far, and may be called concurrently.
	CutDoubt func() string

	StateNames, ActionNames []string
	Members                 map[string]Member // those of the names that have subscripts
	// Trace, if not nil, tallies the process's other quantities in period t, over visits to the pairs that have these labels.
	Trace func(t int, labels Labels, visits []Visit) []Tally
	// TraceHead and TraceCycle are like Head and Cycle, for the periods together with those quantities.
	TraceHead, TraceCycle int
}

// Compacted is the process for a caller that knows wide draws, which take far less memory and time.
func (p *Process) Compacted() *Process {
	compacted := *p
	if p.Compact != nil {
		compacted.Period = p.Compact
	}
	return &compacted
}

// Member is the state or the action with a name.
func (p *Process) Member(name string) Member {
	if member, ok := p.Members[name]; ok {
		return member
	}
	return Single(name)
}

// A Forecast is what holds for every future of a process.
type Forecast struct {
	Known   int // the periods that all futures share
	Outlook Outlook
}

// An Outlook bounds the least cost from each state of period n+1 on, in current value.
type Outlook func(n int) (Box, error)

// A Box holds two bounds for each state. +Inf is the value of a dead end.
type Box struct {
	Lower, Upper []float64 // Lower is nil if there is no lower bound
	// Divergence, if not nil, says that a bound is missing because the data outgrow the discount.
	Divergence error
}

// Of returns a state's two bounds.
func (box Box) Of(s int) (lower, upper float64) {
	if box.Lower == nil {
		return math.Inf(-1), box.Upper[s]
	}
	return box.Lower[s], box.Upper[s]
}

// A Period is the choices of one period, with their costs as minimized. Each choice is a pair of a
// state and an action. Its outcome comes from a chain of draws, each of which leads to a row of the
// next, and the last to a state of the next period. Many pairs can so share a few short rows.
type Period struct {
	First  []int32   // the pairs of state s are First[s] to First[s+1]-1
	Cost   []float64 // by pair
	Target []int32   // by pair: a row of the first draw or, if there is none, a next state
	Draws  []Draw
	Next   int // the next states lie below this
	Labels
}

// States is the number of states.
func (p *Period) States() int { return len(p.First) - 1 }

// Size is the number of pairs and of stored probabilities.
func (p *Period) Size() int {
	size := len(p.Cost)
	for k := range p.Draws {
		size += len(p.Draws[k].Index)
	}
	return size
}

// HasWideDraw reports whether some draw has rows that stand for several.
func (p *Period) HasWideDraw() bool {
	return slices.ContainsFunc(p.Draws, func(d Draw) bool { return d.Width > 1 })
}

// LeadsWithin checks that period t leads only to states that the next has.
func (p *Period) LeadsWithin(t, states int) error {
	if p.Next > states {
		return fmt.Errorf("period %d leads to state %d, but the period after it has only %d states", t, p.Next-1, states)
	}
	return nil
}

// Labels name the states and actions of a period, with an atom for each of their names.
type Labels interface {
	State(s int) []Atom
	Action(pair int) []Atom
}

// An Atom is a number or a text.
type Atom struct {
	Number float64
	Text   string
	IsText bool
}

func (a Atom) String() string {
	switch {
	case a.IsText:
		return a.Text
	case a.Number == math.Trunc(a.Number) && math.Abs(a.Number) < 1e18:
		return strconv.FormatInt(int64(a.Number), 10)
	}
	return strconv.FormatFloat(a.Number, 'g', 14, 64)
}

// A Visit is the chance that a plan makes a certain choice.
type Visit struct {
	State, Pair int
	Chance      float64
}
