package closure

import (
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/model/series"
)

// A modesBuilder writes the cycle of an upper closure in which each variable, in each phase, is a sum
// of the rungs of a ladder. Its columns are their coefficients, and the first is the value itself.
type modesBuilder struct {
	*builder
	timed *calculus // from the plan's ladder to the rows'
	known *calculus // from a constant to the rows'
}

func (b *builder) addModes(tl *tail, s Layout) {
	data := tl.ladders()
	plan := data.plan().withMore(s.PlanModes)
	b.startModal(tl, plan)
	b.modal.rungs = plan.polys()
	w := modesBuilder{b, b.calculus(plan, plan), b.calculus(ladder{1}, plan)}
	w.boundRungs(tl)
	converges := b.addTailCosts(tl, func(term tailTerm, t int, coef series.Poly) {
		column := b.Column(term.Variable, term.Period(t))
		for m, total := range w.timed.total(coef, term.Period(t)-int(b.ColTiming.Period[column])) {
			if math.IsInf(total, 0) {
				b.narrow(b.rung(column, m), 0, 0)
			} else {
				b.addLateCost(b.rung(column, m), t, total)
			}
		}
	})
	if tl.failed || !converges {
		b.Cols.Lower[0], b.Cols.Upper[0] = 1, 0 // there is no plan of this form
		return
	}
	builders := []modesBuilder{w} // one for each ladder that some row needs
	for _, row := range tl.rows {
		rungs := plan.withProducts(plan, row.coefs())
		k := slices.IndexFunc(builders, func(w modesBuilder) bool { return slices.Equal(w.timed.onto, rungs) })
		if k < 0 {
			k, builders = len(builders), append(builders, modesBuilder{b, b.calculus(plan, rungs), b.calculus(ladder{1}, rungs)})
		}
		builders[k].addRows(row)
	}
}

func (b *builder) narrow(column int, lower, upper float64) {
	b.Cols.Lower[column], b.Cols.Upper[column] = max(b.Cols.Lower[column], lower), min(b.Cols.Upper[column], upper)
}

// coefficients is a bound on the rungs of a ladder. An infinite one is that on each.
func coefficients(c *calculus, bound series.Poly) []float64 {
	values := make([]float64, len(c.onto))
	for r, row := range c.expand(bound, 0) {
		values[r] = row[0]
		if !bound.IsFinite() {
			values[r] = bound[0].Coef
		}
	}
	return values
}

// between returns the coefficients of two bounds, which rounding alone must not make cross.
func between(c *calculus, low, high series.Poly) (lower, upper []float64) {
	lower, upper = coefficients(c, low), coefficients(c, high)
	for r := range lower {
		if lower[r] > upper[r] && lower[r]-upper[r] <= 1e-13*math.Abs(upper[r]) {
			lower[r] = upper[r]
		}
	}
	return lower, upper
}

func (w modesBuilder) boundRungs(tl *tail) {
	plan, first := w.modal.columns, w.PlanColumns(w.Head)
	bounds := w.calculus(ladder{1}, plan)
	for place := range tl.lower {
		lower, upper := between(bounds, tl.lower[place], tl.upper[place])
		for m, g := range plan {
			column := w.rung(first+place, m)
			w.Cols.Lower[column], w.Cols.Upper[column] = lower[m], upper[m]
			if g*w.model.Discount >= 1 {
				w.narrow(column, 0, 0)
			}
		}
	}
	for j := 0; len(tl.caps) > 0 && j < w.PlanColumns(w.Head+w.Cycle); j++ {
		v, t, _ := w.Variable(j)
		size, isHeld := tl.caps[v]
		for m, most := range coefficients(bounds, series.Flat(size)) {
			if isHeld && (m == 0 || t > w.Head) {
				w.narrow(w.rung(j, m), -most, most)
			}
		}
	}
}

// addRows writes each copy of a row that reaches back into the head as it stands, and all the later
// ones as a row for each rung.
func (w modesBuilder) addRows(row tailRow) {
	seams := 0
	for _, term := range row.terms {
		if !term.Fixed {
			seams = max(seams, w.copies(term.Term, row.t))
		}
	}
	for k := range seams {
		if t := row.t + k*w.Cycle; row.absorber != nil && row.absorber.Period(t) <= w.Head {
			w.addRung(w.literal(row, t), k*w.Cycle, 0, seam)
		} else {
			w.addRung(row, k*w.Cycle, 0, seam)
		}
	}
	for r := range w.timed.onto {
		role := higher
		if r == 0 {
			role = repeating
		}
		w.addRung(row, seams*w.Cycle, r, role)
	}
}

// literal gives an absorbed row its true data at t, for a copy in which nothing can absorb.
func (w modesBuilder) literal(row tailRow, t int) tailRow {
	row.lower = series.Flat(w.model.Constraints[row.constraint].Lower.At(t))
	row.upper, row.terms = row.lower, slices.Clone(row.terms)
	for k, term := range row.terms {
		row.terms[k].coef = series.Flat(term.Coef.At(t))
	}
	return row
}

// addRung writes one coefficient of a row, counting time from its copy after so many periods. The
// first coefficient is that copy itself.
func (w modesBuilder) addRung(row tailRow, after, r int, role role) {
	t, period := row.t+after, row.period+after
	level := w.level(period, role != seam)
	add := func(column int, value float64) {
		if value != 0 {
			w.add(column, value, value*math.Exp(level-w.ColTiming.Level[column]))
		}
	}
	for _, term := range row.terms {
		read, coef := term.Period(t), term.coef.Later(after)
		column := w.Column(term.Variable, read)
		if read <= w.Head {
			add(column, w.known.expand(coef, 0)[r][0])
			continue
		}
		for m, value := range w.timed.expand(coef, read-int(w.ColTiming.Period[column]))[r] {
			add(w.rung(column, m), value)
		}
	}
	lower, upper := between(w.known, row.lower.Later(after), row.upper.Later(after))
	w.endRowWithin(lower[r], upper[r], origin{int32(row.constraint), int32(t), role}, period, level)
}
