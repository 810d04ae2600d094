package dynamics

import (
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/linalg/kernel"
)

// A writer turns the lanes of a batch into the edges of a piece of a layer.
type writer struct {
	*batch
	layer  *layer
	merges bool
	tuples tupleWriter // at the end of a trunk

	// The columns of the batch, nil where the substage has no such node.
	allowed, cost, next []float64
	live                [][]float64
	values              []float64
}

func (m *Model) newWriter(s *substage, t int) *writer {
	return &writer{batch: m.newBatch(s, t), merges: s.level >= m.lastAction, values: make([]float64, len(s.live))}
}

// piece writes the layer of the cases from one to another.
func (w *writer) piece(cases *frontier, from, to int) *layer {
	edges := min((to-from)*w.usualOptions(), 2*lanesAPiece)
	l := &layer{first: make([]int32, 1, 1+to-from), target: make([]int32, 0, edges), number: make([]float64, 0, edges), next: &frontier{width: len(w.substage.live)}}
	if w.merges && w.role != Draw {
		l.cost = make([]float64, 0, edges)
	} else if !w.merges {
		l.next.values = make([]float64, 0, edges*l.next.width)
	}
	w.fill(l, cases, from, to)
	return l
}

// fill is piece for a layer that has no edges yet.
func (w *writer) fill(l *layer, cases *frontier, from, to int) {
	w.layer, w.rounded = l, 0
	w.tuples.reset(w.parts)
	w.each(cases, from, to, w.write)
	if l.rounded = w.rounded; w.parts != nil {
		l.next.tuples = w.tuples.tuples()
	}
}

// bind points the writer at the batch's lanes.
func (w *writer) bind() {
	w.allowed, w.cost, w.next, w.live = w.of(w.substage.allowed), w.of(w.substage.cost), w.of(w.substage.next), w.live[:0]
	for _, n := range w.substage.live {
		w.live = append(w.live, w.of(n))
	}
}

func (w *writer) write() {
	w.bind()
	l, end := w.layer, len(w.layer.target)
	l.target, l.number = extended(l.target, w.lanes()), extended(l.number, w.lanes())
	costsByEdge := w.merges && w.role != Draw
	if costsByEdge {
		l.cost = extended(l.cost, w.lanes())
	}
	isPlain := costsByEdge && w.Weight == nil && w.allowed == nil && len(w.live) == 1 && w.parts == nil && w.cost != nil && allFinite(w.cost)
	isFinal := costsByEdge && w.Weight == nil && w.next != nil && w.cost != nil
	for c := range w.mistakes {
		switch {
		case w.role == Draw:
			end = w.writeOutcomes(c, end)
		case isPlain && w.mistakes[c] == nil:
			end = w.writePlainOptions(c, end)
		case isFinal && w.mistakes[c] == nil:
			end = w.writeFinalOptions(c, end)
		default:
			end = w.writeOptions(c, end)
		}
		l.first = append(l.first, int32(end))
	}
	w.tuples.flush(w.live)
	l.target, l.number = l.target[:end], l.number[:end]
	if costsByEdge {
		l.cost = l.cost[:end]
	}
}

func extended[T int32 | float64](s []T, more int) []T { return slices.Grow(s, more)[:len(s)+more] }

func (w *writer) forbids(lane int) bool { return w.allowed != nil && w.allowed[lane] == 0 }

// follow returns where a lane leads and what it costs, and reports whether it holds no mistake.
func (w *writer) follow(lane int) (target int32, cost float64, sound bool) {
	if w.cost != nil {
		cost = w.cost[lane]
	}
	switch {
	case w.parts != nil:
		target, w.tuples.lanes = int32(w.layer.next.count), append(w.tuples.lanes, lane)
		w.layer.next.count++
	case w.next != nil:
		if math.IsNaN(w.next[lane]) {
			return 0, 0, false
		}
		target = int32(w.next[lane])
	default:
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

// writeOptions writes the edges of a state's or an action's case from a place on, and returns their end.
func (w *writer) writeOptions(c, end int) int {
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
			cost, l.faulty = math.Inf(1), append(l.faulty, int32(end))
		}
		l.target[end], l.number[end] = target, options[lane]
		if w.merges {
			l.cost[end] = cost
		}
		end++
	}
	if !sound {
		l.unlisted = append(l.unlisted, int32(len(l.first)-1))
	}
	return end
}

