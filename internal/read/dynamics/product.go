package dynamics

import (
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/base/parallel"
	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// A product is the draws that move independent parts one after the other, without their probabilities.
// Periods whose motions have the same shapes share it.
//
// When a part is drawn, a case is a member, which says how this part and the later ones will move, and
// a place for each earlier part. Those places do not matter to the draw. So it has one row for each
// member, whose width is the number of their combinations.
type product struct {
	rows    []int32 // by case after the trunk: its row of the first draw
	factors []factor
	ending  []problem.Draw // from the places of all the parts to the next state, unless those are the same number and it is free to arrive
}

// A factor is one draw of a part, within a product.
type factor struct {
	part, draw   int
	classes      []int32 // by row
	start, index []int32
	width        int
}

// mostSpare is how many times more rows than there are cases and states a draw of a product may stand for.
// Beyond it, the parts depend so much on each other's states that few combinations of places can occur.
const mostSpare = 16

// newProduct returns nil if the parts are better drawn jointly.
func (m *Model) newProduct(cases *frontier, motions []*motion) *product {
	p, members := &product{rows: make([]int32, cases.count)}, make([][]member, len(motions))
	count := 1
	for k, mo := range slices.Backward(motions) {
		if count*mo.classes > math.MaxInt32 {
			return nil
		}
		members[k] = cases.tuples.extend(p.rows, count, k, mo.classOf, mo.classes, m.Threads)
		count = len(members[k])
	}
	width, most := 1, min(mostSpare*(cases.count+m.states), math.MaxInt32)
	for k, mo := range motions {
		rows := members[k]
		for d := range mo.draws {
			f, draw := factor{part: k, draw: d, width: width}, &mo.draws[d]
			entries := lo.SumBy(rows, func(row member) int { return int(draw.Start[row.class+1] - draw.Start[row.class]) })
			if len(rows)*width > most || entries*width > math.MaxInt32 || 12*entries > int(m.allowed) {
				return nil
			}
			f.classes, f.start, f.index = make([]int32, len(rows)), make([]int32, len(rows)+1), make([]int32, entries)
			for r, row := range rows {
				f.classes[r], f.start[r+1] = row.class, f.start[r]+draw.Start[row.class+1]-draw.Start[row.class]
			}
			if d < len(mo.draws)-1 {
				rows = f.leadToMembers(rows, draw)
			} else {
				f.leadToPlaces(rows, draw, len(mo.offsets), m.Threads)
			}
			p.factors = append(p.factors, f)
		}
		width *= len(mo.offsets)
	}
	p.ending = ending(motions, m.split.arrival != nil)
	return p
}

// leadToMembers fills in a draw after which its part has another, and returns the rows of that.
func (f *factor) leadToMembers(rows []member, draw *problem.Draw) (next []member) {
	var reached []int32
	for from, to := 0, 0; from < len(rows); from = to {
		for reached = reached[:0]; to < len(rows) && rows[to].tail == rows[from].tail; to++ {
			outcomes, _ := draw.Vector(int(rows[to].class))
			reached = append(reached, outcomes...)
		}
		index := f.index[f.start[from]:f.start[to]]
		copy(index, reached)
		slices.Sort(reached)
		reached = slices.Compact(reached)
		for e, class := range index {
			at, _ := slices.BinarySearch(reached, class)
			index[e] = int32(len(next) + at)
		}
		for _, class := range reached {
			next = append(next, member{rows[from].tail, class})
		}
	}
	return next
}

// leadToPlaces fills in the last draw of a part that has so many places.
func (f *factor) leadToPlaces(rows []member, draw *problem.Draw, places, threads int) {
	parallel.For(threads, len(rows), lanesAPiece, func(_, from, to int) {
		for r := from; r < to; r++ {
			outcomes, _ := draw.Vector(int(rows[r].class))
			for e, place := range outcomes {
				f.index[int(f.start[r])+e] = rows[r].tail*int32(places) + place
			}
		}
	})
}

func ending(motions []*motion, hasCost bool) []problem.Draw {
	states := []int32{0}
	for _, mo := range motions {
		wider := make([]int32, 0, len(states)*len(mo.offsets))
		for _, offset := range mo.offsets {
			for _, state := range states {
				wider = append(wider, offset+state)
			}
		}
		states = wider
	}
	if !hasCost && slices.IsSorted(states) && int(states[len(states)-1]) == len(states)-1 {
		return nil
	}
	return []problem.Draw{{Matrix: sparse.Matrix{Start: lo.RangeFrom(int32(0), len(states)+1), Index: states, Value: slices.Repeat([]float64{1}, len(states))}}}
}

// weighed is the factor with the probabilities and the costs of a motion.
func (f *factor) weighed(mo *motion, threads int) *problem.Draw {
	own := &mo.draws[f.draw]
	draw := &problem.Draw{Matrix: sparse.Matrix{Start: f.start, Index: f.index, Value: make([]float64, len(f.index))}, Width: f.width}
	if slices.ContainsFunc(own.Cost, func(cost float64) bool { return cost != 0 }) {
		draw.Cost = make([]float64, len(f.classes))
	}
	parallel.For(threads, len(f.classes), lanesAPiece, func(_, from, to int) {
		for r := from; r < to; r++ {
			_, chances := own.Vector(int(f.classes[r]))
			if copy(draw.Value[f.start[r]:], chances); draw.Cost != nil {
				draw.Cost[r] = own.Cost[f.classes[r]]
			}
		}
	})
	return draw
}
