package lu

import "math"

const (
	threshold   = 0.1 // least pivot, relative to the largest entry of its column
	searchLines = 4   // rows and columns to look at before taking the best pivot seen
)

// A candidate is the best pivot of a search so far.
type candidate struct {
	row, column int32
	fill        int     // Markowitz's bound on the entries it creates
	share       float64 // of the largest entry in its column
}

func (best *candidate) offer(c candidate) {
	if c.share >= threshold && (c.fill < best.fill || c.fill == best.fill && c.share > best.share) {
		*best = c
	}
}

// choose returns a pivot that is stable and makes little fill, or none. It looks at the shortest
// rows and columns first, as Suhl and Suhl do.
func (a *active) choose() (r, c int32) {
	best := candidate{row: none, column: none, fill: math.MaxInt}
	lines := 0
	enough := func(count int) bool {
		lines++
		return best.column != none && (lines >= searchLines || best.fill <= (count-1)*(count-1))
	}
	for count := 1; count < len(a.columnsByCount.first) && a.columnsByCount.members > 0; count++ {
		for c := a.columnsByCount.first[count]; c != none; {
			next := a.columnsByCount.items[c].next
			a.searchColumn(c, &best)
			if enough(count) {
				return best.row, best.column
			}
			c = next
		}
		for r := a.rowsByCount.first[count]; r != none; r = a.rowsByCount.items[r].next {
			a.searchRow(r, &best)
			if enough(count) {
				return best.row, best.column
			}
		}
	}
	return best.row, best.column
}

func (a *active) searchColumn(c int32, best *candidate) {
	col := &a.columns[c]
	largest := a.largest(col)
	if largest < leastPivot {
		a.discard(c)
		return
	}
	for e := col.start; e < col.end; e++ {
		r := a.rowOf[e]
		if fill := int(col.count()-1) * int(a.rows[r].count-1); fill <= best.fill {
			best.offer(candidate{r, c, fill, math.Abs(a.values[e]) / largest})
		}
	}
}

func (a *active) searchRow(r int32, best *candidate) {
	for _, c := range a.row(r) {
		col := &a.columns[c]
		if fill := int(col.count()-1) * int(a.rows[r].count-1); fill <= best.fill && a.largest(col) >= leastPivot {
			best.offer(candidate{r, c, fill, math.Abs(a.values[a.find(r, col)]) / col.largest})
		}
	}
}

func (a *active) largest(col *column) float64 {
	if col.largest < 0 {
		largest := 0.0
		for _, x := range a.values[col.start:col.end] {
			x = math.Abs(x)
			if x > largest {
				largest = x
			}
		}
		col.largest = largest
	}
	return col.largest
}

// discard gives up a column that depends on those already pivoted.
func (a *active) discard(c int32) {
	col := &a.columns[c]
	col.finished = true
	a.columnsByCount.move(c, 0)
	for _, r := range a.rowOf[col.start:col.end] {
		a.rows[r].count--
		a.rowsByCount.move(r, a.rows[r].count)
	}
}

// buckets keep a list of the items that have each count above zero.
type buckets struct {
	first   []int32 // by count
	items   []bucketItem
	members int
}

type bucketItem struct{ count, previous, next int32 }

func (b *buckets) reset(items, largestCount int) {
	b.first = filled(b.first, largestCount+1, none)
	b.items = filled(b.items, items, bucketItem{})
	b.members = 0
}

// move gives item i a new count.
func (b *buckets) move(i, count int32) {
	item := &b.items[i]
	if item.count == count {
		return
	}
	if item.count > 0 {
		b.members--
		if item.previous == none {
			b.first[item.count] = item.next
		} else {
			b.items[item.previous].next = item.next
		}
		if item.next != none {
			b.items[item.next].previous = item.previous
		}
	}
	*item = bucketItem{count, none, b.first[count]}
	if count > 0 {
		b.members++
		if item.next != none {
			b.items[item.next].previous = i
		}
		b.first[count] = i
	}
}
