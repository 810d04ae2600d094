package dynamics

import (
	"cmp"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/parallel"
	"github.com/shadowlp/shadowlp/internal/problem"
	"github.com/shadowlp/shadowlp/internal/sparse"
)

// A layer is a stage worked out for all its cases: the edges that lead from each to a case of the
// next stage or, from the last, to a next state.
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

func (l *layer) size() int { return len(l.first) + 5*len(l.target) + 2*len(l.next.values) }

// parent is the case from which an edge leads.
func (l *layer) parent(edge int32) int32 {
	after, _ := slices.BinarySearch(l.first, edge+1)
	return int32(after - 1)
}

// lanesAPiece is the work that one thread takes on at a time.
const lanesAPiece = 1 << 15

// build works out a stage in period t. The pieces are joined in order, so threads change nothing.
func (m *Model) build(s *stage, t int, cases *frontier) *layer {
	grain := max(1, lanesAPiece/s.usualOptions())
	pieces, batches := make([]*layer, parallel.Pieces(cases.count, grain)), make([]*batch, max(1, m.Threads))
	parallel.For(m.Threads, cases.count, grain, func(thread, from, to int) {
		if batches[thread] == nil {
			batches[thread] = m.newBatch(s, t)
		}
		edges := min((to-from)*s.usualOptions(), lanesAPiece)
		w := &writer{batch: batches[thread], merges: s.level >= m.lastAction, values: make([]float64, len(s.live)), layer: &layer{
			first: make([]int32, 1, 1+to-from), target: make([]int32, 0, edges), number: make([]float64, 0, edges),
			next: frontier{width: len(s.live)},
		}}
		w.batch.rounded = 0
		w.each(cases, from, to, w.write)
		pieces[from/grain], w.layer.rounded = w.layer, w.batch.rounded
	})
	return m.join(s, pieces)
}

// A writer turns the lanes of a batch into the edges of a piece of a layer.
type writer struct {
	*batch
	layer  *layer
	merges bool

	// The columns of the batch, nil where the stage has no such node.
	allowed, cost, next []float64
	live                [][]float64
	values              []float64
}

// bind points the writer at the batch's lanes.
func (w *writer) bind() {
	w.allowed, w.cost, w.next, w.live = w.of(w.stage.allowed), w.of(w.stage.cost), w.of(w.stage.next), w.live[:0]
	for _, n := range w.stage.live {
		w.live = append(w.live, w.of(n))
	}
}

func (w *writer) write() {
	w.bind()
	for c := range w.mistakes {
		if w.role == Draw {
			w.writeOutcomes(c)
		} else {
			w.writeOptions(c)
		}
		w.layer.first = append(w.layer.first, int32(len(w.layer.target)))
	}
}

func (w *writer) forbids(lane int) bool { return w.allowed != nil && w.allowed[lane] == 0 }

// follow returns where a lane leads and what it costs, and reports whether it holds no mistake.
func (w *writer) follow(lane int) (target int32, cost float64, sound bool) {
	if w.cost != nil {
		cost = w.cost[lane]
	}
	if w.next != nil {
		if math.IsNaN(w.next[lane]) {
			return 0, 0, false
		}
		target = int32(w.next[lane])
	} else {
		for k, column := range w.live {
			w.values[k] = column[lane]
		}
		if w.merges {
			target = w.layer.next.merge(w.values)
		} else {
			target = w.layer.next.add(w.values)
		}
	}
	return target, cost, math.Abs(cost) <= math.MaxFloat64 && (w.allowed == nil || !math.IsNaN(w.allowed[lane]))
}

func (w *writer) writeOptions(c int) {
	l, options, counts := w.layer, w.of(w.Value), w.of(w.Weight)
	sound := w.mistakes[c] == nil
	for lane := w.start[c]; lane < w.start[c+1]; lane++ {
		if counts != nil && (counts[lane] == 0 || math.IsNaN(counts[lane])) {
			sound = sound && counts[lane] == 0
			continue
		}
		if w.forbids(lane) {
			continue
		}
		target, cost, ok := w.follow(lane)
		if !ok {
			cost, l.faulty = math.Inf(1), append(l.faulty, int32(len(l.target)))
		}
		if l.target, l.number = append(l.target, target), append(l.number, options[lane]); w.merges {
			l.cost = append(l.cost, cost)
		}
	}
	if !sound {
		l.unlisted = append(l.unlisted, int32(len(l.first)-1))
	}
}

func (w *writer) writeOutcomes(c int) {
	l, from := w.layer, len(w.layer.target)
	expected, sound := 0.0, w.mistakes[c] == nil
	for lane := w.start[c]; lane < w.start[c+1] && w.mistakes[c] == nil; lane++ {
		chance := w.chance[lane]
		if chance == 0 {
			continue
		}
		if w.forbids(lane) {
			l.target, l.number, l.cost = l.target[:from], l.number[:from], append(l.cost, math.Inf(1))
			return
		}
		target, cost, ok := w.follow(lane)
		expected, sound = expected+chance*cost, sound && ok
		if last := len(l.target) - 1; last >= from && l.target[last] == target {
			l.number[last] += chance
		} else {
			l.target, l.number = append(l.target, target), append(l.number, chance)
		}
	}
	if !sound {
		expected, l.faulty = math.Inf(1), append(l.faulty, int32(len(l.cost)))
	}
	l.cost = append(l.cost, expected)
}

// join makes one layer of its pieces, and merges the cases that they share.
func (m *Model) join(s *stage, pieces []*layer) *layer {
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
	edges, costs := 0, 0
	for _, piece := range pieces {
		edges, costs = edges+len(piece.target), costs+len(piece.cost)
	}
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
