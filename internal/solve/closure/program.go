package closure

import (
	"math"

	"github.com/shadowlp/shadowlp/internal/finite/refine"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

// A Program is a truncation or a closure.
//
// Its columns are the variables decided once, then each period's through the head and the cycle,
// then those of any higher modes, and last those of the long-run block, if it has one.
type Program struct {
	refine.Program
	Head, Cycle int // Cycle is 0 in a truncation

	// BoundsNothing says that the data after the head could not be enclosed, so the optimum bounds nothing.
	BoundsNothing bool

	model     *Model
	rows      []origin
	longRunAt int // the block's first column, or 0
	longRun   *longRunRows
	modal     *modal // nil unless the cycle has modes or enclosed data
}

// An origin says which row of the model a program's row is.
type origin struct {
	constraint, t int32
	role          role
}

type role uint8

const (
	single    role = iota // the row at t
	repeating             // the rows at t, t+P, t+2P, …
	seam                  // the row at t, which joins the head to a repeating plan
	higher                // like repeating, for a further mode
	longRun               // a row of the long-run blocks
)

// Column is that of variable v in period t; past the cycle, the one that stands for it.
func (p *Program) Column(v, t int) int {
	m := p.model
	if m.Variables[v].Once {
		return m.slot[v]
	}
	if t > p.Head+p.Cycle {
		t = p.Head + 1 + (t-p.Head-1)%p.Cycle
	}
	return len(m.once) + (t-1)*len(m.timed) + m.slot[v]
}

// PlanColumns is the number of columns that belong to periods 1 to t.
func (p *Program) PlanColumns(t int) int {
	if t == 0 {
		return 0
	}
	return len(p.model.once) + t*len(p.model.timed)
}

// Variable returns the variable and the period of column j, unless it is an auxiliary one.
func (p *Program) Variable(j int) (v, t int, ok bool) {
	m := p.model
	switch {
	case j < len(m.once):
		return m.once[j], 1, true
	case j >= p.PlanColumns(p.Head+p.Cycle):
		if like := p.firstRung(j); like >= 0 {
			return p.Variable(like)
		}
		return 0, 0, false
	}
	j -= len(m.once)
	return m.timed[j%len(m.timed)], 1 + j/len(m.timed), true
}

// Constraint returns the constraint and the t of row i.
func (p *Program) Constraint(i int) (c, t int) {
	return int(p.rows[i].constraint), int(p.rows[i].t)
}

// Plan arranges a solution by variable and period. Only an upper closure's goes on beyond the head.
func (p *Program) Plan(x []float64) *problem.Schedule {
	plan := p.schedule(x)
	if p.modal != nil {
		p.addCurves(plan, x)
	}
	return plan
}

func (p *Program) schedule(byColumn []float64) *problem.Schedule {
	m := p.model
	s := problem.NewSchedule(len(m.Variables), p.Head, p.Cycle)
	for slot, v := range m.once {
		s.Values[v] = byColumn[slot]
	}
	for t := 1; t <= p.Head+p.Cycle; t++ {
		period, columns := s.Period(t), byColumn[len(m.once)+(t-1)*len(m.timed):]
		for slot, v := range m.timed {
			period[v] = columns[slot]
		}
	}
	return s
}

// Prices arranges the dual side of a truncation or of a lower closure by period.
func (p *Program) Prices(sol *refine.Solution) *problem.Prices {
	m := p.model
	prices := &problem.Prices{Rows: problem.NewSchedule(len(m.Constraints), p.Head, p.Cycle)}
	if sol.Reduced != nil {
		prices.Reduced = p.schedule(sol.Reduced)
	}
	p.addLongRunPrices(prices, sol.Prices)
	if p.modal != nil {
		prices.Rows.Curves, prices.Rows.Enclosed = make([]series.Poly, len(m.Constraints)*p.Cycle), p.modal.isEnclosed
	}
	if p.BoundsNothing { // the checker may still find a bound within what the rows imply
		prices.Rows.ImpliedFrom, prices.Rows.ImpliedCycle = m.ImpliedFrom(p.Head), m.Cycle
	}
	for i, from := range p.rows {
		price, t := sol.Prices[i]*m.Weight(int(p.RowTiming.Period[i]-from.t)), int(from.t)
		switch {
		case sol.Prices[i] == 0 || from.role == longRun:
		case from.role == single:
			prices.Rows.Period(t)[from.constraint] = price
		case p.modal != nil:
			p.addPriceCurve(prices.Rows, i, price)
		default:
			for ; t <= p.Head+p.Cycle; t += p.Cycle {
				prices.Rows.Period(t)[from.constraint] = price
			}
		}
	}
	return prices
}

// Conflict arranges the weights of an infeasible program's rows as prices: undiscounted ones, for a
// truncation. There are no weights if bounds cross.
func (p *Program) Conflict(weights []float64) *problem.Prices {
	sol, middle := &refine.Solution{Prices: make([]float64, len(p.rows))}, float64(p.Head)*p.model.logDiscount/2
	if p.Cycle == 0 {
		return &problem.Prices{Rows: p.HeadWeights(weights)}
	}
	for i, weight := range weights {
		if weight != 0 {
			sol.Prices[i] = weight * math.Exp(middle-p.RowTiming.Level[i]) // about the middle, the range is widest
		}
	}
	return p.Prices(sol)
}

// HeadWeights arranges the weights of the rows of the head by period.
func (p *Program) HeadWeights(weights []float64) *problem.Schedule {
	rows := problem.NewSchedule(len(p.model.Constraints), p.Head, 0)
	for i, weight := range weights[:min(len(weights), p.headRows())] {
		rows.Period(int(p.rows[i].t))[p.rows[i].constraint] = weight
	}
	return rows
}

// Columns is the values of the columns of periods 1 to t in a plan.
func (p *Program) Columns(plan *problem.Schedule, t int) []float64 {
	x := make([]float64, p.PlanColumns(t))
	for j := range x {
		v, period, _ := p.Variable(j)
		x[j] = plan.Period(period)[v]
	}
	return x
}

// Pin fixes the columns of periods 1 to t at a plan's values.
func (p *Program) Pin(plan *problem.Schedule, t int) {
	x := p.Columns(plan, t)
	copy(p.Cols.Lower, x)
	copy(p.Cols.Upper, x)
}
