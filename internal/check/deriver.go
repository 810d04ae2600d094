package check

import (
	"errors"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/linalg/twofold"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// A Deriver checks derivations step by step: one for each outcome of the element's node, or a single one for a
// feasibility cut or a lift. It keeps its memory, and is for one thread.
type Deriver struct {
	graph *problem.Stochastic
	node  *problem.Node
	Derivation

	total   sum
	slope   []sum // of a cut
	reduced []sum
	shares  []twofold.Number // the weights, of which there may be very many parts
	isTaken []bool           // by outcome
	taken   int
	refAt   map[*Element]int
	last    []float64 // the numbers of the step before

	standstill *problem.Node
	witness    *witness // if not nil, is told what a feasibility cut rests on
}

// NewDeriver prepares to check derivations for a program.
func NewDeriver(graph *problem.Stochastic) *Deriver {
	return &Deriver{graph: graph, refAt: map[*Element]int{}}
}

// Begin starts a derivation. A new cut may have no vector yet, and then gets the one that comes out.
func (d *Deriver) Begin(e *Element, isLift bool) {
	if d.node = &d.graph.Nodes[e.Node]; isLift {
		if d.standstill == nil || d.standstill.Outcomes[0].Next != e.Node {
			d.standstill = d.graph.Standstill(e.Node)
		}
		d.node = d.standstill
	}
	d.Derivation = Derivation{of: e, isLift: isLift, steps: d.steps[:0], refs: d.refs[:0]}
	d.shares = d.shares[:0]
	d.total, d.slope, d.isTaken, d.taken = sum{}, zeroed(d.slope, d.node.States), zeroed(d.isTaken, len(d.node.Outcomes)), 0
	d.last = zeroed(d.last, d.width())
	clear(d.refAt)
}

func zeroed[T sum | bool | float64](list []T, n int) []T {
	list = slices.Grow(list[:0], n)[:n]
	clear(list)
	return list
}

// width is how many numbers a step has: a price for each row, or a value for each column.
func (d *Deriver) width() int {
	if d.of.Side == Cuts {
		return len(d.node.Rows)
	}
	return len(d.node.Columns)
}

func (e *Element) isFeasibilityCut() bool { return e.Side == Cuts && e.IsCone }

var (
	errMisfit  = errors.New("a step does not fit its node")
	errWeights = errors.New("the weights of a step are below 0, or do not add up")
)

// Add checks the step for an outcome, and counts it unless it fails. The weights on cuts add up to the stage's
// discount, and those on points to 1. A cone uses only cones, whose weights are free.
func (d *Deriver) Add(outcome int, numbers []float64, uses []Use) error {
	if outcome < 0 || outcome >= len(d.isTaken) || d.isTaken[outcome] || len(numbers) != d.width() || d.of.isFeasibilityCut() && d.taken > 0 {
		return errMisfit
	}
	o, discount := &d.node.Outcomes[outcome], d.graph.DiscountAfter(d.node.Stage)
	chance, whole, step := o.Probability, 1.0, d.addPlan
	if d.of.Side == Cuts {
		whole, discount, step = discount, 1, d.addPrices
	}
	if d.of.isFeasibilityCut() {
		chance = 1 // every outcome must be met
	}
	if err := d.checkUses(o.Next, whole, uses); err != nil {
		return err
	}
	if err := step(o, chance, numbers, uses); err != nil {
		return err
	}
	d.isTaken[outcome], d.taken = true, d.taken+1
	d.record(outcome, numbers, uses)
	for _, use := range uses {
		if weight := chance * discount * use.Weight; use.isFeasibilityCut() { // its value is final, so it can have no loop
			d.total.add(weight, use.derivation.constant, use.derivation.constant)
			d.charge += weight * use.derivation.Margin()
		} else {
			share := &d.shares[d.refAt[use.Element]]
			*share = share.Add(weight)
		}
	}
	return nil
}

func (d *Deriver) checkUses(next int, whole float64, uses []Use) error {
	var total sum
	for _, use := range uses {
		switch {
		case use.Node != next || use.Side != d.of.Side || d.of.IsCone && !use.IsCone || use.isFeasibilityCut() && use.derivation == nil:
			return errMisfit
		case !(use.Weight > 0 && use.Weight < inf):
			return errWeights
		case !use.IsCone:
			total.total = total.total.Add(use.Weight)
		}
	}
	if !d.of.IsCone && next != problem.End && math.Abs(total.total.Add(-whole).Float()) > Rounding/2*whole {
		return errWeights
	}
	return nil
}

// End completes the derivation.
func (d *Deriver) End() (*Derivation, error) {
	if d.taken < len(d.isTaken) && (d.taken == 0 || !d.of.isFeasibilityCut()) {
		return nil, errors.New("an outcome has no step")
	}
	if d.of.Side == Cuts {
		if err := d.matchSlope(); err != nil {
			return nil, err
		}
	}
	done := d.Derivation
	done.steps, done.refs, done.weights = slices.Clone(d.steps), slices.Clone(d.refs), make([]float64, len(d.refs))
	for k, share := range d.shares {
		done.weights[k] = share.Float()
	}
	done.constant, done.size = d.total.total.Float(), d.total.size
	if !(math.Abs(done.constant)+done.size+done.charge < inf) {
		return nil, errors.New("its numbers overflow")
	}
	return &done, nil
}
