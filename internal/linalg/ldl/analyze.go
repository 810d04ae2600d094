// Package ldl factors a sparse symmetric matrix as L·D·Lᵀ, again and again for one pattern. Off its
// diagonal the matrix is a weighted sum Σ w·a·aᵀ over fixed sparse vectors, the elements. It must be
// quasi-definite, so that in any order each pivot has the sign of its own diagonal entry (Vanderbei, 1995).
//
// The method is multifrontal (Duff and Reid, 1983). Neighbouring columns of L with nearly the same rows
// are eliminated together in a dense front, by vector kernels, and what is left of it is added to its
// parent. Branches of the tree of fronts go to different threads, which changes no result.
package ldl

import (
	"context"
	"errors"
	"slices"

	"github.com/shadowlp/shadowlp/internal/linalg/kernel"
	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
)

// ErrTooDense ends an analysis whose factor would take more than the effort allowed.
var ErrTooDense = errors.New("the factor fills in")

// A Factor holds L and D. A step is a row's place in the order of elimination.
type Factor struct {
	order  []int32 // the row of each step
	fronts []front // children before parents, and one more that only ends the lists of the last
	levels [][]task
	effort float64

	// Each front has a stretch of these lists.
	below    []int32       // the later steps that it reaches, or their slots in its task
	into     []int32       // their places in its parent
	elements sparse.Matrix // whose first row is one of its own, by their places in it
	source   []int32       // each element's number among the caller's
	values   []float64     // its columns of L

	inverse   []float64 // of D, by step
	work      []float64 // of a solve: by step, and then the tasks' slots
	handed    []float64 // the fronts that one task leaves to another
	room      sizes
	workshops []*workshop // by thread
}

// A front is some consecutive steps, with those below them.
type front struct {
	first, width, height int32
	parent               int32 // or none
	elements             int32 // where its stretches begin
	below, values        int

	// While it is open, it lies at some place in one of a workshop's stacks, or in what is handed on.
	at          int
	stack       uint8
	hasChildren bool // in its own task, of which the first opens it
	opensParent bool
}

func (p *front) stride() int { return int(p.height) + kernel.Spill }

// size is the room that it takes while it is open.
func (p *front) size() int { return p.stride() * p.stride() }

// Analyze orders the rows of a matrix. Its elements' indices lie below rows.
func Analyze(ctx context.Context, elements *sparse.Matrix, rows int, mostEffort float64) (*Factor, error) {
	f := &Factor{}
	for j := range elements.Len() {
		f.effort += assembly(int(elements.Start[j+1] - elements.Start[j]))
	}
	if f.effort > mostEffort {
		return nil, ErrTooDense
	}
	o := newOrdering(elements, rows)
	if err := o.run(ctx, mostEffort); err != nil {
		return nil, err
	}
	o.reroot(elements)
	t := newTree(o)
	if f.effort += t.effort(); f.effort > mostEffort {
		return nil, ErrTooDense
	}
	f.lay(t)
	f.sortElements(elements)
	f.findRows()
	f.planTasks()
	return f, nil
}

// Effort is about what one factorization, and the solves that follow it, cost.
func (f *Factor) Effort() float64 { return f.effort }

// sortElements puts the elements in the order of their first steps, with steps for indices.
func (f *Factor) sortElements(elements *sparse.Matrix) {
	rows := elements.Transpose(len(f.order))
	next := slices.Repeat([]int32{none}, elements.Len()) // once an element is met, where its next entry goes
	a := &f.elements
	a.Reset(elements.Len(), len(elements.Index))
	a.Index, a.Value, f.source = a.Index[:len(elements.Index)], a.Value[:len(elements.Index)], make([]int32, 0, elements.Len())
	for k := range f.fronts {
		p := &f.fronts[k]
		p.elements = int32(len(f.source))
		for s := p.first; s < p.first+p.width; s++ {
			index, value := rows.Vector(int(f.order[s]))
			for e, j := range index {
				if next[j] == none {
					next[j] = a.Start[len(f.source)]
					a.Start, f.source = append(a.Start, next[j]+elements.Start[j+1]-elements.Start[j]), append(f.source, j)
				}
				a.Index[next[j]], a.Value[next[j]] = s, value[e]
				next[j]++
			}
		}
	}
}

// findRows gives each front the steps that its elements and children reach, and gives those their places in it.
func (f *Factor) findRows() {
	count := len(f.fronts) - 1
	f.below, f.into = make([]int32, f.fronts[count].below), make([]int32, f.fronts[count].below)
	place, seen := make([]int32, len(f.order)), slices.Repeat([]int32{none}, len(f.order))
	child, sibling := slices.Repeat([]int32{none}, count), make([]int32, count)
	for k := range int32(count) {
		p := &f.fronts[k]
		below, own := f.belowOf(p)[:0], f.elements.Index[f.elements.Start[p.elements]:f.elements.Start[f.fronts[k+1].elements]]
		add := func(reached []int32) {
			for _, s := range reached {
				if s >= p.first+p.width && seen[s] != k {
					seen[s], below = k, append(below, s)
				}
			}
		}
		for c := child[k]; c != none; c = sibling[c] {
			add(f.belowOf(&f.fronts[c]))
		}
		add(own)
		slices.Sort(below)
		for r := range p.width {
			place[p.first+r] = r
		}
		for r, s := range below {
			place[s] = p.width + int32(r)
		}
		for e, s := range own {
			own[e] = place[s]
		}
		for c := child[k]; c != none; c = sibling[c] {
			into := f.intoOf(&f.fronts[c])
			for r, s := range f.belowOf(&f.fronts[c]) {
				into[r] = place[s]
			}
		}
		if p.parent != none {
			sibling[k], child[p.parent] = child[p.parent], k
		}
	}
}

func (f *Factor) belowOf(p *front) []int32 { return f.below[p.below:][:p.height-p.width] }

func (f *Factor) intoOf(p *front) []int32 { return f.into[p.below:][:p.height-p.width] }
