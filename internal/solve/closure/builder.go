package closure

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

// A builder writes one program. A column or row of the head has the discount weight α^(t-1) of its period.
// One of the cycle stands for all its repeats, so it has α^(t-1)/(1-β).
type builder struct {
	*Program
	share     float64   // 1-β
	discounts []float64 // α^k for the first few k
	fault     error     // the first datum that had no value

	entries []entry // of the row being written
	place   []int32 // by column: 1 + its position in entries, or 0
}

// An entry is a coefficient of the matrix, and the same as it enters its column's reduced cost.
type entry struct {
	column           int32
	value, priced    float64
	size, pricedSize float64 // the magnitudes of the parts of each, to tell when they cancel
}

// newBuilder starts a program with the columns of its head and first cycle, and the costs of its head.
func (m *Model) newBuilder(head, cycle int) *builder {
	b := &builder{Program: &Program{Head: head, Cycle: cycle, model: m}, share: m.share(cycle)}
	for k := range min(m.MaxLag, head+cycle) + 1 {
		b.discounts = append(b.discounts, m.Weight(k))
	}
	b.reserve(head + cycle)
	for _, v := range m.once {
		b.addVariable(v, 1, 0)
	}
	for t := 1; t <= head+cycle; t++ {
		level := b.level(t, t > head)
		for _, v := range m.timed {
			b.addVariable(v, t, level)
		}
	}
	for t := 1; t <= head; t++ {
		b.addCosts(t)
	}
	return b
}

func (b *builder) reserve(periods int) {
	m := b.model
	columns, rows, entries := b.PlanColumns(periods), (periods+1)*len(m.Constraints), 0
	for _, row := range m.Constraints {
		if !row.Once {
			entries += (periods + 1) * len(row.Terms)
		}
	}
	b.Grow(columns, rows, entries)
	b.place = slices.Grow(b.place, columns)
	b.rows = slices.Grow(b.rows, rows)
}

func (b *builder) finish() (*Program, error) {
	if b.fault != nil {
		return nil, b.fault
	}
	if slices.Equal(b.Matrix.Start, b.Priced.Start) && slices.Equal(b.Matrix.Index, b.Priced.Index) {
		b.Priced.Start, b.Priced.Index = b.Matrix.Start, b.Matrix.Index // one copy will do
	}
	p := b.Program
	p.Addends = func(i int) float64 {
		if from := p.rows[i]; from.role != higher {
			return p.model.Constraints[from.constraint].Addends.At(int(from.t))
		}
		return 0
	}
	return p, nil
}

// read is the value of a datum at t. It remembers a fault, for finish to report.
func (b *builder) read(data series.Series, t int) float64 {
	value := data.At(t)
	if math.IsNaN(value) && b.fault == nil {
		b.fault = cmp.Or(data.Fault(t), fmt.Errorf("the data overflow in period %d", t))
	}
	return value
}

func (b *builder) discount(k int) float64 {
	if k < len(b.discounts) {
		return b.discounts[k]
	}
	return b.model.Weight(k)
}

// level is the logarithm of period t's discount weight, with or without that of its repeats.
func (b *builder) level(t int, repeats bool) float64 {
	level := float64(t-1) * b.model.logDiscount
	if repeats {
		level -= math.Log(b.share)
	}
	return level
}

func (b *builder) addVariable(v, t int, level float64) {
	variable := &b.model.Variables[v]
	b.addColumn(b.read(variable.Lower, t), b.read(variable.Upper, t), t, level)
}

func (b *builder) addColumn(lower, upper float64, period int, level float64) int {
	b.AddCol(lower, upper, 0, period, level)
	b.place = append(b.place, 0)
	return len(b.Cols.Cost) - 1
}

// addCosts adds the objective's terms at t, a period of the head.
func (b *builder) addCosts(t int) {
	objective, sign := &b.model.Objective, b.model.Sense.Sign()
	if constant := b.read(objective.Constant, t); constant != 0 {
		b.Constant += sign * constant * b.discount(t-1)
	}
	for k := range objective.Terms {
		term := &objective.Terms[k]
		if coef := b.read(term.Coef, t); coef != 0 {
			read := term.Period(t)
			b.Cols.Cost[b.Column(term.Variable, read)] += sign * coef * b.model.Weight(t-read)
		}
	}
}

