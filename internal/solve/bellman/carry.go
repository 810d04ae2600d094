package bellman

import (
	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/base/parallel"
	"github.com/shadowlp/shadowlp/internal/linalg/kernel"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
)

// carry moves a mass on each state through a period, to the next period's states.
func carry(p *problem.Period, choice []int32, mass []float64) []float64 {
	return sweeper{room: new([2][]float64)}.move(p, choice, mass)
}

// move is carry within the sweeper's room. Its result is valid until that is next used, and may be the mass of the next move.
func (w sweeper) move(p *problem.Period, choice []int32, mass []float64) []float64 {
	mass = w.choose(p, choice, mass)
	for k := range p.Draws {
		mass = w.scatter(p, k, mass)
	}
	return mass
}

// carryAtCost is carry that also adds up what the mass pays on the way.
func carryAtCost(p *problem.Period, choice []int32, mass []float64) (moved []float64, cost float64) {
	for s, m := range mass {
		if m != 0 && choice[s] != result.DeadEnd {
			cost += m * p.Cost[choice[s]]
		}
	}
	w := sweeper{room: new([2][]float64)}
	moved = w.choose(p, choice, mass)
	for k, draw := range p.Draws {
		for row, each := range draw.Cost {
			if all := lo.Sum(moved[row*draw.Copies():][:draw.Copies()]); all != 0 {
				cost += all * each
			}
		}
		moved = w.scatter(p, k, moved)
	}
	return moved, cost
}

// before is no mass on each row of a draw or, after the last, on each next state.
func (w sweeper) before(p *problem.Period, draw int) []float64 {
	n := p.Next
	if draw < len(p.Draws) {
		n = p.Draws[draw].Rows()
	}
	w.room[0], w.room[1] = resized(w.room[1], n), w.room[0]
	clear(w.room[0])
	return w.room[0]
}

// choose moves the mass of each state to where its pair leads.
func (w sweeper) choose(p *problem.Period, choice []int32, mass []float64) []float64 {
	moved := w.before(p, 0)
	for s, m := range mass {
		if m != 0 && choice[s] != result.DeadEnd {
			moved[p.Target[choice[s]]] += m
		}
	}
	return moved
}

// scatter moves the mass of each row of draw k to its outcomes.
func (w sweeper) scatter(p *problem.Period, k int, mass []float64) []float64 {
	draw, moved := &p.Draws[k], w.before(p, k+1)
	if draw.Width <= 1 {
		for row, m := range mass {
			if m != 0 {
				index, chance := draw.Vector(row)
				for e, i := range index {
					moved[i] += m * chance[e]
				}
			}
		}
		return moved
	}
	const copiesAPiece = 512
	parallel.For(w.threads, draw.Width, copiesAPiece, func(_, from, to int) {
		for row := range draw.Len() {
			index, chance := draw.Vector(row)
			for e, i := range index {
				kernel.AddScaled(moved[int(i)*draw.Width:][from:to], chance[e], mass[row*draw.Width:][from:to])
			}
		}
	})
	return moved
}
