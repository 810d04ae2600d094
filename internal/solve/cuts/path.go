package cuts

import (
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// A pathCut pairs sums with ever larger right sides, one after the other (Guan, Ahmed and Nemhauser, 2007). With the columns
// measured from their bounds, let the cut so far be Σ c·x ≥ b, and the next sum Σ a·x ≥ b+δ. Either all whole columns with a > c+δ
// are 0, and the sum holds without them, or one is not, and δ more on each of them raises the cut by δ. Along the
// balances of a stock, with set-ups in place of what is made, that gives the (l,S) inequalities of lot sizing.
type pathCut struct {
	steps    []step
	efficacy float64
}

type step struct {
	weights problem.Vector
	rise    float64        // δ
	sum     problem.Vector // of those whole columns
	at      float64        // where all are at their bounds
	largest float64        // of their a
}

// pathShift measures a column from its lower bound, if it has one.
func (w *worker) pathShift(j int32) shift {
	if lower := w.Program.Lower[j]; !math.IsInf(lower, 0) {
		return shift{1, lower, w.X[j] - lower}
	}
	return w.columns[j].shift
}

// rightSide is that of a sum as a lower limit. It is -Inf or NaN if there is none.
func (w *worker) rightSide(b base) (side float64) {
	for e, i := range b.weights.Index {
		if y, row := b.weights.Value[e], &w.Program.Rows[i]; y > 0 {
			side += y * row.Lower
		} else {
			side += y * row.Upper
		}
	}
	for e, j := range b.terms.Index {
		bound := w.pathShift(j).bound
		if math.IsInf(bound, 0) {
			return math.Inf(-1)
		}
		side -= b.terms.Value[e] * bound
	}
	return side
}

// pair replaces the best cut so far, if that of a whole path is deeper.
func (w *worker) pair(path []base, best *pathCut) {
	last := w.rightSide(path[len(path)-1])
	if !(last > slight) {
		return
	}
	var c pathCut
	var reached float64
	links := map[int32]*link{}
	choose := func(j int32, coef float64) *link {
		l, isChosen := links[j]
		if !isChosen && w.columns[j].above.coef != 0 {
			l = w.linkIfCheaper(j, coef, last-reached)
			links[j] = l
		}
		return lo.Ternary(coef > 0, l, nil)
	}
	defer w.paired.clear()
	for _, b := range path {
		b = w.substituted(b, choose)
		if side := w.rightSide(b); side > reached+slight*last && side <= last*(1+slight) {
			if s, isPaired := w.pairWith(b, side-reached); isPaired {
				c.steps, reached = append(c.steps, s), side
			}
		}
	}
	violation, squares := reached, 0.0
	for _, j := range w.paired.listed {
		coef := w.paired.value[j]
		violation, squares = violation-coef*w.pathShift(j).distance, squares+coef*coef
	}
	if c.efficacy = violation / math.Sqrt(squares); c.efficacy > max(best.efficacy, leastEfficacy) {
		*best = c
	}
}

// linkIfCheaper is the upper link of a column, if its whole column would add less to the cut, where that has so far to rise.
func (w *worker) linkIfCheaper(j int32, coef, rise float64) *link {
	l, own := &w.columns[j].above, w.pathShift(j)
	whole := w.pathShift(l.whole)
	if coef <= 0 || l.slope*whole.side <= 0 || own.side < 0 || w.isWalkedLink(l) {
		return nil
	}
	closed := l.constant + l.slope*whole.bound - own.bound // the room that the link leaves, with its whole column at its bound
	if min(coef*l.slope*whole.side, rise)*whole.distance+coef*closed <= coef*own.distance {
		return l
	}
	return nil
}

// pairWith raises the cut so far, if any whole column allows it.
func (w *worker) pairWith(b base, rise float64) (s step, isPaired bool) {
	cut := &w.paired
	s.weights, s.rise = b.weights, rise
	isLarge := func(j int32, a float64) bool {
		return w.Program.Whole[j] && !w.columns[j].isFixed && a > cut.value[j]+rise
	}
	for e, j := range b.terms.Index {
		if at := w.pathShift(j); isLarge(j, at.side*b.terms.Value[e]) {
			s.sum.Add(j, at.side)
			s.at, s.largest = s.at+at.side*at.bound, max(s.largest, at.side*b.terms.Value[e])
		}
	}
	if w.visits += 4 * len(b.terms.Index); len(s.sum.Index) == 0 {
		return s, false
	}
	for e, j := range b.terms.Index {
		a := w.pathShift(j).side * b.terms.Value[e]
		if isLarge(j, a) {
			a = cut.value[j] + rise
		}
		if a > cut.value[j] {
			if cut.value[j] == 0 {
				cut.listed = append(cut.listed, j)
			}
			cut.value[j] = a
		}
	}
	return s, true
}

// offerPath derives the cut, if there is one, by a split for each step from the last to the first.
func (w *worker) offerPath(c *pathCut) {
	if c.efficacy == 0 {
		return
	}
	proof := &problem.Case{}
	next, raised := proof, problem.Vector{}
	for k, s := range slices.Backward(c.steps) {
		split := int32(k - len(c.steps))
		below := &problem.CasePrices{Vector: problem.Vector{Index: slices.Concat(raised.Index, s.weights.Index), Value: slices.Concat(raised.Value, s.weights.Value)}}
		below.Add(split, -2*s.largest)
		*next = problem.Case{IsSplit: true, Sum: &s.sum, At: s.at, Below: &problem.Case{Prices: below}, Above: &problem.Case{}}
		raised.Add(split, s.rise)
		next = next.Above
	}
	next.Prices = &problem.CasePrices{Vector: raised}
	w.offer(proof, func(j int32) float64 { return w.pathShift(j).side }, c.efficacy)
}
