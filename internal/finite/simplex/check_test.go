package simplex_test

import (
	"fmt"
	"math"

	"github.com/shadowlp/shadowlp/internal/finite"
	"github.com/shadowlp/shadowlp/internal/finite/simplex"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// accuracy is what an answer must meet, relative to the terms of each sum.
const accuracy = 1e-9

// A sum keeps the size of its terms.
type sum struct{ value, size float64 }

func (s *sum) add(x float64) { s.value, s.size = s.value+x, s.size+math.Abs(x) }

func at(values []float64, k int) float64 {
	if values == nil {
		return 0
	}
	return values[k]
}

// times is Ax.
func times(p *problem.Finite, x []float64) []sum {
	rows := make([]sum, len(p.Rows.Lower))
	for i := range rows {
		index, value := p.Matrix.Vector(i)
		for e, j := range index {
			rows[i].add(value[e] * x[j])
		}
	}
	return rows
}

// reducedCosts is cost - Aᵀy.
func reducedCosts(p *problem.Finite, cost, y []float64) []sum {
	cols := make([]sum, len(p.Cols.Lower))
	for j := range cols {
		cols[j].add(at(cost, j))
	}
	for i := range y {
		index, value := p.Matrix.Vector(i)
		for e, j := range index {
			cols[j].add(-value[e] * y[i])
		}
	}
	return cols
}

// check verifies the evidence for a solution's status, using nothing but the problem.
func check(p *problem.Finite, s *finite.Solution) error {
	switch s.Status {
	case simplex.Optimal:
		return checkOptimum(p, s)
	case simplex.Infeasible:
		return checkConflict(p, s.Conflict)
	case simplex.Unbounded:
		return checkRay(p, s)
	default:
		return fmt.Errorf("status %d", s.Status)
	}
}

func checkFeasible(p *problem.Finite, x []float64) error {
	for j, v := range x {
		if !(p.Cols.Lower[j] <= v && v <= p.Cols.Upper[j]) {
			return fmt.Errorf("column %d is %g, outside its bounds", j, v)
		}
	}
	for i, r := range times(p, x) {
		if excess := max(p.Rows.Lower[i]-r.value, r.value-p.Rows.Upper[i]); !(excess <= accuracy*r.size) {
			return fmt.Errorf("row %d is off by %g, with terms of %g", i, excess, r.size)
		}
	}
	return nil
}

// checkOptimum verifies feasibility and complementary slackness.
func checkOptimum(p *problem.Finite, s *finite.Solution) error {
	if err := checkFeasible(p, s.X); err != nil {
		return err
	}
	var objective sum
	basic := 0
	suits := func(v problem.Axis, k int, place simplex.Place, x, d sum) bool {
		objective.add(at(v.Cost, k) * x.value)
		objective.size += math.Abs(at(v.Cost, k)) * x.size
		switch slack := accuracy * d.size; place {
		case simplex.AtLower:
			return d.value >= -slack && math.Abs(x.value-v.Lower[k]) <= accuracy*x.size
		case simplex.AtUpper:
			return d.value <= slack && math.Abs(x.value-v.Upper[k]) <= accuracy*x.size
		case simplex.Basic:
			basic++
			return math.Abs(d.value) <= slack
		default:
			return place == simplex.AtZero && math.Abs(d.value) <= slack
		}
	}
	for j, d := range reducedCosts(p, p.Cols.Cost, s.Duals) {
		if !suits(p.Cols, j, s.Basis.Cols[j], sum{s.X[j], 0}, d) {
			return fmt.Errorf("column %d at place %d has the value %g and the reduced cost %g", j, s.Basis.Cols[j], s.X[j], d)
		}
	}
	for i, r := range times(p, s.X) {
		d := sum{at(p.Rows.Cost, i) + s.Duals[i], math.Abs(s.Duals[i])}
		if !suits(p.Rows, i, s.Basis.Rows[i], r, d) {
			return fmt.Errorf("row %d at place %d has the value %g and the reduced cost %g", i, s.Basis.Rows[i], r, d)
		}
	}
	if basic != len(s.Duals) {
		return fmt.Errorf("%d basic variables for %d rows", basic, len(s.Duals))
	}
	if math.Abs(objective.value-s.Objective) > accuracy*objective.size {
		return fmt.Errorf("the objective is %g, not %g", objective.value, s.Objective)
	}
	return nil
}

// lagrangian is the least, within the bounds, of cᵀx + gᵀr + yᵀ(r - Ax).
func lagrangian(p *problem.Finite, c, g, y []float64) (least sum, crossed bool) {
	add := func(v problem.Axis, k int, slope sum) {
		crossed = crossed || v.Lower[k] > v.Upper[k]
		if slope.value > accuracy*slope.size {
			least.add(slope.value * v.Lower[k])
		} else if slope.value < -accuracy*slope.size {
			least.add(slope.value * v.Upper[k])
		}
	}
	for j, slope := range reducedCosts(p, c, y) {
		add(p.Cols, j, slope)
	}
	for i, slope := range y {
		add(p.Rows, i, sum{at(g, i) + slope, math.Abs(at(g, i))})
	}
	return least, crossed
}

func dualBound(p *problem.Finite, y []float64) float64 {
	least, _ := lagrangian(p, p.Cols.Cost, p.Rows.Cost, y)
	return p.Constant + least.value
}

func checkConflict(p *problem.Finite, y []float64) error {
	if least, crossed := lagrangian(p, nil, nil, y); !crossed && !(least.value > 1e-11*least.size) {
		return fmt.Errorf("the conflict's margin is %g", least)
	}
	return nil
}

func checkRay(p *problem.Finite, s *finite.Solution) error {
	if err := checkFeasible(p, s.X); err != nil {
		return err
	}
	var slope sum
	open := func(v problem.Axis, k int, step sum) bool {
		slope.add(at(v.Cost, k) * step.value)
		return math.Abs(step.value) <= accuracy*step.size ||
			step.value > 0 && math.IsInf(v.Upper[k], 1) || step.value < 0 && math.IsInf(v.Lower[k], -1)
	}
	for j, step := range s.Ray {
		if !open(p.Cols, j, sum{step, 0}) {
			return fmt.Errorf("the ray meets a bound of column %d", j)
		}
	}
	for i, step := range times(p, s.Ray) {
		if !open(p.Rows, i, step) {
			return fmt.Errorf("the ray meets a bound of row %d", i)
		}
	}
	if !(slope.value < -1e-11*slope.size) {
		return fmt.Errorf("the objective's slope along the ray is %g", slope)
	}
	return nil
}
