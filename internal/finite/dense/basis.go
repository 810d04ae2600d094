package dense

import (
	"math"

	"github.com/shadowlp/shadowlp/internal/linalg/kernel"
)

const (
	// leastPivot is the smallest tableau entry that counts; dividing by less magnifies error.
	leastPivot = 1e-10
	// mostWear is the growth of rounding errors after which B⁻¹ is computed afresh. An ordinary pivot adds a share of it.
	mostWear, leastWear = 1e5, 1e5 / 300
)

// isWorn is also true after an overflow.
func (s *Solver) isWorn() bool { return !(s.wear <= mostWear) }

func (s *Solver) inverseRow(position int) []float64 {
	return s.inverse[position*s.stride:][:s.rows]
}

// ftran (FTRAN) computes the pivot column of a variable.
func (s *Solver) ftran(j int) {
	index, value := s.byColumn.Vector(j)
	column, stride := s.column, s.stride
	clear(column)
	for e, i := range index {
		a, inverse := value[e], s.inverse[i:]
		for k := range column {
			column[k] += a * inverse[k*stride]
		}
	}
}

// move changes the basic values as the variable of the pivot column rises by a step.
func (s *Solver) move(step float64) {
	for k, j := range s.head {
		s.x[j] -= step * s.column[k]
	}
}

// combineRows sets row to weightsᵀ[A -I].
func (s *Solver) combineRows(weights []float64) {
	row := s.row
	clear(row)
	for i, weight := range weights {
		if weight == 0 {
			continue
		}
		index, value := s.byRow.Vector(i)
		value = value[:len(index)]
		for e, j := range index {
			row[j] += weight * value[e]
		}
	}
}

// exchange makes the variable of the pivot column basic at a position.
func (s *Solver) exchange(position, entering int) {
	own, reciprocal, largest := s.inverseRow(position), 1/s.column[position], 1.0
	for i := range own {
		own[i] *= reciprocal
	}
	s.column[position] = 0
	kernel.AddOuter(s.inverse, s.column, own[:s.stride], -1)
	for _, entry := range s.column {
		if entry = math.Abs(entry); entry > largest {
			largest = entry
		}
	}
	s.inward[entering] = 0
	s.wear += leastWear + largest*math.Abs(reciprocal)
	s.head[position], s.position[entering], s.place[entering] = int32(entering), int32(position), basic
}

// pivot is exchange, with the reduced costs. The pivot row must be that of the position.
func (s *Solver) pivot(position, entering int, to Place) {
	leaving := int(s.head[position])
	if step := s.reduced[entering] / s.column[position]; step != 0 {
		kernel.AddOuter(s.reduced, []float64{step}, s.row[:cap(s.row)], -1)
	}
	s.reduced[entering] = 0
	s.exchange(position, entering)
	s.rest(leaving, to)
	s.pivots++
}

// factor computes B⁻¹ by Gauss-Jordan elimination from the basis of the rows, and then the values.
// A column that finds no pivot becomes nonbasic, and a row stays in its place.
func (s *Solver) factor() {
	clear(s.inverse)
	s.loose = s.loose[:0]
	for i := range s.rows {
		s.inverse[i*s.stride+i], s.head[i], s.position[s.cols+i] = -1, int32(s.cols+i), int32(i)
	}
	for j := range s.cols {
		if s.place[j] != basic {
			continue
		}
		s.ftran(j)
		best, largest := -1, leastPivot
		for k, entry := range s.column {
			if s.place[s.head[k]] != basic && math.Abs(entry) > largest {
				best, largest = k, math.Abs(entry)
			}
		}
		if best < 0 {
			s.place[j] = atLower
		} else {
			s.exchange(best, j)
		}
	}
	for _, j := range s.head {
		s.place[j], s.inward[j] = basic, 0
	}
	for j, place := range s.place {
		if s.x[j] = 0; place != basic {
			s.rest(j, place)
		}
	}
	s.refineValues(s.x)
	s.isFactored, s.isPriced, s.wear = true, false, 0
}

// price computes the reduced costs from the program's own costs. A row's is its dual.
func (s *Solver) price() {
	duals := s.work[:s.rows]
	clear(duals)
	s.refineDuals(duals, s.cost)
	s.combineRows(duals)
	for j, cost := range s.cost {
		s.reduced[j] = cost - s.row[j]
	}
	for _, j := range s.head {
		s.reduced[j] = 0
	}
	s.isPriced, s.mayGain = true, true
}
