package sddp

import (
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/finite/dense"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// solve finds the optimum with all the next node's elements, by row and column generation.
func (p *program) solve() dense.Status {
	pivots, status := p.Pivots(), dense.Failed
	for range 200 + 50*len(p.stage.Out) {
		if status = p.Solve(); p.next != nil && p.bringIn(status) {
			status = dense.Failed
		} else if status == dense.Infeasible && p.IsMarginal() {
			p.Concede()
		} else {
			break
		}
	}
	p.effort += float64(3+p.Pivots()-pivots) * float64(150+p.rows*p.rows/2+2*(p.cols+len(p.stage.Pattern.Index)))
	return status
}

// unseen is the share of their terms by which a cut may be violated, or a point may gain, and stay out.
const unseen = 1e-12

// bringIn reports whether it has found an element that changes how the last solve ended.
func (p *program) bringIn(status dense.Status) bool {
	switch {
	case p.cuts != nil && status == dense.Optimal && p.bringCuts(p.Value, 1):
		return true
	case p.cuts != nil && status == dense.Unbounded:
		p.Ray(p.numbers[:p.cols])
		return p.bringCuts(func(j int) float64 { return p.numbers[j] }, 0)
	case p.points != nil && status == dense.Optimal:
		return p.bringPoints(p.Dual, p.futureWorth())
	case p.points != nil && status == dense.Infeasible:
		return p.bringPoints(p.Multiplier, 0)
	}
	return false
}

// bringCuts looks for those that a solution violates, or a ray, for which the cuts' constants count 0 times.
func (p *program) bringCuts(value func(j int) float64, constants float64) bool {
	pool, states, theta := &p.next[check.Cuts], len(p.stage.Out), value(p.theta)
	for k, j := range p.stage.Out {
		p.weights[1+k] = -value(int(j))
	}
	ceiling := -unseen * (math.Abs(theta) + constants*p.money)
	p.weights[0], p.weights[1+states] = -constants, p.thetaIn(true)*theta
	if p.bring(&pool.cones, ceiling, p.cuts) {
		return true
	}
	p.weights[1+states] = theta
	return !p.anyFuture && p.bring(&pool.wholes, ceiling, p.cuts)
}

// bringPoints looks for those with a reduced cost below 0 at some prices of the rows.
func (p *program) bringPoints(price func(i int) float64, worth float64) bool {
	pool, states, whole := &p.next[check.Points], len(p.stage.Out), price(p.rows-1)
	size := math.Abs(whole) + worth*p.money
	for k, j := range p.stage.Out {
		p.weights[1+k] = price(p.firstHull + k)
		size += math.Abs(p.weights[1+k] * p.Value(int(j)))
	}
	p.weights[0], p.weights[1+states] = worth, 0
	hasRay := p.bring(&pool.cones, -unseen*size, p.points)
	p.weights[1+states] = -whole
	return !p.isRay && p.bring(&pool.wholes, -unseen*size, p.points) || hasRay
}

// bring gives slots to the elements of a shelf whose products with the weights are least, and below a ceiling.
func (p *program) bring(s *shelf, ceiling float64, slots []*check.Element) (hasBrought bool) {
	if len(s.elements) == 0 {
		return false
	}
	p.effort += float64(len(s.elements)*len(p.weights)) / 10
	found, least := s.table.Least(p.weights, ceiling)
	for range spareCuts {
		lane := slices.Index(least[:], slices.Min(least[:]))
		if lane < 0 || found[lane] < 0 {
			break
		}
		e := s.elements[found[lane]]
		if found[lane], least[lane] = -1, 0; !slices.Contains(slots, e) {
			hasBrought = p.seat(e) || hasBrought
		}
	}
	return hasBrought
}

// seat puts an element into the next slot whose own does not count at the vertex.
func (p *program) seat(e *check.Element) bool {
	for range len(p.cuts) + len(p.points) {
		p.turn++
		if e.Side == check.Cuts && p.IsBasic(p.cols+p.firstCut+p.turn%len(p.cuts)) {
			p.putCut(p.turn%len(p.cuts), e)
			return true
		}
		if e.Side == check.Points && !p.IsBasic(p.firstPoint+p.turn%len(p.points)) {
			p.putPoint(p.turn%len(p.points), e)
			return true
		}
	}
	return false
}

// total is the cost of the outcome at the optimum, with what follows.
func (p *program) total() float64 {
	total := p.loaded.Constant + p.Objective()
	if p.next != nil {
		total += p.discount * p.next[p.form.side()].wholes.base
	}
	return total
}

func (f form) side() check.Side {
	if f == byCuts {
		return check.Cuts
	}
	return check.Points
}

// step reads what a solve has found, as the checker takes it: prices or a conflict for cuts, and a plan or a ray for points.
func (p *program) step(status dense.Status) (numbers []float64, uses []check.Use) {
	slots, own, first := p.points, len(p.stage.Columns), p.firstPoint
	switch {
	case p.form == byCuts && status == dense.Optimal:
		p.Duals(p.numbers[:p.rows])
	case p.form == byCuts:
		p.Conflict(p.numbers[:p.rows])
	case status == dense.Optimal:
		p.Values(p.numbers[:p.cols])
	default:
		p.Ray(p.numbers[:p.cols])
	}
	if p.form == byCuts {
		slots, own, first = p.cuts, len(p.stage.Rows), p.firstCut
	}
	p.uses = p.uses[:0]
	for slot, e := range slots {
		if weight := p.numbers[first+slot]; e != nil && weight > 0 {
			p.uses = append(p.uses, check.Use{Element: e, Weight: weight})
		}
	}
	p.normalize()
	return p.numbers[:own], p.uses
}

// normalize takes the rounding out of the sum of the weights.
func (p *program) normalize() {
	sum, whole := 0.0, 1.0
	if p.form == byCuts {
		whole = p.discount
	}
	for _, use := range p.uses {
		if !use.IsCone {
			sum += use.Weight
		}
	}
	for k, use := range p.uses {
		if !use.IsCone && math.Abs(sum-whole) > check.Rounding/4 {
			p.uses[k].Weight *= whole / sum
		}
	}
}

// outgoing is the state at the optimum. Rounding errors would pile up along a path, and make near twins of
// its points, so a value that is all but a short decimal becomes that.
func (p *program) outgoing(units *problem.Units) []float64 {
	p.Values(p.numbers[:p.cols])
	state := make([]float64, len(p.stage.Out))
	for k, j := range p.stage.Out {
		x, size := p.numbers[j], max(math.Abs(p.numbers[j]), units.Quantity[p.stage.Columns[j]])
		digits := math.Pow10(5 - int(math.Floor(math.Log10(size))))
		if state[k] = x; math.Abs(math.Round(x*digits)/digits-x) <= 1e-9*size {
			state[k] = min(max(math.Round(x*digits)/digits, p.loaded.Lower[j]), p.loaded.Upper[j])
		}
	}
	return state
}

// future is the cost-to-go at the optimum, in the next node's current value.
func (p *program) future() float64 {
	total := p.total() - p.loaded.Constant
	for j, cost := range p.loaded.Cost {
		total -= cost * p.Value(j)
	}
	return total / p.discount
}
