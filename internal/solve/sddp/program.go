package sddp

import (
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/finite/dense"
	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// A form is a way to end a stage's program.
type form uint8

const (
	// byCuts adds a column θ for the cost-to-go, and rows θ ≥ a + g·x.
	byCuts form = iota
	// byPoints makes the outgoing state a mix of points, plus rays.
	byPoints
	// byLeak lets the state leak from that mix, and minimizes the leak. It keeps to the feasibility cuts, and -θ is its margin from them.
	byLeak
)

// A program is a stage with its ending. Only a few of the next node's elements are in it, in slots; the others come
// in when they are violated, or would gain. Its columns are the stage's, θ, the slots and the leaks. Its rows are the
// stage's, the slots, one for each state and one for the sum of the weights.
type program struct {
	*dense.Solver
	form  form
	stage *problem.Stage
	money float64

	cuts, points []*check.Element // by slot; nil where it is empty
	turn         int              // the slot to look at first for room

	theta, firstPoint, firstLeak, cols int
	firstCut, firstHull, rows          int

	question
	loaded   *problem.Outcome // whose data it holds, or nil
	next     *pools           // of that outcome; nil after the last node
	discount float64

	weights, entries, numbers []float64
	uses                      []check.Use
	effort                    float64
}

// A question is what a program is asked, whatever the outcome.
type question struct {
	isRay     bool // all finite bounds are 0, and only rays may follow
	isFree    bool // the stage has no costs
	anyFuture bool // and nor has what follows it
}

// spareSlots are beyond those that a vertex can need. Each costs every pivot a row, or a column.
const spareCuts, sparePoints = 2, 8

func newProgram(graph *problem.Stochastic, stage *problem.Stage, f form) *program {
	p, states := &program{form: f, stage: stage, money: graph.Units.Money}, len(stage.Out)
	var units []float64
	for _, v := range stage.Columns {
		units = append(units, graph.Units.Quantity[v])
	}
	if p.theta, p.firstCut = len(units), len(stage.Rows); f != byPoints {
		p.cuts, units = make([]*check.Element, states+1+spareCuts), append(units, p.money)
	}
	if p.firstPoint, p.firstHull = len(units), p.firstCut+len(p.cuts); f != byCuts {
		p.points = make([]*check.Element, states+1+sparePoints)
		units = append(units, slices.Repeat([]float64{1}, len(p.points))...)
	}
	if p.firstLeak = len(units); f == byLeak {
		for _, j := range stage.Out {
			units = append(units, units[j], units[j])
		}
	}
	pattern := p.pattern()
	p.Solver, p.cols, p.rows = dense.New(&pattern, units, p.money), len(units), pattern.Len()
	p.weights, p.entries, p.numbers = make([]float64, states+2), make([]float64, states+1), make([]float64, max(p.cols, p.rows))
	for k := 0; f == byPoints && k < states; k++ {
		p.SetRow(p.firstHull+k, []float64{1})
	}
	for k := 0; f == byLeak && k < states; k++ {
		p.SetRow(p.firstHull+k, []float64{1, -1, 1})
		for _, j := range []int{p.firstLeak + 2*k, p.firstLeak + 2*k + 1} {
			p.SetBounds(j, 0, math.Inf(1))
			p.SetCost(j, p.money/units[j])
		}
	}
	return p
}

func (p *program) pattern() sparse.Matrix {
	pattern := sparse.Matrix{Start: slices.Clone(p.stage.Pattern.Start), Index: slices.Clone(p.stage.Pattern.Index)}
	for range p.cuts {
		pattern.Index = append(append(pattern.Index, int32(p.theta)), p.stage.Out...)
		pattern.End()
	}
	for k := 0; p.points != nil && k <= len(p.stage.Out); k++ {
		if k < len(p.stage.Out) {
			pattern.Index = append(pattern.Index, p.stage.Out[k])
		}
		if k < len(p.stage.Out) && p.form == byLeak {
			pattern.Index = append(pattern.Index, int32(p.firstLeak+2*k), int32(p.firstLeak+2*k+1))
		}
		for slot := range p.points {
			pattern.Index = append(pattern.Index, int32(p.firstPoint+slot))
		}
		pattern.End()
	}
	return pattern
}

// ask begins the solves of a node from a state.
func (p *program) ask(q question, state []float64) {
	if q != p.question {
		p.question, p.loaded = q, nil
	}
	for j, x := range state {
		p.SetBounds(j, x, x)
	}
}

// load gives the program an outcome's data, where they differ from the last.
func (p *program) load(o *problem.Outcome) {
	last, stage := p.loaded, p.stage
	differs := func(list func(*problem.Outcome) []float64) bool {
		return last == nil || !problem.IsShared(list(last), list(o))
	}
	setBounds := func(j int, lower, upper float64) {
		if p.isRay {
			lower, upper = problem.Recession(lower), problem.Recession(upper)
		}
		p.SetBounds(j, unlessHuge(lower, -1), unlessHuge(upper, 1))
	}
	if differs(func(o *problem.Outcome) []float64 { return o.Values }) {
		for i := range stage.Rows {
			p.SetRow(i, o.Values[stage.Pattern.Start[i]:stage.Pattern.Start[i+1]])
		}
	}
	if differs(func(o *problem.Outcome) []float64 { return o.Lower }) || differs(func(o *problem.Outcome) []float64 { return o.Upper }) {
		for j := stage.States; j < len(stage.Columns); j++ {
			setBounds(j, o.Lower[j], o.Upper[j])
		}
	}
	for i := range stage.Rows {
		setBounds(p.cols+i, o.RowLower[i], o.RowUpper[i])
	}
	if differs(func(o *problem.Outcome) []float64 { return o.Cost }) {
		for j, cost := range o.Cost {
			if p.isFree {
				cost = 0
			}
			p.SetCost(j, cost)
		}
	}
	p.loaded = o
}

// unlessHuge drops a bound at which a vertex would drown all else.
func unlessHuge(bound float64, side int) float64 {
	if bound*float64(side) >= problem.HugeBound {
		return math.Inf(side)
	}
	return bound
}

// A hint is where a program stood when it last left a node for some next node.
type hint struct {
	basis        []dense.Place
	cuts, points []*check.Element
	version      int
}

func (p *program) save(h *hint) {
	h.basis, h.cuts, h.points = p.Basis(h.basis[:0]), append(h.cuts[:0], p.cuts...), append(h.points[:0], p.points...)
}

// lead makes the program end at some pools, which may be nil, and begin from a hint.
func (p *program) lead(next *pools, discount float64, h *hint) {
	p.next, p.discount = next, discount
	p.SetBasis(h.basis)
	clear(p.cuts)
	clear(p.points)
	if h.version == next.version(p.form) {
		copy(p.cuts, h.cuts)
		copy(p.points, h.points)
	}
	for slot, e := range p.cuts {
		p.putCut(slot, e)
	}
	for slot, e := range p.points {
		p.putPoint(slot, e)
	}
	const marginWorth = 0.01 // beside a leak of as much
	switch {
	case p.form == byLeak:
		p.SetBounds(p.theta, -p.money, 0)
		p.SetCost(p.theta, marginWorth)
	case p.form == byCuts && (next == nil || p.anyFuture):
		p.SetBounds(p.theta, 0, 0)
	case p.form == byCuts:
		p.SetBounds(p.theta, math.Inf(-1), math.Inf(1))
		p.SetCost(p.theta, discount)
	}
	for i := p.firstHull; i < p.rows; i++ {
		switch isSum := i == p.rows-1; {
		case next == nil || p.form == byLeak && len(next[check.Points].wholes.elements) == 0:
			p.SetBounds(p.cols+i, math.Inf(-1), math.Inf(1))
		case isSum && !p.isRay:
			p.SetBounds(p.cols+i, 1, 1)
		default:
			p.SetBounds(p.cols+i, 0, 0)
		}
	}
}

// putCut fills a slot, or empties it.
func (p *program) putCut(slot int, e *check.Element) {
	row := p.firstCut + slot
	if p.cuts[slot] = e; e == nil {
		p.SetRow(row, nil)
		p.SetBounds(p.cols+row, math.Inf(-1), math.Inf(1))
		return
	}
	height := e.Value
	if p.entries[0] = p.thetaIn(e.IsCone); !e.IsCone {
		height -= p.next[check.Cuts].wholes.base
	}
	for k, slope := range e.Vector {
		p.entries[1+k] = -slope
	}
	p.SetRow(row, p.entries)
	p.SetBounds(p.cols+row, height, math.Inf(1))
}

func (p *program) thetaIn(isCone bool) float64 {
	if isCone && p.form == byCuts {
		return 0
	}
	return 1
}

// putPoint is like putCut.
func (p *program) putPoint(slot int, e *check.Element) {
	clear(p.entries)
	if p.points[slot] = e; e == nil {
		p.SetColumn(p.firstPoint+slot, p.entries, 0)
		return
	}
	value := e.Value
	if !e.IsCone {
		value, p.entries[len(e.Vector)] = value-p.next[check.Points].wholes.base, 1
	}
	for k, x := range e.Vector {
		p.entries[k] = -x
	}
	p.SetColumn(p.firstPoint+slot, p.entries, p.futureWorth()*value)
}

func (p *program) futureWorth() float64 {
	if p.anyFuture {
		return 0
	}
	return p.discount
}
