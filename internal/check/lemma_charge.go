package check

import (
	"errors"
	"math"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

// mostSlip is the share of the costs that all excused misses may come to, in a proof with lemmas.
const mostSlip = 1e-10

// chargeLemmas adds to a proof by prices the lemmas that it rests on, and what was excused in them.
//
// The proof shows that cost(x) + Σ miss·|x| is at least its bound, and the misses are charged at the plan. Each was small beside
// its own terms, but lemmas can be made to cancel at any size. So together they must also be small beside the model's own costs.
func (c *LP) chargeLemmas(proof *Proof) error {
	if proof.Lemmas = c.lemmas; len(c.lemmas) == 0 {
		return nil
	}
	var slip float64
	for k, l := range c.lemmas {
		constraint := len(c.Constraints) - len(c.lemmas) + k
		c.addDrifts(proof, l, constraint)
		fading, lasting := c.worthOf(proof.Prices, constraint)
		slip += lasting*magnitude(&l.row.misses) + (fading+lasting)*blurOf(len(c.Constraints))*magnitude(&l.row.Terms)
	}
	for _, m := range proof.misses {
		slip += math.Pow(c.Discount, float64(m.t-1)) * m.amount * proof.repeats(int(m.step))
	}
	for _, d := range proof.drifts {
		slip += math.Pow(c.Discount, float64(d.t-1)) * c.sumOf(d.amount, d.step)
	}
	if !(slip <= mostSlip*(c.unitCost(proof)+math.Abs(proof.bound))) {
		return errors.New("its cuts miss by more than the rounding of the costs")
	}
	return nil
}

// addDrifts records a lemma's misses, wherever its constraint has a price.
func (c *LP) addDrifts(proof *Proof, l *Lemma, constraint int) {
	rows := proof.Prices.Rows
	for t := 1; t <= rows.Head+rows.Cycle && len(l.row.misses.Index) > 0; t++ {
		price, step := priceAt(rows, constraint, t)
		if len(price) == 0 || l.every == 0 && t > 1 {
			continue
		}
		for e, column := range l.row.misses.Index {
			cell := l.cellAt(column, lo.Ternary(l.every > 0, t, l.first))
			amount := price.Scaled(l.row.misses.Value[e] * math.Pow(c.Discount, float64(t-int(cell.Period))))
			proof.drifts = append(proof.drifts, drift{int(cell.Variable), max(1, int(cell.Period)), step, amount})
		}
	}
}

// priceAt is the magnitude of a price in the time since t, and the step at which it comes again, or 0.
func priceAt(rows *problem.Schedule, constraint, t int) (price series.Poly, step int) {
	if t > rows.Head {
		return rows.Curve(constraint, t).Magnitude(), rows.Cycle
	}
	return series.Flat(math.Abs(rows.Period(t)[constraint])), 0
}

// sumOf is the present value of an amount that comes at every step, or once if that is 0.
func (c *LP) sumOf(amount series.Poly, step int) float64 {
	if step == 0 {
		return amount.At(0)
	}
	return amount.Sum(c.Discount, step)
}

// worthOf adds up the magnitudes of a constraint's prices in present value: the ordinary ones, and those that go into a limit.
func (c *LP) worthOf(prices *problem.Prices, constraint int) (fading, lasting float64) {
	rows := prices.Rows
	for t, weight := 1, 1.0; t <= rows.Head+rows.Cycle; t, weight = t+1, weight*c.Discount {
		fading += weight * c.sumOf(priceAt(rows, constraint, t))
	}
	for _, s := range lo.Compact([]*problem.Schedule{prices.LongRun, prices.Monotone, prices.Edge}) {
		for at := constraint; at < len(s.Values); at += s.Width {
			lasting += math.Abs(s.Values[at])
		}
	}
	return fading, lasting * max(1, c.sumOf(prices.LimitPrice.Magnitude(), rows.Cycle))
}

// unitCost is that of one unit of everything in every period, with no cost offsetting another.
func (c *LP) unitCost(proof *Proof) (cost float64) {
	rows := proof.Prices.Rows
	for t, weight := 1, 1.0; t <= rows.Head+rows.Cycle; t, weight = t+1, weight*c.Discount {
		repeats := proof.repeats(lo.Ternary(t > rows.Head, rows.Cycle, 0))
		for _, term := range c.Objective.Terms {
			cost += weight * repeats * math.Abs(term.Coef.At(t))
		}
	}
	return cost
}

func magnitude(v *problem.Vector) float64 { return lo.SumBy(v.Value, math.Abs) }
