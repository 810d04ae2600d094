package refine

import (
	"slices"
)

// sweep repairs a point in one pass through the rows, in which the latest column of each takes up its
// violation. That follows a decay down to underflow, where the simplex would take a round for every dozen digits.
// Unless the pass gains as much as a round, the point stays as it was.
func (p *Program) sweep(at *point) {
	x := slices.Clone(at.x)
	moving := point{activity: slices.Clone(at.activity), size: slices.Clone(at.size)}
	isMoved := make([]bool, len(x))
	for i := range moving.activity {
		index, value := p.Matrix.Vector(i)
		if slices.ContainsFunc(index, func(j int32) bool { return isMoved[j] }) {
			moving.activity[i], moving.size[i] = p.activityOf(i, x)
		}
		if p.violation(&moving, i) == 0 {
			continue
		}
		miss := max(moving.room(i, p.Rows.Lower[i]), 0) + min(moving.room(i, p.Rows.Upper[i]), 0)
		latest, to := int32(-1), 0.0
		for e, j := range index {
			if next := x[j] + miss/value[e]; j > latest && p.Cols.Lower[j] <= next && next <= p.Cols.Upper[j] {
				latest, to = j, next
			}
		}
		if latest >= 0 {
			x[latest], isMoved[latest] = to, true
		}
	}
	if swept := p.pointAt(x); p.worstViolation(&swept) < p.worstViolation(at)/reach {
		*at = swept
	}
}
