package dense

import (
	"math"

	"github.com/shadowlp/shadowlp/internal/linalg/kernel"
)

// A Status says how a solve ended.
type Status uint8

// The ends of a solve.
const (
	Optimal Status = iota
	Infeasible
	Unbounded
	Failed // rounding errors, or a cycle, defeated it
	going
)

// The tolerances of a solve, on bounds and on reduced costs.
const (
	usual = 1e-11
	sharp = 1e-19
)

// marginal is the violation that may be rounding error if no pivot can remove it.
const marginal = 1e-10

// Sharpen makes solves heed violations that are as small as rounding errors, or ends that.
func (s *Solver) Sharpen(isOn bool) {
	if s.tolerance = usual; isOn {
		s.tolerance, s.isFactored = sharp, false
	}
}

// Solve finds an optimal vertex from the last basis: by the dual method, with any wrong reduced costs shifted
// to 0, and then by the primal method.
func (s *Solver) Solve() Status {
	status := going
	for left := 200 + 20*len(s.x); status == going; {
		if !s.isFactored || s.isWorn() {
			s.factor()
		}
		if !s.isPriced {
			s.price()
		}
		if status = s.dual(&left); status != Optimal {
			continue
		}
		if !s.isPriced {
			s.price()
		}
		status = s.primal(&left)
	}
	return status
}

// IsMarginal reports whether the conflict that ended a solve may be only rounding error.
func (s *Solver) IsMarginal() bool {
	size := 1.0
	for j, entry := range s.row {
		size += math.Abs(entry * s.x[j])
	}
	return math.Abs(s.violation(s.head[s.blocked])) <= marginal*size
}

// Concede lets solves overlook a violation of about that size, until a bound changes.
func (s *Solver) Concede() {
	j := s.head[s.blocked]
	s.conceded[j], s.hasConceded = 2*math.Abs(s.violation(j)), true
}

// violation is how far a variable is above its upper bound, or minus how far below its lower.
func (s *Solver) violation(j int32) float64 {
	if x := s.x[j]; x > s.upper[j] {
		return x - s.upper[j]
	} else if x < s.lower[j] {
		return x - s.lower[j]
	}
	return 0
}

// chooseLeaving returns the position with the steepest edge, or -1.
func (s *Solver) chooseLeaving() int {
	best, steepest := -1, 0.0
	for k, j := range s.head {
		violation := s.violation(j)
		if violation == 0 || math.Abs(violation) <= s.tolerance*(1+math.Abs(s.x[j]))+s.conceded[j] {
			continue
		}
		own := s.inverseRow(k)
		if slope := violation * violation / kernel.Dot(own, own); slope > steepest {
			best, steepest = k, slope
		}
	}
	return best
}

// dual pivots until the basis is primal feasible, or is due to be factored.
func (s *Solver) dual(left *int) Status {
	for stalled := 0; !s.isWorn(); *left-- {
		position := s.chooseLeaving()
		switch {
		case position < 0:
			return Optimal
		case *left <= 0:
			return Failed
		case s.mayGain:
			s.shift(0)
		case stalled > 5+s.rows/2:
			s.shift(1e-7)
			stalled = 0
		}
		leaving := s.head[position]
		s.combineRows(s.inverseRow(position))
		entering := s.dualRatioTest(s.violation(leaving))
		if entering < 0 {
			s.blocked = position
			return Infeasible
		}
		if stalled++; math.Abs(s.reduced[entering]) > usual {
			stalled = 0
		} else if s.gain(entering) > 0 {
			s.reduced[entering] = 0
		}
		violation, to := s.violation(leaving), atLower
		if violation > 0 {
			to = atUpper
		}
		s.ftran(entering)
		step := violation / s.column[position]
		s.move(step)
		s.x[entering] += step
		s.pivot(position, entering, to)
	}
	return going
}

// shift gives each reduced cost its right sign, and a random margin of about the given size against degeneracy.
func (s *Solver) shift(margin float64) {
	for _, j := range s.above(s.reduced, -1, 0) {
		s.reduced[j], s.isPriced = 0, s.isPriced && math.Abs(s.reduced[j]) <= s.tolerance
	}
	for j := 0; j < len(s.inward) && margin > 0; j++ {
		if s.place[j] != free {
			s.reduced[j], s.isPriced = s.reduced[j]+s.inward[j]*margin*s.draw(), false
		}
	}
	s.mayGain = false
}

