package closure

import (
	"math"

	"github.com/shadowlp/shadowlp/internal/finite/refine"
	"github.com/shadowlp/shadowlp/internal/linalg/twofold"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

// modal is what a program keeps of a cycle that is written once for each rung of a ladder.
type modal struct {
	columns    ladder        // the plan's, in an upper closure; the moments', in a lower
	rungs      []series.Poly // of the plan or of the prices, whichever the program is for
	rowRung    map[int]int   // for the higher rows of a lower closure
	data       dataLadders
	isEnclosed bool
	isUpper    bool
	absorbers  []problem.Absorber

	// The costs of the periods after the head that fall on no column of the cycle, in the next period's value.
	lateCost     map[int]float64
	lateConstant float64
}

// startModal adds the cycle's columns for the further rungs of a ladder.
func (b *builder) startModal(tl *tail, columns ladder) {
	b.modal = &modal{
		columns: columns, data: tl.ladders(), isEnclosed: tl.isEnclosed, isUpper: tl.approximation == restriction, absorbers: tl.absorbers,
		rowRung: map[int]int{}, lateCost: map[int]float64{},
	}
	for range columns[1:] {
		for t := b.Head + 1; t <= b.Head+b.Cycle; t++ {
			for range b.model.timed {
				b.addColumn(0, 0, t, b.level(t, true))
			}
		}
	}
}

// rung is the column for one rung of the variable that a first column of the cycle stands for.
func (p *Program) rung(column, m int) int { return column + m*p.Cycle*len(p.model.timed) }

// like is the first column of the cycle of which column j is a further rung, or -1.
func (p *Program) firstRung(j int) int {
	first, width := p.PlanColumns(p.Head), p.Cycle*len(p.model.timed)
	if p.modal == nil || j >= first+len(p.modal.columns)*width {
		return -1
	}
	return first + (j-first)%width
}

// copies says how many copies of a term, from t on, read the head.
func (b *builder) copies(term *problem.Term, t int) int {
	return max(0, (b.Head-term.Period(t)+b.Cycle)/b.Cycle)
}

// addLateCost adds to a column's cost an amount in the value of period t, which is after the head.
func (b *builder) addLateCost(column, t int, amount float64) {
	if amount == 0 {
		return
	}
	b.Cols.Cost[column] += amount * math.Exp(b.level(t, false)-b.ColTiming.Level[column])
	if column < b.PlanColumns(b.Head) {
		b.modal.lateCost[column] += amount * b.model.Weight(t-b.Head-1)
	}
}

// addTailCosts adds the objective after the head, and reports whether its sums converge. What a term
// costs from the first copy that reads the cycle, at t, is left to onCycle.
func (b *builder) addTailCosts(tl *tail, onCycle func(term tailTerm, t int, coef series.Poly)) (converges bool) {
	converges = true
	sum := func(p series.Poly) float64 {
		total := p.Sum(b.model.Discount, b.Cycle)
		if math.IsInf(total, 0) {
			converges = false
			return 0
		}
		return total
	}
	for _, row := range tl.costs {
		constant := sum(row.lower)
		b.Constant += constant * b.model.Weight(row.t-1)
		b.modal.lateConstant += constant * b.model.Weight(row.t-b.Head-1)
		for _, term := range row.terms {
			if term.Fixed {
				b.addLateCost(b.Column(term.Variable, term.Offset), row.t, sum(term.coef))
				continue
			}
			copies := b.copies(term.Term, row.t)
			for k := range copies {
				t := row.t + k*b.Cycle
				b.addLateCost(b.Column(term.Variable, term.Period(t)), t, term.coef.At(k*b.Cycle))
			}
			onCycle(term, row.t+copies*b.Cycle, term.coef.Later(copies*b.Cycle))
		}
	}
	return converges
}

// addCurves lets an upper closure's plan go on along its modes.
func (p *Program) addCurves(plan *problem.Schedule, x []float64) {
	if !p.modal.isUpper {
		plan.Cycle = 0
		return
	}
	plan.Curves, plan.Enclosed, plan.Absorbers = make([]series.Poly, plan.Width*p.Cycle), p.modal.isEnclosed, p.modal.absorbers
	for phase := range p.Cycle {
		for _, v := range p.model.timed {
			var curve, size series.Poly
			for m, rung := range p.modal.rungs {
				if coef := x[p.rung(p.Column(v, p.Head+1+phase), m)]; math.Abs(coef) > twofold.Underflow/4 {
					curve, size = curve.Plus(rung.Scaled(coef)), size.Plus(rung.Scaled(coef).Magnitude())
				}
			}
			plan.Curves[phase*plan.Width+v] = curve.Above(cancelledTerm, size)
		}
	}
}

// cancelledTerm is the share of its parts below which a term of a curve is rounding error.
const cancelledTerm = 1e-13

// addPriceCurve adds what row i of a lower closure contributes to the prices.
func (p *Program) addPriceCurve(prices *problem.Schedule, i int, price float64) {
	c, first := p.Constraint(i)
	curve, t := p.modal.rungs[p.modal.rowRung[i]].Scaled(price), first
	for ; t <= p.Head; t += p.Cycle {
		prices.Period(t)[c] += curve.At(t - first)
	}
	prices.Period(t)[c] += curve.At(t - first)
	sum, part := &prices.Curves[(t-p.Head-1)*prices.Width+c], curve.Later(t-first)
	*sum = sum.Plus(part).Above(cancelledTerm, sum.Magnitude().Plus(part.Magnitude()))
}

// IsModal reports whether the program's cycle has modes or enclosed data.
func (p *Program) IsModal() bool { return p.modal != nil }

// IsRounded reports whether the program's cycle leaves out some of what is known of the data, or is not known.
func (p *Program) IsRounded() bool { return p.modal != nil && p.modal.isEnclosed }

// DataModes returns the ratios that the data alone give the plan and the prices.
func (p *Program) DataModes() (plan, prices []float64) {
	if p.modal == nil {
		return []float64{1}, []float64{1}
	}
	return p.modal.data.plan(), p.modal.data.prices()
}

// lateWeights is the discount weight of each column or row in that of the period after the head.
func (p *Program) lateWeights(timing *refine.Timing) []float64 {
	return timing.Weights(float64(p.Head) * p.model.logDiscount)
}

// LateCost is what a modal upper closure's solution costs after the head, in the next period's value.
func (p *Program) LateCost(x []float64) float64 {
	cost, weight := p.headsLateCost(x), p.lateWeights(&p.ColTiming)
	for j := p.PlanColumns(p.Head); j < len(x); j++ {
		cost += weight[j] * p.Cols.Cost[j] * x[j]
	}
	return cost
}

func (p *Program) headsLateCost(x []float64) float64 {
	cost := p.modal.lateConstant
	for j := range p.PlanColumns(p.Head) {
		cost += p.modal.lateCost[j] * x[j]
	}
	return cost
}

// LateBound is the least that a modal lower closure's prices let the periods after the head cost, in
// the next period's value, if the head's columns are x.
func (p *Program) LateBound(sol *refine.Solution, x []float64) float64 {
	bound, head := p.headsLateCost(x), p.PlanColumns(p.Head)
	activeBound := func(vars *problem.Axis, k int, price float64) float64 {
		limit := vars.Upper[k]
		if price > 0 {
			limit = vars.Lower[k]
		}
		if math.IsInf(limit, 0) {
			return 0 // the price is 0 within the tolerance
		}
		return limit
	}
	for i, weight := range p.lateWeights(&p.RowTiming) {
		if price := sol.Prices[i]; price != 0 && int(p.RowTiming.Period[i]) > p.Head {
			rest := activeBound(&p.Rows, i, price)
			index, value := p.Matrix.Vector(i)
			for e, j := range index {
				if int(j) < head {
					rest -= value[e] * x[j]
				}
			}
			bound += weight * price * rest
		}
	}
	for j, weight := range p.lateWeights(&p.ColTiming) {
		if int(p.ColTiming.Period[j]) > p.Head && sol.Reduced[j] != 0 {
			bound += weight * sol.Reduced[j] * activeBound(&p.Cols, j, sol.Reduced[j])
		}
	}
	return bound
}
