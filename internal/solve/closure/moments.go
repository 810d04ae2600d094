package closure

import (
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/model/series"
)

// A momentsBuilder writes the cycle of a lower closure whose prices are sums of the rungs of a ladder.
// Each row is averaged once for each rung χ, with the weights (1-β)·β^k·χ(kP), and each variable too.
//
// A plan need not have a finite average under a rung that grows. Cut the sums off after some cycle, and
// the last periods' variables are left over, at the prices of the rows beyond the cut. The bound holds
// if that remainder vanishes or is at least 0, so where it may not vanish it gets a column of its own,
// whose reduced cost it is.
type momentsBuilder struct {
	*builder
	tail       *tail
	weights    *calculus           // from the prices' ladder to the columns'
	costRates  map[int]series.Poly // by place: the fastest growth under which a cost term of its own converges
	remainders map[[2]int]int      // by head column and rung
}

func (b *builder) addMoments(tl *tail, s Layout) *momentsBuilder {
	data := tl.ladders()
	prices := slices.DeleteFunc(slices.Clone(data.prices().withMore(s.PriceModes)), func(h float64) bool { return h*b.model.Discount >= 1 })
	if len(prices) == 0 {
		prices = ladder{1}
	}
	columns := data.costs.withProducts(prices, data.coefs)
	b.startModal(tl, columns)
	b.modal.rungs = prices.polys()
	w := &momentsBuilder{builder: b, tail: tl, weights: b.calculus(prices, columns), costRates: map[int]series.Poly{}, remainders: map[[2]int]int{}}
	w.boundMoments()
	costs := b.calculus(ladder{1}, columns)
	converges := b.addTailCosts(tl, func(term tailTerm, t int, coef series.Poly) {
		column := b.Column(term.Variable, term.Period(t))
		for r, row := range costs.expand(coef, 0) {
			b.Cols.Cost[b.rung(column, r)] += row[0] * b.model.Weight(-term.Offset)
		}
		place := tl.place(term.Variable, term.Period(t))
		if _, _, exact := term.Coef.Bounds(t, b.Cycle); exact && coef.Outgrows(w.costRates[place]) {
			w.costRates[place] = coef
		}
	})
	b.BoundsNothing = tl.failed || !converges
	for _, row := range tl.rows {
		w.addRows(row)
	}
	return w
}

// averages returns a bound's average under each rung. Where that diverges inwards no plan's is finite,
// and any number will do.
func (w *momentsBuilder) averages(c *calculus, bound series.Poly, side int) []float64 {
	averages := c.total(bound, 0)
	for m := range averages {
		averages[m] *= w.share
		if math.IsInf(averages[m], -side) && bound.IsFinite() {
			averages[m] = 0
		}
	}
	return averages
}

func (w *momentsBuilder) boundMoments() {
	moments, first := w.calculus(w.modal.columns, nil), w.PlanColumns(w.Head)
	for place := range w.tail.lower {
		lower, upper := w.averages(moments, w.tail.lower[place], -1), w.averages(moments, w.tail.upper[place], 1)
		for r := range lower {
			w.Cols.Lower[w.rung(first+place, r)], w.Cols.Upper[w.rung(first+place, r)] = lower[r], upper[r]
		}
	}
}

func (w *momentsBuilder) addRows(row tailRow) {
	lower, upper := w.averages(w.weights, row.lower, -1), w.averages(w.weights, row.upper, 1)
	for m := range w.weights.base {
		diverges := slices.ContainsFunc(row.terms, func(term tailTerm) bool { return term.Fixed && math.IsInf(w.weights.total(term.coef, 0)[m], 0) })
		outgrown := func(bound series.Poly) bool { return bound.IsFinite() && math.IsInf(w.weights.total(bound, 0)[m], 0) }
		if diverges || outgrown(row.lower) && outgrown(row.upper) {
			return
		}
		if outgrown(row.lower) {
			lower[m] = math.Inf(-1)
		}
		if outgrown(row.upper) {
			upper[m] = math.Inf(1)
		}
		for _, term := range row.terms {
			w.addTerm(row, term, m)
		}
		role := repeating
		if m > 0 {
			role, w.modal.rowRung[len(w.rows)] = higher, m
		}
		w.endRowWithin(lower[m], upper[m], origin{int32(row.constraint), int32(row.t), role}, row.period, w.level(row.period, true))
	}
}

// addTerm adds a term's average under rung m of the prices.
func (w *momentsBuilder) addTerm(row tailRow, term tailTerm, m int) {
	lagged := w.model.Weight(row.period - term.Period(row.t))
	if term.Fixed {
		total := w.weights.total(term.coef, 0)[m]
		w.add(w.Column(term.Variable, term.Offset), total*w.share, total*lagged)
		return
	}
	// The first copies of a lag read the head. All the others together make the cycle's averages.
	copies := w.copies(term.Term, row.t)
	for k := range copies + 1 {
		after := k * w.Cycle
		weight, column := w.model.Weight(after), w.Column(term.Variable, term.Period(row.t+after))
		if weight*slices.Max(w.weights.shift(after)[0]) < leastWeight {
			weight = 0
		}
		for r, values := range w.weights.expand(term.coef.Later(after), after) {
			switch value := values[m]; {
			case value == 0:
			case k == copies:
				w.add(w.rung(column, r), value*weight, value*lagged)
			default:
				if r == 0 {
					w.add(column, value*weight*w.share, value*lagged)
				}
				if remainder, ok := w.remainder(column, r); ok {
					w.add(remainder, -value*weight*w.share, -value*lagged)
				}
			}
		}
	}
}

// remainder returns the column for what a variable leaves at the cut under a rung, unless that vanishes.
// The cut is placed as the end of the head is, so the variable is named by its column there.
func (w *momentsBuilder) remainder(column, r int) (int, bool) {
	if known, ok := w.remainders[[2]int{column, r}]; ok {
		return known, known >= 0
	}
	v, t, _ := w.Variable(column)
	place, rung := w.tail.place(v, t), w.modal.columns.term(r)
	open := func(bound series.Poly, side int) float64 {
		if bound.IsFinite() && !math.IsInf(rung.Times(bound).Sum(w.model.Discount, 1), side) {
			return 0
		}
		return math.Inf(side)
	}
	lower, upper, added := open(w.tail.lower[place], -1), open(w.tail.upper[place], 1), -1
	if lower != upper && rung.Outgrows(series.Flat(1)) && rung.Outgrows(w.costRates[place]) {
		added = w.addColumn(lower, upper, t, w.ColTiming.Level[column])
	}
	w.remainders[[2]int{column, r}] = added
	return added, added >= 0
}
