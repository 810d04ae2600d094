package closure

import (
	"math"

	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// Lower is the model with the periods after the head averaged: the rows, and the variables, of
// periods t, t+P, t+2P, … with the weights (1-β)·β^k. Every endless plan averages to a solution of
// the same cost, so the optimum is a lower bound. Unboundedness proves nothing.
func (m *Model) Lower(s Layout) (*Program, error) {
	b := m.newClosure(s)
	var moments *momentsBuilder
	if m.SimplyRepeats(s) {
		b.addAverageCosts()
		b.lateRows(s.Cycle, func(c, t, period int) {
			b.average(m.Constraints[c].Terms, t, period, b.add)
			b.endRow(c, t, repeating, period, b.level(period, true))
		})
	} else {
		moments = b.addMoments(m.tailOf(s, relaxation, s.PriceRungs), s)
	}
	if s.LongRun || s.Ratchets {
		b.addLongRun(s, moments)
	}
	return b.finish()
}

// leastWeight is the smallest weight that goes into the matrix. Prices still count the smaller ones.
const leastWeight = 1e-11

// average passes to add the weighted average of terms over t, t+P, t+2P, …, as entries of a row
// with the discount weight of the given period and its repeats.
func (b *builder) average(terms []problem.Term, t, period int, add func(column int, value, priced float64)) {
	for k := range terms {
		term := &terms[k]
		coef := b.read(term.Coef, t)
		if coef == 0 {
			continue
		}
		read := term.Period(t)
		priced := coef * b.discount(period-read)
		if term.Fixed {
			add(b.Column(term.Variable, read), coef, priced/b.share)
			continue
		}
		// The first copies of a lag read the head. All the others together make a cycle's average.
		weight := 1.0
		for ; read <= b.Head; read += b.Cycle {
			add(b.Column(term.Variable, read), coef*weight*b.share, priced)
			weight *= b.discount(b.Cycle)
			if weight < leastWeight {
				weight = 0
			}
		}
		add(b.Column(term.Variable, read), coef*weight, priced)
	}
}

// addAverageCosts adds the objective's terms after the head. A repeating plan is its own average, so
// the two closures have the same costs.
func (b *builder) addAverageCosts() {
	objective, sign := &b.model.Objective, b.model.Sense.Sign()
	for t := b.Head + 1; t <= b.Head+b.Cycle; t++ {
		if constant := b.read(objective.Constant, t); constant != 0 {
			b.Constant += sign * constant * math.Exp(b.level(t, true))
		}
		b.average(objective.Terms, t, t, func(column int, _, priced float64) { b.Cols.Cost[column] += sign * priced })
	}
}
