// Package cholesky factors A·Θ·Aᵀ = L·Lᵀ for a fixed sparse A and changing diagonal Θ ≥ 0.
//
// Neighbouring columns of L with nearly the same rows are held together as a dense panel, so that
// most of the arithmetic is done by vector kernels (Ng and Peyton, 1993).
package cholesky

import (
	"context"
	"errors"
	"slices"

	"github.com/shadowlp/shadowlp/internal/base/hugepage"
	"github.com/shadowlp/shadowlp/internal/linalg/kernel"
	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
)

// ErrTooDense ends an analysis whose factor would take more than the effort allowed.
var ErrTooDense = errors.New("the factor fills in")

// Efforts are in about nanoseconds, but are counted and not timed.

// arithmetic is the effort of the products that eliminate width rows, which reach so many below.
func arithmetic(width, below int) float64 {
	w, b := float64(width), float64(below)
	return 0.06 * w * (b*b + b*w + w*w/3)
}

// upkeep is all that such a panel costs in a factorization and the few solves that follow it.
func upkeep(width, below int) float64 {
	w, b := float64(width), float64(below)
	return arithmetic(width, below) + 0.5*b*b + 5*w*(b+w/2) + 20*b + 150
}

// widest is the most columns in a panel, so that its rows stay in the cache.
const widest = 64

// A Factor holds L, with the rows of A in the order of their elimination.
type Factor struct {
	steps   []int32       // by row of A
	columns sparse.Matrix // A, with steps for rows, rising
	byRow   []span        // for each entry of each row in turn, the rest of its column
	rowEnd  []int32       // by step: where its spans end

	panels  []panel
	panelOf []int32 // by step
	effort  float64

	values, diagonal, scratch []float64
	place, relative, waiting  []int32
}

type span struct{ column, from int32 }

// A panel is some consecutive columns of L, with 1/L[k,k] on the diagonal.
type panel struct {
	rows   []int32   // its own steps, and then those below
	values []float64 // by column; the memory goes on for a tile beyond
	width  int

	// While factoring, it waits in a list for the next panel that its rows from done on belong to.
	done, next int32
}

// Analyze orders the rows of a matrix that is given by columns.
func Analyze(ctx context.Context, columns *sparse.Matrix, rows int, mostEffort float64) (*Factor, error) {
	f := &Factor{}
	for j := range columns.Len() {
		count := float64(columns.Start[j+1] - columns.Start[j])
		f.effort += count * (count + 6)
	}
	if f.effort > mostEffort {
		return nil, ErrTooDense
	}
	o := newOrdering(columns, rows)
	if err := o.run(ctx, mostEffort); err != nil {
		return nil, err
	}
	order, widths := f.arrange(o)
	if f.effort > mostEffort {
		return nil, ErrTooDense
	}
	f.permute(columns, order)
	f.findRows(widths)
	return f, nil
}

// Effort is about what one factorization, and the solves that follow it, cost.
func (f *Factor) Effort() float64 { return f.effort }

// Steps gives each row of A its place in the order of elimination.
func (f *Factor) Steps() []int32 { return f.steps }

// Columns is A with its rows in that order.
func (f *Factor) Columns() *sparse.Matrix { return &f.columns }

// arrange joins each front to its parent where that saves effort, and puts every subtree's steps
// together. It returns the rows in order, and the widths of the fronts that are left.
func (f *Factor) arrange(o *ordering) (order []int32, widths []int) {
	fronts := o.fronts
	root := int32(len(fronts))
	order = make([]int32, 0, len(o.nodes))
	// Each list of children ends at its parent, so that the tree can be traversed without a stack.
	child, sibling := slices.Repeat([]int32{none}, len(fronts)+1), make([]int32, len(fronts))
	into := make([]int32, len(fronts)+1)
	for k := range fronts {
		into[k] = int32(k)
		if c := &fronts[k]; c.parent == none {
			c.parent = root
		} else if p := &fronts[c.parent]; upkeep(c.width+p.width, p.below) < upkeep(c.width, c.below)+upkeep(p.width, p.below) {
			p.width, c.width = p.width+c.width, 0
			o.next[p.first], o.next[c.first] = o.next[c.first], o.next[p.first]
		}
	}
	into[root] = root
	for k := root - 1; k >= 0; k-- {
		parent := into[fronts[k].parent]
		if fronts[k].width == 0 {
			into[k] = parent
			continue
		}
		sibling[k], child[parent] = child[parent], k
		if sibling[k] == none {
			sibling[k] = parent
		}
	}
	for k, descend := root, true; k != root || descend && child[k] != none; {
		if descend && child[k] != none {
			k = child[k]
			continue
		}
		c := fronts[k]
		for row, n := c.first, 0; n < c.width; row, n = o.next[row], n+1 {
			order = append(order, row)
		}
		widths, f.effort = append(widths, c.width), f.effort+upkeep(c.width, c.below)
		k, descend = sibling[k], sibling[k] != into[c.parent]
	}
	return order, widths
}

