package simplex

import "math"

// ratioTest returns the position of the basic variable that stops the entering one, which moves
// in the direction of sign, and the length of the step. The position is none if the entering
// variable reaches its own other bound first, or nothing stops it. Entries up to least are ignored.
//
// It makes the two passes of Harris: the longest step within the slack, then the largest pivot.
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
			slack := pt.slack(x) / 2
			if room += slack; room < reach*rate {
				reach = max(room, slack/8) / rate
			}
		}
	}
	if width := pt.limits[entering].upper - pt.limits[entering].lower; width <= reach {
		return none, width
	}
	position = none
	best := 0.0
	for _, k := range column.Index {
		rate := math.Abs(column.Value[k])
		merit := rate
		if stalling {
			merit *= math.Pow(p.dice.roll(), 6) // a random choice among ties cannot cycle for ever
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
func (w *walk) room(position int32, sign float64) (room, x float64) {
	j := w.basis.head[position]
	x = w.point.x[j]
	if sign*w.basis.column.Value[position] > 0 {
		return x - w.point.limits[j].lower, x
	}
	return w.point.limits[j].upper - x, x
}

// widenBlockers moves at random the bounds that would allow no step at all.
func (p *primal) widenBlockers(sign float64) {
	column := p.basis.column
	for _, k := range column.Index {
		room, x := p.room(k, sign)
		if room > p.point.slack(x) {
			continue
		}
		l, nudge := &p.point.limits[p.basis.head[k]], perturbation*(1+math.Abs(x))*p.dice.roll()
		if sign*column.Value[k] > 0 {
			l.lower -= nudge
		} else {
			l.upper += nudge
		}
	}
}
