package closure

import (
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

// Discounted averages may live off their first stock forever. The long-run blocks say what must hold in the
// end, so they size what is decided once, cap what may never fall, and expose a model that fails only far
// in the future. They cost nothing, and cover the rows whose coefficients repeat. With one lag those are
// A₀·x[t] + A₁·x[t-1] ≥ b, and in general A₁ stands for the terms that reach back across a cut.
//
//	the mean    (A₀+A₁)·Z - A₁·D ≥ b               Z within the bounds
//	the way     (A₀+A₁)·S + A₁·(X - Z) ≥ m·b       S within m times the bounds, m ≥ 0
//	the edge    A₀·D[t] + A₁·D[t-1] ≥ 0            for the periods about the cut
//
// The mean is that of the rows over K cycles. The drift D = x/K is what the last periods leave to rows that
// were not summed. It tends to 0 from any side on which x is bounded, and the edge finds what else holds it
// back, as a conserved total does. The way is the sum of the rows over the m cycles that lead from the tail's
// average X to Z. These limits need not exist: the checker proves from the blocks' prices that no plan is cut off.

// longRunRows says what the rows of the blocks, which are a program's last, stand for.
type longRunRows struct {
	cycle                   int
	mean, way, bounds, edge int         // the first row of each part
	edgeFrom, edgeLength    int         // the periods of the edge
	level                   float64     // of all the rows
	price                   series.Poly // what the weights of X come to, for a price of 1, in the value of the cycle's last period
}

type longRunBuilder struct {
	*builder
	*longRunRows
	moments *momentsBuilder // nil if the closure is plain
	period  int             // that the blocks count to
	ranges  *check.Ranges
	drifts  map[[2]int]int // by variable and period, with the cut at the end of the head
	reach   int            // how many periods up to the cut have a drift
}

// widestLevels is the logarithm of the largest ratio of two discount weights that may meet in a row.
const widestLevels = 300

func (b *builder) addLongRun(s Layout, moments *momentsBuilder) {
	m := b.model
	w := &longRunBuilder{builder: b, longRunRows: &longRunRows{cycle: m.Cycle}, moments: moments, period: 1, drifts: map[[2]int]int{}}
	if s.Ratchets {
		// The blocks press on the tail, and on the first periods if later rows read those.
		w.cycle, w.period, w.longRunRows.level = gcd(m.RatchetCycle(s.Head, s.Cycle), s.Cycle), b.Head+b.Cycle, b.level(b.Head+b.Cycle, true)
		if m.LastShared > 0 {
			w.longRunRows.level = min(0, w.longRunRows.level+widestLevels)
		}
	}
	w.ranges = check.RangesOf(m.LP, b.Head+1, w.cycle, true)
	b.longRunAt, b.longRun = len(b.Cols.Cost), w.longRunRows
	w.addMean()
	w.way, w.bounds, w.edge = len(b.rows), len(b.rows), len(b.rows)
	if s.Ratchets {
		w.addWay()
		w.addEdge()
	}
}

func (w *longRunBuilder) newColumn(lower, upper float64) int {
	return w.addColumn(lower, upper, w.period, w.longRunRows.level)
}

func (w *longRunBuilder) put(column int, coef float64) { w.add(column, coef, coef) }

func (w *longRunBuilder) end(c, t int, lower, upper float64) {
	w.endRowWithin(lower, upper, origin{int32(c), int32(t), longRun}, w.period, w.longRunRows.level)
}

// span is the widest that two bounds are in the periods t, t+cycle, …
func (w *longRunBuilder) span(lower, upper series.Series, t int) (low, high float64) {
	return lower.Enclose(t, w.cycle).Low, upper.Enclose(t, w.cycle).High
}

// place is where variable v in the phase of period t is among a block's columns.
func (w *longRunBuilder) place(v, t int) int {
	return ((t-w.Head-1)%w.cycle+w.cycle)%w.cycle*len(w.model.timed) + w.model.slot[v]
}

// eachVariable visits a block's columns in order, with their variables' bounds.
func (w *longRunBuilder) eachVariable(visit func(v, t int, lower, upper float64)) {
	for t := w.Head + 1; t <= w.Head+w.cycle; t++ {
		for _, v := range w.model.timed {
			lower, upper := w.span(w.model.Variables[v].Lower, w.model.Variables[v].Upper, t)
			visit(v, t, lower, upper)
		}
	}
}

// A steadyRow is a constraint at t whose terms are the same whole cycles later.
type steadyRow struct {
	constraint, t int
	lower, upper  float64
	timed, fixed  []reading
}

// A reading is a term as it stands in one period.
type reading struct {
	variable, period int
	coef             float64
}

// steadyRows visits those that belong to some periods.
func (w *longRunBuilder) steadyRows(first, last int, visit func(*steadyRow)) {
	var row steadyRow
	for period := first; period <= last; period++ {
		for c := range w.model.Constraints {
			constraint, t := &w.model.Constraints[c], period-w.model.lead[c]
			if constraint.Once || !constraint.Exists(t) || !constraint.Steady(t, w.cycle) {
				continue
			}
			row.constraint, row.t, row.timed, row.fixed = c, t, row.timed[:0], row.fixed[:0]
			row.lower, row.upper = w.span(constraint.Lower, constraint.Upper, t)
			for _, term := range constraint.Terms {
				switch r := (reading{term.Variable, term.Period(t), term.Coef.At(t)}); {
				case r.coef == 0:
				case term.Fixed:
					row.fixed = append(row.fixed, r)
				default:
					row.timed = append(row.timed, r)
				}
			}
			visit(&row)
		}
	}
}

func (w *longRunBuilder) addMean() {
	w.eachVariable(func(_, _ int, lower, upper float64) { w.newColumn(lower, upper) })
	w.mean = len(w.rows)
	w.steadyRows(w.Head+1, w.Head+w.cycle, func(row *steadyRow) {
		for _, r := range row.fixed {
			w.add(w.Column(r.variable, r.period), r.coef, r.coef*math.Exp(w.longRunRows.level)*w.model.Weight(1-r.period))
		}
		for _, r := range row.timed {
			w.putMean(r)
		}
		w.end(row.constraint, row.t, row.lower, row.upper)
	})
}

// putMean adds the mean of a term over the cycles after the head.
func (w *longRunBuilder) putMean(r reading) {
	w.put(w.longRunAt+w.place(r.variable, r.period), r.coef)
	for t := r.period; t <= w.Head; t += w.cycle {
		w.putDrift(r.variable, t, -r.coef)
	}
}

func (w *longRunBuilder) putDrift(v, t int, coef float64) {
	column, ok := w.drifts[[2]int{v, t}]
	if !ok {
		limits := w.ranges.At(v, t)
		lower, upper := recede(limits.Lower), recede(limits.Upper)
		if lower == upper {
			return
		}
		column = w.newColumn(lower, upper)
		w.drifts[[2]int{v, t}], w.reach = column, max(w.reach, w.Head+1-t)
	}
	w.put(column, coef)
}

// recede is the limit of bound/K.
func recede(bound float64) float64 {
	if math.IsInf(bound, 0) {
		return bound
	}
	return 0
}

// addWay leaves out the rows that read a fixed period, since m would multiply its column.
func (w *longRunBuilder) addWay() {
	first := len(w.Cols.Cost)
	w.eachVariable(func(_, _ int, lower, upper float64) { w.newColumn(cone(lower, -1), cone(upper, 1)) })
	cycles, putTail := w.newColumn(0, math.Inf(1)), w.tailAverage()
	w.steadyRows(w.Head+1, w.Head+w.cycle, func(row *steadyRow) {
		if len(row.fixed) > 0 {
			return
		}
		var carried []reading
		for _, r := range row.timed {
			for ; r.period <= w.Head; r.period += w.cycle {
				carried = append(carried, r)
			}
		}
		eachSide(row.lower, row.upper, func(side, lower, upper float64) {
			putTail(carried)
			for _, r := range carried {
				w.putMean(reading{r.variable, r.period + w.cycle, -r.coef})
			}
			for _, r := range row.timed {
				w.put(first+w.place(r.variable, r.period), r.coef)
			}
			w.put(cycles, -side)
			w.end(row.constraint, row.t, lower, upper)
		})
	})
	w.bounds = len(w.rows)
	w.eachVariable(func(v, t int, lower, upper float64) {
		eachSide(lower, upper, func(side, lower, upper float64) {
			if side != 0 && w.bounds > w.way {
				w.put(first+w.place(v, t), 1)
				w.put(cycles, -side)
				w.end(0, t, lower, upper)
			}
		})
	})
	w.edge = len(w.rows)
}

// cone is the furthest that m times a bound goes to one side.
func cone(bound float64, side int) float64 {
	if bound*float64(side) > 0 {
		return math.Inf(side)
	}
	return 0
}

// remote is the bound from which it would spoil the matrix as an entry. Leaving one out only relaxes.
const remote = 1e18

// eachSide visits the rows that keep a sum within m times two bounds, with the bounds on the sum less m·side.
func eachSide(lower, upper float64, visit func(side, lower, upper float64)) {
	if lower == upper {
		visit(lower, 0, 0)
		return
	}
	if math.Abs(lower) < remote {
		visit(lower, 0, math.Inf(1))
	}
	if math.Abs(upper) < remote {
		visit(upper, math.Inf(-1), 0)
	}
}

// tailAverage returns what starts a row with some terms' average X over the cuts at the ends of the tail's cycles.
// Where prices have modes the rungs share the weight equally. Those that grow have none, since their
// remainders would let the average escape.
func (w *longRunBuilder) tailAverage() func([]reading) {
	cut := w.Head + w.Cycle
	var shares []float64
	w.price = series.Flat(1)
	if w.moments != nil {
		growing := slices.IndexFunc(w.modal.rungs, func(rung series.Poly) bool { return rung.Outgrows(series.Flat(1)) })
		shares, w.price = w.moments.weights.total(series.Flat(1), 0), nil
		if growing > 0 {
			shares = shares[:growing]
		}
		for k, total := range shares {
			shares[k] = 1 / (total * w.share * float64(len(shares)))
			w.price = w.price.Plus(w.modal.rungs[k].Scaled(shares[k]))
		}
	}
	money := math.Exp(w.longRunRows.level - w.builder.level(cut, true))
	w.price = w.price.Scaled(money)
	return func(terms []reading) {
		for _, r := range terms {
			term := problem.Term{Variable: r.variable, Offset: r.period - w.Head, Coef: series.Const(r.coef)}
			if w.moments == nil {
				w.average([]problem.Term{term}, cut, cut, w.add)
			}
			for k, share := range shares {
				w.moments.addTerm(tailRow{t: cut, period: cut}, tailTerm{&term, series.Flat(r.coef * share)}, k)
			}
		}
		for k := range w.entries {
			w.entries[k].priced *= money
			w.entries[k].pricedSize *= money
		}
	}
}

// addEdge writes the rows from the earliest drift through the cycle after the cut, as they are whole cycles later.
// What a drift spares the mean in one cycle, it must then keep up for as long.
func (w *longRunBuilder) addEdge() {
	if w.reach == 0 {
		return
	}
	later := (w.reach + w.cycle - 1) / w.cycle * w.cycle
	w.edgeFrom, w.edgeLength = w.Head+1-w.reach+later, w.reach+w.cycle
	w.steadyRows(w.edgeFrom, w.Head+w.cycle+later, func(row *steadyRow) {
		for _, r := range row.timed {
			w.putDrift(r.variable, r.period-later, r.coef)
		}
		if len(w.entries) > 0 {
			w.end(row.constraint, row.t, recede(row.lower), recede(row.upper))
		}
	})
}

func isPriced(prices []float64) bool {
	return slices.ContainsFunc(prices, func(price float64) bool { return price != 0 })
}

// LongRunBinds reports whether the long-run blocks have a price among the given ones.
func (p *Program) LongRunBinds(prices []float64) bool {
	return p.longRun != nil && isPriced(prices[p.longRun.mean:])
}

// addLongRunPrices arranges the blocks' prices as the checker takes them.
func (p *Program) addLongRunPrices(prices *problem.Prices, byRow []float64) {
	if !p.LongRunBinds(byRow) {
		return
	}
	l, width, money := p.longRun, len(p.model.Constraints), 1.0
	arranged := func(from, to int, s *problem.Schedule, period func(c, t int) int) *problem.Schedule {
		for i := from; i < to; i++ {
			c, t := p.Constraint(i)
			s.Period(period(c, t))[c] += byRow[i] * money
		}
		return s
	}
	own := func(_, t int) int { return t }
	if isPriced(byRow[l.way:l.bounds]) {
		prices.Monotone, prices.LimitPrice = arranged(l.way, l.bounds, problem.NewSchedule(width, 0, l.cycle), own), l.price
	} else {
		money = math.Exp(l.level)
	}
	prices.LongRun = arranged(l.mean, l.way, problem.NewSchedule(width, 0, l.cycle), own)
	if isPriced(byRow[l.edge:]) {
		prices.Edge = arranged(l.edge, len(byRow), problem.NewSchedule(width, l.edgeLength, 0), func(c, t int) int { return t + p.model.lead[c] - l.edgeFrom + 1 })
	}
}
