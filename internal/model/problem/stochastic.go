package problem

import (
	"math"

	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
)

// A Stochastic is a linear program with chance, as a policy graph (Dowson, 2020). At a node a state comes in,
// an outcome is drawn, and the outcome's stage program chooses the state that goes to its next node.
// Costs are as minimized, whatever the sense.
type Stochastic struct {
	Sense    Sense
	Discount float64
	// Nodes come in the order of time. The first is the start, and has no state.
	Nodes       []Node
	Head, Cycle int // the periods before the nodes repeat, and the length of that cycle; 0 for a truncation

	Variables   []Decision
	Constraints []DelayedRow
	Draws       []Member
	Memory      int // the most periods back that a draw is read
	Units       Units
	// CutDoubt names the distributions without a last outcome, which have been cut off. It may be "".
	CutDoubt string

	// Replay gives the way through the nodes for the draws that a file lists. A mistake in the file is a *diag.Error.
	Replay func(path string) ([]Leg, error)
}

// Kind implements [Problem].
func (*Stochastic) Kind() Kind { return KindStochastic }

// Goal implements [Problem].
func (p *Stochastic) Goal() Sense { return p.Sense }

// Units are typical magnitudes, as the data suggest them. Each changes with the unit of what it measures, and is above 0.
type Units struct {
	Quantity, Worth []float64 // of each variable, and of one of it
	Size, Price     []float64 // of each constraint's terms, and of one of its right side
	Money           float64   // of a term of the objective
}

// A Decision is a variable, with what it knows.
type Decision struct {
	Member
	Once  bool
	Knows int // how many of its own period's draws
}

// A DelayedRow is a constraint whose row at t belongs to period t+Delay, the last that it reads.
type DelayedRow struct {
	Member
	Once  bool
	Delay int
}

// A Node is a period of the head or a phase of the cycle, or a part of one, with the draws that are remembered.
type Node struct {
	Name   string // the same in any reading of the model, wherever its plan begins
	Period int
	Part   int // of the period, from 0
	*Stage
	Lower, Upper []float64 // that the incoming state is sure to keep to
	Outcomes     []Outcome
}

// End stands for the node after the last.
const End = -1

// A Stage is the form of a node's programs. Nodes may share one.
type Stage struct {
	States     int           // the first so many columns are the incoming state
	Columns    []int32       // the variable of each
	Rows       []int32       // the constraint of each
	Pattern    sparse.Matrix // by rows, without values
	Out        []int32       // the columns that are the outgoing state
	EndsPeriod bool
}

// An Outcome holds the data of a stage's program. Equal lists share their memory.
type Outcome struct {
	Probability float64
	Next        int
	Draws       []Atom // those of its period that are known by then

	Constant           float64
	Cost               []float64
	Lower, Upper       []float64 // of the columns; infinite for the incoming state
	RowLower, RowUpper []float64
	Addends            []float64 // by row, as in [Addends]
	Values             []float64 // of the pattern's entries

	Outputs []Output // of its period, if the stage ends that
}

// A Leg is a node on a path, with the outcome that was drawn there.
type Leg struct {
	Node    int
	Outcome *Outcome
}

// DiscountAfter is the factor between a stage and the next.
func (p *Stochastic) DiscountAfter(s *Stage) float64 {
	if s.EndsPeriod {
		return p.Discount
	}
	return 1
}

// Crosses reports whether some column or row has no value within its own bounds.
func (o *Outcome) Crosses() bool {
	crosses := func(lower, upper []float64) bool {
		for k := range lower {
			if lower[k] > upper[k] {
				return true
			}
		}
		return false
	}
	return crosses(o.Lower, o.Upper) || crosses(o.RowLower, o.RowUpper)
}

// Standstill is a node without rows or costs, which passes the state of node k back to that node.
func (p *Stochastic) Standstill(k int) *Node {
	n := &p.Nodes[k]
	stage := &Stage{States: n.States, Columns: n.Columns[:n.States]}
	for j := range int32(n.States) {
		stage.Out = append(stage.Out, j)
	}
	first := &n.Outcomes[0]
	only := Outcome{Probability: 1, Next: k, Cost: make([]float64, n.States), Lower: first.Lower[:n.States], Upper: first.Upper[:n.States]}
	return &Node{Name: n.Name, Period: n.Period, Stage: stage, Lower: n.Lower, Upper: n.Upper, Outcomes: []Outcome{only}}
}

// Recession is a bound as a direction sees it: 0 if there is one.
func Recession(bound float64) float64 {
	if math.IsInf(bound, 0) {
		return bound
	}
	return 0
}

// IsShared reports whether two lists are one and the same.
func IsShared(a, b []float64) bool { return len(a) == len(b) && (len(a) == 0 || &a[0] == &b[0]) }

// HugeBound is the size from which a bound is meant as none. It still holds, but tells nothing of units.
const HugeBound = 1e18
