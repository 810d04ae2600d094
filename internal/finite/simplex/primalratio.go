package simplex

import "math"

// ratioTest returns the position of the basic variable that stops the entering one, which moves
// in the direction of sign, and the length of the step. The position is none if the entering
// variable reaches its own other bound first, or nothing stops it. Entries up to least are ignored.
//
// It makes the two passes of Harris: the longest step within the tolerance, then the largest pivot.
func (p *primal) ratioTest(entering int32, sign, least float64) (position int32, length float64) {
	column, pt := p.basis.column, p.point
	stalling := p.stalled > stallLimit
	if stalling && !p.textbook && !p.polishing {
		p.widenBlockers(sign)
	}
	reach := math.Inf(1)
	for _, k := range column.Index {
		if rate := math.Abs(column.Value[k]); rate > least {
			room, x := p.room(k, sign)
			tolerance := pt.tolerance(x) / 2
			room += tolerance
			if room < reach*rate {
				reach = max(room, tolerance/8) / rate
			}
		}
	}
	if width := pt.bounds[entering].upper - pt.bounds[entering].lower; width <= reach {
		return none, width
	}
	position = none
	best := 0.0
	for _, k := range column.Index {
		rate := math.Abs(column.Value[k])
		merit := rate
		if stalling {
			merit *= math.Pow(p.random.next(), 6) // a random choice among ties cannot cycle for ever
		}
		if rate <= least || merit <= best {
			continue
		}
		if room, _ := p.room(k, sign); room/rate <= reach {
			position, length, best = k, max(room, 0)/rate, merit
		}
	}
	return position, length
}

// room returns how far the variable at a position is from the bound it moves toward, and its value.
func (s *state) room(position int32, sign float64) (room, x float64) {
	j := s.basis.head[position]
	x = s.point.x[j]
	if sign*s.basis.column.Value[position] > 0 {
		return x - s.point.bounds[j].lower, x
	}
	return s.point.bounds[j].upper - x, x
}

// widenBlockers moves at random the bounds that would allow no step at all.
func (p *primal) widenBlockers(sign float64) {
	column := p.basis.column
	for _, k := range column.Index {
		room, x := p.room(k, sign)
		if room > p.point.tolerance(x) {
			continue
		}
		l, size := &p.point.bounds[p.basis.head[k]], perturbation*(1+math.Abs(x))*p.random.next()
		if sign*column.Value[k] > 0 {
			l.lower -= size
		} else {
			l.upper += size
		}
	}
}
