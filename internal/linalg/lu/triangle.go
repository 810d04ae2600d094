package lu

import (
	"math"
	"math/bits"

	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
)

// A triangle is a lower triangular matrix T that can grow by a row at a time. It holds L or Uᵀ.
type triangle struct {
	scale   []float64     // 1/T[s,s], or 0 to strike out row and column s
	rows    sparse.Matrix // left of the diagonal
	columns sparse.Matrix // the transpose of the rows that were there when it was sealed
	newest  []int32       // by column: the head of its chain of links
	links   []link        // the entries of later rows, by column
	toll    int           // entries of later rows that solves have visited
}

type link struct {
	row, next int32
	value     float64
}

// seal forgets the later rows. The rows and columns must have been written afresh.
func (t *triangle) seal(room int) {
	t.newest = filled(t.newest, room, none)
	t.links = t.links[:0]
	t.toll = 0
}

// add puts an entry in the row that the next end completes.
func (t *triangle) add(column int32, value float64) {
	t.rows.Add(column, value)
	t.links = append(t.links, link{int32(len(t.scale)), t.newest[column], value})
	t.newest[column] = int32(len(t.links) - 1)
}

func (t *triangle) end(diagonal float64) {
	t.rows.End()
	t.scale = append(t.scale, 1/diagonal)
}

// A workspace is the vector that a solve changes in place, with a queue of the places still to
// be visited. The queue is a set of bits under a summary of its nonzero words, which yields
// places in order at a cost that follows the nonzeros, not the length.
type workspace struct {
	value   []float64
	index   []int32
	drop    float64 // results no larger than this become zero
	queued  []uint64
	summary []uint64
	visited int // places and entries, in all solves
}

func (w *workspace) resize(length int) {
	w.value, w.index = sparse.Zeroed(w.value, length), sparse.Zeroed(w.index, length)[:0]
	w.queued, w.summary = sparse.Zeroed(w.queued, length>>6+1), sparse.Zeroed(w.summary, length>>12+1)
}

func (w *workspace) enqueue(s int32) {
	w.queued[s>>6] |= 1 << (s & 63)
	w.summary[s>>12] |= 1 << (s >> 6 & 63)
}

// enqueueAll moves the list of nonzeros into the queue.
func (w *workspace) enqueueAll() {
	for _, s := range w.index {
		w.enqueue(s)
	}
	w.index = w.index[:0]
}

// store fixes the result at s, and reports whether it is nonzero.
func (w *workspace) store(s int, x float64) bool {
	if math.Abs(x) <= w.drop {
		w.value[s] = 0
		return false
	}
	w.value[s] = x
	w.index = append(w.index, int32(s))
	return true
}

// eliminate subtracts x times vector s of m, and queues the places it touches.
func (w *workspace) eliminate(m *sparse.Matrix, s int, x float64) {
	value, queued, summary := w.value, w.queued, w.summary
	index, entry := m.Vector(s)
	w.visited += 2 * len(index)
	for e, i := range index {
		value[i] -= x * entry[e]
		queued[i>>6] |= 1 << (i & 63)
		summary[i>>12] |= 1 << (i >> 6 & 63)
	}
}

// subtract takes x times vector s of m from value, and returns its length.
func subtract(value []float64, m *sparse.Matrix, s int, x float64) (entries int) {
	index, entry := m.Vector(s)
	entry = entry[:len(index)]
	for e, i := range index {
		value[i] -= x * entry[e]
	}
	return len(index)
}

// forwardSparse overwrites w with T⁻¹w, visiting only what its nonzeros reach.
func (t *triangle) forwardSparse(w *workspace) {
	w.enqueueAll()
	sealed := t.columns.Len()
	for top := range w.summary {
		for w.summary[top] != 0 {
			word := top<<6 + bits.TrailingZeros64(w.summary[top])
			for w.queued[word] != 0 {
				s := word<<6 + bits.TrailingZeros64(w.queued[word])
				w.queued[word] &= w.queued[word] - 1
				x := w.value[s] * t.scale[s]
				if !w.store(s, x) {
					continue
				}
				if s < sealed {
					w.eliminate(&t.columns, s, x)
				}
				for e := t.newest[s]; e != none; {
					l := &t.links[e]
					w.value[l.row] -= x * l.value
					w.enqueue(l.row)
					e = l.next
					t.toll += 3
				}
			}
			w.summary[top] &^= 1 << (word & 63)
		}
	}
}