// add puts a coefficient into the row being written.
func (b *builder) add(column int, value, priced float64) {
	if b.place[column] == 0 {
		b.entries = append(b.entries, entry{column: int32(column)})
		b.place[column] = int32(len(b.entries))
	}
	e := &b.entries[b.place[column]-1]
	e.value += value
	e.priced += priced
	e.size += math.Abs(value)
	e.pricedSize += math.Abs(priced)
}

// cancelled is the share of its parts below which a sum of coefficients is rounding error.
const cancelled = 1e-15

// endRow completes the row being written as constraint c at t, with its bounds there.
func (b *builder) endRow(c, t int, role role, period int, level float64) {
	row := &b.model.Constraints[c]
	b.endRowWithin(b.read(row.Lower, t), b.read(row.Upper, t), origin{int32(c), int32(t), role}, period, level)
}

func (b *builder) endRowWithin(lower, upper float64, from origin, period int, level float64) {
	for _, e := range b.entries {
		if math.Abs(e.value) > cancelled*e.size {
			b.Matrix.Add(e.column, e.value)
		}
		if math.Abs(e.priced) > cancelled*e.pricedSize {
			b.Priced.Add(e.column, e.priced)
		}
		b.place[e.column] = 0
	}
	b.entries = b.entries[:0]
	b.EndRow(lower, upper, period, level)
	b.rows = append(b.rows, from)
}

// addRow writes constraint c at t as it stands, in the given period's value.
func (b *builder) addRow(c, t int, role role, period int) {
	terms := b.model.Constraints[c].Terms
	for k := range terms {
		coef := b.read(terms[k].Coef, t)
		if coef == 0 {
			continue
		}
		column := b.Column(terms[k].Variable, terms[k].Period(t))
		own := int(b.ColTiming.Period[column])
		priced := coef * b.discount(period-own)
		if role == repeating {
			priced /= b.share
		}
		if own > b.Head {
			priced *= b.share
		}
		b.add(column, coef, priced)
	}
	b.endRow(c, t, role, period, b.level(period, role == repeating))
}

// Truncation is the model cut off after n periods: the objective's terms of periods 1 to n, and
// the rows that reach no further.
func (m *Model) Truncation(n int) (*Program, error) {
	b := m.newBuilder(n, 0)
	for t := 1; t <= n; t++ {
		for c := range m.Constraints {
			if !m.Constraints[c].Exists(t) {
				continue
			}
			if period := problem.Reach(m.Constraints[c].Terms, t); period <= n {
				b.addRow(c, t, single, period)
			}
		}
	}
	return b.finish()
}

// A Layout is what a stage's two closures are built from. Any choice of modes gives true bounds.
type Layout struct {
	Head  int // at least ShortestHead
	Cycle int // a multiple of the data's
	// LongRun adds to the lower closure the undiscounted averages, which see what the discount hides.
	LongRun bool
	// Ratchets adds those and the way to them, which holds the tail to what can be kept up forever.
	Ratchets bool
	// PlanModes and PriceModes are ratios per period, besides those of the data. Each repeat of one
	// allows a higher power of t.
	PlanModes, PriceModes []float64
	// PlanRungs and PriceRungs, if above 0, ask for a plain closure with about so many of the data's modes.
	PlanRungs, PriceRungs int
	// Sizes, if not nil, is about the largest magnitude that each variable needs. An upper closure on
	// enclosed data may hold a variable to that.
	Sizes []float64
}

// SimplyRepeats reports whether a layout's closures simply repeat.
func (m *Model) SimplyRepeats(s Layout) bool {
	return m.Repeats && s.Head >= m.MinHead && len(s.PlanModes)+len(s.PriceModes) == 0
}

// newClosure starts a closure with the rows of its head.
func (m *Model) newClosure(s Layout) *builder {
	head := s.Head
	b := m.newBuilder(head, s.Cycle)
	for t := 1; t <= head; t++ {
		for c := range m.Constraints {
			if t+m.lead[c] <= head && m.Constraints[c].Exists(t) {
				b.addRow(c, t, single, problem.Reach(m.Constraints[c].Terms, t))
			}
		}
	}
	return b
}

// lateRows calls visit for each row that belongs to the given number of periods after the head.
func (b *builder) lateRows(periods int, visit func(c, t, period int)) {
	for period := b.Head + 1; period <= b.Head+periods; period++ {
		for c, row := range b.model.Constraints {
			if t := period - b.model.lead[c]; !row.Once && row.Exists(t) {
				visit(c, t, period)
			}
		}
	}
}
