package simplex

import "github.com/shadowlp/shadowlp/internal/model/problem"

// solution gives the end of a search in the problem's own units.
func (w *walk) solution(p *problem.Finite, result outcome) *Solution {
	m, place := w.model, w.basis.place
	s := &Solution{Pivots: w.pivots, ViaInterior: w.viaInterior, Basis: Basis{Cols: place[:m.cols:m.cols], Rows: place[m.cols:]}}
	switch result {
	case reached:
		s.Status = Optimal
		w.sideFixed()
		s.X, s.Duals = w.values(p), w.duals(p)
		s.Objective = objective(p, s.X)
	case unbounded:
		s.Status = Unbounded
		s.X, s.Ray = w.values(p), make([]float64, m.cols)
		s.Objective = objective(p, s.X)
		for j := range s.Ray {
			s.Ray[j] = w.proof.direction[j] * m.scale[j]
		}
	case infeasible:
		s.Status, s.Conflict = Infeasible, w.proof.multipliers
		for i := range s.Conflict {
			s.Conflict[i] /= m.scale[m.cols+i]
		}
	default:
		s.Status = Stopped
	}
	return s
}

// sideFixed puts each fixed nonbasic variable at the bound that suits its reduced cost.
func (w *walk) sideFixed() {
	for j, place := range w.basis.place {
		if w.prices.reduced[j].value*place.inward() < 0 && w.model.fixed(int32(j)) {
			w.basis.place[j] = place.opposite()
		}
	}
}

// values returns the columns, exactly within their bounds.
func (w *walk) values(p *problem.Finite) []float64 {
	x := make([]float64, w.model.cols)
	for j := range x {
		l := limits{p.Cols.Lower[j], p.Cols.Upper[j]}
		if place := w.basis.place[j]; place != Basic {
			x[j] = l.at(place)
		} else {
			x[j] = min(max(w.point.x[j]*w.model.scale[j], l.lower), l.upper)
		}
	}
	return x
}

// duals returns y such that the reduced cost of each row has exactly the right sign.
func (w *walk) duals(p *problem.Finite) []float64 {
	m := w.model
	y := make([]float64, m.rows)
	for i := range y {
		j := m.cols + i
		if w.prices.reduced[j].value*w.basis.place[j].inward() > 0 {
			y[i] = w.prices.y[i] * m.money / m.scale[j]
		} else if p.Rows.Cost != nil {
			y[i] -= p.Rows.Cost[i]
		}
	}
	return y
}

func objective(p *problem.Finite, x []float64) float64 {
	sum := p.Constant
	for j, c := range p.Cols.Cost {
		sum += c * x[j]
	}
	for i, g := range p.Rows.Cost {
		if g != 0 {
			index, value := p.Matrix.Vector(i)
			sum -= g * roughResidual(0, index, value, x)
		}
	}
	return sum
}
