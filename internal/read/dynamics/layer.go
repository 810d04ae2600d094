package dynamics

import (
	"cmp"
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/base/hugepage"
	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/base/parallel"
	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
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
	next     *frontier
}

func (l *layer) bytes() int { return 4*len(l.first) + 20*cap(l.target) + 8*len(l.next.values) }

func (l *layer) isFaulty() bool { return len(l.faulty) > 0 }

// parent is the case from which an edge leads.
func (l *layer) parent(edge int32) int32 {
	after, _ := slices.BinarySearch(l.first, edge+1)
	return int32(after - 1)
}

// lanesAPiece is the work that one thread takes on at a time.
const lanesAPiece = 1 << 17

// build works out a substage in period t. The pieces are joined in order, so threads change nothing.
func (m *Model) build(s *substage, t int, cases *frontier, threads int) (*layer, error) {
	grain := max(1, lanesAPiece/s.usualOptions())
	pieces, writers := make([]*layer, parallel.Pieces(cases.count, grain)), make([]*writer, max(1, threads))
	var held atomic.Int64 // in bytes, which joining the pieces doubles
	halt := func() error {
		if len(pieces) == 1 {
			return nil // so that a stopped solve can still solve a short head
		}
		if 2*limit.Bytes(held.Load()) > m.allowed {
			return &limit.Reached{Cause: m.outOfMemory()}
		}
		return limit.Check(m.ctx)
	}
	parallel.For(threads, cases.count, grain, func(thread, from, to int) {
		if halt() != nil {
			return
		}
		if writers[thread] == nil {
			writers[thread] = m.newWriter(s, t)
		}
		pieces[from/grain] = writers[thread].piece(cases, from, to)
		held.Add(int64(pieces[from/grain].bytes()))
	})
	if err := halt(); err != nil {
		return nil, err
	}
	if len(pieces) != 1 {
		return m.join(s, pieces, threads), nil
	}
	if s.role == Draw {
		pieces[0].sortRows()
	}
	return pieces[0], nil
}

func (m *Model) outOfMemory() error {
	return limit.OutOfMemory(fmt.Sprintf("one period needs more memory than the limit of %v", m.allowed))
}

// join makes one layer of its pieces, and merges the cases that they share.
func (m *Model) join(s *substage, pieces []*layer, threads int) *layer {
	whole := &layer{first: []int32{0}, next: &frontier{width: len(s.live)}}
	renamed, shifts := m.joinCases(s, whole.next, pieces, threads)
	parallel.For(threads, len(pieces), 1, func(_, k, _ int) {
		targets := pieces[k].target
		for e := 0; s.next == nil && e < len(targets); e++ {
			if renamed[k] != nil {
				targets[e] = renamed[k][targets[e]]
			} else {
				targets[e] += int32(shifts[k])
			}
		}
		if s.role == Draw {
			pieces[k].sortRows()
		}
	})
	edges, costs := 0, 0
	for _, piece := range pieces {
		whole.unlisted = appendShifted(whole.unlisted, piece.unlisted, len(whole.first)-1)
		whole.faulty = appendShifted(whole.faulty, piece.faulty, costs)
		whole.first = appendShifted(whole.first, piece.first[1:], edges)
		edges, costs, whole.rounded = edges+len(piece.target), costs+len(piece.cost), cmp.Or(whole.rounded, piece.rounded)
	}
	whole.target = joined(pieces, threads, func(l *layer) *[]int32 { return &l.target })
	whole.number = joined(pieces, threads, func(l *layer) *[]float64 { return &l.number })
	whole.cost = joined(pieces, threads, func(l *layer) *[]float64 { return &l.cost })
	return whole
}

// joinCases fills a frontier with the cases of some pieces. For each piece it returns the new number of each
// of its cases or, where none are merged, how many come before them.
func (m *Model) joinCases(s *substage, all *frontier, pieces []*layer, threads int) (renamed [][]int32, shifts []int) {
	renamed, shifts = make([][]int32, len(pieces)), make([]int, len(pieces))
	if s.parts == nil && s.level >= m.lastAction {
		for k, piece := range pieces {
			renamed[k] = lo.Times(piece.next.count, func(c int) int32 { return all.merge(piece.next.at(c)) })
			piece.next = nil
		}
		all.slots = nil
		return renamed, shifts
	}
	if s.parts != nil {
		all.tuples = &tuples{inputs: inputsOf(s.parts)}
	}
	for k, piece := range pieces {
		if s.parts != nil {
			all.tuples.absorb(piece.next.tuples, all.count)
		}
		shifts[k], all.count = all.count, all.count+piece.next.count
	}
	all.values = joined(pieces, threads, func(l *layer) *[]float64 { return &l.next.values })
	return renamed, shifts
}

// joined takes one list from each piece, and puts them end to end.
func joined[T int32 | float64](pieces []*layer, threads int, list func(*layer) *[]T) []T {
	starts := make([]int, len(pieces)+1)
	for k, piece := range pieces {
		starts[k+1] = starts[k] + len(*list(piece))
	}
	all := hugepage.Grow([]T{}, starts[len(pieces)])[:starts[len(pieces)]]
	parallel.For(threads, len(pieces), 1, func(_, k, _ int) {
		copy(all[starts[k]:], *list(pieces[k]))
		*list(pieces[k]) = nil
	})
	return all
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
