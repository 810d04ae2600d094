package branch

import (
	"math"

	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// propagate narrows the whole columns that single rows force to, once a column has been narrowed. Each such step goes into
// the node's derivation, with its row as the conflict of the other side. It reports whether any solution may be left.
func (l *lane) propagate(column int32, n *node) bool {
	const mostSteps = 1000 // unbounded columns could push each other forever
	changed := []int32{column}
	for k := 0; k < min(len(changed), mostSteps); k++ {
		for _, i := range l.s.byColumn[changed[k]] {
			for _, sign := range [2]float64{1, -1} {
				var isFeasible bool
				if changed, isFeasible = l.force(i, sign, n, changed); !isFeasible {
					return false
				}
			}
		}
	}
	return true
}

// force reasons on sign·row ≥ its limit, and appends the columns that it narrows.
func (l *lane) force(i int32, sign float64, n *node, changed []int32) (_ []int32, isFeasible bool) {
	row := &l.s.program.Rows[i]
	room := -min(sign*row.Lower, sign*row.Upper) // by how much the most that the row can be passes the limit
	size := math.Abs(room)
	for e := 0; e < len(row.Terms.Index) && room < inf; e++ {
		j, a := row.Terms.Index[e], sign*row.Terms.Value[e]
		most := max(a*l.lower[j], a*l.upper[j])
		room, size = room+most, size+math.Abs(most)
	}
	if l.work.Effort += 5 * float64(len(row.Terms.Index)); !(room < inf) {
		return changed, true
	}
	conflict := func() *problem.CasePrices {
		return &problem.CasePrices{Vector: problem.Vector{Index: []int32{i}, Value: []float64{sign}}, IsConflict: true}
	}
	if room += feasible * max(size, row.Addends); room < 0 {
		n.proof.Prices = conflict()
		return changed, false
	}
	for e, j := range row.Terms.Index {
		a := sign * row.Terms.Value[e]
		steps := math.Floor(room / math.Abs(a) * (1 + feasible))
		if !l.s.program.Whole[j] || !(steps < min(l.upper[j]-l.lower[j], 1e6)) {
			continue
		}
		if a > 0 {
			*l.exclude(n, j, l.upper[j]-steps-1, 1) = &problem.Case{Prices: conflict()}
		} else {
			*l.exclude(n, j, l.lower[j]+steps, 0) = &problem.Case{Prices: conflict()}
		}
		changed = append(changed, j)
	}
	return changed, true
}
