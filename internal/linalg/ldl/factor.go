package ldl

import (
	"context"
	"math"

	"github.com/shadowlp/shadowlp/internal/base/parallel"
	"github.com/shadowlp/shadowlp/internal/linalg/kernel"
)

// Numbers are those of one matrix with the analysed pattern.
type Numbers struct {
	Weights  []float64 // by element
	Diagonal []float64 // by row; the elements add nothing to it
}

// lostPivot is the share of its diagonal entry below which a pivot is rounding error. Its row then depends
// on the earlier ones, and its unknown is set to 0.
const lostPivot = 1e-15

// block is how many columns are eliminated before the rest of their front hears of it.
const block = 64

// Factor computes L and D. An error is the context's.
func (f *Factor) Factor(ctx context.Context, numbers Numbers, threads int) error {
	f.allocate(threads)
	for _, level := range f.levels {
		f.eachTask(level, threads, func(t *task, w *workshop, threads int) {
			(&factoring{f, numbers, w, threads}).run(ctx, t)
		})
	}
	return ctx.Err()
}

// factoring is the work on one task.
type factoring struct {
	*Factor
	Numbers
	*workshop
	threads int
}

func (f *factoring) dense(p *front) []float64 { return f.stacks[p.stack][p.at:][:p.size()] }

func (f *factoring) run(ctx context.Context, t *task) {
	children := t.children
	for k := t.from; k < t.to; k++ {
		p := &f.fronts[k]
		if !p.hasChildren {
			f.open(p)
		}
		for ; len(children) > 0 && int(f.top(children[0]).parent) == k; children = children[1:] {
			f.addToParent(f.top(children[0]))
		}
		f.assemble(p, f.fronts[k+1].elements)
		// The first block takes the odd columns, so that no later tile spills into the rows below.
		for from, to := 0, int(p.width-1)%block+1; from < int(p.width); from, to = to, to+block {
			if p.height > block && ctx.Err() != nil {
				return
			}
			f.eliminate(p, from, to)
			f.updateRest(p, from, to)
		}
		if p.opensParent {
			f.open(&f.fronts[p.parent])
		}
		if k+1 < t.to {
			f.addToParent(p)
		}
	}
}

// open clears a front's lower triangle, and in a small front all of it, which is quicker.
func (f *factoring) open(p *front) {
	dense, stride := f.dense(p), p.stride()
	if stride < block/2 {
		clear(dense[:stride*int(p.height)])
		return
	}
	for c := range int(p.height) {
		clear(dense[c*stride+c : (c+1)*stride])
	}
}

func (f *factoring) addToParent(p *front) {
	parent, into, stride := &f.fronts[p.parent], f.intoOf(p), p.stride()
	rest, target, targetStride := f.dense(p)[int(p.width)*(stride+1):], f.dense(parent), parent.stride()
	for c, place := range into {
		column, places := target[int(place)*targetStride:], into[c:]
		for r, x := range rest[c*(stride+1):][:len(places)] {
			column[places[r]] += x
		}
	}
}

// assemble adds a front's elements and diagonal, and notes the least that each pivot may be.
func (f *factoring) assemble(p *front, endElement int32) {
	dense, stride := f.dense(p), p.stride()
	for j := p.elements; j < endElement; j++ {
		places, values := f.elements.Vector(int(j))
		values, weight := values[:len(places)], f.Weights[f.source[j]]
		for c, place := range places[:len(places)-1] {
			column, x := dense[int(place)*stride:], weight*values[c]
			for r := c + 1; r < len(places); r++ {
				column[places[r]] += x * values[r]
			}
		}
	}
	least := f.inverse[p.first:][:p.width]
	for c, row := range f.order[p.first:][:p.width] {
		diagonal := &dense[c*(stride+1)]
		*diagonal += f.Diagonal[row]
		least[c] = math.Copysign(lostPivot*max(math.Abs(f.Diagonal[row]), math.Abs(*diagonal)), f.Diagonal[row])
	}
}

// eliminate finds some columns of L, and leaves those of L·D in the front.
func (f *factoring) eliminate(p *front, from, to int) {
	dense, stride, l, height := f.dense(p), p.stride(), f.values[p.values:], int(p.height)
	inverse := f.inverse[p.first:][:p.width]
	for first, end := from, from+(to-from-1)%kernel.TileWidth+1; first < to; first, end = end, end+kernel.TileWidth {
		if first > from {
			kernel.SubtractProducts(dense[first*(stride+1):], dense[from*stride+first:], l[from*height+first:],
				stride, height, height-first, kernel.TileWidth, first-from)
		}
		for c := first; c < end; c++ {
			column := dense[c*stride:]
			inverse[c] = invert(column[c], inverse[c])
			kernel.Eliminate(l[c*height+first:(c+1)*height], column[first:], column[c+1:end], stride, inverse[c])
		}
	}
}

// invert returns the inverse of a pivot, or 0 unless that lies beyond the least that it may be.
func invert(pivot, least float64) float64 {
	if pivot/least > 1 {
		return 1 / pivot
	}
	return 0
}

// worthThreads is the height from which a front's products are shared among threads.
const worthThreads = 96

// updateRest subtracts the products of some eliminated columns from all the later ones.
func (f *factoring) updateRest(p *front, from, to int) {
	rest := int(p.height) - to
	if rest < worthThreads {
		f.updateRows(p, from, to, 0, rest)
		return
	}
	parallel.For(f.threads, rest, 2*kernel.TileHeight, func(_, top, bottom int) { f.updateRows(p, from, to, top, bottom) })
}

// updateRows does that for some of the rest's rows.
func (f *factoring) updateRows(p *front, from, to, top, bottom int) {
	dense, stride, height := f.dense(p), p.stride(), int(p.height)
	for ; top < bottom; top += kernel.TileHeight {
		rows := min(kernel.TileHeight, bottom-top)
		kernel.SubtractProducts(dense[to*(stride+1)+top:], dense[from*stride+to+top:], f.values[p.values+from*height+to:],
			stride, height, rows, top+rows, to-from)
	}
}
