package simplex

import "math"

// A breakpoint is a length of the dual step at which a reduced cost changes sign.
type breakpoint struct {
	variable int32
	at       int32   // in the pivot row
	ratio    float64 // the length
	reach    float64 // the length at which the sign is wrong by the tolerance
	rate     float64 // the size of its entry in the row
	drop     float64 // the infeasibility that moving it to its other bound would remove
}

// A dualRatioTest chooses the entering variable, with bound flipping: it passes the breakpoints of boxed
// variables, which then change bounds, for as long as the dual objective rises. Among breakpoints that
// nearly tie it takes the largest pivot (Harris).
type dualRatioTest struct {
	ahead  []breakpoint // a heap by ratio
	passed []breakpoint
}

// choose returns the place in the pivot row of the entering variable, and the variables that
// change bounds, for a leaving variable with the given infeasibility. It returns none if the dual
// objective rises without limit, as far as entries above least can tell.
func (t *dualRatioTest) choose(pt *point, pr *prices, infeasibility, tolerance, least float64) (int32, []breakpoint) {
	slope := math.Abs(infeasibility) - tolerance
	t.collect(pt, pr, math.Copysign(1, infeasibility), slope, least)
	for k := len(t.ahead)/2 - 1; k >= 0; k-- {
		t.sink(k)
	}
	t.passed = t.passed[:0]
	largest := 0.0
	for len(t.ahead) > 0 && t.ahead[0].drop < slope {
		slope -= t.ahead[0].drop
		largest = max(largest, t.ahead[0].rate)
		t.passed = append(t.passed, t.pop())
	}
	if len(t.ahead) == 0 {
		return none, nil
	}
	reach := math.Inf(1)
	for k := range t.ahead {
		if r := t.ahead[k].reach; r < reach {
			reach = r
		}
	}
	best := &t.ahead[0]
	for k := range t.ahead {
		if b := &t.ahead[k]; b.ratio <= reach && b.rate > best.rate {
			best = b
		}
	}
	// A shorter step is better than a pivot far below one that was passed.
	enough := min(0.1*largest, 1)
	for k := len(t.passed) - 1; best.rate < enough; k-- {
		best, t.passed = &t.passed[k], t.passed[:k]
	}
	return best.at, t.passed
}

// collect lists the breakpoints, up to the first that could not be passed even on its own.
func (t *dualRatioTest) collect(pt *point, pr *prices, sign, slope, least float64) {
	row, place := &pt.basis.row, pt.basis.place
	if cap(t.ahead) < len(row.index) {
		t.ahead = make([]breakpoint, cap(row.index))
	}
	ahead, wall := t.ahead[:0], math.Inf(1)
	value := row.value[:len(row.index)]
	for k, j := range row.index {
		inward := place[j].inward()
		if place[j] == AtZero {
			inward = math.Copysign(1, sign*value[k])
		}
		rate := sign * value[k] * inward
		d := pr.reduced[j]
		room := d.value * inward
		if rate <= least || room > wall*rate {
			continue
		}
		width := pt.bounds[j].upper - pt.bounds[j].lower
		if width == 0 {
			continue
		}
		b := breakpoint{j, int32(k), max(room, 0) / rate, max(room+d.tolerance, 0.1*d.tolerance) / rate, rate, rate * width}
		if b.drop >= slope && b.reach < wall {
			wall = b.reach
		}
		ahead = append(ahead, b)
	}
	t.ahead = ahead[:0]
	for k := range ahead {
		if ahead[k].ratio <= wall {
			t.ahead = append(t.ahead, ahead[k])
		}
	}
}

func (t *dualRatioTest) pop() breakpoint {
	first, last := t.ahead[0], len(t.ahead)-1
	t.ahead[0] = t.ahead[last]
	t.ahead = t.ahead[:last]
	t.sink(0)
	return first
}

func (t *dualRatioTest) sink(k int) {
	heap := t.ahead
	for child := 2*k + 1; child < len(heap); k, child = child, 2*child+1 {
		if child+1 < len(heap) && heap[child+1].ratio < heap[child].ratio {
			child++
		}
		if heap[k].ratio <= heap[child].ratio {
			return
		}
		heap[k], heap[child] = heap[child], heap[k]
	}
}
