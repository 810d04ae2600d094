package dynamics

import (
	"cmp"
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/base/parallel"
	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// A layer is a substage worked out for all its cases: the edges that lead from each to a case of the
// next substage or, from the last, to a next state.
type layer struct {
	first  []int32   // by case
	target []int32   // by edge
	number []float64 // by edge: an action's option, or a draw's probability
	cost   []float64 // by edge for the last action, and by case for a draw

	// faulty lists the edges of the last action, or the cases of a draw, that hold a mistake.
	// It counts only if an allowed action can lead there.
	faulty   []int32
	unlisted []int32 // the cases of an action whose options could not be listed
	rounded  float64 // as in a batch
	next     frontier

	period *problem.Period // in the last layer: the period that it completes
}

func (l *layer) size() int { return len(l.first) + 5*cap(l.target) + 2*len(l.next.values) }

// parent is the case from which an edge leads.
func (l *layer) parent(edge int32) int32 {
	after, _ := slices.BinarySearch(l.first, edge+1)
	return int32(after - 1)
}

// lanesAPiece is the work that one thread takes on at a time.
const lanesAPiece = 1 << 17

// build works out a substage in period t. The pieces are joined in order, so threads change nothing.
func (m *Model) build(s *substage, t int, cases *frontier) (*layer, error) {
	grain := max(1, lanesAPiece/s.usualOptions())
	pieces, batches := make([]*layer, parallel.Pieces(cases.count, grain)), make([]*batch, max(1, m.Threads))
	var held atomic.Int64 // in bytes, which joining the pieces doubles
	halt := func() error {
		if len(pieces) == 1 {
			return nil // so that a stopped solve can still solve a short head
		}
		if 2*limit.Bytes(held.Load()) > m.allowed {
			return &limit.Reached{Cause: limit.OutOfMemory(fmt.Sprintf("one period needs more memory than the limit of %v", m.allowed))}
		}
		return limit.Check(m.ctx)
	}
	parallel.For(m.Threads, cases.count, grain, func(thread, from, to int) {
		if halt() != nil {
			return
		}
		if batches[thread] == nil {
			batches[thread] = m.newBatch(s, t)
		}
		edges := min((to-from)*s.usualOptions(), 2*lanesAPiece)
		w := &writer{batch: batches[thread], merges: s.level >= m.lastAction, values: make([]float64, len(s.live)), layer: &layer{
			first: make([]int32, 1, 1+to-from), target: make([]int32, 0, edges), number: make([]float64, 0, edges),
			next: frontier{width: len(s.live)},
		}}
		if s.level == m.lastAction {
			w.layer.cost = make([]float64, 0, edges)
		}
		w.rounded = 0
		w.each(cases, from, to, w.write)
		pieces[from/grain], w.layer.rounded = w.layer, w.rounded
		held.Add(4 * int64(w.layer.size()))
	})
	if err := halt(); err != nil {
		return nil, err
	}
	if len(pieces) != 1 {
		return m.join(s, pieces), nil
	}
	if s.role == Draw {
		pieces[0].sortRows()
	}
	return pieces[0], nil
}

// join makes one layer of its pieces, and merges the cases that they share.
func (m *Model) join(s *substage, pieces []*layer) *layer {
	whole, renamed := &layer{first: []int32{0}, next: frontier{width: len(s.live)}}, make([][]int32, len(pieces))
	for k, piece := range pieces {
		for c := range piece.next.count {
			if s.level >= m.lastAction {
				renamed[k] = append(renamed[k], whole.next.merge(piece.next.at(c)))
			} else {
				renamed[k] = append(renamed[k], whole.next.add(piece.next.at(c)))
			}
		}
	}
	whole.next.slots = nil
	parallel.For(m.Threads, len(pieces), 1, func(_, k, _ int) {
		for e := 0; s.next == nil && e < len(pieces[k].target); e++ {
			pieces[k].target[e] = renamed[k][pieces[k].target[e]]
		}
		if s.role == Draw {
			pieces[k].sortRows()
		}
	})
	edges, costs := lo.SumBy(pieces, func(l *layer) int { return len(l.target) }), lo.SumBy(pieces, func(l *layer) int { return len(l.cost) })
	whole.target, whole.number, whole.cost = make([]int32, 0, edges), make([]float64, 0, edges), make([]float64, 0, costs)
	for _, piece := range pieces {
		whole.unlisted = appendShifted(whole.unlisted, piece.unlisted, len(whole.first)-1)
		whole.faulty = appendShifted(whole.faulty, piece.faulty, len(whole.cost))
		whole.first = appendShifted(whole.first, piece.first[1:], len(whole.target))
		whole.target, whole.number = append(whole.target, piece.target...), append(whole.number, piece.number...)
		whole.cost, whole.rounded = append(whole.cost, piece.cost...), cmp.Or(whole.rounded, piece.rounded)
	}
	return whole
}

func appendShifted(list, more []int32, shift int) []int32 {
	for _, k := range more {
		list = append(list, k+int32(shift))
	}
	return list
}

// sortRows puts each case's edges in the order of their targets, and adds up those with the same.
func (l *layer) sortRows() {
	var sorter sparse.Sorter
	end := 0
	for c, from := range l.first[:len(l.first)-1] {
		to := l.first[c+1]
		n := sorter.Sort(l.target[from:to], l.number[from:to])
		copy(l.target[end:], l.target[from:][:n])
		copy(l.number[end:], l.number[from:][:n])
		l.first[c], end = int32(end), end+n
	}
	l.first[len(l.first)-1], l.target, l.number = int32(end), l.target[:end], l.number[:end]
}