// draw returns a number in [1, 2).
func (s *Solver) draw() float64 {
	s.random = s.random*6364136223846793005 + 1442695040888963407
	return 1 + float64(s.random>>40)/(1<<24)
}

// A candidate is a variable that may enter.
type candidate struct {
	variable    int
	rate, ratio float64
}

// dualRatioTest returns the entering variable for the pivot row, or -1. It is Harris's test, and on its way
// flips the bounded variables that cannot remove the violation.
func (s *Solver) dualRatioTest(violation float64) int {
	sign := math.Copysign(1, violation)
	list := s.candidates[:0]
	for _, j := range s.above(s.row, sign, leastPivot) {
		rate := math.Abs(s.row[j])
		list = append(list, candidate{int(j), rate, s.reduced[j] * s.inward[j] / rate})
	}
	for violation = math.Abs(violation); len(list) > 0; {
		at := s.harris(list)
		j := list[at].variable
		width := s.upper[j] - s.lower[j]
		if violation -= list[at].rate * width; len(list) == 1 || !(violation > marginal) {
			return j
		}
		s.flip(j)
		list[at] = list[len(list)-1]
		list = list[:len(list)-1]
	}
	return -1
}

// harris picks the largest rate among the ratios that are least to within the tolerance.
func (s *Solver) harris(list []candidate) (best int) {
	least := math.Inf(1)
	for k := range list {
		if ratio := list[k].ratio; ratio < least {
			best, least = k, ratio
		}
	}
	reach := max(least, 0) + s.tolerance/list[best].rate
	for k := range list {
		if c := &list[k]; c.ratio <= reach && c.rate > list[best].rate {
			best, reach = k, min(reach, max(c.ratio, 0)+s.tolerance/c.rate)
		}
	}
	return best
}

// flip takes a variable to its other bound.
func (s *Solver) flip(j int) {
	before := s.x[j]
	s.rest(j, atLower+atUpper-s.place[j])
	s.ftran(j)
	s.move(s.x[j] - before)
}

// chooseEntering returns the variable with the greatest gain, or -1. In a stall it weighs the gains at random.
func (s *Solver) chooseEntering(isStalled bool) int {
	best, greatest := -1, 0.0
	for _, j := range s.above(s.reduced, -1, s.tolerance) {
		gain := math.Abs(s.reduced[j])
		if gain <= s.tolerance*math.Abs(s.cost[j]) {
			continue
		}
		if isStalled {
			gain = s.draw()
		}
		if gain > greatest {
			best, greatest = int(j), gain
		}
	}
	return best
}

// primal pivots until the basis is dual feasible, or is due to be factored.
func (s *Solver) primal(left *int) Status {
	for stalled := 0; s.mayGain; *left-- {
		entering := s.chooseEntering(stalled > 5+s.rows)
		switch {
		case entering < 0:
			s.mayGain = false
			continue
		case *left <= 0:
			return Failed
		case s.isWorn():
			return going
		}
		s.ftran(entering)
		sign := -math.Copysign(1, s.reduced[entering])
		position, step := s.primalRatioTest(sign)
		if stalled++; step > usual {
			stalled = 0
		}
		if width := s.upper[entering] - s.lower[entering]; math.IsInf(min(step, width), 1) {
			s.blocked = entering
			return Unbounded
		} else if width <= step {
			s.flip(entering)
			continue
		}
		to := atUpper
		if sign*s.column[position] > 0 {
			to = atLower
		}
		s.move(sign * step)
		s.x[entering] += sign * step
		s.combineRows(s.inverseRow(position))
		s.pivot(position, entering, to)
	}
	return Optimal
}

// primalRatioTest returns the position that blocks a move along the pivot column, and the step, which may be infinite.
func (s *Solver) primalRatioTest(sign float64) (position int, step float64) {
	list := s.candidates[:0]
	for k, j := range s.head {
		rate, room := sign*s.column[k], s.x[j]-s.lower[j]
		if rate < 0 {
			rate, room = -rate, s.upper[j]-s.x[j]
		}
		if rate > leastPivot && room < math.Inf(1) {
			room = max(room, 0)
			list = append(list, candidate{k, rate, room / rate})
		}
	}
	if len(list) == 0 {
		return -1, math.Inf(1)
	}
	best := list[s.harris(list)]
	return best.variable, best.ratio
}
