package closure

import (
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

// No plan that is fixed in advance meets an equation whose data are only enclosed. So each such row
// holds for the middle of its data, and one of its variables takes up the difference. Room
// for that deviation is kept in the variable's bounds and in its other rows, which may in turn need
// absorbers of their own.

// absorb gives an absorber to each constraint that needs one, adds their rows, and returns them.
func (tl *tail) absorb() map[int]bool {
	absorbed, used := map[int]bool{}, map[int]bool{}
	for found := true; found; {
		found = false
		for c := range tl.Constraints {
			if absorbed[c] || !tl.needsAbsorber(c) {
				continue
			}
			term := tl.chooseAbsorber(c, used)
			if term == nil || !tl.eachPhase(c, func(t int) bool { return tl.Constraints[c].Ordered(t, tl.Layout.Cycle) }) {
				tl.failed = true
				return absorbed
			}
			tl.addAbsorbed(c, term)
			for _, term := range tl.Constraints[c].Terms {
				used[term.Variable] = true
			}
			absorbed[c], found = true, true
		}
	}
	return absorbed
}

// eachPhase calls visit with the first t of each phase of a constraint, until it returns false.
func (tl *tail) eachPhase(c int, visit func(t int) bool) bool {
	for period := tl.Head + 1; period <= tl.Head+tl.Layout.Cycle; period++ {
		if !visit(period - tl.lead[c]) {
			return false
		}
	}
	return true
}

// needsAbsorber reports whether a constraint's two sides leave no room for what is uncertain in it.
func (tl *tail) needsAbsorber(c int) bool {
	row := &tl.Constraints[c]
	return !row.Once && !tl.eachPhase(c, func(t int) bool {
		lower, upper := tl.rounded(row.Lower, t, 1), tl.rounded(row.Upper, t, -1)
		if !lower.IsFinite() || !upper.IsFinite() {
			return true
		}
		sign, _ := upper.Minus(lower).Sign()
		_, _, lowerExact := tl.bounds(row.Lower, t)
		_, _, upperExact := tl.bounds(row.Upper, t)
		return sign > 0 || lowerExact && upperExact && !tl.isUncertain(row.Terms, t, nil)
	})
}

// chooseAbsorber prefers a variable that is in few other rows with two bounds, and then one with much room.
// None may be in a row that has its absorber already, for that row would no longer hold.
func (tl *tail) chooseAbsorber(c int, used map[int]bool) (best *problem.Term) {
	terms := tl.Constraints[c].Terms
	fewest, widest := math.MaxInt, 0.0
	// An absorber of an earlier period starts in the head, where it cannot follow another's deviation.
	mayLag := tl.eachPhase(c, func(t int) bool {
		return !slices.ContainsFunc(terms, func(term problem.Term) bool { return tl.deviationOf(&term, t) != nil })
	})
	for k := range terms {
		term := &terms[k]
		alone := !slices.ContainsFunc(terms, func(other problem.Term) bool {
			return other.Variable == term.Variable && (other.Fixed || other.Offset != term.Offset)
		})
		if term.Fixed || term.Offset != tl.lead[c] && !mayLag || used[term.Variable] || !alone {
			continue
		}
		room := math.Inf(1)
		tl.eachPhase(c, func(t int) bool {
			if tl.rounded(tl.Constraints[c].Lower, t, 1).IsFinite() {
				x, read := &tl.Variables[term.Variable], term.Period(t)
				room = min(room, min(x.Upper.At(read)-x.Lower.At(read), math.MaxFloat64)*tl.weakest(term, t))
			}
			return true
		})
		if rows := tl.twoSidedRowsWith(term.Variable); room > 0 && (rows < fewest || rows == fewest && room > widest) {
			best, fewest, widest = term, rows, room
		}
	}
	return best
}

// weakest is the least magnitude of a term's coefficient at t, t+P, …, or 0 if that has no bound.
func (tl *tail) weakest(term *problem.Term, t int) float64 {
	if a := term.Coef.Enclose(t, tl.Layout.Cycle); a.IsBounded() {
		return max(0, a.Low, -a.High)
	}
	return 0
}

func (tl *tail) twoSidedRowsWith(v int) (count int) {
	for c, row := range tl.Constraints {
		t := tl.Head + 1 - tl.lead[c]
		if !row.Once && row.Upper.At(t)-row.Lower.At(t) < math.Inf(1) && slices.ContainsFunc(row.Terms, func(term problem.Term) bool { return term.Variable == v }) {
			count++
		}
	}
	return count
}

// addAbsorbed adds a constraint's rows for the middle of its data, and the deviations that they leave.
func (tl *tail) addAbsorbed(c int, absorber *problem.Term) {
	constraint := &tl.Constraints[c]
	tl.absorbers = append(tl.absorbers, problem.Absorber{Constraint: c, Variable: absorber.Variable})
	tl.eachPhase(c, func(t int) bool {
		low, high, _ := tl.bounds(constraint.Lower, t)
		if isInfinite(high, -1) {
			tl.addRow(c, t, t+tl.lead[c])
			return true
		}
		middle, radius := low.Plus(high).Scaled(0.5), high.Minus(low).Scaled(0.5)
		row := tailRow{constraint: c, t: t, period: t + tl.lead[c], lower: middle, upper: middle, absorber: absorber}
		for k := range constraint.Terms {
			term := &constraint.Terms[k]
			low, high, exact := tl.bounds(term.Coef, t)
			if !exact {
				radius = radius.Plus(high.Minus(low).Scaled(tl.hold(term, t) / 2))
			}
			radius = radius.Plus(largest(low, high).Times(tl.deviationOf(term, t)))
			if coef := low.Plus(high).Scaled(0.5); len(coef) > 0 || !exact {
				row.terms = append(row.terms, tailTerm{term, coef})
			}
		}
		if !radius.IsFinite() || !middle.IsFinite() {
			tl.failed = true
			return false
		}
		tl.rows = append(tl.rows, row)
		place := tl.place(absorber.Variable, absorber.Period(t))
		tl.deviations[place] = radius.Later(tl.firstOf(place) - absorber.Period(t)).Scaled(1 / tl.weakest(absorber, t))
		return true
	})
}

// firstOf is the first period after the head in the phase of a place.
func (tl *tail) firstOf(place int) int { return tl.Head + 1 + place/len(tl.timed) }

// deviation bounds how far variable v may depart from its curve in a period and whole cycles later.
func (tl *tail) deviation(v, period int) series.Poly {
	place := tl.place(v, period)
	if len(tl.deviations[place]) == 0 {
		return nil
	}
	first := tl.firstOf(place)
	if period >= first {
		return tl.deviations[place].Later(period - first)
	}
	return tl.deviations[place].Later(period - first).Magnitude()
}

func (tl *tail) deviationOf(term *problem.Term, t int) series.Poly {
	if term.Fixed {
		return nil
	}
	return tl.deviation(term.Variable, term.Period(t))
}
