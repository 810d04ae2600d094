package barrier

import (
	"math"
	"slices"
)

// Where the equations leave a variable no room, as when the sun does not shine, the problem has no interior and the
// prices run off without limit. So such variables are fixed beforehand, and their rows priced afterwards.

// A settlement is a row that fixes all its variables that were still free to move.
type settlement struct {
	row  int32
	end  int     // of their stretch of Solver.settled
	side float64 // 1 if they make it as small as they can, -1 if as large, and 0 for a single one
}

// An entry is a variable's coefficient in a row.
type entry struct {
	variable int32
	value    float64
}

// settle fixes what it can, and then looks again at the rows that this touches.
func (s *Solver) settle() {
	isDue, due := make([]bool, s.Rows), []int32(nil)
	for first := range int32(s.Rows) {
		for due = append(due, first); len(due) > 0; {
			i, before := due[len(due)-1], len(s.settled)
			due, isDue[i] = due[:len(due)-1], false
			s.settleRow(i)
			for _, e := range s.settled[before:] {
				index, _ := s.ByColumn.Vector(int(e.variable))
				for _, other := range index {
					if other <= first && other != i && !isDue[other] {
						due, isDue[other] = append(due, other), true
					}
				}
			}
		}
	}
}

func (s *Solver) settleRow(i int32) {
	index, value := s.ByRow.Vector(int(i))
	var fixed, size, least, most float64
	movable := 0
	for e, j := range index {
		low, high := value[e]*s.Lower[j], value[e]*s.Upper[j]
		switch {
		case s.Fixed(j):
			fixed, size = fixed+low, size+math.Abs(low)
		case value[e] > 0:
			least, most, movable = least+low, most+high, movable+1
		default:
			least, most, movable = least+high, most+low, movable+1
		}
	}
	const rounding = 1e-14
	done := settlement{row: i}
	switch {
	case movable == 0:
		return
	case math.Abs(fixed+least) <= rounding*size:
		done.side = 1
	case math.Abs(fixed+most) <= rounding*size:
		done.side = -1
	case movable > 1 || !(least < -fixed && -fixed < most):
		return
	}
	for e, j := range index {
		switch a := value[e]; {
		case s.Fixed(j):
			continue
		case a*done.side > 0:
			s.Upper[j] = s.Lower[j]
		case a*done.side < 0:
			s.Lower[j] = s.Upper[j]
		default:
			s.Lower[j], s.Upper[j] = -fixed/a, -fixed/a
		}
		s.settled = append(s.settled, entry{j, value[e]})
	}
	done.end = len(s.settled)
	s.settlements = append(s.settlements, done)
}

// priceSettled gives each settled row, from the last, the price that just holds its variables where they are.
func (s *Solver) priceSettled(y []float64) {
	for k, done := range slices.Backward(s.settlements) {
		from := 0
		if k > 0 {
			from = s.settlements[k-1].end
		}
		var change float64
		for n, e := range s.settled[from:done.end] {
			if enough := (s.Cost[e.variable] - s.ByColumn.Dot(int(e.variable), y)) / e.value; n == 0 || done.side*enough < done.side*change {
				change = enough
			}
		}
		y[done.row] += change
	}
}
