package continuation

import (
	"iter"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

// Shares of their size by which two numbers may differ.
const (
	// written is what a tool that writes ten digits leaves, and so counts as no difference.
	written = 2e-9
	// noise is what twelve digits leave. Numbers this close are made equal, which shortens the head.
	noise = 2e-11
)

const repeatHint = "leave out any conditions or values that only serve the end of the plan, and check --cycle; " +
	"data that grow need --hold-after or a .shadow model, and totals over time need the model"

// A track is one datum in the periods 1, 2, … of the file.
type track []float64

// agrees returns a test of whether period t has the value of the period a cycle before. A number
// that is nothing beside the track's largest, as with sin(π), counts as 0.
func (k track) agrees(cycle int, tolerance float64) func(t int) bool {
	const vanishing, mostVanishing = 1e-13, 1e-9
	largest := 0.0
	for _, value := range k {
		if !math.IsInf(value, 0) {
			largest = max(largest, math.Abs(value))
		}
	}
	return func(t int) bool {
		late, early := k[t-1], k[t-1-cycle]
		if tolerance <= written && late == math.Trunc(late) && early == math.Trunc(early) {
			return late == early // whole numbers are written in full
		}
		return late == early || math.Abs(late-early) <= tolerance*min(math.Abs(late), math.Abs(early))+min(vanishing*largest, mostVanishing)
	}
}

// lastCycle yields the periods of the cycle that ends at end, latest first, if they have one before them.
func (a *attempt) lastCycle(end int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for t := end; t > max(end-a.Cycle, a.Cycle); t-- {
			if !yield(t) {
				return
			}
		}
	}
}

// continued repeats a track's last cycle forever, and notes where it was last irregular. A hold cuts the track short.
func (a *attempt) continued(k track, tolerance float64, name string) series.Series {
	if a.held > 0 {
		k = k[:min(len(k), a.held)]
		return series.Repeating(k[:len(k)-a.Cycle], k[len(k)-a.Cycle:])
	}
	agrees, isSame := k.agrees(a.Cycle, tolerance), k.agrees(a.Cycle, noise)
	for t := len(k); t-a.Cycle >= a.regularFrom; t-- {
		if !agrees(t) {
			a.regularFrom, a.irregular = t-a.Cycle+1, name
		}
	}
	for t := len(k); t > a.Cycle; t-- {
		if isSame(t) && k[t-1-a.Cycle] != 0 { // a 0 may stand for a period before the first
			k[t-1-a.Cycle] = k[t-1]
		}
	}
	return series.Repeating(k[:len(k)-a.Cycle], k[len(k)-a.Cycle:])
}

func spelled(value float64) string { return strconv.FormatFloat(value, 'g', 12, 64) }

func (a *attempt) differs(what, late, early string, lateValue, earlyValue float64) {
	a.fail(repeatHint, "the last cycle does not repeat the one before: %s is %s for %q, but %s for %q", what, spelled(lateValue), late, spelled(earlyValue), early)
}

// checkPresence fails if a family has a member at t or a cycle before, but not at both.
func (a *attempt) checkPresence(f *family, t int, kind string, name func(int) string) {
	switch {
	case f.has(t) && !f.has(t-a.Cycle):
		a.fail(repeatHint, "the %s %q, in the last cycle, has no like in the cycle before", kind, name(f.at[t]))
	case !f.has(t) && f.has(t-a.Cycle):
		a.fail(repeatHint, "the %s %q has no like in the last cycle", kind, name(f.at[t-a.Cycle]))
	}
}

// checkSpan fails if a family ends too soon for anything to be compared, and notes what cannot be.
func (a *attempt) checkSpan(f *family, name func(int) string) {
	if f.end <= a.Cycle {
		a.fail("export more periods", "%q does not span more than one cycle", name(f.at[f.last]))
	}
	for t := f.end - a.Cycle + 1; t <= a.Cycle; t++ {
		if f.has(t) {
			a.unchecked = append(a.unchecked, name(f.at[t]))
		}
	}
}

