package simplex_test

import (
	"math"
	"math/rand/v2"

	"github.com/shadowlp/shadowlp/internal/finite/simplex"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

func push(v *problem.Axis, lower, upper, cost float64) int32 {
	v.Lower, v.Upper, v.Cost = append(v.Lower, lower), append(v.Upper, upper), append(v.Cost, cost)
	return int32(len(v.Lower) - 1)
}

// pushAround adds a variable with bounds of a random kind that admit x, often only just.
// Its cost suits those bounds, given the price that the rows put on it.
func pushAround(r *rand.Rand, v *problem.Axis, x, price float64) {
	lower, upper := x-float64(r.IntN(3)), x+float64(r.IntN(3))
	reduced := float64(r.IntN(4))
	switch r.IntN(8) {
	case 0:
		push(v, math.Inf(-1), math.Inf(1), price)
	case 1, 2:
		push(v, x, x, price+reduced-2)
	case 3, 4:
		push(v, lower, upper, price+reduced-2)
	case 5:
		push(v, math.Inf(-1), upper, price-reduced)
	default:
		push(v, lower, math.Inf(1), price+reduced)
	}
}

// randomProblem has an optimum. Its small whole numbers make it degenerate, and some rows repeat.
func randomProblem(r *rand.Rand, size int) *problem.Finite {
	p := &problem.Finite{}
	x := make([]float64, r.IntN(size))
	for j := range x {
		x[j] = float64(r.IntN(5) - 1)
	}
	price := make([]float64, len(x))
	density := min(0.7, (1+5*r.Float64())/float64(len(x)+1))
	rowCosts := r.IntN(4) == 0
	for i := range r.IntN(size) {
		if i > 0 && r.IntN(10) == 0 {
			index, value := p.Matrix.Vector(r.IntN(i))
			for e, j := range index {
				p.Matrix.Add(j, 2*value[e])
			}
		} else {
			for j := range x {
				if r.Float64() < density {
					p.Matrix.Add(int32(j), float64(r.IntN(9)-4))
				}
			}
		}
		p.Matrix.End()
		index, value := p.Matrix.Vector(i)
		activity := 0.0
		for e, j := range index {
			activity += value[e] * x[j]
		}
		pushAround(r, &p.Rows, activity, 0)
		if !rowCosts {
			for e, j := range index {
				price[j] += value[e] * p.Rows.Cost[i]
			}
			p.Rows.Cost[i] = 0
		}
	}
	for j := range x {
		pushAround(r, &p.Cols, x[j], price[j])
	}
	return p
}

// spoil changes some costs and right sides, which may leave no optimum.
func spoil(r *rand.Rand, p *problem.Finite) {
	for j := range p.Cols.Cost {
		if r.IntN(8) == 0 {
			p.Cols.Cost[j] += float64(r.IntN(9) - 4)
		}
	}
	for i := range p.Rows.Lower {
		if shift := float64(r.IntN(9) - 4); r.IntN(12) == 0 {
			p.Rows.Lower[i] += shift
			p.Rows.Upper[i] += shift
		}
	}
}

// changeUnits measures each variable, and the objective, in a unit of its own. It returns the factor
// by which the objective grows.
func changeUnits(r *rand.Rand, p *problem.Finite) (factor float64) {
	power := func(most float64) float64 { return math.Pow(10, most*(2*r.Float64()-1)) }
	factor, amount := power(9), power(6)
	rescale := func(v problem.Axis) []float64 {
		factors := make([]float64, len(v.Lower))
		for k := range factors {
			factors[k] = amount * power(3)
			v.Lower[k] *= factors[k]
			v.Upper[k] *= factors[k]
			v.Cost[k] *= factor / factors[k]
		}
		return factors
	}
	cols, rows := rescale(p.Cols), rescale(p.Rows)
	for i := range rows {
		index, value := p.Matrix.Vector(i)
		for e, j := range index {
			value[e] *= rows[i] / cols[j]
		}
	}
	return factor
}

func randomBasis(r *rand.Rand, p *problem.Finite) *simplex.Basis {
	share := r.Float64()
	draw := func(n int) []simplex.Place {
		places := make([]simplex.Place, n)
		for k := range places {
			places[k] = simplex.Place(r.IntN(5))
			if r.Float64() < share*share {
				places[k] = simplex.Basic
			}
		}
		return places
	}
	return &simplex.Basis{Cols: draw(len(p.Cols.Lower)), Rows: draw(len(p.Rows.Lower))}
}

// A plant makes and stores products on one machine, with an expensive way to buy them instead.
type plant struct {
	products, periods int
	discount          float64
	keeps             float64 // the share of stock that lasts a period
	cyclic            bool    // the last period's stock opens the first
	sized             bool    // one more column, in every period's machine row, adds capacity
}

func (c plant) problem(r *rand.Rand) *problem.Finite {
	p := &problem.Finite{}
	unit := 1.0
	column := func(upper, cost float64) int32 {
		p.Cols.CostUnit = append(p.Cols.CostUnit, unit)
		return push(&p.Cols, 0, upper, cost*unit)
	}
	row := func(lower, upper float64) {
		p.Matrix.End()
		p.Rows.CostUnit = append(p.Rows.CostUnit, unit)
		push(&p.Rows, lower, upper, 0)
	}
	width := int32(3 * c.products)
	all := width * int32(c.periods)
	for t := range c.periods {
		var made []int32
		for range c.products {
			made = append(made, column(math.Inf(1), float64(4+r.IntN(5))))
			stock := column(40, 0.5)
			p.Matrix.Add(made[len(made)-1], 1)
			p.Matrix.Add(stock, -1)
			p.Matrix.Add(column(math.Inf(1), 1e6), 1)
			if t > 0 || c.cyclic {
				p.Matrix.Add((stock-width+all)%all, c.keeps)
			}
			demand := float64(r.IntN(20))
			row(demand, demand)
		}
		for k, j := range made {
			p.Matrix.Add(j, 1+float64(k%3)/2)
		}
		if c.sized {
			p.Matrix.Add(all, -1)
		}
		row(math.Inf(-1), 17*float64(c.products))
		unit *= c.discount
	}
	unit = 1
	if c.sized {
		column(math.Inf(1), 3)
	}
	return p
}
