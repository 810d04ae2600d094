package drift

import (
	"context"
	"math"

	"github.com/shadowlp/shadowlp/internal/finite/refine"
	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// lower is the model with prices that are a combination of the basis in each phase of each stretch. Each row is
// averaged with each function as its weights, and so is each variable, but for the periods at a stretch's edges
// that rows outside it read.
func (s *Solver) lower(tl tail) (*program, error) {
	closed, err := tl.Lower(s.tailLayout(tl))
	if err != nil {
		return nil, err
	}
	lp, c := s.model.LP, &s.chain
	p := newProgram(tl, closed, s.newBasis(costs(lp)), primal{lp, c.end})
	p.line, p.first, p.width = c.timeline(0, 0, c.end), p.Rows.Len(), len(lp.Constraints)
	for _, at := range p.line.slots {
		for _, row := range lp.Constraints {
			lower, upper := constant(math.Inf(-1)), constant(math.Inf(1))
			if !row.Once || at.first == 1 {
				lower, upper = p.basis.average(row.Lower, at), p.basis.average(row.Upper, at)
			}
			for j := range at.size() {
				p.addRow(lower[j], upper[j], at.first, p.basis.level(at, j))
			}
		}
	}
	once, columns := map[int]int{}, newDual(lp, c.end)
	forces := columns.forcing()
	p.eachSum(c, columns, tl.origin+tl.shared, func(v int, at slot, vectors sparse.Matrix, costs [terms]float64) {
		variable := &lp.Variables[v]
		if variable.Once && at.first > 1 || forces[v] && at.count == 1 && c.isStretched(at.first) {
			return
		}
		lower, upper := p.basis.average(variable.Lower, at), p.basis.average(variable.Upper, at)
		if at.first <= tl.origin && !variable.Once {
			p.sums = append(p.sums, placedSum{v, at, p.Cols.Len()})
		}
		for j := range at.size() {
			column := p.tailColumns[place{v, at.first}]
			if at.first <= tl.origin {
				column = p.Cols.Len()
				p.AddCol(lower[j], upper[j], 0, at.first, p.basis.level(at, j))
			}
			p.Cols.Cost[column] += costs[j]
			index, values := vectors.Vector(j)
			for e, row := range index {
				p.addEntry(int(row), entry{column, -values[e] / p.weight(int(row), column), -values[e]})
			}
		}
		if variable.Once {
			once[v] = p.Cols.Len() - 1
		}
	})
	p.spreadAll(c, func(v int) int { return once[v] })
	p.addConstant(lp, c)
	return p.finish(), nil
}

// writtenPrices writes out the last round's prices. They are nil if there are none, or if they cannot be mended.
func (s *Solver) writtenPrices(ctx context.Context) *problem.Prices {
	p, sol := s.prices.program, s.prices.Solution
	if !s.prices.isOptimal() {
		return nil
	}
	rows := p.tail.after(p.closure.Prices(&refine.Solution{Prices: sol.Prices[:p.closure.Rows.Len()]}).Rows)
	p.writeOut(sol.Prices, rows)
	columns := newDual(s.model.LP, rows.Head)
	for v, row := range p.links {
		columns.later[v] = -sol.Prices[row] * math.Exp(p.RowTiming.Level[row])
	}
	columns.fixedEnd = p.rows.end
	if !mendPrices(ctx, columns, rows, s.prices.tightColumns(), p.rows.end) {
		return nil
	}
	return &problem.Prices{Rows: rows}
}
