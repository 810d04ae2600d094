package drift

import (
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/finite/refine"
	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
	"github.com/shadowlp/shadowlp/internal/linalg/twofold"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/solve/closure"
)

// A program is a closure of the tail, whose columns and rows come first, and then a chain.
type program struct {
	refine.Program
	closure *closure.Program
	tail    tail
	basis   *basis
	rows    primal // of the chain

	// The chain's unknowns are its columns in an upper program, and the prices of its rows in a lower.
	// They go by slot, then by variable or constraint, then by coefficient.
	line         *timeline
	first, width int

	tailColumns map[place]int // of the periods that the chain shares
	links       map[int]int   // by variable decided once: the row that joins its copy in the tail
	sums        []placedSum
	entries     [][]entry // by row
}

// A place is a variable in a period.
type place struct{ variable, period int }

// An entry is a coefficient of the matrix, and the same as it enters its column's reduced cost.
type entry struct {
	column        int
	value, priced float64
}

// newProgram starts a program with the closure, in the money of period 1.
func newProgram(tl tail, from *closure.Program, b *basis, rows primal) *program {
	p := &program{closure: from, tail: tl, basis: b, rows: rows, tailColumns: map[place]int{}, links: map[int]int{}}
	level := p.tailLevel()
	p.Constant = from.Constant * math.Exp(level)
	for j, cost := range from.Cols.Cost {
		p.AddCol(from.Cols.Lower[j], from.Cols.Upper[j], cost, tl.origin+int(from.ColTiming.Period[j]), level+from.ColTiming.Level[j])
	}
	for j := range from.PlanColumns(tl.shared) {
		v, t, _ := from.Variable(j)
		p.tailColumns[place{v, tl.origin + t}] = j
	}
	for i, lower := range from.Rows.Lower {
		p.Matrix.Append(from.Matrix.Vector(i))
		p.Priced.Append(from.Priced.Vector(i))
		p.EndRow(lower, from.Rows.Upper[i], tl.origin+int(from.RowTiming.Period[i]), level+from.RowTiming.Level[i])
	}
	p.Addends = func(i int) float64 {
		if i < from.Rows.Len() {
			return from.Addends(i)
		}
		return 0
	}
	return p
}

func (p *program) tailLevel() float64 { return float64(p.tail.origin) * math.Log(p.tail.Discount) }

// index is the column, or the row, of an unknown's first coefficient in a slot.
func (p *program) index(unknown int, s slot) int {
	return p.first + s.index*p.width + unknown*s.size()
}

// addRow appends a row whose entries are still to come.
func (p *program) addRow(lower, upper float64, period int, level float64) int {
	p.Rows.Lower, p.Rows.Upper = append(p.Rows.Lower, lower), append(p.Rows.Upper, upper)
	p.RowTiming.Period, p.RowTiming.Level = append(p.RowTiming.Period, int32(period)), append(p.RowTiming.Level, level)
	return p.Rows.Len() - 1
}

func (p *program) addEntry(row int, e entry) {
	for len(p.entries) <= row {
		p.entries = append(p.entries, nil)
	}
	p.entries[row] = append(p.entries[row], e)
}

// weight is the discount weight of a row in that of a column.
func (p *program) weight(row, column int) float64 {
	return math.Exp(p.RowTiming.Level[row] - p.ColTiming.Level[column])
}

// finish writes the entries into the matrices.
func (p *program) finish() *program {
	for i := p.Matrix.Len(); i < p.Rows.Len(); i++ {
		if i < len(p.entries) {
			for _, e := range p.entries[i] {
				p.Matrix.Add(int32(e.column), e.value)
				p.Priced.Add(int32(e.column), e.priced)
			}
		}
		p.Matrix.End()
		p.Priced.End()
	}
	p.entries = nil
	return p
}

// An expander writes a side's sums in terms of a program's unknowns.
type expander struct {
	*program
	side side

	parts   []part
	totals  map[int]*[terms]total // by index
	indices []int
}

