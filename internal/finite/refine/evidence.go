package refine

import (
	"math"

	"github.com/shadowlp/shadowlp/internal/finite/simplex"
)

// Confirms reports whether a solution's ray or conflict holds for the program as it is given. The
// simplex can lose a coefficient that is tiny beside the rest, or take a huge bound for none.
func (p *Program) Confirms(sol *Solution) bool {
	if sol.Status == simplex.Unbounded {
		return p.isRay(sol.Ray)
	}
	return p.isConflict(sol.Conflict)
}

func (p *Program) isRay(ray []float64) bool {
	for j, move := range ray {
		if move != 0 && !math.IsInf(activeBound(&p.Cols, j, -move), 0) {
			return false
		}
	}
	for i := range p.Rows.Len() {
		var move, size float64
		index, value := p.Matrix.Vector(i)
		for e, j := range index {
			move, size = move+value[e]*ray[j], size+math.Abs(value[e]*ray[j])
		}
		if math.Abs(move) > evidenceTolerance*size && !math.IsInf(activeBound(&p.Rows, i, -move), 0) {
			return false
		}
	}
	return true
}

// evidenceTolerance is the share of its terms below which a sum in a ray or a conflict counts as 0.
const evidenceTolerance = 1e-7

// isConflict checks that the least of yᵀ(r - Ax), over the bounds, is above 0. Weights of 0 stand for
// bounds that cross.
func (p *Program) isConflict(weights []float64) bool {
	least, isEmpty := 0.0, true
	for i, weight := range weights {
		if weight != 0 {
			least, isEmpty = least+weight*activeBound(&p.Rows, i, weight), false
		}
	}
	for j, coef := range p.Combined(weights, evidenceTolerance) {
		if coef != 0 {
			least -= coef * activeBound(&p.Cols, j, -coef)
		}
	}
	return isEmpty || least > 0
}

// Combined is the weighted sum of the rows, with 0 for each entry that cancels to within a share of its terms.
func (p *Program) Combined(weights []float64, share float64) []float64 {
	sum, size := make([]float64, p.Cols.Len()), make([]float64, p.Cols.Len())
	for i, weight := range weights {
		if weight == 0 {
			continue
		}
		index, value := p.Matrix.Vector(i)
		for e, j := range index {
			sum[j] += weight * value[e]
			size[j] += math.Abs(weight * value[e])
		}
	}
	for j := range sum {
		if math.Abs(sum[j]) <= share*size[j] {
			sum[j] = 0
		}
	}
	return sum
}