func (a *attempt) columnName(j int) string { return a.Cols.Names[j] }
func (a *attempt) rowName(i int) string    { return a.Rows.Names[i] }

// inFirstPeriod is a value in period 1, and 0 after it.
func inFirstPeriod(value float64) series.Series { return series.Repeating([]float64{value}, nil) }

func (a *attempt) addVariables() {
	for _, v := range a.variables {
		added := problem.Variable{Member: memberOf(v.name), Once: v.once, IsWhole: a.isWhole(v)}
		if v.once {
			column := a.Cols.At(v.at[1])
			added.Lower, added.Upper = series.Const(column.Lower), series.Const(column.Upper)
		} else {
			lower, upper := make(track, v.end), make(track, v.end)
			for t, j := range v.at {
				lower[t-1], upper[t-1] = a.Cols.Lower[j], a.Cols.Upper[j]
			}
			a.checkVariable(v, lower, upper)
			a.noteLost(&v.family, a.columnName)
			added.Lower, added.Upper = a.continued(lower, written, v.name), a.continued(upper, written, v.name)
		}
		a.lp.Variables = append(a.lp.Variables, added)
	}
}

// isWhole fails if only some of a variable's columns are marked. One that is fixed at a whole number need not be.
func (a *attempt) isWhole(v *variable) bool {
	marked, others := lo.FilterReject(slices.Sorted(maps.Values(v.at)), func(j, _ int) bool { return a.IsWhole(j) })
	for _, j := range others {
		if lower := a.Cols.Lower[j]; len(marked) > 0 && (lower != a.Cols.Upper[j] || lower != math.Round(lower)) {
			a.fail("mark all its periods alike, or pass --relax", "%q takes whole numbers, but %q does not", a.columnName(marked[0]), a.columnName(j))
		}
	}
	return len(marked) > 0
}

func (a *attempt) checkVariable(v *variable, lower, upper track) {
	a.checkSpan(&v.family, a.columnName)
	sameLower, sameUpper := a.alike(lower), a.alike(upper)
	for t := range a.lastCycle(v.end) {
		late, early := a.columnName(v.at[t]), a.columnName(v.at[t-a.Cycle])
		a.checkPresence(&v.family, t, "column", a.columnName)
		switch {
		case !sameLower(t):
			a.differs("the lower bound", late, early, lower[t-1], lower[t-1-a.Cycle])
		case !sameUpper(t):
			a.differs("the upper bound", late, early, upper[t-1], upper[t-1-a.Cycle])
		}
	}
}

// rowTracks are the data of a constraint.
type rowTracks struct {
	*constraint
	lower, upper track
	terms        []term
	coefs        map[term]track
}

func (a *attempt) tracksOf(c *constraint) *rowTracks {
	n := c.end
	if c.once {
		n = 1
	}
	r := &rowTracks{constraint: c, lower: slices.Repeat(track{math.Inf(-1)}, n), upper: slices.Repeat(track{math.Inf(1)}, n), coefs: map[term]track{}}
	for t := c.last; t >= 1; t-- {
		i, ok := c.at[t]
		if !ok {
			continue
		}
		r.lower[t-1], r.upper[t-1] = a.Rows.Lower[i], a.Rows.Upper[i]
		for _, e := range a.entriesOf(c, i, t) {
			if v := a.variables[e.variable]; e.fixed && !v.once && e.offset > a.periods-a.Cycle {
				a.fail(repeatHint, "the row %q ties the plan to its end, through %q", a.rowName(i), a.columnName(e.column))
			}
			if r.coefs[e.term] == nil {
				r.terms, r.coefs[e.term] = append(r.terms, e.term), make(track, n)
			}
			r.coefs[e.term][t-1] = e.value
		}
	}
	return r
}