// writePlainOptions is writeOptions where every option is allowed, is sound and passes on one value.
func (w *writer) writePlainOptions(c, end int) int {
	l, from, to := w.layer, w.start[c], w.start[c+1]
	copy(l.number[end:], w.of(w.Value)[from:to])
	copy(l.cost[end:], w.cost[from:to])
	targets, values := l.target[end:][:to-from], w.live[0][from:to]
	for k, x := range values {
		targets[k] = l.next.known(x)
		if targets[k] < 0 {
			targets[k] = l.next.merge(values[k : k+1])
		}
	}
	return end + to - from
}

// writeFinalOptions is writeOptions where no draw follows and every option counts. It leaves a case with a mistake to that.
func (w *writer) writeFinalOptions(c, from int) int {
	l, first, last := w.layer, w.start[c], w.start[c+1]
	options, costs, next := w.of(w.Value)[first:last], w.cost[first:last], w.next[first:last]
	targets, numbers, kept := l.target[from:], l.number[from:], l.cost[from:]
	n, zero := 0, 0.0 // which any NaN or infinity makes NaN
	for k, option := range options {
		if w.allowed != nil {
			if w.allowed[first+k] == 0 {
				continue
			}
			zero += 0 * w.allowed[first+k]
		}
		targets[n], numbers[n], kept[n] = int32(next[k]), option, costs[k]
		n, zero = n+1, zero+0*(next[k]+costs[k])
	}
	if zero != 0 {
		return w.writeOptions(c, from)
	}
	return from + n
}

func allFinite(values []float64) bool {
	for _, x := range values {
		if !(math.Abs(x) <= math.MaxFloat64) {
			return false
		}
	}
	return true
}

// writeOutcomes is writeOptions for a draw.
func (w *writer) writeOutcomes(c, from int) int {
	l, end := w.layer, from
	expected, sound := 0.0, w.mistakes[c] == nil
	if sound && w.allowed == nil && w.next != nil {
		end, expected := w.writeLastOutcomes(c, from)
		if math.Abs(expected) <= math.MaxFloat64 {
			l.cost = append(l.cost, expected)
			return end
		}
	}
	for lane := w.start[c]; lane < w.start[c+1] && w.mistakes[c] == nil; lane++ {
		prob := w.prob[lane]
		if prob == 0 {
			continue
		}
		if w.forbids(lane) {
			l.cost = append(l.cost, math.Inf(1))
			return from
		}
		target, cost, ok := w.follow(lane)
		expected, sound = expected+prob*cost, sound && ok
		if end > from && l.target[end-1] == target {
			l.number[end-1] += prob
		} else {
			l.target[end], l.number[end] = target, prob
			end++
		}
	}
	if !sound {
		expected, l.faulty = math.Inf(1), append(l.faulty, int32(len(l.cost)))
	}
	l.cost = append(l.cost, expected)
	return end
}

// writeLastOutcomes is the quick way for a last draw without constraints. After a mistake, the
// expected cost that it returns is not finite.
func (w *writer) writeLastOutcomes(c, from int) (end int, expected float64) {
	first, last := w.start[c], w.start[c+1]
	probs, next := w.prob[first:last], w.next[first:last]
	if !allFinite(next) {
		return from, math.NaN()
	}
	if w.cost != nil {
		expected = kernel.Dot(probs, w.cost[first:last])
	}
	targets, numbers, n := w.layer.target[from:], w.layer.number[from:], 0
	for k, prob := range probs {
		switch target := int32(next[k]); {
		case prob == 0:
		case n > 0 && targets[n-1] == target:
			numbers[n-1] += prob
		default:
			targets[n], numbers[n] = target, prob
			n++
		}
	}
	return from + n, expected
}
