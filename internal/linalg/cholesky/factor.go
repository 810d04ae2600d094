package cholesky

import (
	"context"
	"math"

	"github.com/shadowlp/shadowlp/internal/linalg/kernel"
)

// lostPivot is the share of its first size below which a pivot is rounding error. Its row then depends
// on the earlier ones, and its unknown is set to 0.
const lostPivot = 1e-15

// Factor computes L for a weight on each column. An error is the context's.
func (f *Factor) Factor(ctx context.Context, weights []float64) error {
	if f.values == nil {
		f.allocate()
	}
	for k := range f.waiting {
		f.waiting[k] = none
	}
	for k := range int32(len(f.panels)) {
		p := &f.panels[k]
		if p.width == widest && ctx.Err() != nil {
			return ctx.Err()
		}
		f.assemble(p, weights)
		for earlier := f.waiting[k]; earlier != none; {
			source := &f.panels[earlier]
			next := source.next
			f.update(p, source)
			f.wait(earlier)
			earlier = next
		}
		f.eliminate(p)
		p.done = int32(p.width)
		f.wait(k)
	}
	return ctx.Err()
}

func (f *Factor) wait(k int32) {
	if p := &f.panels[k]; int(p.done) < len(p.rows) {
		target := f.panelOf[p.rows[p.done]]
		p.next, f.waiting[target] = f.waiting[target], k
	}
}

func (p *panel) column(c int) []float64 { return p.values[c*len(p.rows):][:len(p.rows)] }

// assemble fills a panel with its part of A·Θ·Aᵀ.
func (f *Factor) assemble(p *panel, weights []float64) {
	clear(p.values)
	place, a := f.place, &f.columns
	for r, s := range p.rows {
		place[s] = int32(r)
	}
	for c, s := range p.rows[:p.width] {
		column := p.column(c)
		for _, e := range f.byRow[f.rowEnd[s]:f.rowEnd[s+1]] {
			index := a.Index[e.from:a.Start[e.column+1]]
			value := a.Value[e.from:][:len(index)]
			x := weights[e.column] * value[0]
			for k, i := range index {
				column[place[i]] += x * value[k]
			}
		}
		f.diagonal[c] = column[c]
	}
}

// update subtracts from a panel what an earlier one contributes to it.
func (f *Factor) update(p, source *panel) {
	rows, stride := source.rows[source.done:], len(source.rows)
	relative, own := f.relative[:len(rows)], 0
	for r, s := range rows {
		relative[r] = f.place[s]
		if int(relative[r]) < p.width {
			own++
		}
	}
	values := source.values[source.done:]
	source.done += int32(own)
	if source.width == 1 {
		for c, x := range values[:own] {
			scatter(p.column(int(relative[c])), relative[c:], values[c:], x)
		}
		return
	}
	for first := 0; first < own; first += kernel.TileWidth {
		height := kernel.Products(f.scratch, values[first:], len(rows)-first, stride, source.width)
		for c := first; c < min(own, first+kernel.TileWidth); c++ {
			scatter(p.column(int(relative[c])), relative[c:], f.scratch[(c-first)*(height+1):], 1)
		}
	}
}

// scatter subtracts x·values from a column at some rising places.
func scatter(column []float64, places []int32, values []float64, x float64) {
	n := len(places)
	values = values[:n]
	if int(places[n-1]-places[0]) == n-1 {
		kernel.AddScaled(column[places[0]:][:n], values, -x)
		return
	}
	for k, i := range places {
		column[i] -= x * values[k]
	}
}

// eliminate factors a panel that has had all its updates.
func (f *Factor) eliminate(p *panel) {
	rows := len(p.rows)
	for first := 0; first < p.width; first += kernel.TileWidth {
		height := 0
		if first > 0 {
			height = kernel.Products(f.scratch, p.values[first:], rows-first, rows, first)
		}
		for c := first; c < min(p.width, first+kernel.TileWidth); c++ {
			column := p.column(c)[c:]
			if first > 0 {
				kernel.AddScaled(column, f.scratch[(c-first)*(height+1):], -1)
			}
			for k := first; k < c; k++ {
				earlier := p.column(k)[c:]
				kernel.AddScaled(column, earlier, -earlier[0])
			}
			inverse := 0.0
			if column[0] > lostPivot*f.diagonal[c] {
				inverse = 1 / math.Sqrt(column[0])
			}
			for r := range column {
				column[r] *= inverse
			}
			column[0] = inverse
		}
	}
}

// Solve overwrites v, by step, with (A·Θ·Aᵀ)⁻¹v.
func (f *Factor) Solve(v []float64) {
	for k := range f.panels {
		f.panels[k].forward(v, f.scratch)
	}
	for k := len(f.panels) - 1; k >= 0; k-- {
		f.panels[k].backward(v, f.scratch)
	}
}

func (p *panel) forward(work, scratch []float64) {
	if p.width == 1 {
		x, values := work[p.rows[0]]*p.values[0], p.values[1:len(p.rows)]
		work[p.rows[0]] = x
		for r, s := range p.rows[1:] {
			work[s] -= x * values[r]
		}
		return
	}
	local := p.gathered(work, scratch)
	for c := range p.width {
		column := p.column(c)
		local[c] *= column[c]
		kernel.AddScaled(local[c+1:], column[c+1:], -local[c])
	}
	for r, s := range p.rows {
		work[s] = local[r]
	}
}

func (p *panel) backward(work, scratch []float64) {
	if p.width == 1 {
		x, values := work[p.rows[0]], p.values[1:len(p.rows)]
		for r, s := range p.rows[1:] {
			x -= work[s] * values[r]
		}
		work[p.rows[0]] = x * p.values[0]
		return
	}
	local := p.gathered(work, scratch)
	for c := p.width - 1; c >= 0; c-- {
		column := p.column(c)
		local[c] = (local[c] - kernel.Dot(local[c+1:], column[c+1:])) * column[c]
	}
	copy(work[p.rows[0]:], local[:p.width])
}

func (p *panel) gathered(work, scratch []float64) []float64 {
	local := scratch[:len(p.rows)]
	for r, s := range p.rows {
		local[r] = work[s]
	}
	return local
}