// backwardSparse overwrites w with T⁻ᵀw, visiting only what its nonzeros reach.
func (t *triangle) backwardSparse(w *workspace) {
	w.enqueueAll()
	sealed := t.columns.Len()
	for top := len(w.summary) - 1; top >= 0; top-- {
		for w.summary[top] != 0 {
			word := top<<6 + bits.Len64(w.summary[top]) - 1
			for w.queued[word] != 0 {
				s := word<<6 + bits.Len64(w.queued[word]) - 1
				w.queued[word] &^= 1 << (s & 63)
				x := w.value[s] * t.scale[s]
				if !w.store(s, x) {
					continue
				}
				w.eliminate(&t.rows, s, x)
				if s >= sealed {
					t.toll += 2 * int(t.rows.Start[s+1]-t.rows.Start[s])
				}
			}
			w.summary[top] &^= 1 << (word & 63)
		}
	}
}

// forwardDense overwrites w with T⁻¹w, visiting every place.
func (t *triangle) forwardDense(w *workspace) {
	w.index = w.index[:0]
	sealed := t.columns.Len()
	value := w.value[:len(t.scale)]
	for s, scale := range t.scale[:sealed] {
		if x := value[s]; x != 0 && w.store(s, x*scale) {
			w.visited += subtract(value, &t.columns, s, x*scale)
		}
	}
	for s := sealed; s < len(value); s++ {
		x := value[s]
		if t.scale[s] != 0 {
			index, entry := t.rows.Vector(s)
			entry = entry[:len(index)]
			for e, i := range index {
				x -= value[i] * entry[e]
			}
		}
		w.store(s, x*t.scale[s])
	}
	t.toll += len(t.links)
}

// backwardDense overwrites w with T⁻ᵀw, visiting every place. It is where a small basis spends its
// time, so it does the work of store and subtract in registers.
func (t *triangle) backwardDense(w *workspace) {
	scale, drop := t.scale, w.drop
	value, index, count := w.value[:len(scale)], w.index[:len(scale)], 0
	start, column, entry := t.rows.Start[:len(scale)+1], t.rows.Index, t.rows.Value[:len(t.rows.Index)]
	for s := len(scale) - 1; s >= 0; s-- {
		if value[s] == 0 {
			continue
		}
		x := value[s] * scale[s]
		if -drop <= x && x <= drop {
			value[s] = 0
			continue
		}
		value[s], index[count] = x, int32(s)
		count++
		from, to := int(start[s]), int(start[s+1])
		w.visited += to - from
		for e := from; e < to; e++ {
			value[column[e]] -= x * entry[e]
		}
	}
	w.index = index[:count]
	t.toll += len(t.links) / 2
}

// denseFill is the share of nonzeros above which visiting every place is quicker than a queue.
const denseFill = 0.15

// solve overwrites w with T⁻¹w, or T⁻ᵀw if transposed. It chooses its loop by fill, the share of
// nonzeros in earlier results of this kind, and brings that up to date.
func (t *triangle) solve(w *workspace, transposed bool, fill *float64) {
	length := float64(len(t.scale))
	dense := *fill > denseFill || float64(len(w.index)) > denseFill*length
	toll := t.toll
	switch {
	case dense && transposed:
		t.backwardDense(w)
	case dense:
		t.forwardDense(w)
	case transposed:
		t.backwardSparse(w)
	default:
		t.forwardSparse(w)
	}
	w.visited += 16*len(w.index) + t.toll - toll
	if dense {
		w.visited += len(t.scale)
	}
	*fill += 0.1 * (float64(len(w.index))/(length+1) - *fill)
}