func (f *Factor) permute(columns *sparse.Matrix, order []int32) {
	rows := columns.Transpose(len(order))
	var ordered sparse.Matrix
	ordered.Grow(len(order), len(rows.Index))
	f.steps = make([]int32, len(order))
	for step, i := range order {
		f.steps[i] = int32(step)
		index, value := rows.Vector(int(i))
		ordered.Index, ordered.Value = append(ordered.Index, index...), append(ordered.Value, value...)
		ordered.End()
	}
	f.columns = ordered.Transpose(columns.Len())
	next := slices.Clone(f.columns.Start)
	f.byRow, f.rowEnd = make([]span, len(ordered.Index)), ordered.Start
	for e, j := range ordered.Index {
		f.byRow[e] = span{j, next[j]}
		next[j]++
	}
}

// findRows gives each front the rows that its own columns of A, and its children, reach.
func (f *Factor) findRows(widths []int) {
	steps := len(f.steps)
	frontOf, seen := make([]int32, 0, steps), slices.Repeat([]int32{none}, steps)
	for k, width := range widths {
		for range width {
			frontOf = append(frontOf, int32(k))
		}
	}
	child, sibling, below := slices.Repeat([]int32{none}, len(widths)), make([]int32, len(widths)), make([][]int32, len(widths))
	f.panels = make([]panel, 0, len(widths)+steps/widest)
	var rows []int32
	first := int32(0)
	for k, width := range widths {
		rows = rows[:0]
		add := func(reached []int32) {
			for _, s := range reached {
				if seen[s] != int32(k) {
					seen[s], rows = int32(k), append(rows, s)
				}
			}
		}
		for s := first; s < first+int32(width); s++ {
			add([]int32{s})
		}
		for _, e := range f.byRow[f.rowEnd[first]:f.rowEnd[int(first)+width]] {
			if e.from == f.columns.Start[e.column] {
				add(f.columns.Index[e.from:f.columns.Start[e.column+1]])
			}
		}
		for c := child[k]; c != none; c = sibling[c] {
			add(below[c])
		}
		slices.Sort(rows[width:])
		kept := slices.Clone(rows)
		below[k] = kept[width:]
		if len(below[k]) > 0 {
			parent := frontOf[below[k][0]]
			sibling[k], child[parent] = child[parent], int32(k)
		}
		for at := 0; at < width; at += widest {
			f.panels = append(f.panels, panel{rows: kept[at:], width: min(widest, width-at)})
		}
		first += int32(width)
	}
}

// allocate waits for the first factorization, since an analysis may only be asked for its effort.
func (f *Factor) allocate() {
	size, tallest, steps := 0, 0, len(f.steps)
	f.panelOf = make([]int32, 0, steps)
	for k, p := range f.panels {
		size, tallest = size+p.width*len(p.rows), max(tallest, len(p.rows))
		for range p.width {
			f.panelOf = append(f.panelOf, int32(k))
		}
	}
	f.values = hugepage.Grow([]float64(nil), size+kernel.TileHeight)[:size+kernel.TileHeight]
	at := 0
	for k := range f.panels {
		p := &f.panels[k]
		p.values = f.values[at : at+p.width*len(p.rows)]
		at += len(p.values)
	}
	f.scratch, f.diagonal = make([]float64, kernel.TileWidth*(tallest+kernel.TileHeight)), make([]float64, widest)
	f.place, f.relative, f.waiting = make([]int32, steps), make([]int32, tallest), make([]int32, len(f.panels))
}
