package continuation

import (
	"iter"
	"slices"
)

// Words have no order of their own, and some tools write them in that of the alphabet. The rows that
// carry a stock from one period to the next show which follows which.

// inOrderOfTime returns a pairing's indices with their words in that order, and otherwise in the file's.
func (f *file) inOrderOfTime(p pairing, slots []slot) (outer, inner *index) {
	if p.inner.isWords() {
		return p.outer, p.inner.reordered(f.innerOrder(slots, len(p.inner.labels)))
	}
	return p.outer.reordered(f.outerOrder(slots, len(p.outer.labels), len(p.inner.labels))), p.inner
}

// reordered is the index with its labels in the order of some ranks, if those are all of them.
func (x *index) reordered(ranks []int) *index {
	if len(ranks) != len(x.labels) {
		return x
	}
	var labels []string
	for _, rank := range ranks {
		labels = append(labels, x.labels[rank])
	}
	return newIndex(labels)
}

// neighbours yields the outer and inner ranks of each two periods that a row joins, in both orders. A row
// that joins many is a total, and shows no order.
func (f *file) neighbours(slots []slot) iter.Seq2[slot, slot] {
	const most = 4
	return func(yield func(a, b slot) bool) {
		for i := range f.Rows.Len() {
			var periods []slot
			for j := range f.entries(i) {
				s := slot{outer: slots[j].outer, inner: slots[j].inner}
				if slots[j].subscripts == 2 && len(periods) <= most && !slices.Contains(periods, s) {
					periods = append(periods, s)
				}
			}
			for _, a := range periods {
				for _, b := range periods {
					if len(periods) <= most && a != b && !yield(a, b) {
						return
					}
				}
			}
		}
	}
}

// innerOrder takes next whichever of n labels is most often joined to what lies before: the outer period
// before, and the labels so far.
func (f *file) innerOrder(slots []slot, n int) (order []int) {
	joins, joined := make([]int, n), make([][]int, n)
	for a, b := range f.neighbours(slots) {
		switch b.outer - a.outer {
		case 0:
			joined[a.inner] = append(joined[a.inner], b.inner)
		case 1:
			joins[b.inner]++
		}
	}
	const taken = -1
	for range n {
		next := slices.Index(joins, slices.Max(joins))
		order, joins[next] = append(order, next), taken
		for _, other := range joined[next] {
			if joins[other] != taken {
				joins[other]++
			}
		}
	}
	return order
}

// outerOrder follows the rows that join the last inner period of one of n labels to the first of another.
func (f *file) outerOrder(slots []slot, n, inner int) (order []int) {
	next, follows := map[int]int{}, make([]bool, n)
	for a, b := range f.neighbours(slots) {
		if a.inner == inner-1 && b.inner == 0 && a.outer != b.outer {
			next[a.outer], follows[b.outer] = b.outer, true
		}
	}
	rank := slices.Index(follows, false)
	for ok := rank >= 0; ok && !slices.Contains(order, rank); rank, ok = next[rank] {
		order = append(order, rank)
	}
	return order
}