// A total is a sum with the size of its terms, to tell when they cancel.
type total struct {
	sum  twofold.Number
	size float64
}

// cancelled is the share of its terms below which a coefficient is rounding error.
const cancelled = 1e-14

// expand interpolates a sum over a slot. It returns the coefficients of the result as the vectors of a matrix over
// the program's unknowns, and their constant parts.
func (e *expander) expand(sum int, s slot) (vectors sparse.Matrix, constants [terms]float64) {
	clear(e.totals)
	e.indices = e.indices[:0]
	sh := e.basis.on(s)
	for n, k := range sh.nodes[:s.size()] {
		e.parts = e.side.parts(e.parts[:0], sum, s.first+k*e.basis.cycle)
		for _, part := range e.parts {
			e.addPart(part, sh, n)
		}
	}
	slices.Sort(e.indices)
	for j := range s.size() {
		for _, index := range e.indices {
			t := e.totals[index][j]
			switch value := t.sum.Float(); {
			case math.Abs(value) <= cancelled*t.size:
			case index == unit:
				constants[j] = value
			default:
				vectors.Add(int32(index), value)
			}
		}
		vectors.End()
	}
	return vectors, constants
}

// addPart adds a part of the sum at one node of its shape.
func (e *expander) addPart(part part, sh *shape, node int) {
	add := func(index int, value twofold.Number) {
		totals := e.totals[index]
		if totals == nil {
			totals = new([terms]total)
			e.totals[index], e.indices = totals, append(e.indices, index)
		}
		for j := range terms {
			term := value.Times(sh.fit[j][node])
			totals[j] = total{totals[j].sum.Plus(term), totals[j].size + math.Abs(term.Float())}
		}
	}
	switch {
	case part.unknown == unit:
		add(unit, twofold.Of(part.coef))
	case part.period > e.line.last:
		add(e.tailColumns[place{part.unknown, part.period}], twofold.Of(part.coef))
	default:
		read, k := e.line.find(part.period)
		values := e.basis.on(read).at(k)
		for j, value := range values[:read.size()] {
			add(e.index(part.unknown, read)+j, value.Scaled(part.coef))
		}
	}
}

// eachSum visits each sum of a side in each slot of its own, up to a last period.
func (p *program) eachSum(c *chain, of side, last int, visit func(sum int, s slot, vectors sparse.Matrix, constants [terms]float64)) {
	e := &expander{program: p, side: of, totals: map[int]*[terms]total{}}
	for sum, span := range of.spans() {
		for _, s := range c.timeline(span.back, span.ahead, last).slots {
			vectors, constants := e.expand(sum, s)
			visit(sum, s, vectors, constants)
		}
	}
}

// addConstant adds the objective's constant up to an end.
func (p *program) addConstant(lp *problem.LP, c *chain) {
	for _, s := range c.timeline(0, 0, c.end).slots {
		averages := p.basis.average(lp.Objective.Constant, s)
		for j, average := range averages[:s.size()] {
			p.Constant += lp.Sense.Sign() * average * math.Exp(p.basis.level(s, j))
		}
	}
}

// at is an unknown in a period of the chain, given the program's solution or its prices.
func (p *program) at(solution []float64, unknown, t int) float64 {
	s, k := p.line.find(t)
	return p.basis.on(s).value(solution[p.index(unknown, s):][:s.size()], k)
}

// writeOut writes the unknowns of the chain into a schedule, period by period.
func (p *program) writeOut(solution []float64, into *problem.Schedule) {
	for _, s := range p.line.slots {
		sh := p.basis.on(s)
		for k := range s.count {
			period := into.Period(s.first + k*p.basis.cycle)
			for unknown := range period {
				period[unknown] = sh.value(solution[p.index(unknown, s):][:s.size()], k)
			}
		}
	}
}
