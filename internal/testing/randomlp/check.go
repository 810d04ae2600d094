package randomlp

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/finite"
	"github.com/shadowlp/shadowlp/internal/finite/simplex"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// Truncation solves the first n periods cold, and returns their optimum as minimized, or +Inf if
// they have no solution.
func (m *Model) Truncation(n int) (float64, error) {
	width := len(m.variables)
	lp := &problem.Finite{Cols: problem.Axis{Cost: make([]float64, n*width)}}
	var constant float64
	for t := 1; t <= n; t++ {
		weight := math.Pow(m.Discount, float64(t-1))
		for _, v := range m.variables {
			lower, upper := v.lower.at(t), v.upper.at(t)
			if v.once && t > 1 {
				lower, upper = 0, 0
			}
			lp.Cols.Lower, lp.Cols.Upper = append(lp.Cols.Lower, lower), append(lp.Cols.Upper, upper)
		}
		coefs, known := m.expand(m.costs, t)
		constant += weight * (known + m.constant.at(t))
		for j, coef := range coefs {
			lp.Cols.Cost[j] += weight * coef
		}
		for _, r := range m.rows {
			coefs, known := m.expand(r.terms, t)
			columns := slices.Sorted(maps.Keys(coefs))
			if t%r.every != 0 || len(columns) > 0 && columns[len(columns)-1] >= n*width {
				continue
			}
			for _, j := range columns {
				lp.Matrix.Add(int32(j), coefs[j])
			}
			lp.Matrix.End()
			lp.Rows.Lower = append(lp.Rows.Lower, r.right.at(t)-known-r.below)
			lp.Rows.Upper = append(lp.Rows.Upper, r.right.at(t)-known+r.above)
		}
	}
	sol, err := finite.Solve(context.Background(), lp, finite.Options{})
	if err != nil || sol.Status != simplex.Optimal {
		return math.Inf(1), err
	}
	return constant + sol.Objective, nil
}

// expand returns the nonzero coefficients of terms at t by column, and what start values add.
func (m *Model) expand(terms []term, t int) (coefs map[int]float64, known float64) {
	coefs = map[int]float64{}
	for _, term := range terms {
		if period := term.period(t); period < 1 {
			known += term.coef.at(t) * m.variables[term.variable].start
		} else {
			coefs[(period-1)*len(m.variables)+term.variable] += term.coef.at(t)
		}
	}
	maps.DeleteFunc(coefs, func(_ int, coef float64) bool { return coef == 0 })
	return coefs, known
}

// largest is more than any row can miss by or any total can reach in period t.
func largest(t int) float64 { return 200 + 20*float64(t) + 10*math.Pow(1.02, float64(t)) }

// Tail returns the least and the most that the periods after n can cost in a sensible plan.
func (m *Model) Tail(n int) (least, most float64) {
	for t := n + 1; ; t++ {
		weight := math.Pow(m.Discount, float64(t-1))
		if weight < 1e-20 {
			return least, most
		}
		least += weight * m.constant.at(t)
		most += weight * m.constant.at(t)
		for _, term := range m.costs {
			v, period := m.variables[term.variable], term.period(t)
			low, high := v.start, v.start
			if period >= 1 {
				low, high = max(v.lower.at(period), -largest(period)), min(v.upper.at(period), largest(period))
			}
			coef := weight * term.coef.at(t)
			least += min(coef*low, coef*high)
			most += max(coef*low, coef*high)
		}
	}
}

// Unroll checks a plan through n periods, and returns its cost in them as minimized.
func (m *Model) Unroll(plan func(v, t int) float64, n int) (float64, error) {
	sum := func(terms []term, t int) float64 {
		coefs, total := m.expand(terms, t)
		for _, j := range slices.Sorted(maps.Keys(coefs)) {
			total += coefs[j] * plan(j%len(m.variables), 1+j/len(m.variables))
		}
		return total
	}
	var cost float64
	for t := 1; t <= n; t++ {
		tolerance := 1e-7
		for k := range m.variables {
			tolerance = max(tolerance, 1e-9*math.Abs(plan(k, t)))
		}
		for k, v := range m.variables {
			if x := plan(k, t); (t == 1 || !v.once) && !(x >= v.lower.at(t)-tolerance && x <= v.upper.at(t)+tolerance) {
				return 0, fmt.Errorf("x%d[%d] = %v is out of bounds", k, t, x)
			}
		}
		for k, r := range m.rows {
			if over := sum(r.terms, t) - r.right.at(t); t%r.every == 0 && !(over >= -r.below-tolerance && over <= r.above+tolerance) {
				return 0, fmt.Errorf("r%d[%d] is off by %v", k, t, over)
			}
		}
		cost += math.Pow(m.Discount, float64(t-1)) * (m.constant.at(t) + sum(m.costs, t))
	}
	return cost, nil
}
