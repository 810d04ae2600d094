package randomlp

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

// Disguise takes an LP through changes that keep its answer. Each variable, each row and the money get
// a unit of their own, of up to 2^±40. Some variables are shifted, the rows are shuffled, and costless
// variables and rows of any size are added. It also returns the factor by which the value grows.
func Disguise(rng *rand.Rand, lp *problem.LP) (*problem.LP, float64) {
	d := disguise{rng, *lp}
	d.Variables, d.Constraints = slices.Clone(lp.Variables), slices.Clone(lp.Constraints)
	for v := range d.Variables {
		if rng.IntN(8) == 0 {
			d.shift(v, math.Ldexp(float64(2*rng.IntN(2)-1), rng.IntN(20)))
		}
	}
	for range rng.IntN(3) {
		d.addUnrelated()
	}
	rng.Shuffle(len(d.Constraints), func(a, b int) { d.Constraints[a], d.Constraints[b] = d.Constraints[b], d.Constraints[a] })
	return &d.LP, d.changeUnits([]int{10, 20, 40}[rng.IntN(3)])
}

type disguise struct {
	rng *rand.Rand
	problem.LP
}

func times(data series.Series, x float64) series.Series { return series.Mul.Of(data, series.Const(x)) }

// shift makes variable v stand for itself plus an amount.
func (d *disguise) shift(v int, amount float64) {
	moved := func(data series.Series, terms []problem.Term, sign float64) series.Series {
		for _, term := range terms {
			if term.Variable == v {
				data = series.Add.Of(data, times(term.Coef, sign*amount))
			}
		}
		return data
	}
	variable := &d.Variables[v]
	variable.Lower, variable.Upper = series.Add.Of(variable.Lower, series.Const(amount)), series.Add.Of(variable.Upper, series.Const(amount))
	for c := range d.Constraints {
		row := &d.Constraints[c]
		row.Lower, row.Upper = moved(row.Lower, row.Terms, 1), moved(row.Upper, row.Terms, 1)
	}
	d.Objective.Constant = moved(d.Objective.Constant, d.Objective.Terms, -1)
}

// addUnrelated adds a variable and a row that restrict nothing, though they may read the first variable.
func (d *disguise) addUnrelated() {
	size, none := math.Pow10(d.rng.IntN(41)-20), series.Const(math.Inf(1))
	name := fmt.Sprint("other", len(d.Variables))
	own := problem.Term{Variable: len(d.Variables), Coef: series.Const(1)}
	variable := problem.Variable{Member: problem.Single(name), Lower: series.Const(math.Inf(-1)), Upper: none}
	row := problem.Constraint{Member: problem.Single(name + "_row"), Lower: series.Const(size), Upper: none, Terms: []problem.Term{own}}
	switch d.rng.IntN(3) {
	case 0: // it has huge bounds in place of none
		variable.Lower, variable.Upper, row.Lower = series.Const(-1e20), series.Const(1e20), series.Const(-size)
		fallthrough
	case 1:
		row.Terms = append(row.Terms, problem.Term{Coef: series.Const(-1)})
	default: // it settles at a level of its own
		row.Upper, row.IsEquation = row.Lower, true
		row.Terms = append(row.Terms, problem.Term{Variable: own.Variable, Offset: -1, Coef: series.Repeating([]float64{0}, []float64{-0.5})})
	}
	d.Variables, d.Constraints = append(d.Variables, variable), append(d.Constraints, row)
}

func (d *disguise) changeUnits(most int) (money float64) {
	unit := func() float64 {
		x := math.Ldexp(1, d.rng.IntN(2*most+1)-most)
		if d.rng.IntN(2) == 0 {
			x = math.Pow10(int(math.Log10(x)))
		}
		return x
	}
	units := make([]float64, len(d.Variables))
	for v := range d.Variables {
		variable := &d.Variables[v]
		units[v] = unit()
		variable.Lower, variable.Upper = times(variable.Lower, units[v]), times(variable.Upper, units[v])
	}
	scaled := func(terms []problem.Term, x float64) []problem.Term {
		terms = slices.Clone(terms)
		for k := range terms {
			terms[k].Coef = times(terms[k].Coef, x/units[terms[k].Variable])
		}
		return terms
	}
	for c := range d.Constraints {
		row, x := &d.Constraints[c], unit()
		row.Lower, row.Upper, row.Terms = times(row.Lower, x), times(row.Upper, x), scaled(row.Terms, x)
	}
	money = unit()
	d.Objective = problem.Linear{Constant: times(d.Objective.Constant, money), Terms: scaled(d.Objective.Terms, money)}
	return money
}
