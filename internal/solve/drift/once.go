package drift

import (
	"math"
	"slices"
)

// A variable decided once is read by the rows of all periods, and one column for it would fill the factors. So each
// stretch reads a copy, as does the tail, and a row equates each copy with the one before.

// spread gives the rows that read such a variable's column their copies.
func (p *program) spread(c *chain, v, column int) {
	copies := []int{column}
	join := func(later, period int) int {
		row, earlier := p.addRow(0, 0, period, p.ColTiming.Level[later]), copies[len(copies)-1]
		p.addEntry(row, entry{later, -1, -1})
		p.addEntry(row, entry{earlier, 1, p.weight(row, earlier)})
		copies = append(copies, later)
		return row
	}
	rows := len(p.entries)
	for _, s := range c.stretches {
		p.AddCol(p.Cols.Lower[column], p.Cols.Upper[column], 0, s.first, float64(s.first-1)*math.Log(p.tail.Discount)+p.forever())
		join(p.Cols.Len()-1, s.first)
	}
	for i, entries := range p.entries[:rows] {
		if k := slices.IndexFunc(entries, func(e entry) bool { return e.column == column }); k >= 0 {
			own := copies[c.begun(int(p.RowTiming.Period[i]))]
			entries[k] = entry{own, entries[k].value, entries[k].value * p.weight(i, own)}
		}
	}
	p.links[v] = join(p.tailColumns[place{v, p.tail.origin + 1}], p.tail.origin+1)
}

// forever is the logarithm of the discount weight of all periods from one on, in that of the first. It is a copy's.
func (p *program) forever() float64 { return -math.Log1p(-p.tail.Discount) }

// reweigh changes the logarithm of a column's discount weight, and with it the money that its costs are in.
func (p *program) reweigh(column int, by float64) {
	p.ColTiming.Level[column] += by
	p.Cols.Cost[column] *= math.Exp(-by)
	for e, j := range p.Priced.Index {
		if int(j) == column {
			p.Priced.Value[e] *= math.Exp(-by)
		}
	}
}

// spreadAll takes the columns of the variables decided once, by variable.
func (p *program) spreadAll(c *chain, column func(v int) int) {
	for v, variable := range p.tail.Variables {
		if variable.Once {
			p.reweigh(column(v), p.forever())
			p.reweigh(p.tailColumns[place{v, p.tail.origin + 1}], p.forever())
			p.spread(c, v, column(v))
		}
	}
}