func (a *attempt) addConstraints() {
	for _, c := range a.constraints {
		r := a.tracksOf(c)
		if !c.once {
			a.checkConstraint(r)
			a.checkHeldRows(r)
		}
		extend := func(k track) series.Series {
			if c.once {
				return series.Const(k[0])
			}
			return a.continued(k, written, c.name)
		}
		added := problem.Constraint{Member: memberOf(c.name), Once: c.once, IsEquation: true}
		for t := range c.at {
			added.IsEquation = added.IsEquation && r.lower[t-1] == r.upper[t-1]
		}
		added.Lower, added.Upper = extend(r.lower), extend(r.upper)
		for _, s := range r.terms {
			added.Terms = append(added.Terms, problem.Term{Variable: s.variable, Fixed: s.fixed, Offset: s.offset, Coef: extend(r.coefs[s])})
		}
		a.lp.Constraints = append(a.lp.Constraints, added)
	}
}

// readsBeforeStart reports whether the row at t, moved back by a cycle, would read a period before
// the first. There the file has start values, folded into the right side or held by columns.
// The last row has no such excuse, or a sum over all the past would pass for a window.
func (a *attempt) readsBeforeStart(r *rowTracks, t int) bool {
	return t < r.last && slices.ContainsFunc(r.terms, func(s term) bool {
		return !s.fixed && t-a.Cycle+s.offset < 1 && r.coefs[s][t-1] != 0 && r.coefs[s][r.last-1] != 0
	})
}

func (a *attempt) checkConstraint(r *rowTracks) {
	a.checkSpan(&r.family, a.rowName)
	sameLower, sameUpper := a.alike(r.lower), a.alike(r.upper)
	sameCoefs := make([]func(int) bool, len(r.terms))
	for k, s := range r.terms {
		sameCoefs[k] = a.alikeCoefs(r.coefs[s])
	}
	for t := range a.lastCycle(r.end) {
		before, atStart := t-a.Cycle, a.readsBeforeStart(r, t)
		switch {
		case len(r.at) == 1 && r.has(before) && before <= a.longestLag:
			// A row that is one of a kind, so near the start, is another's first with its past folded in.
			a.unchecked = append(a.unchecked, a.rowName(r.at[before]))
			continue
		case atStart && !r.has(before):
			a.unchecked = append(a.unchecked, a.rowName(r.at[t]))
			continue
		}
		a.checkPresence(&r.family, t, "row", a.rowName)
		for k, s := range r.terms {
			isStart := atStart && (before+s.offset < 1 || (s.fixed && r.coefs[s][t-1] == 0))
			if !sameCoefs[k](t) && !isStart {
				a.coefficientDiffers(r, s, t)
			}
		}
		late, early := a.rowName(r.at[t]), a.rowName(r.at[before])
		switch {
		case sameLower(t) && sameUpper(t):
		case atStart:
			a.unchecked = append(a.unchecked, late)
		case sameLower(t):
			a.differs("the right side", late, early, r.upper[t-1], r.upper[before-1])
		default:
			a.differs("the right side", late, early, r.lower[t-1], r.lower[before-1])
		}
	}
}

func (a *attempt) coefficientDiffers(r *rowTracks, s term, t int) {
	with, without := t, t-a.Cycle
	if r.coefs[s][t-1] == 0 {
		with, without = without, with
	}
	read := s.offset
	if !s.fixed {
		read += with
	}
	row, other, column := a.rowName(r.at[with]), a.rowName(r.at[without]), a.columnName(a.variables[s.variable].at[read])
	if r.coefs[s][without-1] == 0 {
		a.fail(repeatHint+"; write a running sum as a stock, with a row that adds to the one before",
			"the last cycle does not repeat the one before: the row %q reads %q, and %q has no such term", row, column, other)
	}
	a.differs("the coefficient of "+strconv.Quote(column)+", or of its like,", row, other, r.coefs[s][with-1], r.coefs[s][without-1])
}
