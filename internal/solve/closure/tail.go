package closure

import (
	"cmp"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

// A tail is the model after a head, with one poly for each datum in each phase of a cycle. Each counts
// time from the first period of its phase. Data that have no such form are replaced by their bounds.
type tail struct {
	*Model
	Layout
	approximation

	lower, upper []series.Poly // by phase, then by slot
	rows         []tailRow
	costs        []tailRow // by phase; each one's constant is its lower

	allIntervals bool // all data that are not constant are enclosed, and those that grow at one rate
	// own rounds what a plan must follow in a restriction, or the prices in a relaxation; coefs, the coefficients.
	own, coefs *rounding
	isEnclosed bool
	failed     bool // some cost or row could not be bounded

	// Only in a restriction:
	caps       map[int]float64 // by variable: the most that its magnitude may be, in any period
	absorbers  []problem.Absorber
	deviations map[int]series.Poly // by phase and slot: how far an absorber may depart from its curve
}

// An approximation says which way enclosed data are rounded.
type approximation float64

const (
	relaxation  approximation = -1 // every plan stays feasible, and costs no more
	restriction approximation = 1  // every solution is a plan, which costs no more
)

// A tailRow is a constraint or the objective at t, t+P, t+2P, …
type tailRow struct {
	constraint, t, period int
	lower, upper          series.Poly
	terms                 []tailTerm
	absorber              *problem.Term // nil if it has none
}

// coefs is the modes of the coefficients of the variables that move with t.
func (row *tailRow) coefs() ladder {
	l := ladder{1}
	for _, term := range row.terms {
		if !term.Fixed {
			l = l.withPoly(term.coef)
		}
	}
	return l
}

type tailTerm struct {
	*problem.Term
	coef series.Poly
}

// tailOf encloses even data with a closed form, if they have too many modes between them.
func (m *Model) tailOf(s Layout, approximation approximation, rungs int) *tail {
	var tl *tail
	if rungs == 0 {
		tl = m.newTail(s, approximation, false, nil, nil)
	}
	if rungs > 0 || tl.hasTooManyModes() {
		tl = m.plainTail(s, approximation, cmp.Or(rungs, mostRungs))
	}
	if tl.hasTooManyModes() {
		tl = m.newTail(s, approximation, true, nil, nil)
		if tl.hasTooManyModes() {
			tl.failed, tl.rows, tl.costs = true, nil, nil
			clear(tl.lower)
			clear(tl.upper)
		}
	}
	return tl
}

func (tl *tail) hasTooManyModes() bool {
	data := tl.ladders()
	if tl.approximation == restriction {
		return max(len(data.plan()), len(data.coefs)) > longestLadder-2
	}
	return max(len(data.prices()), len(data.coefs)) > longestLadder-2
}

func (m *Model) newTail(s Layout, approximation approximation, allIntervals bool, own, coefs *rounding) *tail {
	tl := &tail{Model: m, Layout: s, approximation: approximation, allIntervals: allIntervals, own: own, coefs: coefs, caps: map[int]float64{}, deviations: map[int]series.Poly{}}
	absorbed := map[int]bool{}
	if approximation == restriction {
		absorbed = tl.absorb()
	}
	for period := s.Head + 1; period <= s.Head+s.Cycle; period++ {
		for c := range m.Constraints {
			if !m.Constraints[c].Once && !absorbed[c] {
				tl.addRow(c, period-m.lead[c], period)
			}
		}
		tl.addCosts(period)
		for _, v := range m.timed {
			variable, deviation := &m.Variables[v], tl.deviation(v, period)
			lower, upper := tl.limits(variable.Lower, variable.Upper, period)
			tl.lower, tl.upper = append(tl.lower, plusFinite(lower, deviation)), append(tl.upper, plusFinite(upper, deviation.Scaled(-1)))
		}
	}
	return tl
}

// plusFinite is p + q, where p may be infinite.
func plusFinite(p, q series.Poly) series.Poly {
	if !p.IsFinite() {
		return p
	}
	return p.Plus(q)
}

// place is where variable v in the phase of a period is kept.
func (tl *tail) place(v, period int) int {
	cycle := tl.Layout.Cycle
	return ((period-tl.Head-1)%cycle+cycle)%cycle*len(tl.timed) + tl.slot[v]
}

func (tl *tail) bounds(data series.Series, t int) (low, high series.Poly, exact bool) {
	low, high, exact = data.Bounds(t, tl.Layout.Cycle)
	if _, isFlat := low.Constant(); tl.allIntervals && (!exact || !isFlat) {
		low, high = data.Envelope(t, tl.Layout.Cycle, max(tl.Growth, sharedRate(data, t, tl.Layout.Cycle)))
		exact = false
	} else if !exact {
		if _, _, hasTrend := data.Trend(t, tl.Layout.Cycle); !hasTrend {
			low, high = data.Envelope(t, tl.Layout.Cycle, sharedRate(data, t, tl.Layout.Cycle))
		}
	}
	tl.isEnclosed = tl.isEnclosed || !exact
	return low, high, exact
}

// rounded is a datum's upper bound for the side +1, and its lower for -1.
func (tl *tail) rounded(data series.Series, t int, side approximation) series.Poly {
	low, high, _ := tl.bounds(data, t)
	if side > 0 {
		return high
	}
	return low
}

// limits are the bounds of a variable or a row. Rounding them to fewer modes could make them cross, unless one is fixed.
func (tl *tail) limits(lowerData, upperData series.Series, t int) (lower, upper series.Poly) {
	lower, upper = tl.rounded(lowerData, t, tl.approximation), tl.rounded(upperData, t, -tl.approximation)
	_, isLowerFlat := lower.Constant()
	_, isUpperFlat := upper.Constant()
	if tl.approximation == relaxation || !isLowerFlat && !isUpperFlat {
		return lower, upper
	}
	_, lower, _ = tl.simplified(lower, lower, tl.own)
	upper, _, _ = tl.simplified(upper, upper, tl.own)
	return lower, upper
}

// simplified widens an enclosure to the modes that are kept, and reports whether that changes nothing.
func (tl *tail) simplified(low, high series.Poly, r *rounding) (lower, upper series.Poly, isSame bool) {
	lower, _ = r.enclose(low)
	_, upper = r.enclose(high)
	isSame = r == nil || slices.Equal(lower, low) && slices.Equal(upper, high)
	tl.isEnclosed = tl.isEnclosed || !isSame
	return lower, upper, isSame
}

// coefficient encloses a term's coefficient. It is rounded to fewer modes only if its variable keeps one sign.
func (tl *tail) coefficient(term *problem.Term, t int, r *rounding) (low, high series.Poly, exact bool) {
	low, high, exact = tl.bounds(term.Coef, t)
	if _, isFlat := low.Constant(); r == nil || exact && isFlat || term.Fixed {
		return low, high, exact
	}
	if x := tl.reach(term, t); x.Low < 0 && x.High > 0 {
		return low, high, exact
	}
	low, high, isSame := tl.simplified(low, high, r)
	return low, high, exact && isSame
}

// addRow adds a constraint as one row or, if its two sides need different estimates, as two.
func (tl *tail) addRow(c, t, period int) {
	constraint := &tl.Constraints[c]
	lower, upper := tl.limits(constraint.Lower, constraint.Upper, t)
	coefs := tl.coefs
	if tl.approximation == restriction && lower.IsFinite() && upper.IsFinite() {
		coefs = nil // there may be no room for it
	}
	add := func(lower, upper series.Poly, side approximation) {
		if isInfinite(lower, -1) && isInfinite(upper, 1) {
			return
		}
		terms, constant, ok := tl.estimate(constraint.Terms, t, 1, side, coefs)
		if !ok {
			tl.failed = tl.failed || tl.approximation == restriction
			return
		}
		constant = constant.Scaled(-1)
		tl.rows = append(tl.rows, tailRow{c, t, period, plusFinite(lower, constant), plusFinite(upper, constant), terms, nil})
	}
	if !tl.isUncertain(constraint.Terms, t, coefs) {
		add(lower, upper, 1)
		return
	}
	add(lower, series.Flat(math.Inf(1)), -tl.approximation)
	add(series.Flat(math.Inf(-1)), upper, tl.approximation)
}

func isInfinite(p series.Poly, sign int) bool {
	c, isFlat := p.Constant()
	return isFlat && math.IsInf(c, sign)
}

func (tl *tail) isUncertain(terms []problem.Term, t int, coefs *rounding) bool {
	return slices.ContainsFunc(terms, func(term problem.Term) bool {
		low, _, exact := tl.coefficient(&term, t, coefs)
		return !exact || low != nil && !term.Fixed && tl.deviation(term.Variable, term.Period(t)) != nil
	})
}

func (tl *tail) addCosts(t int) {
	sign := tl.Sense.Sign()
	costs := tl.own
	if tl.approximation == restriction {
		costs = nil // they are only summed
	}
	terms, constant, ok := tl.estimate(tl.Objective.Terms, t, sign, tl.approximation, costs)
	own := tl.rounded(tl.Objective.Constant, t, tl.approximation*approximation(sign))
	if !ok || !own.IsFinite() {
		tl.failed = true
		return
	}
	tl.costs = append(tl.costs, tailRow{t: t, period: t, lower: constant.Plus(own.Scaled(sign)), terms: terms})
}

// estimate bounds sign·Σ terms from above, for the side +1, or from below, by terms and a constant
// whose data are known.
func (tl *tail) estimate(terms []problem.Term, t int, sign float64, side approximation, coefs *rounding) (known []tailTerm, constant series.Poly, ok bool) {
	for k := range terms {
		term := &terms[k]
		low, high, exact := tl.coefficient(term, t, coefs)
		low, high = low.Scaled(sign), high.Scaled(sign)
		if sign < 0 {
			low, high = high, low
		}
		coef, slack := low, series.Poly(nil)
		if !exact {
			if coef, slack, ok = tl.linearBound(term, t, low, high, side); !ok {
				return nil, nil, false
			}
		}
		if deviation := tl.deviationOf(term, t); deviation != nil {
			slack = slack.Plus(largest(low, high).Times(deviation))
		}
		if !slack.IsFinite() {
			return nil, nil, false
		}
		constant = constant.Plus(slack.Scaled(float64(side)))
		if coef != nil {
			known = append(known, tailTerm{term, coef})
		}
	}
	return known, constant, true
}

// largest bounds the magnitude of anything between two polys.
func largest(low, high series.Poly) series.Poly {
	if a, isFlat := low.Constant(); isFlat {
		if b, isFlat := high.Constant(); isFlat {
			return series.Flat(max(-a, b))
		}
	}
	if slices.Equal(low, high) {
		return low.Magnitude()
	}
	return low.Magnitude().Plus(high.Magnitude())
}

// linearBound bounds a·x on one side, for any a between low and high, by coef·x ± slack. It turns about 0
// if x keeps its sign, and else about one of x's bounds.
func (tl *tail) linearBound(term *problem.Term, t int, low, high series.Poly, side approximation) (coef, slack series.Poly, ok bool) {
	x := tl.reach(term, t)
	if math.IsInf(x.Low, 0) && math.IsInf(x.High, 0) {
		size := tl.hold(term, t)
		x = series.Between(-size, size)
	}
	rising, pivot := x.Low >= 0 || x.High > 0 && -x.Low <= x.High, 0.0
	coef = low
	if rising == (side > 0) {
		coef = high
	}
	if x.Low < 0 && x.High > 0 {
		pivot = min(-x.Low, x.High)
		slack = high.Minus(low).Scaled(pivot)
	}
	return coef, slack, coef.IsFinite() && !math.IsInf(pivot, 0)
}

// reach bounds the variable that a term reads at t, t+P, …
func (tl *tail) reach(term *problem.Term, t int) series.Enclosure {
	variable, read := &tl.Variables[term.Variable], term.Period(t)
	if term.Fixed {
		return series.Between(variable.Lower.At(read), variable.Upper.At(read))
	}
	low, high := variable.Lower.Enclose(read, tl.Layout.Cycle).Low, variable.Upper.Enclose(read, tl.Layout.Cycle).High
	return series.Between(min(low, high), max(low, high))
}

// hold bounds the magnitude of the variable that a term reads. A restriction may impose that.
func (tl *tail) hold(term *problem.Term, t int) float64 {
	x := tl.reach(term, t)
	size := max(-x.Low, x.High)
	if tl.approximation == restriction && tl.Sizes != nil && tl.Sizes[term.Variable] < size {
		size = tl.Sizes[term.Variable]
		tl.caps[term.Variable] = size
	}
	return size
}

// dataLadders are the modes that the tail's data have, by where they stand.
type dataLadders struct {
	bounds, rights, coefs, fixedCoefs, costs ladder
	twoSided                                 ladder // in the rows of a restriction that have two bounds
	isPlain                                  bool
}

func (tl *tail) ladders() dataLadders {
	one := ladder{1}
	l := dataLadders{one, one, one, one, one, one, tl.own != nil}
	for k := range tl.lower {
		l.bounds = l.bounds.withPoly(tl.lower[k]).withPoly(tl.upper[k])
	}
	for _, row := range tl.rows {
		l.rights = l.rights.withPoly(row.lower).withPoly(row.upper)
		if tl.approximation == restriction && row.lower.IsFinite() && row.upper.IsFinite() {
			l.twoSided = l.twoSided.withPoly(row.lower).withPoly(row.upper).withProducts(row.coefs(), one)
		}
		for _, term := range row.terms {
			if term.Fixed {
				l.fixedCoefs = l.fixedCoefs.withPoly(term.coef)
			} else {
				l.coefs = l.coefs.withPoly(term.coef)
			}
		}
	}
	for _, row := range tl.costs {
		for _, term := range row.terms {
			if !term.Fixed {
				l.costs = l.costs.withPoly(term.coef)
			}
		}
	}
	return l
}

// plan is the modes that the data suggest for a plan: their own, and those that a coefficient turns into them.
func (l dataLadders) plan() ladder {
	own := l.own(restriction)
	if l.isPlain {
		return l.withRoom(own).withProducts(l.twoSided, ladder{1})
	}
	return own.withFew(own, l.coefs)
}

// prices is like plan, for the prices.
func (l dataLadders) prices() ladder {
	if l.isPlain {
		return l.withRoom(l.costs)
	}
	return l.costs.withFew(l.costs, l.coefs)
}

// mostRungs is the length up to which a ladder takes modes that are only likely to help.
const mostRungs = 8

// withFew adds the quotients of two ladders' modes, and then their products, as far as that keeps it short.
func (l ladder) withFew(own, coefs ladder) ladder {
	for _, factors := range []ladder{coefs.inverted(), coefs} {
		if longer := l.withProducts(own, factors); len(longer) <= mostRungs {
			l = longer
		}
	}
	return l
}

// sharedRate is a rate at which to enclose data that grow. Where each period would give a slightly
// different one it is rounded up, so that the phases of a cycle share a few modes.
func sharedRate(data series.Series, t, step int) float64 {
	const steps = 64 // of the logarithm, in each power of two
	e := data.Enclose(t, step)
	if e.IsBounded() || e.Rate == data.Enclose(t+step, step).Rate {
		return 0
	}
	fraction, exponent := math.Frexp(math.Log(e.Rate))
	return math.Exp(math.Ldexp(math.Ceil(fraction*steps)/steps, exponent))
}
